"""The minimum of (m(theta) - targets)' W (m(theta) - targets), for q moments and p parameters."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import least_squares

from periodyn.errors import DataError, SolveError, listing
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.differences import jacobian
from periodyn.runtime.estimation.optimise import Method, minimise

_DRAWS_PER_START = 50
_POINTS_REMEMBERED = 256


@dataclass(frozen=True)
class Problem:
    moments: Callable[[Floats], Floats]
    """The model's moments (q,) at some parameters. A SolveError rejects the point."""
    targets: Floats
    """(q,)"""
    lower: Floats
    upper: Floats
    _recent: dict[bytes, Floats] = field(default_factory=dict, repr=False)

    def gaps(self, point: Floats) -> Floats:
        """(q,) model less targets, or NaN at a rejected point."""
        key = point.tobytes()
        if key not in self._recent:
            if len(self._recent) >= _POINTS_REMEMBERED:
                del self._recent[next(iter(self._recent))]
            gaps = np.full(len(self.targets), np.nan)
            if ((point >= self.lower) & (point <= self.upper)).all():
                with suppress(SolveError):
                    gaps = self.moments(point) - self.targets
            self._recent[key] = gaps
        return self._recent[key]

    def slopes(self, point: Floats) -> Floats:
        """(q, p) the derivatives of the moments; zero in a parameter that has no room to move."""
        return np.nan_to_num(jacobian(self.gaps, point, self.lower, self.upper))

    def rough_slopes(self, point: Floats) -> Floats:
        """Forward differences, which cost half as much and are enough to steer a search."""
        steps = 1e-6 * np.maximum(np.abs(point), 0.01) * np.where(self.upper - point < point - self.lower, -1, 1)
        changes = np.array([self.gaps(point + step) for step in np.diag(steps)]) - self.gaps(point)
        return changes.T / steps if np.isfinite(changes).all() else self.slopes(point)


@dataclass(frozen=True)
class Search:
    point: Floats
    distance: float
    converged: bool


def whitener(covariance: Floats, labels: Sequence[str]) -> Floats:
    """A root R of the optimal weights: R'R is the inverse of the targets' covariance."""
    deviations = np.sqrt(np.diagonal(covariance))
    if not deviations.all():
        certain = [label for label, deviation in zip(labels, deviations, strict=True) if not deviation]
        raise DataError(f"the sampling error of {listing(certain)} is zero", hint="leave such statistics out")
    values, vectors = np.linalg.eigh(covariance / deviations / deviations[:, None])
    if values[0] < 1e-13 * values[-1]:
        tied = [label for label, weight in zip(labels, vectors[:, 0], strict=True) if abs(weight) > 0.05]
        raise DataError(
            f"the covariance of the statistics is singular: {listing(tied)} determine each other",
            hint="leave one of them out, or use a longer sample",
        )
    return np.asarray((vectors / np.sqrt(values)).T / deviations)


def squared_lengths(vectors: Floats, covariances: Floats) -> Floats:
    """(..., d) v' V^-1 v for vectors (..., d, q) and covariances (..., q, q); huge where V is singular."""
    variances = np.diagonal(covariances, axis1=-2, axis2=-1)[..., None]
    scale = np.sqrt(np.where(variances > 0, variances, 1.0))
    scaled, correlations = vectors.mT / scale, covariances / scale / scale.mT
    return np.asarray((scaled * np.linalg.solve(correlations + 1e-14 * np.eye(scale.shape[-2]), scaled)).sum(axis=-2))


def search(problem: Problem, root: Floats, start: Floats, method: Method = "quasi-newton") -> Search:
    """A local minimum of |root @ gaps|^2.

    Gauss-Newton steps need few solutions of the model. Where they stall, or run into rejected points, the
    general optimiser takes over.
    """
    rejections: list[bool] = []
    # The unit keeps the optimisers' tolerances meaningful whatever the size of the moments.
    unit = float(np.linalg.norm(root @ problem.gaps(start))) or 1.0

    def residuals(point: Floats) -> Floats:
        values = root @ problem.gaps(point) / unit
        rejections.append(not np.isfinite(values).all())
        return values

    def slopes(point: Floats) -> Floats:
        return root @ problem.rough_slopes(point) / unit

    def distance(point: Floats) -> float:
        return float((residuals(point) ** 2).sum())

    if method == "quasi-newton" and np.isfinite(residuals(_inside(problem, start))).all():
        with np.errstate(all="ignore"):
            found = least_squares(
                residuals,
                _inside(problem, start),
                slopes,
                (problem.lower, problem.upper),
                x_scale=np.maximum(np.abs(start), 0.01),
                ftol=1e-9,
                xtol=1e-9,
                gtol=1e-13,
                max_nfev=60,
            )
        if found.success and not any(rejections[-8:]):
            return Search(found.x, 2 * found.cost * unit**2, True)
        start = found.x
    general = minimise(distance, start, problem.lower, problem.upper, method=method, iterations=400)
    return Search(general.point, general.value * unit**2, general.converged)


def draw_starts(problem: Problem, first: Floats, count: int, seed: int) -> list[Floats]:
    """`first`, then points at which the model has a solution: uniform between bounds, or else near it."""
    rng = np.random.default_rng(seed)
    bounded = np.isfinite(problem.upper) & np.isfinite(problem.lower)
    reach = np.where(first == 0, 0.5, np.abs(first))
    low = np.where(bounded, problem.lower, np.maximum(first - reach, problem.lower))
    high = np.where(bounded, problem.upper, np.minimum(first + reach, problem.upper))
    starts = [first]
    for _ in range(count - 1):
        for attempt in range(_DRAWS_PER_START):
            point = first + (rng.uniform(low, high) - first) * 0.9**attempt
            if math.isfinite(problem.gaps(point).sum()):
                starts.append(point)
                break
    return starts


def _inside(problem: Problem, point: Floats) -> Floats:
    """Off the bounds, where a standard error of zero would have no slope to move it."""
    margin = 1e-3 * np.minimum(np.maximum(np.abs(point), 0.01), problem.upper - problem.lower)
    return np.clip(point, problem.lower + margin, problem.upper - margin)
