"""The peak of a likelihood or a posterior, and what its curvature says."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from periodyn.runtime.arrays import Bools, Floats

_FLAT = 1e-6
"""Numerical second derivatives cannot tell a smaller eigenvalue of their correlation form from zero."""


@dataclass(frozen=True)
class Mode:
    point: Floats
    log_kernel: float
    hessian: Floats
    """(p, p) of minus the log kernel; NaN where it was not or could not be computed."""
    on_bound: Bools
    converged: bool

    @cached_property
    def flat(self) -> Bools:
        """The quantities inside their bounds that make up directions in which the kernel does not fall."""
        result: Bools = ~self.on_bound & ~(self.hessian.diagonal() > 0)
        result |= ~self.on_bound & np.isnan(self.hessian[:, ~self.on_bound & ~result]).any(axis=1)
        rest = np.flatnonzero(~self.on_bound & ~result)
        curvatures, axes, _ = _principal_axes(self.hessian[np.ix_(rest, rest)])
        weights = np.abs(axes[:, curvatures < _FLAT])
        result[rest] = (weights > 0.3 * weights.max(axis=0, initial=0)).any(axis=1)
        return result

    @property
    def covariance(self) -> Floats:
        """The inverse Hessian, holding quantities on a bound there. NaN for those; all NaN on a ridge."""
        result = np.full_like(self.hessian, np.nan)
        if not self.flat.any():
            inside = np.ix_(~self.on_bound, ~self.on_bound)
            result[inside] = np.linalg.inv(self.hessian[inside])
        return result

    @property
    def laplace_density(self) -> float:
        """log p(data) ≈ log kernel + (p log 2π - log det Hessian) / 2, which needs an interior peak."""
        if self.flat.any() or self.on_bound.any():
            return math.nan
        volume = len(self.point) * math.log(2 * math.pi) - float(np.linalg.slogdet(self.hessian)[1])
        return self.log_kernel + volume / 2

    def proposal_covariance(self, widths: Floats) -> Floats:
        """The inverse Hessian, repaired where it fails with the (p,) widths of the priors."""
        if not (self.flat.any() or self.on_bound.any()):
            return self.covariance
        hessian = np.nan_to_num(self.hessian) + np.diag(widths**-2)
        np.fill_diagonal(hessian, np.maximum(hessian.diagonal(), widths**-2))
        curvatures, axes, scales = _principal_axes(hessian)
        root = axes / np.sqrt(np.maximum(np.abs(curvatures), 1e-3)) / scales[:, None]
        repaired: Floats = root @ root.T
        return repaired


def touches_bounds(point: Floats, lower: Floats, upper: Floats, hessian: Floats) -> Bools:
    """Where the distance to a bound is nothing beside the value, or beside the width of the peak."""
    room = np.minimum(point - lower, upper - point)
    curvatures = np.where(hessian.diagonal() > 0, hessian.diagonal(), np.inf)
    sizes = np.maximum(np.abs(point), 1e-2)
    touching: Bools = room < np.maximum(1e-5 * sizes, 1e-3 * np.minimum(curvatures**-0.5, 1.0))
    return touching


def _principal_axes(hessian: Floats) -> tuple[Floats, Floats, Floats]:
    """The eigenvalues and eigenvectors once the diagonal is scaled to 1, and the scales."""
    scales = np.sqrt(hessian.diagonal())
    curvatures, axes = np.linalg.eigh(hessian / np.outer(scales, scales))
    return curvatures, axes, scales
