"""Finding the part of an expression that is not finite."""

import textwrap
from collections.abc import Callable, Mapping

import numpy as np

from periodyn.dsl.expressions import Call, Element, Expression, Name, Power, Product, children, names_in, walk
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.writing import written
from periodyn.errors import SolveError
from periodyn.execution.arithmetic import Value, evaluate
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve.steady.diagnosis import NotFinite

ValueOf = Callable[[Expression], Value]


def not_finite_part(
    node: Expression, value_of: ValueOf, definitions: Mapping[str, Expression] | None = None
) -> str | None:
    """The innermost part that is NaN or infinite, with the values of its names; None if all is finite."""
    if np.isfinite(value_of(node)).all():
        return None
    while True:
        is_defined = isinstance(node, Name) and definitions is not None and node.name in definitions
        parts = [definitions[node.name]] if is_defined else children(node)  # type: ignore[index, union-attr]
        broken = next((part for part in parts if not np.isfinite(value_of(part)).all()), None)
        if broken is None:
            return _described(node, value_of)
        node = broken


def _described(node: Expression, value_of: ValueOf) -> str:
    position = int(np.argmin(np.isfinite(np.ravel(value_of(node)))))

    def shown(part: Expression) -> float:
        values = np.ravel(value_of(part))
        return float(values[position % len(values)])

    fault = "is not a real number" if np.isnan(shown(node)) else "is infinite"
    if isinstance(node, Product):
        divisors = (factor for factor, divides in zip(node.factors, node.inverted, strict=True) if divides)
        if zero := next((divisor for divisor in divisors if shown(divisor) == 0), None):
            node, fault = zero, "is zero and is divided by"
    values = {written(name): shown(name) for name in names_in(node) if name is not node}
    where = ", ".join(f"{name} = {value:.6g}" for name, value in list(values.items())[:6])
    with deep_recursion():
        return f"{textwrap.shorten(written(node), 120)} {fault}" + (f", with {where}" if where else "")


def _steep_part(node: Expression, value_of: ValueOf) -> str | None:
    """A root or power of zero, which is finite while its derivative is not."""
    for part in walk(node):
        match part:
            case Power(base) | Call("sqrt" | "cbrt", (base,)) if np.any(value_of(base) <= 0):
                if not isinstance(part, Power) or np.any(value_of(part.exponent) % 1 != 0):
                    return f"{written(part)} has no derivative where {written(base)} is {np.min(value_of(base)):.6g}"
    return None


def explain_equation(error: NotFinite, program: Program, model: CompiledModel) -> None:
    """Add to the error which part of its equation is at fault."""
    if error.point is None:
        return
    arrays = (error.point.now, error.point.shocks, error.point.coefficients)
    groups = zip((model.variables, model.shocks, model.parameters), arrays, strict=True)
    years = {name: array[:, index] for names, array in groups for index, name in enumerate(names)}
    definitions = {local.name: local.value for local in program.model.locals}

    def lookup(node: Name | Element | Call) -> Value:
        if isinstance(node, Call):
            return np.float64(0)
        if node.name not in years and node.name in definitions:
            years[node.name] = evaluate(definitions[node.name], lookup, len(model.seasons))
        return years.get(node.name, np.float64(1))

    def value_of(node: Expression) -> Value:
        return (evaluate(node, lookup, len(model.seasons)) + np.zeros(len(model.seasons)))[error.season]

    same_place = [e for e in program.model.equations if e.location == error.location]
    sides = [side for equation in same_place for side in (equation.left, equation.right)]
    parts = [not_finite_part(side, value_of, definitions) for side in sides]
    parts += [_steep_part(side, value_of) for side in (*sides, *definitions.values())]
    if part := next(filter(None, parts), None):
        error.message += f"\n{part}"


def explain_closed_form(error: SolveError, program: Program, inputs: Inputs) -> None:
    """Point the error at the first line of steady_state_model that is not finite, if there is one."""
    arrays = (inputs.guess, inputs.shock_means, inputs.parameters)
    groups = zip((program.variables, program.shocks, program.parameters), arrays, strict=True)
    years = {name: array[:, index] for names, array in groups for index, name in enumerate(names)}

    def value_of(node: Expression) -> Value:
        return evaluate(node, lambda used: years.get(getattr(used, "name", ""), np.nan), len(program.seasons))

    for assignment in program.steady_state_model or ():
        if part := not_finite_part(assignment.value, value_of):
            error.message = f"steady_state_model gives '{assignment.name}' no finite value\n{part}"
            error.location, error.hint = assignment.location, "check this formula and the parameters in it"
            return
        years[assignment.name] = value_of(assignment.value)
