"""Solving a transition: Newton's method, then continuation from the terminal state when it stalls."""

from dataclasses import dataclass, replace

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.foresight.diagnosis import not_found, not_unique
from periodyn.runtime.solve.foresight.newton import Attempt, newton
from periodyn.runtime.solve.foresight.problem import Transition

_SHORTEST_STAGE = 1e-4
_MOST_STAGES = 200
_STAGE_ITERATIONS = 25


@dataclass(frozen=True)
class SolvedPath:
    path: Floats
    """(T + 2, n) periods 0 to T + 1; NaN for a value after period 1 that the equations leave free."""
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
        attempt, stages = _search(problem, easy, most_iterations)
        residual = float(np.abs(problem.residuals(attempt.path)).max())
        if attempt.undetermined[0].any():
            raise not_unique(problem, attempt)
    path = attempt.path.copy()
    path[1:-1][attempt.undetermined] = np.nan
    return SolvedPath(path, residual, attempt.iterations, stages)


def _search(problem: Transition, easy: Transition | None, most_iterations: int) -> tuple[Attempt, int]:
    """A solution and the stages of continuation that it took. Its iterations count the failed tries too."""
    direct = _direct(problem, most_iterations)
    if (direct.undetermined.any() or not direct.solved) and (swept := _period_by_period(problem, most_iterations)):
        direct = swept
    if direct.solved:
        return direct, 0
    iterations, share, failure = direct.iterations, 0.0, (problem, direct)
    if easy is not None:
        stage, continued, stages, share = _continuation(problem, easy)
        iterations += continued.iterations
        if share == 1:
            return continued._replace(iterations=iterations), stages
        failure = (stage, continued) if share else failure
    if not _has_kinks(problem) and (undamped := newton(problem, most_iterations, damped=False)).solved:
        return undamped._replace(iterations=iterations + undamped.iterations), 0
    raise not_found(*failure, share)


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


def _period_by_period(problem: Transition, most_iterations: int) -> Attempt | None:
    """Where no lead or no lag matters, each period follows from its neighbour. Stops at one that fails."""
    equations, periods = problem.equations, range(1, len(problem.shocks) + 1)
    lags_matter, leads_matter = equations.lags_and_leads
    if lags_matter and leads_matter:
        return None
    path, solved_side = problem.guess.copy(), 1 if leads_matter else -1
    errors, undetermined = np.zeros_like(path[1:-1]), np.zeros(path[1:-1].shape, dtype=bool)
    iterations = 0
    for period in reversed(periods) if leads_matter else periods:
        for start in (period + solved_side, period):
            guess, shocks = path[[period - 1, start, period + 1]], problem.shocks[period - 1 : period]
            single = replace(problem, first_season=problem.season_of(period), guess=guess, shocks=shocks)
            if (attempt := _direct(single, most_iterations)).solved:
                break
        path[period], errors[period - 1] = attempt.path[1], attempt.errors[0]
        undetermined[period - 1], iterations = attempt.undetermined[0], iterations + attempt.iterations
        if not attempt.solved:
            break
    else:
        # A kink can hide a lead or a lag from `lags_and_leads`, so the whole path is verified.
        errors = newton(replace(problem, guess=path), 0, damped=True).errors
    return Attempt(path, errors, undetermined, iterations)


def _continuation(problem: Transition, easy: Transition) -> tuple[Transition, Attempt, int, float]:
    """The last stage and its attempt, the number of stages solved, and the share of the way they cover."""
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
        if share == 1 or stride < _SHORTEST_STAGE:
            break
    return stage, attempt._replace(iterations=iterations), stages, share
