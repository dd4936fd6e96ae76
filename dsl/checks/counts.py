"""Every season needs as many equations as there are variables, both in and out of the steady state."""

from collections import Counter

from periodyn.dsl.expressions import Name, names_in
from periodyn.dsl.program import ModelBlock
from periodyn.dsl.statements import Command, Equation, Statement
from periodyn.dsl.syntax.scope import Declared
from periodyn.errors import ModelError, counted, listing

_OPTIMAL_POLICY = ("ramsey_model", "ramsey_policy", "discretionary_policy")


def check_counts(model: ModelBlock, declared: Declared, used: set[str], statements: list[Statement]) -> None:
    """`used` holds the declared names that some equation depends on."""
    variables = declared.names("var")
    unused = [name for name in variables if name not in used]
    if not variables:
        raise ModelError("the file declares no variables", model.location, "declare them first, as in 'var c k;'")
    dynamic = _by_season([eq for eq in model.equations if eq.tag("static") is None], len(declared.seasons))
    static = _by_season([eq for eq in model.equations if eq.tag("dynamic") is None], len(declared.seasons))
    if {len(variables)} not in (set(dynamic), set(static)):
        _refuse_optimal_policy(statements)
        _refuse_regimes(model)
        raise _wrong_count(model, declared, dynamic, unused)
    if static != dynamic:
        raise _unpaired(model, declared, [s for s, count in enumerate(static) if count != dynamic[s]])
    if unused:
        hint = "use each variable, or remove it together with one equation"
        raise ModelError(_appear_nowhere(unused), declared.symbols[unused[0]].location, hint)


def _by_season(equations: list[Equation], seasons: int) -> list[int]:
    always = sum(equation.seasons is None for equation in equations)
    sometimes = Counter(season for equation in equations for season in equation.seasons or ())
    return [always + sometimes[season] for season in range(seasons)]


def _refuse_optimal_policy(statements: list[Statement]) -> None:
    for statement in statements:
        if isinstance(statement, Command) and statement.name in _OPTIMAL_POLICY:
            raise ModelError(
                f"{statement.name} is not supported: periodyn does not derive optimal policy",
                statement.location,
                "close the model with a policy rule, or with the planner's first-order conditions",
            )


def _refuse_regimes(model: ModelBlock) -> None:
    for equation in model.equations:
        if equation.tag("bind") is not None or equation.tag("relax") is not None:
            raise ModelError(
                "occasionally binding constraints (the bind and relax tags of OccBin) are not supported",
                equation.location,
                "write the constraint with max or min, and use perfect_foresight_solver",
            )


def _appear_nowhere(unused: list[str]) -> str:
    names = listing(f"'{name}'" for name in unused)
    return (
        f"the variable {names} appears in no equation"
        if len(unused) == 1
        else (f"the variables {names} appear in no equation")
    )


def _in_seasons(seasons: list[int], declared: Declared) -> str:
    if len(seasons) == len(declared.seasons):
        return ""
    return f" in season{'s' * (len(seasons) > 1)} {listing(declared.seasons[season] for season in seasons)}"


def _wrong_count(model: ModelBlock, declared: Declared, counts: list[int], unused: list[str]) -> ModelError:
    wanted = len(declared.names("var"))
    found = next(count for count in counts if count != wanted)
    where = _in_seasons([season for season, count in enumerate(counts) if count == found], declared)
    lines = [f"the model has {counted(found, 'equation')}{where} for {counted(wanted, 'variable')}"]
    if any(equation.tag("static") is not None for equation in model.equations):
        lines.append("equations tagged [static] are not counted: each replaces one tagged [dynamic]")
    if unused:
        lines.append(_appear_nowhere(unused))
    if where:
        hint = "check the season tags: the versions of an equation must cover each season exactly once"
    elif found < wanted:
        hint = "add an equation for each variable that lacks one, or declare it as a parameter or shock"
        lines += _seldom_used(model, declared)
    else:
        hint = "remove an equation, or declare the missing variable with var"
        lines += _repeated(model) + _defined_non_variables(model, declared)
    return ModelError("\n".join(lines), model.location, hint)


def _seldom_used(model: ModelBlock, declared: Declared) -> list[str]:
    """Variables that no left side mentions are the likeliest to lack an equation."""
    on_the_left = {node.name for equation in model.equations for node in names_in(equation.left)}
    on_the_right = {node.name for equation in model.equations for node in names_in(equation.right)}
    names = [name for name in declared.names("var") if name in on_the_right - on_the_left]
    return [f"on no equation's left side: {listing(names)}"] if 0 < len(names) <= 8 else []


def _repeated(model: ModelBlock) -> list[str]:
    seen: dict[object, Equation] = {}
    for equation in model.equations:
        key = equation.text.replace(" ", ""), equation.seasons, equation.tag("static")
        first = seen.setdefault(key, equation)
        if first is not equation:
            return [f"{equation.location.file_and_line} repeats {first.location.file_and_line}"]
    return []


def _defined_non_variables(model: ModelBlock, declared: Declared) -> list[str]:
    return [
        f"the left side at {equation.location.file_and_line}, '{equation.left.name}', is not a variable"
        for equation in model.equations
        if isinstance(equation.left, Name) and declared.kind(equation.left.name) not in ("var", None)
    ][:3]


def _unpaired(model: ModelBlock, declared: Declared, seasons: list[int]) -> ModelError:
    present = [eq for eq in model.equations if eq.seasons is None or seasons[0] in eq.seasons]
    static, dynamic = ([eq for eq in present if eq.tag(tag) is not None] for tag in ("static", "dynamic"))
    return ModelError(
        f"the model has {counted(len(static), 'equation')} tagged [static] but {len(dynamic)} [dynamic]"
        + _in_seasons(seasons, declared),
        max(static, dynamic, key=len)[-1].location,
        "each [static] equation replaces one [dynamic] equation in the steady state",
    )
