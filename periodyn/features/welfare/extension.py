"""A model with one more equation, welfare = utility + discount * welfare(+1)."""

import hashlib
from collections.abc import Collection
from dataclasses import replace

from periodyn.compiler.rewrite import map_children
from periodyn.dsl.expressions import Call, Expression, Name, Product, Sum, names_in, walk
from periodyn.dsl.fragments import parse_model_expression
from periodyn.dsl.program import Program, Symbol
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.statements import Equation
from periodyn.errors import Location, ModelError, UsageError


def with_welfare(program: Program, utility: str, discount: str, consumption: tuple[str, ...] = ()) -> Program:
    """Welfare is the last variable and the last equation. The last parameter multiplies `consumption`."""
    place = Location("<utility>", 1, 1, utility)
    taken = {symbol.name for symbol in program.symbols} | {local.name for local in program.model.locals}
    value, scale = _fresh("welfare", taken), _fresh("consumption_scale", taken)
    with deep_recursion():
        flow = parse_model_expression(utility, program, "<utility>")
        weight = parse_model_expression(discount, program, "<discount>")
        _refuse_trends(flow, program)
        for term in consumption:
            flow = _scaled(flow, term, Name(scale, 0, place), program)
    right = Sum((flow, Product((weight, Name(value, 1, place)), (False, False))), (False, False))
    text = " ".join(f"{value} = {utility} + ({discount})*{value}(+1)".split())
    equation = Equation(Name(value, 0, place), right, place, text, (("name", "welfare"),))
    stated = ascii((program.model_digest, utility, discount, consumption))
    return replace(
        program,
        symbols=(*program.symbols, Symbol(value, "var", place), Symbol(scale, "parameter", place)),
        model=replace(program.model, equations=(*program.model.equations, equation), linear=False),
        steady_state_model=None,
        statements=(),
        model_digest=hashlib.sha256(stated.encode()).hexdigest(),
    )


def _refuse_trends(utility: Expression, program: Program) -> None:
    """The compiler would detrend the utility, and welfare would silently lose the value of growth."""
    trending = {s.name for s in program.symbols if s.growth or s.deflator or s.log_deflator}
    for local in program.model.locals:
        if any(used.name in trending for used in names_in(local.value)):
            trending.add(local.name)
    for used in names_in(utility):
        if used.name in trending:
            hint = "add a stationary variable to the model, and state the utility and discount factor in it"
            raise ModelError(f"the utility holds '{used.name}', which has a trend", used.location, hint)


def _fresh(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _scaled(utility: Expression, consumption: str, scale: Name, program: Program) -> Expression:
    """The utility with consumption times `scale` at every date, also inside its `#` definitions."""
    definitions = {local.name: local.value for local in program.model.locals}
    match parse_model_expression(consumption, program, "<consumption>"):
        case Name(name, 0) if name in program.variables or name in definitions:
            is_logarithm = False
        case Call("exp", (Name(name, 0),)) if name in program.variables or name in definitions:
            is_logarithm = True
        case _:
            hint = "write 'c', or 'exp(c)' if c is its logarithm"
            raise UsageError(f"consumption must be a variable, not '{consumption}'", hint=hint)

    def rewritten(node: Expression) -> Expression:
        if isinstance(node, Name) and node.name == name:
            if is_logarithm:
                return Sum((node, Call("log", (scale,), scale.location)), (False, False))
            return Product((node, scale), (False, False))
        if isinstance(node, Name) and node.name in definitions:
            return rewritten(definitions[node.name])
        if isinstance(node, Call) and node.function == "steady_state":
            return node
        return map_children(node, rewritten)

    scaled = rewritten(utility)
    if sum(node == scale for node in walk(scaled)) == sum(node == scale for node in walk(utility)):
        raise UsageError(f"the utility does not hold '{name}'", hint="name a variable of the utility as consumption")
    return scaled
