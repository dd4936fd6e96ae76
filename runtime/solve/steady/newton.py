"""Local methods for F(x) = 0 that do not depend on units and survive leaving the domain of F."""

from dataclasses import dataclass

import numpy as np

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.matrices import Matrix
from periodyn.runtime.solve.steady.system import Equations

ACCEPTED_ERROR = 1e-10
_ROUNDING_ERROR = 2e-15
_SMALL_RESIDUAL = 1e-6
_SHORTEST_STEP = 1e-6
_SINGULAR_DAMPING = 1e-9
_PATIENCE = 12
"""Iterations that may pass without a tenth of the error being removed."""


@dataclass(frozen=True)
class Iterate:
    x: Floats
    residuals: Floats
    jacobian: Matrix
    errors: Floats
    """Each residual as a share of the size of its equation's terms; infinite outside the domain."""
    runaway: tuple[int, ...] = ()
    """Unknowns that satisfy the equations only by having left for infinity."""

    @property
    def error(self) -> float:
        return float(self.errors.max())

    @property
    def is_solution(self) -> bool:
        return self.error <= ACCEPTED_ERROR

    @property
    def is_usable(self) -> bool:
        return bool(np.isfinite(self.residuals).all() and np.isfinite(self.jacobian.values).all())

    @property
    def badness(self) -> float:
        """For choosing among failures."""
        return float(np.minimum(self.errors, 1).sum() + (0 if self.is_usable else len(self.x)))


def evaluate(equations: Equations, x: Floats, residuals: Floats | None = None) -> Iterate:
    """The backward error of equation i is |F_i| / sum_j |J_ij| |x_j|.

    An equation whose variables all rest at zero has no such size, so a residual that is also small in absolute
    terms is measured as if every |x_j| were at least 1e-4.
    """
    residuals = equations.residuals(x) if residuals is None else residuals
    jacobian = equations.jacobian(x)
    slopes = Matrix(len(x), jacobian.rows, jacobian.columns, np.abs(_finite(jacobian.values)))
    size = np.abs(residuals)
    terms = slopes @ np.abs(x)
    terms = np.where(size < 1e-12, np.maximum(terms, slopes.row_sizes(np.full(len(x), 1e-4))), terms)
    errors = np.where(np.isfinite(size), size / (terms + size + 1e-300), np.inf)
    suspect = (errors <= ACCEPTED_ERROR) & (size > _SMALL_RESIDUAL)
    if suspect.any():
        errors[suspect & ~_is_rounding(equations, x, residuals, terms)] = 1
    return Iterate(x, residuals, jacobian, errors)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, 0)


def uneven_nudge(x: Floats, share: float) -> Floats:
    """About that share of each unknown, but never the same one, so that the changes cancel in no equation."""
    return np.asarray(share * x * (1.5 + np.cos(np.arange(len(x)))))


def _is_rounding(equations: Equations, x: Floats, residuals: Floats, terms: Floats) -> Bools:
    """Whether a large residual with huge terms is rounding, and not a nearby pole or a runaway variable."""
    nudge = uneven_nudge(x, 1e-7)
    above, below = equations.residuals(x + nudge), equations.residuals(x - nudge)
    is_smooth = np.abs(above + below - 2 * residuals) <= 1e-2 * np.abs(above - below)
    return np.asarray(is_smooth & (np.abs(above - below) > 100 * np.abs(residuals)) & np.isfinite(terms))


def typical_sizes(x: Floats, floor: float) -> Floats:
    return np.where(np.abs(x) > 1e-9, np.maximum(np.abs(x), floor), 1.0)


def newton(equations: Equations, x: Floats, iterations: int = 80) -> Iterate:
    """Damped Newton steps, of least length where the Jacobian is singular."""
    current = best = evaluate(equations, x)
    length, idle = 1.0, 0
    for _ in range(iterations):
        if current.error <= _ROUNDING_ERROR or not current.is_usable or idle > 2 * _PATIENCE:
            break
        following, length = _newton_step(equations, current, min(1.0, 8 * length))
        if following is None or (current.is_solution and not following.error < current.error / 2):
            break
        current, idle = following, 0 if following.badness < 0.9 * best.badness or length == 1 else idle + 1
        best = min(current, best, key=lambda iterate: iterate.badness)
    return current if current.is_solution else best


def _newton_step(equations: Equations, current: Iterate, length: float) -> tuple[Iterate | None, float]:
    """A step is taken if it shrinks the scaled residuals, or the next Newton correction (Deuflhard's test)."""
    sizes = typical_sizes(current.x, 1e-2)
    matrix, row_sizes, column_sizes = current.jacobian.equilibrated(sizes)
    solve = matrix.solver()
    if solve is None:
        matrix, column_sizes = current.jacobian.scaled(row_sizes, sizes), sizes
        solve = matrix.damped_solver(_SINGULAR_DAMPING)
    step = -column_sizes * solve(current.residuals / row_sizes)
    residual_norm, step_norm = np.linalg.norm(current.residuals / row_sizes), np.linalg.norm(step / sizes)
    while length >= (1 if current.is_solution else _SHORTEST_STEP):
        x = current.x + length * step
        residuals = equations.residuals(x)
        scaled = residuals / row_sizes
        growth = np.linalg.norm(scaled) / residual_norm
        if growth < 1 - 1e-4 * length or (
            growth < 1e3 and np.linalg.norm(column_sizes * solve(scaled) / sizes) < (1 - length / 4) * step_norm
        ):
            following = evaluate(equations, x, residuals)
            if following.is_usable or following.is_solution:
                return following, length
        length /= 2
    return None, length


def levenberg_marquardt(equations: Equations, x: Floats, iterations: int = 150) -> Iterate:
    """Minimise the scaled residuals by damped least-squares steps, then finish with Newton's method."""
    current, damping = evaluate(equations, x), 0.1
    lowest, idle = np.inf, 0
    for _ in range(iterations):
        if not current.is_usable or current.error < 1e-7 or idle > 2 * _PATIENCE:
            break
        following, damping = _damped_step(equations, current, damping)
        if following is None:
            break
        current = following
        lowest, idle = (current.badness, 0) if current.badness < 0.9 * lowest else (lowest, idle + 1)
    return newton(equations, current.x, iterations=20)


def _damped_step(equations: Equations, current: Iterate, damping: float) -> tuple[Iterate | None, float]:
    sizes = typical_sizes(current.x, 0.1)
    row_sizes = current.jacobian.row_sizes(sizes)
    matrix, scaled = current.jacobian.scaled(row_sizes, sizes), current.residuals / row_sizes
    while damping < 1e3:
        step = -matrix.damped_solver(damping)(scaled)
        x = current.x + sizes * step
        residuals = equations.residuals(x)
        promised = scaled @ scaled - np.sum((scaled + matrix @ step) ** 2)
        gain = (scaled @ scaled - np.sum((residuals / row_sizes) ** 2)) / promised
        if gain > 1e-3 and (following := evaluate(equations, x, residuals)).is_usable:
            return following, max(damping / 3, _SINGULAR_DAMPING) if gain > 0.5 else damping
        damping *= 4
    return None, damping
