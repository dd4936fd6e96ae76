"""Why no perfect-foresight path is given, in the model's own names."""

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.solve.foresight.newton import Attempt
from periodyn.runtime.solve.foresight.problem import Transition


def not_found(problem: Transition, attempt: Attempt, share: float) -> SolveError:
    """`share` is how far continuation came."""
    period, row = map(int, np.unravel_index(attempt.errors.argmax(), attempt.errors.shape))
    equation, location = problem.equations.describe_equation(problem.season_of(period + 1), row)
    residual = problem.residuals(attempt.path)[period, row]
    if np.isfinite(residual):
        message = (
            f"no perfect-foresight path was found: {equation} is off by {residual:.3g} in period {period + 1}"
        )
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
        message += (
            f"\nwhere the search stopped, the equations did not determine {_free_unknowns(problem, attempt)}"
        )
    return SolveError(message, location, hint, reason="no path")


def not_unique(problem: Transition, attempt: Attempt) -> SolveError:
    message, location = f"the equations do not determine {_free_unknowns(problem, attempt)}", None
    slopes, n = abs(problem.jacobian(attempt.path)), attempt.path.shape[1]
    for index in np.flatnonzero(slopes.sum(axis=1) == 0)[:1].tolist():
        equation, location = problem.equations.describe_equation(problem.season_of(index // n + 1), index % n)
        message += f"\nin period {index // n + 1}, {equation} holds none of the unknowns"
    hint = (
        "look for an equation that repeats others or holds only leads or only lags; "
        "'check;' tells whether the model is indeterminate"
    )
    return SolveError(message, location, hint, reason="indeterminate")


def _free_unknowns(problem: Transition, attempt: Attempt) -> str:
    periods, variables = np.nonzero(attempt.undetermined)
    first, last = periods.min() + 1, periods.max() + 1
    dates = f"period {first}" if first == last else f"periods {first} to {last}"
    return f"{problem.equations.model.describe_variables(np.unique(variables))} in {dates}"
