"""Why there is no steady state, or more than one."""

import numpy as np

from periodyn.errors import SolveError, listing
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.model import CompiledModel, Point
from periodyn.runtime.solve.matrices import Matrix, leading
from periodyn.runtime.solve.steady.newton import ACCEPTED_ERROR, Iterate, evaluate, typical_sizes
from periodyn.runtime.solve.steady.system import SteadySystem

NO_STEADY_STATE = "no steady state"
_EQUATIONS_SHOWN = 6


class NotFinite(SolveError):
    """An equation or its derivative is NaN or infinite. With the model's text, the caller can say which part."""

    equation = season = 0
    point: Point | None = None

    def at(self, equation: int, season: int, point: Point) -> "NotFinite":
        self.equation, self.season, self.point = equation, season, point
        return self


def _equation_of(system: SteadySystem, row: int) -> tuple[int, int]:
    """(equation, season)"""
    season, position = divmod(int(row), system.model.size)
    return int(system.model.static_rows[season, position]), season


def _worst_equations(system: SteadySystem, found: Iterate) -> tuple[Ints, str]:
    """The rows with the largest errors, one for each equation, and lines that list them."""
    model = system.model
    lines: dict[int, str] = {}
    rows = leading(np.minimum(found.errors, 2), share=1e-3)
    for row in rows:
        equation, season = _equation_of(system, row)
        place = f"{model.describe_equation(equation)}{model.in_season(season)}"
        lines.setdefault(equation, f"{place} is off by {found.residuals[row]:.3g}")
    shown = list(lines.values())[:_EQUATIONS_SHOWN]
    more = [f"and {len(lines) - len(shown)} more"] if len(lines) > len(shown) else []
    return rows, "\n".join(shown + more)


def _not_finite(system: SteadySystem, x: Floats, row: int, what: str, hint: str) -> SolveError:
    model, (equation, season) = system.model, _equation_of(system, row)
    message = what.format(f"{model.describe_equation(equation)}{model.in_season(season)}")
    error = NotFinite(message, model.location(equation), hint, NO_STEADY_STATE)
    return error.at(equation, season, system.point(x))


def closed_form_failure(system: SteadySystem, found: Iterate) -> SolveError:
    model, hint = system.model, "correct the block, or remove it to have the steady state searched for"
    rows, lines = _worst_equations(system, found)
    if not np.isfinite(found.residuals[rows[0]]):
        return _not_finite(system, found.x, rows[0], "{} is not finite at steady_state_model's values", hint)
    location = model.location(_equation_of(system, rows[0])[0])
    return SolveError(f"steady_state_model does not solve the model\n{lines}", location, hint, NO_STEADY_STATE)


def require_dynamic_rest(system: SteadySystem, x: Floats, tolerance: float) -> None:
    """What solves the [static] equations must solve the [dynamic] ones, or the expansion is around no steady state."""
    model, point = system.model, system.point(x)
    equations, columns = model.entries(1).T
    terms = np.abs(model.derivatives(1, point) * np.concatenate(point[:5], axis=1)[:, columns])
    applies = (model.positions(model.dynamic_rows) >= 0) & (model.positions(model.static_rows) < 0)
    residuals = model.residuals(point)
    for season, equation in np.argwhere(applies & ~(np.abs(residuals) <= tolerance)).tolist():
        if not abs(residuals[season, equation]) <= ACCEPTED_ERROR * terms[season, equations == equation].sum():
            raise SolveError(
                "the solution of the [static] equations is not a steady state of the [dynamic] ones\n"
                f"{model.describe_equation(equation)}{model.in_season(season)} "
                f"is off by {residuals[season, equation]:.3g}",
                model.location(equation),
                "a [static] equation must pick one of the steady states that the [dynamic] equation allows",
                NO_STEADY_STATE,
            )


def search_failure(system: SteadySystem, start: Floats, nearest: Iterate) -> SolveError:
    """Tell equations that cannot be evaluated from a drift, a contradiction and a plain miss."""
    if nearest.runaway:
        return _runaway(system, nearest)
    if nearest.is_usable and (drift := _drift(system, nearest)):
        return drift
    rows, lines = _worst_equations(system, nearest)
    broken = np.flatnonzero(~np.isfinite(evaluate(system, start).residuals))
    if len(broken):
        what = "no steady state was found: {} is not finite at the initial values"
        hint = "give initval values at which every equation can be computed; a variable left out starts at 0"
        return _not_finite(system, start, broken[0], what, hint)
    return SolveError(
        f"no steady state was found; at the nearest point,\n{lines}",
        system.model.location(_equation_of(system, rows[0])[0]),
        "check these equations and their parameters, or give better guesses in initval",
        NO_STEADY_STATE,
    )


def _runaway(system: SteadySystem, nearest: Iterate) -> SolveError:
    model, (equation, _) = system.model, _equation_of(system, int(nearest.errors.argmax()))
    names = model.describe_variables([unknown % model.size for unknown in nearest.runaway])
    return SolveError(
        f"no steady state was found: {model.describe_equation(equation)} holds only as {names} runs off to infinity",
        model.location(equation),
        "look for the logarithm or reciprocal of something whose steady state is zero",
        NO_STEADY_STATE,
    )


def _scaled_jacobian(found: Iterate) -> tuple[Matrix, Floats]:
    matrix, row_sizes, _ = found.jacobian.equilibrated(typical_sizes(found.x, 1e-2))
    return matrix, row_sizes


def _drift(system: SteadySystem, nearest: Iterate) -> SolveError | None:
    """The case in which the residuals that are left lie outside the range of a singular Jacobian."""
    model, (matrix, row_sizes) = system.model, _scaled_jacobian(nearest)
    free, scaled = matrix.null_vector(), nearest.residuals / row_sizes
    left = scaled - matrix @ matrix.damped_solver(1e-9)(scaled)
    if free is None or np.linalg.norm(left) < 0.1 * np.linalg.norm(scaled):
        return None
    moved = system.residuals(nearest.x + 0.1 * free * nearest.jacobian.equilibrated(typical_sizes(nearest.x, 1e-2))[2])
    if not np.abs((moved - nearest.residuals) / row_sizes) @ np.abs(left) < 0.2 * np.abs(scaled) @ np.abs(left):
        return None  # singular only here, as at the bottom of x^2 + 1
    equations = list(dict.fromkeys(_equation_of(system, row)[0] for row in leading(left)))
    names = model.describe_variables(leading(free) % model.size)
    culprits = listing(map(model.describe_equation, equations))
    return SolveError(
        f"there is no steady state: {names} would drift\n"
        f"nothing fixes the level, and {culprits} cannot hold at a constant one",
        model.location(equations[0]),
        "write the model in growth rates or divide by the trend; check also for equations that contradict each other",
        NO_STEADY_STATE,
    )


def undetermined_variables(model: CompiledModel, values: Floats, shock_means: Floats, coefficients: Floats) -> str:
    """The variables along which the steady state `values` is one of many, or nothing if it is locally unique."""
    with np.errstate(all="ignore"):
        found = evaluate(SteadySystem(model, shock_means, coefficients), values.ravel())
        if not found.is_usable:
            return ""
        matrix = _scaled_jacobian(found)[0]
        free = None if matrix.solver(smallest_pivot=1e-7) else matrix.null_vector()
    return "" if free is None else model.describe_variables(leading(free, 1e-4) % model.size)
