"""What a minimum of the distance says about the parameters and about the model.

With D the derivatives of the moments, W the weights and V the covariance of the targets, the estimates err
by L times the targets' errors, L = (D'WD)^-1 D'W, so their covariance is L V L' whatever the weights.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.estimation.moments.distance import Problem, squared_lengths
from periodyn.runtime.statistics.resampling import share_beyond

_NO_EFFECT = 1e-8
_COLLINEAR = 1e-6
_WEAK_INFLATION = 10.0
_IN_STEP = 0.95


@dataclass(frozen=True)
class ChiSquare:
    """A test whose statistic is chi-square in long samples if its hypothesis holds."""

    statistic: float
    degrees_of_freedom: int
    draws: Floats | None = None
    """(B,) the statistic in bootstrap samples in which the hypothesis holds."""

    @property
    def asymptotic_p_value(self) -> float:
        return float(chdtrc(self.degrees_of_freedom, self.statistic))

    @property
    def p_value(self) -> float:
        return self.asymptotic_p_value if self.draws is None else share_beyond(self.statistic, self.draws)


@dataclass(frozen=True)
class Replicas:
    """The targets in B bootstrap samples: their errors (B, q), and the covariance (B, q, q) that each gives them."""

    errors: Floats
    covariances: Floats

    def distances(self, slopes: Floats) -> Floats:
        """(B,) J in each sample, for moments that are linear in the parameters with these slopes (q, p)."""
        scale = np.sqrt(np.median(np.diagonal(self.covariances, axis1=1, axis2=2), axis=0))[:, None]
        spare = split_directions(slopes / scale)[1] / scale
        return squared_lengths((self.errors @ spare)[:, None], spare.T @ self.covariances @ spare)[:, 0]


@dataclass(frozen=True)
class Sensitivity:
    slopes: Floats
    """(q, p) D, with zeros for the parameters on a bound."""
    loadings: Floats
    """(p, q) L, with NaN for the parameters on a bound or not identified."""
    on_bound: Bools
    unidentified: Bools
    collinear: Bools
    """Identified, but with a standard error over ten times what it would be if the others were known."""
    rank: int


def sensitivity_at(problem: Problem, root: Floats, point: Floats) -> Sensitivity:
    """`root` is R with R'R = W. A parameter on a bound counts as fixed there."""
    sizes = np.maximum(np.abs(point), 0.01)
    on_bound = np.minimum(point - problem.lower, problem.upper - point) < 1e-4 * sizes
    slopes = problem.slopes(point) * ~on_bound
    levels = np.maximum(np.abs(problem.targets), np.abs(problem.targets + problem.gaps(point)))
    slopes *= (np.abs(slopes) * sizes > _NO_EFFECT * levels[:, None]).any(axis=0)
    # Identification is judged with every moment on the same footing, since weights may all but hide one.
    left, values, right, lengths = _normalised_svd(slopes * sizes / _row_sizes(slopes * sizes, levels))
    rank = int(np.count_nonzero(values > _COLLINEAR))
    unidentified = (np.linalg.norm(right[rank:], axis=0) > 1e-3) & ~on_bound
    left, values, right, lengths = _normalised_svd(root @ slopes)
    spread = right[:rank].T / values[:rank]
    loadings = spread @ left[:, :rank].T @ root / lengths[:, None]
    loadings[on_bound | unidentified] = np.nan
    collinear = (np.linalg.norm(spread, axis=1) > _WEAK_INFLATION) & ~(on_bound | unidentified)
    return Sensitivity(slopes, loadings, on_bound, unidentified, collinear, rank)


def overidentification(gaps: Floats, local: Sensitivity, optimal_root: Floats) -> ChiSquare | None:
    """Hansen's J: the part of the whitened gaps that no change of the parameters could remove.

    With optimal weights this is the minimised distance; with others it has the same distribution.
    """
    if len(gaps) <= local.rank:
        return None
    removable = _normalised_svd(optimal_root @ local.slopes)[0][:, : local.rank]
    whitened = optimal_root @ gaps
    return ChiSquare(float(((whitened - removable @ (removable.T @ whitened)) ** 2).sum()), len(gaps) - local.rank)


def flat_directions(problem: Problem, root: Floats, point: Floats, local: Sensitivity, covariance: Floats) -> Bools:
    """(p,) where the moments move less than half as far, over two standard errors, as their slopes promise.

    Only the move that other parameters cannot undo counts. The standard error then overstates the precision.
    """
    flat = np.zeros(len(point), dtype=np.bool_)
    here = problem.gaps(point)
    for axis in np.flatnonzero(np.diagonal(covariance) > 0):
        step = 2 * np.nan_to_num(covariance[axis]) / np.sqrt(covariance[axis, axis])
        others = _normalised_svd(np.delete(root @ local.slopes, axis, axis=1))
        basis = others[0][:, others[1] > _COLLINEAR]
        own = root - basis @ (basis.T @ root)
        promised = np.linalg.norm(own @ local.slopes @ step)
        moves = [np.linalg.norm(own @ (problem.gaps(point + side * step) - here)) for side in (1, -1)]
        flat[axis] = np.isnan(moves).all() or np.nanmin(moves) < promised / 2
    return flat


def with_companions(weak: Bools, covariance: Floats) -> Bools:
    """The weakly identified parameters, and those whose estimates move almost in step with one of them."""
    variances = np.diagonal(covariance)
    in_step = covariance**2 > _IN_STEP**2 * np.outer(variances, variances)
    return np.asarray(weak | in_step[weak].any(axis=0))


def split_directions(slopes: Floats) -> tuple[Floats, Floats]:
    """Orthonormal bases of the changes in the moments that the parameters can make, and of the rest."""
    lengths = np.linalg.norm(slopes, axis=0)
    left, values, _ = np.linalg.svd(slopes / np.where(lengths > 0, lengths, 1.0))
    rank = np.count_nonzero(values > _COLLINEAR)
    return left[:, :rank], left[:, rank:]


def touches_rejected_points(problem: Problem, point: Floats) -> bool:
    steps = np.diag(1e-4 * np.maximum(np.abs(point), 0.01))
    near = np.concatenate([point + steps, point - steps])
    inside = ((near > problem.lower) & (near < problem.upper)).all(axis=1)
    return any(np.isnan(problem.gaps(other)).any() for other in near[inside])


def _row_sizes(effects: Floats, levels: Floats) -> Floats:
    sizes = np.maximum(np.abs(effects).max(axis=1), 1e-3 * levels)
    return np.where(sizes > 0, sizes, 1.0)[:, None]


def _normalised_svd(matrix: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The singular value decomposition after scaling each column to length 1, and those lengths."""
    lengths = np.linalg.norm(matrix, axis=0)
    lengths[lengths == 0] = 1.0
    left, values, right = np.linalg.svd(matrix / lengths, full_matrices=False)
    return left, values, right, lengths
