"""Newton's method on the stacked equations, with a sparse LU factorisation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.foresight.problem import Transition

_TOLERANCE = 1e-13
_ROUNDING_TOLERANCE = 1e-9
_SMALL_VALUE = 1e-3
_SHORTEST_STEP = 2.0**-10
_PATIENCE = 8
_RIDGE = 1e-12


class Attempt(NamedTuple):
    path: Floats
    """(T + 2, n) the best one found."""
    errors: Floats
    """(T, n) each residual relative to the size of its equation's terms."""
    iterations: int
    singular: bool = False

    @property
    def error(self) -> float:
        return float(np.nan_to_num(self.errors, nan=np.inf, posinf=np.inf).max())

    @property
    def solved(self) -> bool:
        return self.error <= _ROUNDING_TOLERANCE


def newton(problem: Transition, most_iterations: int, damped: bool) -> Attempt:
    """Iterate from the problem's guess until the equations hold to rounding error, or progress stops.

    Damped steps must lower the residuals. Undamped ones need only stay where the equations are defined, which
    lets them cross the kinks and jumps at which a line search stalls.
    """
    path, residuals = problem.guess, problem.residuals(problem.guess)
    best = Attempt(path, np.where(np.isfinite(residuals), np.finfo(float).max, np.inf), 0)
    if not np.isfinite(residuals).all():
        return best
    last_progress = 0
    for iteration in range(most_iterations + 1):
        jacobian = problem.jacobian(path)
        # An infinite slope, as of a root at zero, says nothing about the step.
        jacobian.data[~np.isfinite(jacobian.data)] = 0.0
        sizes = _term_sizes(jacobian, path)
        solve, singular = _factorise(jacobian, sizes.ravel(), np.abs(path[1:-1]).ravel() + _SMALL_VALUE)
        current = Attempt(path, np.abs(residuals) / sizes, iteration, singular)
        if current.error < 0.9 * best.error:
            last_progress = iteration
        elif best.solved:
            break
        if current.error < best.error:
            best = current
        if current.error <= _TOLERANCE or iteration - last_progress > _PATIENCE * (1 if damped else 3):
            break
        step = np.zeros_like(path)
        step[1:-1] = solve(-residuals.ravel()).reshape(residuals.shape)
        moved = _line_search(problem, path, step, residuals, sizes, damped)
        if moved is None:
            break
        path, residuals = moved
    return best._replace(iterations=iteration)


def _term_sizes(jacobian: csc_array, path: Floats) -> Floats:
    """(T, n) how large each equation's terms are, so that neither its units nor its variables' matter."""
    slopes, values = abs(jacobian), np.abs(path[1:-1])
    sizes = slopes @ values.ravel() + np.minimum(1.0, _SMALL_VALUE * slopes.sum(axis=1))
    return np.where(sizes > 0, sizes, 1.0).reshape(values.shape)


def _factorise(
    jacobian: csc_array, row_sizes: Floats, units: Floats
) -> tuple[Callable[[Floats], Floats], bool]:
    """A solver of J x = b, and whether J is singular; if it is, the solver gives a least-squares step."""
    scaled = jacobian.copy()
    scaled.data *= np.repeat(units, np.diff(scaled.indptr)) / row_sizes[scaled.indices]
    try:
        factors = splu(scaled)
    except RuntimeError:
        normal = splu(csc_array(scaled.T @ scaled + _RIDGE * eye_array(len(units))))
        return lambda b: units * normal.solve(scaled.T @ (b / row_sizes)), True
    return lambda b: units * factors.solve(b / row_sizes), False


def _line_search(
    problem: Transition, path: Floats, step: Floats, residuals: Floats, sizes: Floats, damped: bool
) -> tuple[Floats, Floats] | None:
    before, length = np.linalg.norm(residuals / sizes), 1.0
    while length >= _SHORTEST_STEP:
        trial = path + length * step
        found = problem.residuals(trial)
        after = np.linalg.norm(found / sizes)
        if np.isfinite(after) and (not damped or after <= (1 - 1e-4 * length) * before):
            return trial, found
        length /= 2
    return None
