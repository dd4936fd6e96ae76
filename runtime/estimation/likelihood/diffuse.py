"""A diffuse start: the levels δ of the unit roots are unknown constants, as in de Jong's augmented filter.

The filter carries its means as matrices M that stand for M (1, δ), and its whitened errors likewise. Least
squares then finds δ from all the observations at once. Fixing it from the first few, as the exact diffuse
filter does, gives the same result on paper, but loses all digits when those few say little about it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from periodyn.runtime.analysis.stationary import Year, unit_root_directions
from periodyn.runtime.analysis.units import in_units
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.solve.records import LinearSolution

_VISIBLE = 1e-7
"""Among loadings near one, anything below this is rounding error."""
_ROUNDING = 1e-13
_SMALLEST_ROW_UNIT = 1e-4
"""A variable that moves little is measured by its own movements, short of magnifying rounding errors to be seen."""


class Levels(NamedTuple):
    """What some observations say about δ. They fix ρ of its r directions."""

    weights: Floats
    """(1 + r,) a one, and the estimate of δ."""
    spread: Floats
    """(r, ρ) a square root of the estimate's variance."""
    squares: float
    """The sum of the squared errors that are left."""
    log_determinant: float
    """Of the precision of η, in the directions that are fixed."""


@dataclass(frozen=True)
class Diffuse:
    """x_0 = directions δ + a stationary part, where δ = prior η and the variance of η grows without limit.

    A diffuse likelihood depends on the scale of η: as in Dynare, it moves the states along orthonormal directions.
    """

    directions: Floats
    """(k, r) scaled so that δ moves the observations about as much as a period's shocks do."""
    prior: Floats
    """(r, unit roots)"""
    loadings: Floats
    """(T, d, r) orthonormal, and in proportion to the effects of δ on the observations."""
    unanchored: Bools
    """(n,) the variables that load on a unit root which no observation would ever see. δ leaves those roots out."""

    def fixed_by(self, present: Bools) -> Floats:
        """(r, ρ) an orthonormal basis of what the observations that are `present` (t, d) in the first periods fix."""
        _, strengths, axes = np.linalg.svd(self.loadings[present.nonzero()], full_matrices=False)
        return np.asarray(axes[strengths > _VISIBLE].T)

    def levels(self, errors: Floats, fixed: Floats) -> Levels:
        """Minimise |errors (1, δ)|. Along the directions that are not fixed, η stays at zero."""
        basis, triangle = np.linalg.qr(errors[:, 1:] @ fixed)
        explained, spread = basis.T @ errors[:, 0], fixed @ np.linalg.inv(triangle)
        estimate, left = -spread @ explained, errors[:, 0] - basis @ explained
        seen = fixed.T @ self.prior
        if fixed.shape[1] < len(fixed):
            shortest = self.prior @ np.linalg.lstsq(seen, fixed.T @ estimate)[0]
            estimate = estimate + shortest - fixed @ (fixed.T @ shortest)
        volume = np.log(np.abs(triangle.diagonal() * _graded_triangle(seen.T)[0].diagonal())).sum()
        return Levels(np.append(1.0, estimate), spread, float(left @ left), 2 * float(volume))


def diffuse_start(
    solution: LinearSolution, year: Year, observed: Ints, noise: Floats, season: int, periods: int
) -> Diffuse:
    """For a sample of `periods` from `season` on, with measurement errors of covariance `noise` (S, d, d)."""
    scaled, roots = in_units(solution, year.units), unit_root_directions(solution, year)[season]
    surprises = _surprises(solution, observed, noise) / year.units[observed]
    row_units = surprises.clip(_SMALLEST_ROW_UNIT, 1)
    effects = _effects(scaled, roots, observed, season, max(periods, roots.shape[1] * len(noise))) / row_units[:, None]
    loadings, strengths, axes = np.linalg.svd(effects.reshape(-1, roots.shape[1]), full_matrices=False)
    is_seen = strengths > max(_VISIBLE, _ROUNDING * strengths[0])
    surprises /= row_units
    stretch = strengths[is_seen] / surprises.min(initial=1.0, where=surprises > _VISIBLE)
    in_states = year.units[solution.states, None] * roots
    triangle, order = _graded_triangle(in_states)
    return Diffuse(
        directions=in_states @ axes[is_seen].T / stretch,
        prior=stretch[:, None] * solve_triangular(triangle, axes[is_seen][:, order].T, trans="T").T,
        loadings=loadings.reshape(effects.shape)[..., is_seen],
        unanchored=np.linalg.norm(scaled.transition[season] @ roots @ axes[~is_seen].T, axis=1) > 10 * _VISIBLE,
    )


def _effects(solution: LinearSolution, directions: Floats, observed: Ints, season: int, periods: int) -> Floats:
    """(periods, d, r) how the observations move with x_0 along some (k, r) directions."""
    G = np.roll(solution.transition, -season, axis=0)
    within, year = [], np.eye(len(solution.states))
    for step in G:
        within.append(step[observed] @ year)
        year = step[solution.states] @ year
    starts = directions[None]
    while len(starts) * len(G) < periods:
        starts, year = np.concatenate([starts, year @ starts]), year @ year
    return np.asarray((np.concatenate(within) @ starts).reshape(-1, len(observed), directions.shape[1])[:periods])


def _surprises(solution: LinearSolution, observed: Ints, noise: Floats) -> Floats:
    """(d,) the standard deviations due to one period's shocks and errors, in the season where they are largest."""
    impact = solution.impact[:, observed]
    variances = (impact @ solution.covariance @ impact.mT + noise).diagonal(0, 1, 2).max(axis=0)
    return np.asarray(np.sqrt(variances.clip(0)))


def _graded_triangle(matrix: Floats) -> tuple[Floats, Ints]:
    """R and the order of the columns in a QR factorisation that stays accurate when rows differ widely in size."""
    by_size = np.argsort(-np.abs(matrix).max(axis=1, initial=0))
    triangle, order = qr(matrix[by_size], mode="r", pivoting=True, check_finite=False)
    return np.asarray(triangle[: matrix.shape[1]], np.float64), np.asarray(order, np.intp)
