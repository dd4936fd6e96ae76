"""Solving a transition: Newton's method, then continuation from the terminal state when it stalls."""

from dataclasses import dataclass, replace

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.foresight.newton import Attempt, newton
from periodyn.runtime.solve.foresight.problem import Transition

_SHORTEST_STAGE = 1e-4
_MOST_STAGES = 200
_STAGE_ITERATIONS = 25


@dataclass(frozen=True)
class SolvedPath:
    path: Floats
    """(T + 2, n) periods 0 to T + 1."""
    residual: float
    """The largest, in the equations' own units."""
    iterations: int
    stages: int
    """How many easier problems continuation solved on the way."""


def solve_transition(problem: Transition, easy: Transition | None, most_iterations: int = 50) -> SolvedPath:
    """The path, verified against every equation, or a SolveError that names the one that fails.

    `easy` has the same shapes and a guess that nearly solves it, such as staying at the terminal values.
    Continuation moves its boundary values and shocks to those of `problem`; None forbids that.
    """
    with np.errstate(all="ignore"):
        attempt = _direct(problem, most_iterations)
        iterations, stages, share = attempt.iterations, 0, 0.0
        if not attempt.solved and (swept := _period_by_period(problem, most_iterations)) is not None:
            attempt = _direct(replace(problem, guess=swept), most_iterations)
        if not attempt.solved and easy is not None:
            continued, stages, share = _continuation(problem, easy)
            iterations += continued.iterations
            attempt = continued if share == 1 else attempt
        if not attempt.solved and not _has_kinks(problem):
            undamped = newton(problem, most_iterations, damped=False)
            iterations += undamped.iterations
            attempt = undamped if undamped.solved else attempt
        if not attempt.solved or attempt.singular:
            raise _failure(problem, attempt, share)
        return SolvedPath(
            attempt.path, float(np.abs(problem.residuals(attempt.path)).max()), iterations, stages
        )


def _has_kinks(problem: Transition) -> bool:
    return problem.kinked or bool(problem.bounds)


def _direct(problem: Transition, most_iterations: int) -> Attempt:
    """Undamped steps may leap over a pole to a spurious solution, so only kinks earn them the first try."""
    if not _has_kinks(problem):
        return newton(problem, most_iterations, damped=True)
    undamped = newton(problem, most_iterations, damped=False)
    if undamped.solved:
        return undamped
    damped = newton(problem, most_iterations, damped=True)
    return damped._replace(iterations=undamped.iterations + damped.iterations)


def _period_by_period(problem: Transition, most_iterations: int) -> Floats | None:
    """In a model without leads or without lags, the path up to the first period that has no solution."""
    equations, periods = problem.equations, range(1, len(problem.shocks) + 1)
    if equations.has_leads and equations.has_lags:
        return None
    path, solved_side = problem.guess.copy(), 1 if equations.has_leads else -1
    for period in reversed(periods) if equations.has_leads else periods:
        for start in (period + solved_side, period):
            guess, shocks = path[[period - 1, start, period + 1]], problem.shocks[period - 1 : period]
            single = replace(problem, first_season=problem.season_of(period), guess=guess, shocks=shocks)
            if (attempt := _direct(single, most_iterations)).solved:
                path[period] = attempt.path[1]
                break
        else:
            break
    return path


def _continuation(problem: Transition, easy: Transition) -> tuple[Attempt, int, float]:
    """The last attempt, the number of stages solved, and the share of the way that they cover."""
    offset = easy.plain_residuals(easy.guess)
    if not np.isfinite(offset).all():
        easy, offset = problem, problem.plain_residuals(problem.guess)
    path, slope = easy.guess, np.zeros_like(easy.guess)
    share, stride, stages, iterations = 0.0, 0.5, 0, 0
    for _ in range(_MOST_STAGES):
        target = min(1.0, share + stride)
        guess = path + (target - share) * slope
        guess[[0, -1]] = (1 - target) * easy.guess[[0, -1]] + target * problem.guess[[0, -1]]
        shocks = (1 - target) * easy.shocks + target * problem.shocks
        stage = replace(problem, guess=guess, shocks=shocks, offset=(1 - target) * offset)
        attempt = _direct(stage, _STAGE_ITERATIONS)
        iterations += attempt.iterations
        if attempt.solved:
            slope, path = (attempt.path - path) / (target - share), attempt.path
            share, stride, stages = target, 1.5 * stride, stages + 1
        else:
            stride = (target - share) / 3
        if share == 1 or stride < _SHORTEST_STAGE or (attempt.singular and not stages):
            break
    return attempt._replace(iterations=iterations), stages, share


def _failure(problem: Transition, attempt: Attempt, share: float) -> SolveError:
    errors = np.nan_to_num(attempt.errors, nan=np.inf, posinf=np.inf)
    period, row = map(int, np.unravel_index(errors.argmax(), errors.shape))
    equation, location = problem.equations.describe_equation(problem.season_of(period + 1), row)
    residual = problem.residuals(attempt.path)[period, row]
    if not np.isfinite(residual):
        return SolveError(
            f"{equation} cannot be evaluated in period {period + 1} of the perfect-foresight path",
            location,
            hint="look for a log, a root or a division that the shocks, or the values in initval, endval "
            "or histval, make impossible; what those blocks leave out is 0",
            reason="no path",
        )
    if attempt.singular:
        return _undetermined(problem, attempt)
    reached = (
        f"\ncontinuation solved the problem with {share:.1%} of the shocks and initial gaps" if share else ""
    )
    return SolveError(
        f"no perfect-foresight path was found: {equation} is off by {residual:.3g} in period {period + 1}"
        + reached,
        location,
        hint="try smaller shocks or more periods, and check that the terminal values are a steady state",
        reason="no path",
    )


def _undetermined(problem: Transition, attempt: Attempt) -> SolveError:
    slopes, n = abs(problem.jacobian(attempt.path)), attempt.path.shape[1]
    message, location = "the equations do not determine the perfect-foresight path", None
    for index in np.flatnonzero(slopes.sum(axis=1) == 0)[:1].tolist():
        equation, location = problem.equations.describe_equation(problem.season_of(index // n + 1), index % n)
        message += f"\nin period {index // n + 1}, {equation} depends on none of the unknowns"
    for index in np.flatnonzero(slopes.sum(axis=0) == 0)[:1].tolist():
        variable = problem.equations.model.describe_variables([index % n])
        message += f"\nno equation depends on {variable} of period {index // n + 1}"
    return SolveError(
        message,
        location,
        hint="look for an equation that repeats others or holds only leads or only lags, "
        "and for starting values of 0",
        reason="singular",
    )
