"""TeX's names for letters and signs."""


def _table(names: str, characters: str) -> dict[str, str]:
    return dict(zip(names.split(), characters, strict=True))


GREEK = _table(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi
    rho varrho sigma varsigma tau upsilon phi varphi chi psi omega
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega""",
    "αβγδϵεζηθϑικλμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ",
)
LETTERS = GREEK | _table("ell infty partial nabla imath jmath", "ℓ∞∂∇ıȷ")
SIGNS = _table(
    "star ast prime dagger circ bullet cdot times pm leq geq neq approx sim to sum prod", "⋆∗′†∘∙⋅×±≤≥≠≈∼→∑∏"
)
ACCENTS = _table("hat widehat tilde widetilde bar overline dot ddot check breve vec", "ˆˆ˜˜‾‾˙¨ˇ˘→")
FUNCTIONS = frozenset(("exp", "log", "ln", "min", "max", "sin", "cos", "tan", "sinh", "cosh", "tanh"))

COMMANDS = {character: f"\\{name}" for name, character in (LETTERS | SIGNS).items()} | {"−": "-"}
"""The TeX, in mathematics, for each of the characters above."""
