"""A seasonal model as a plain Dynare file, with one copy of each name for each season.

Copy s of a variable looks back to copy s - 1 and ahead to copy s + 1, which is exact at every order.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from periodyn.compiler.rendering import render
from periodyn.compiler.rewrite import plain_model
from periodyn.dsl.expressions import REDUCTIONS, Call, Element, Expression, Name, names_in
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.writing import written

Years = Mapping[str, Sequence[float]]
"""A value for each season, by name."""


@dataclass(frozen=True)
class Numbers:
    parameters: Years
    levels: Years
    """Of variables and shocks."""
    covariances: Mapping[tuple[str, str], Sequence[float]]


class _Copier:
    def __init__(self, program: Program) -> None:
        self.model = plain_model(program)
        self.seasons = range(len(program.seasons))
        self._locals = {local.name: local.value for local in self.model.locals}
        self._parameters = set(program.parameters)
        self._single = {s.name for s in program.symbols if s.kind == "parameter" and not s.seasonal}
        self._suffix = "_s"
        while any(self._suffix in name and name[-1].isdigit() for name in self._single):
            self._suffix += "s"

    def copies(self, name: str) -> list[str]:
        return list(dict.fromkeys(self.copy(name, season) for season in self.seasons))

    def copy(self, name: str, season: int) -> str:
        if name in self._single or len(self.seasons) == 1:
            return name
        return f"{name}{self._suffix}{season % len(self.seasons) + 1}"

    def text(self, node: Expression, season: int, shift: int = 0) -> str:
        """The expression as of `shift` periods after one in the season."""

        def spell(part: Expression) -> str | None:
            match part:
                case Name(name, own) if name in self._locals and own + shift:
                    return f"({self.text(self._locals[name], season, own + shift)})"
                case Name(name, own):
                    date = 0 if name in self._parameters else own + shift
                    return self.copy(name, season + own + shift) + (f"({date:+d})" if date else "")
                case Element(name, chosen):
                    return self.copy(name, chosen)
                case Call(function, (operand,)) if function in REDUCTIONS:
                    terms = [f"({self._inlined(operand, other)})" for other in self.seasons]
                    joined = ("*" if function == "prod" else " + ").join(terms)
                    return f"(({joined})/{len(terms)})" if function == "mean" else f"({joined})"
            return None

        return written(node, spell)

    def _inlined(self, node: Expression, season: int) -> str:
        """Locals are written out, since those of a later season are not defined yet."""
        return self.text(node, season - len(self.seasons), len(self.seasons))

    def lines(self, season: int) -> Iterator[str]:
        equations = [e for e in self.model.equations if e.seasons is None or season in e.seasons]
        used = {name.name for e in equations for side in (e.left, e.right) for name in names_in(side)}
        for local in reversed(self.model.locals):
            used |= {name.name for name in names_in(local.value)} if local.name in used else set()
        for local in self.model.locals:
            if local.name in used:
                yield f"# {self.copy(local.name, season)} = {self.text(local.value, season)};"
        for equation in equations:
            tag = "".join(f"[{kind}] " for kind in ("static", "dynamic") if equation.tag(kind) is not None)
            yield f"{tag}{self.text(equation.left, season)} = {self.text(equation.right, season)};"

    def values(self, years: Years) -> dict[str, float]:
        return {self.copy(name, season): year[season] for name, year in years.items() for season in self.seasons}


def export_program(program: Program, numbers: Numbers, options: str) -> str:
    """`options` are those of the closing stoch_simul."""
    with deep_recursion():
        copier = _Copier(program)
        equations = [(label, list(copier.lines(season))) for season, label in enumerate(program.seasons)]
    declared = {"var": program.variables, "varexo": program.shocks, "parameters": list(numbers.parameters)}
    # Dynare refuses a shock that no equation uses, such as the other copies of one that strikes in one season.
    unused = {copy for name in program.shocks for copy in copier.copies(name)}
    unused -= {word for _, lines in equations for line in lines for word in re.findall(r"\w+", line)}
    covariances = [
        (", ".join(copies), year[season])
        for pair, year in numbers.covariances.items()
        for season in copier.seasons
        if unused.isdisjoint(copies := [copier.copy(name, season) for name in dict.fromkeys(pair)])
    ]
    return render(
        "plain.mod.j2",
        source="".join(c if c.isalnum() or c in "._- " else "_" for c in PurePath(program.file).name),
        declarations={
            kind: [c for name in names for c in copier.copies(name) if c not in unused]
            for kind, names in declared.items()
        },
        parameters=copier.values(numbers.parameters),
        equations=equations,
        levels={copy: value for copy, value in copier.values(numbers.levels).items() if copy not in unused},
        covariances=covariances,
        options=options,
    )
