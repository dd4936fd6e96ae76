"""The search for a steady state: methods and starting points in turn, the cheapest and nearest first."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.matrices import Matrix
from periodyn.runtime.solve.steady.newton import Iterate, evaluate, levenberg_marquardt, newton
from periodyn.runtime.solve.steady.system import Equations, InLogs, Offset, Part, SteadySystem
from periodyn.runtime.solve.steady.verification import verified

_MOST_EVALUATIONS = 30_000
_MOST_WORK = 3_000_000
"""Evaluations times unknowns. Counting work and not seconds gives the same answer on every machine."""

_MAGNIFICATIONS = (1e2, 1e5, 1e10)
_RANDOM_STARTS = 12
_CONTINUATION_STEPS = 80


class _Exhausted(Exception):
    pass


class _Metered:
    def __init__(self, whole: Equations, evaluations: int) -> None:
        self._whole, self._left = whole, evaluations

    def residuals(self, x: Floats) -> Floats:
        self._left -= 1
        if self._left < 0:
            raise _Exhausted
        return self._whole.residuals(x)

    def jacobian(self, x: Floats) -> Matrix:
        self._left -= 3
        return self._whole.jacobian(x)


def search(system: SteadySystem, start: Floats, thorough: bool = True) -> Iterate:
    """A solution, or else the nearest miss."""
    with np.errstate(all="ignore"):
        best = verified(system, newton(system, start), start)
        if not thorough or (best.is_solution and (best.is_usable or np.array_equal(best.x, start))):
            return best
        with suppress(_Exhausted):
            for attempt in _attempts(system, start):
                attempt = verified(system, attempt, start)
                if attempt.is_solution and attempt.is_usable:
                    return attempt
                best = min(best, attempt, key=lambda miss: miss.badness + _remoteness(miss.x, start))
        return best


def _remoteness(x: Floats, start: Floats) -> float:
    """A miss that is many orders of magnitude from the guess tells the user little."""
    ratios = (np.abs(x) + 1e-6) / np.where(np.isfinite(start) & (start != 0), np.abs(start), 1)
    return float((~(np.abs(np.log10(ratios)) < 4) & (x != start)).sum())


def _attempts(system: SteadySystem, start: Floats) -> Iterator[Iterate]:
    equations = _Metered(system, max(1000, min(_MOST_EVALUATIONS, _MOST_WORK // len(start))))
    if system.model.is_linear:
        return
    if system.shape[0] > 1:
        yield from _from_average_season(system, start)
    yield from _from_point(equations, start)
    for factor in _MAGNIFICATIONS:
        yield newton(equations, _magnified(system, equations, start, factor))
    for guess in _other_guesses(start.reshape(system.shape)[:, : len(system.model.variables)]):
        yield from _from_point(equations, system.complete(guess))


def _from_point(equations: Equations, point: Floats) -> Iterator[Iterate]:
    yield _by_blocks(equations, point)
    if np.isfinite(equations.residuals(point)).all():
        yield _in_logs(equations, point, newton)
        yield levenberg_marquardt(equations, point)
        yield _in_logs(equations, point, levenberg_marquardt)
        yield _in_logs(equations, point, _by_shrinking_residuals)


def _magnified(system: SteadySystem, equations: Equations, start: Floats, factor: float) -> Floats:
    """The guess with every variable scaled up that can be without leaving the domain.

    With decreasing returns, Newton's method finds the steady state from above but collapses to zero from below.
    """
    x = np.where((start == 0) | ~np.isfinite(start), 0.7, start).reshape(system.shape)
    pending = [np.arange(system.model.size)]
    while pending:
        trial, group = x.copy(), pending.pop()
        trial[:, group] *= factor
        if (np.abs(equations.residuals(trial.ravel())) < 1e100).all():
            x = trial
        elif len(group) > 1:
            pending += np.array_split(group, 2)
    return x.ravel()


def _other_guesses(guess: Floats) -> Iterator[Floats]:
    """The guess with its gaps filled in, and then seeded draws around it."""
    is_missing = (guess == 0) | ~np.isfinite(guess)
    if is_missing.any():
        yield from (np.where(is_missing, filler, guess) for filler in (0.9, 0.3, 1.2))
    filled, rng = np.where(is_missing, 0.7, guess), np.random.default_rng(0)
    for spread in np.linspace(0.1, 1.5, _RANDOM_STARTS):
        yield filled * np.exp(spread * rng.standard_normal(guess.shape[-1]))


def _in_logs(equations: Equations, start: Floats, method: Callable[[Equations, Floats], Iterate]) -> Iterate:
    """Keep positive unknowns positive, which also makes products and powers linear."""
    logged = InLogs(equations, np.where(start > 0, 1.0, 0.0))
    return newton(equations, logged.levels(method(logged, logged.of(start)).x), iterations=20)


def _by_blocks(equations: Equations, start: Floats) -> Iterate:
    from periodyn.runtime.solve.steady.blocks import triangular_blocks

    x = np.where(np.isfinite(start), start, 0)
    for rows, columns in triangular_blocks(_without_cancelled(equations, x)):
        part = Part(equations, x, rows, columns)
        x = part.filled(_solve_block(part, x[columns]).x)
    return newton(equations, x, iterations=20)


def _without_cancelled(equations: Equations, x: Floats) -> Matrix:
    """The Jacobian's pattern without entries such as that of x - x(-1), found at a point near x."""
    jacobian = equations.jacobian(np.where(x == 0, 0.7, x * 1.01))
    places, merged = np.unique(jacobian.rows * len(x) + jacobian.columns, return_inverse=True)
    sums, sizes = np.bincount(merged, jacobian.values), np.bincount(merged, np.abs(jacobian.values))
    kept = ~(np.abs(sums) < 1e-14 * sizes)
    return Matrix(len(x), places[kept] // len(x), places[kept] % len(x), sums[kept].astype(float))


def _solve_block(part: Part, start: Floats) -> Iterate:
    best = newton(part, start, iterations=50)
    for point in (start, *list(_other_guesses(start))[:5]):
        for method in (newton, levenberg_marquardt):
            if best.is_solution and best.is_usable:
                return best
            if np.isfinite(part.residuals(point)).all():
                attempts = (best, _in_logs(part, point, method))
                best = min(attempts, key=lambda iterate: iterate.badness)
    return best


def _follow(equations_at: Callable[[float], Equations], start: Floats) -> Floats:
    """Follow a solution of `equations_at(0)` towards `equations_at(1)`, as far as it can be followed."""
    x, reached, stride = start, 0.0, 0.125
    for _ in range(_CONTINUATION_STEPS):
        target = min(1.0, reached + stride)
        attempt = newton(equations_at(target), x, iterations=8)
        if attempt.error < 1e-7:
            x, reached, stride = attempt.x, target, 2 * stride
        else:
            stride /= 4
        if reached == 1 or stride < 1e-5:
            break
    return x


def _by_shrinking_residuals(equations: Equations, start: Floats) -> Iterate:
    """Continuation on F(x) = (1 - t) F(start)."""
    first = equations.residuals(start)
    return newton(equations, _follow(lambda t: Offset(equations, (1 - t) * first), start), iterations=20)


def _from_average_season(system: SteadySystem, start: Floats) -> Iterator[Iterate]:
    """Solve the year of average seasons, then let the seasons grow apart."""
    model, seasons = system.model, system.shape[0]
    shocks, coefficients = system.shock_means.mean(axis=0), system.coefficients.mean(axis=0)

    def partly_seasonal(share: float) -> SteadySystem:
        return SteadySystem(
            model,
            shocks + share * (system.shock_means - shocks),
            coefficients + share * (system.coefficients - coefficients),
        )

    flat = np.tile(start.reshape(system.shape).mean(axis=0), seasons)
    if (model.static_rows == model.static_rows[0]).all():
        average = search(SteadySystem(model, shocks[None], coefficients[None]), flat[: model.size])
        flat = np.tile(average.x, seasons)
    else:
        flat = _by_blocks(partly_seasonal(0), flat).x
    if evaluate(partly_seasonal(0), flat).is_solution:
        yield newton(system, _follow(partly_seasonal, flat))
