"""Regressions in which some coefficients belong to a season and others are common. Leading axes are draws."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats

_HUBER_ITERATIONS = 20_000
_HUBER_TOLERANCE = 1e-9


class Design(NamedTuple):
    """y_t = own_t b_g + common_t c + u_t, where row t is in group g = t mod `groups`."""

    own: Floats
    """(..., T, a)"""
    common: Floats
    """(..., T, c)"""
    groups: int

    @property
    def coefficient_count(self) -> int:
        return int(self.groups * self.own.shape[-1] + self.common.shape[-1])


class Regression(NamedTuple):
    own: Floats
    """(..., groups, a, n)"""
    common: Floats
    """(..., c, n)"""
    residuals: Floats
    """(..., T, n)"""


def triangular_factor(matrices: Floats) -> Floats:
    """The R of a QR factorisation."""
    return np.asarray(np.linalg.qr(matrices, mode="r"))


def least_squares(design: Design, y: Floats) -> Regression:
    """Minimise sum_t u_t^2 for each column of y (..., T, n), in time linear in the number of groups.

    A QR factorisation of [own, common, y] in each group removes the group's own regressors. What is left
    of all groups gives the common coefficients, and back-substitution gives the others.
    """
    a, c, groups = design.own.shape[-1], design.common.shape[-1], design.groups
    columns = np.concatenate([design.own, design.common, y], axis=-1)
    factors = [triangular_factor(columns[..., g::groups, :]) for g in range(groups)]
    common = np.zeros((*y.shape[:-2], c, y.shape[-1]))
    if c:
        left = triangular_factor(np.concatenate([r[..., a : a + c, a:] for r in factors], axis=-2))
        common = np.linalg.solve(left[..., :c, :c], left[..., :c, c:])
    top = np.stack([r[..., :a, :] for r in factors], axis=-3)
    own = np.linalg.solve(top[..., :a], top[..., a + c :] - top[..., a : a + c] @ common[..., None, :, :])
    residuals = y - design.common @ common
    for g in range(groups):
        residuals[..., g::groups, :] -= design.own[..., g::groups, :] @ own[..., g, :, :]
    return Regression(np.asarray(own), common, residuals)


def huber(design: Design, y: Floats, bound: float, scale: Floats | None = None) -> tuple[Regression, Floats]:
    """Huber's estimator and its scale (..., n), equation by equation.

    With psi(z) = clip(z, -bound, bound), the regressors are orthogonal to psi(u / scale). Unless it is given, the
    scale solves sum_t psi(u_t / scale)^2 = (T - k) E psi(z)^2 (Huber's proposal 2), which unlike the median
    residual does not collapse when coefficients are nearly half as many as observations.
    """
    project, freedom = _projection(design), y.shape[-2] - design.coefficient_count
    residuals = y - project(y)
    scales = np.sqrt((residuals**2).sum(axis=-2, keepdims=True) / freedom)
    residuals, scales = _descend(project, residuals, scales, bound, freedom * _clipped_variance(bound))
    if scale is not None:
        residuals, scales = _descend(project, residuals, scale[..., None, :], bound, None)
    return least_squares(design, y - residuals)._replace(residuals=residuals), scales[..., 0, :]


def _projection(design: Design) -> Callable[[Floats], Floats]:
    """The map from series (..., T, n) to their least-squares fits."""
    groups = design.groups
    bases = [np.linalg.qr(design.own[..., g::groups, :]).Q for g in range(groups)]

    def on_own(series: Floats) -> Floats:
        fits = np.empty_like(series)
        for g, basis in enumerate(bases):
            fits[..., g::groups, :] = basis @ (np.swapaxes(basis, -1, -2) @ series[..., g::groups, :])
        return fits

    common = np.linalg.qr(design.common - on_own(design.common)).Q
    return lambda series: on_own(series) + common @ (np.swapaxes(common, -1, -2) @ series)


def _descend(
    project: Callable[[Floats], Floats], residuals: Floats, scales: Floats, bound: float, target: float | None
) -> tuple[Floats, Floats]:
    """Huber's iteration u <- u - project(clip(u)), which factorises nothing, with Nesterov's momentum.

    The momentum starts again whenever it points uphill. The scales (..., 1, n) move towards
    sum_t psi^2 = `target`, if there is one. Each equation stops on its own, whatever is estimated beside it.
    """
    ahead, age, active = residuals, np.zeros_like(scales), np.ones(scales.shape, dtype=bool)
    for _ in range(_HUBER_ITERATIONS):
        clipped = np.minimum(np.maximum(ahead, -bound * scales), bound * scales)
        step = project(clipped)
        updated = scales if target is None else np.sqrt(_inner(clipped, clipped) / target)
        change = np.sqrt(_inner(step, step)) + np.abs(updated - scales)
        move = (ahead - step - residuals) * active
        age = np.where(_inner(step, move) > 0, 0, age + 1)
        residuals, scales = residuals + move, np.where(active, updated, scales)
        ahead = residuals + age / (age + 3) * move
        active &= change > _HUBER_TOLERANCE * scales
        if not active.any():
            return residuals, scales
    raise SolveError(
        "Huber's estimator did not converge",
        hint="use a larger bound, fewer lags or least squares",
        reason="no convergence",
    )


def _inner(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("...tn,...tn->...n", left, right))[..., None, :]


def _clipped_variance(bound: float) -> float:
    """E min(z^2, bound^2) for a standard normal z."""
    inside = math.erf(bound / math.sqrt(2))
    return inside - bound * math.sqrt(2 / math.pi) * math.exp(-(bound**2) / 2) + bound**2 * (1 - inside)
