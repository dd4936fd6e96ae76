"""Regressions in which some coefficients belong to a season and others are common. Leading axes are draws."""

import math
from typing import NamedTuple

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats

_HUBER_ITERATIONS = 2000
_HUBER_TOLERANCE = 1e-7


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


def least_squares(design: Design, y: Floats, weights: Floats | None = None) -> Regression:
    """Minimise sum_t w_t u_t^2 for each column of y (..., T, n), in time linear in the number of groups.

    A QR factorisation of [own, common, y] in each group removes the group's own regressors. What is left
    of all groups gives the common coefficients, and back-substitution gives the others.
    """
    a, c, groups = design.own.shape[-1], design.common.shape[-1], design.groups
    columns = np.concatenate([design.own, design.common, y], axis=-1)
    weighted = columns if weights is None else columns * np.sqrt(weights)[..., None]
    factors = [triangular_factor(weighted[..., g::groups, :]) for g in range(groups)]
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
    """Huber's estimator and its scale (..., n), by reweighted least squares, equation by equation.

    A residual beyond `bound` scales gets the weight bound * scale / |u|. Unless it is given, the scale solves
    sum_t psi(u_t / scale)^2 = (T - k) E psi(z)^2 (Huber's proposal 2), which unlike the median residual does
    not collapse when coefficients are nearly half as many as observations.
    """
    lead, (length, count) = y.shape[:-2], y.shape[-2:]
    own, common = (
        np.repeat(part.reshape(math.prod(lead), length, part.shape[-1]), count, axis=0) for part in design[:2]
    )
    target = np.swapaxes(y, -1, -2).reshape(-1, length, 1)
    result = least_squares(Design(own, common, design.groups), target)
    freedom = length - design.coefficient_count
    scales = np.sqrt((result.residuals**2).sum(axis=(1, 2)) / freedom) if scale is None else scale.flatten()
    active = np.arange(len(target))
    for _ in range(_HUBER_ITERATIONS):
        before, previous_scales = result.residuals[active, :, 0], scales[active]
        if scale is None:
            clipped = np.minimum(np.abs(before), bound * previous_scales[:, None])
            scales[active] = np.sqrt((clipped**2).sum(axis=1) / (freedom * _clipped_variance(bound)))
        weights = 1 / np.maximum(1, np.abs(before) / (bound * scales[active, None]))
        step = least_squares(Design(own[active], common[active], design.groups), target[active], weights)
        for whole, part in zip(result, step, strict=True):
            whole[active] = part
        change = np.abs(step.residuals[..., 0] - before).max(axis=1) + np.abs(
            scales[active] - previous_scales
        )
        active = active[change > _HUBER_TOLERANCE * scales[active]]
        if not len(active):
            by_equation = (
                np.moveaxis(x.reshape(*lead, count, *x.shape[1:-1]), len(lead), -1) for x in result
            )
            return Regression(*by_equation), scales.reshape(*lead, count)
    raise SolveError(
        "Huber's estimator did not converge",
        hint="use a larger bound, fewer lags or least squares",
        reason="no convergence",
    )


def _clipped_variance(bound: float) -> float:
    """E min(z^2, bound^2) for a standard normal z."""
    inside = math.erf(bound / math.sqrt(2))
    return inside - bound * math.sqrt(2 / math.pi) * math.exp(-(bound**2) / 2) + bound**2 * (1 - inside)
