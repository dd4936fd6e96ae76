"""Why no perfect-foresight path is given, in the model's own names."""

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.foresight.factors import FactorisedJacobian
from periodyn.runtime.solve.foresight.newton import Attempt
from periodyn.runtime.solve.foresight.problem import Transition


def not_found(problem: Transition, attempt: Attempt, share: float) -> SolveError:
    """`attempt` is the last failure on `problem`, and `share` is how far continuation came."""
    is_defined = np.isfinite(attempt.error)
    blame = _missed_prediction(problem, attempt.path) if is_defined else attempt.errors
    period, row = map(int, np.unravel_index(blame.argmax(), blame.shape))
    equation, location = problem.equations.describe_equation(problem.season_of(period + 1), row)
    if is_defined:
        message = f"no perfect-foresight path was found: the search fails at {equation} in period {period + 1}"
        hint = "try smaller shocks or more periods, and check that the terminal values are a steady state"
    else:
        message = f"{equation} cannot be evaluated in period {period + 1} of the perfect-foresight path"
        hint = (
            "look for a log, a root or a division that the shocks, or the values in initval, endval "
            "or histval, make impossible; what those blocks leave out is 0"
        )
    if share:
        message += f"\na path exists for {np.floor(1e4 * share) / 1e4:.2%} of the shocks and initial gaps"
    elif attempt.undetermined.any():
        free = free_unknowns(problem.equations.model, attempt.undetermined)
        message += f"\nwhere the search stopped, the equations did not determine {free}"
    return SolveError(message, location, hint, reason="no path")


def not_unique(problem: Transition, attempt: Attempt) -> SolveError:
    free = free_unknowns(problem.equations.model, attempt.undetermined)
    message, location = f"the equations do not determine {free}", None
    slopes, n = abs(problem.jacobian(attempt.path)), attempt.path.shape[1]
    for index in np.flatnonzero(slopes.sum(axis=1) == 0)[:1].tolist():
        equation, location = problem.equations.describe_equation(problem.season_of(index // n + 1), index % n)
        message += f"\nin period {index // n + 1}, {equation} holds none of the unknowns"
    hint = (
        "look for an equation that repeats others or holds only leads or only lags; "
        "'check;' tells whether the model is indeterminate"
    )
    return SolveError(message, location, hint, reason="indeterminate")


def _missed_prediction(problem: Transition, path: Floats) -> Floats:
    """(T, n) the errors after one more Newton step. Those before it also blame linear equations."""
    jacobian, moved = FactorisedJacobian(problem, path), path.copy()
    moved[1:-1] += jacobian.step(problem.residuals(path))
    return np.nan_to_num(np.abs(problem.residuals(moved)) / jacobian.sizes, nan=np.inf, posinf=np.inf)


def free_unknowns(model: CompiledModel, undetermined: Bools) -> str:
    """'k in period 40', from a mask (T, variables)."""
    periods, variables = np.nonzero(undetermined)
    first, last = periods.min() + 1, periods.max() + 1
    dates = f"period {first}" if first == last else f"periods {first} to {last}"
    return f"{model.describe_variables(np.unique(variables))} in {dates}"
