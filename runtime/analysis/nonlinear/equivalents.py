"""The share of consumption that makes up a difference in welfare."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats

_PROBE = 1e-4
_MOST_WIDENINGS = 40
_LARGEST_LOG_SCALE = 10.0
_DEGREES = (4, 8, 16, 32, 64)
_BISECTIONS = 60


def compensating_shares(welfare_at: Callable[[float], Floats], target: Floats) -> Floats:
    """For each entry, the λ at which welfare_at(1 + λ) equals `target`; NaN where either is NaN.

    Each call of `welfare_at` solves a model and gives every entry. So the entries share one Chebyshev
    interpolant in log(1 + λ), refined until it is exact to rounding, whatever the number of seasons.
    """
    known = np.isfinite(target - welfare_at(1.0))

    @cache
    def gap(log_scale: float) -> Floats:
        return (welfare_at(float(np.exp(log_scale))) - target)[known]

    slope = (gap(_PROBE) - gap(0.0)) / _PROBE
    if not (slope > 0).all():
        raise SolveError(
            "welfare does not rise with the variable named as consumption",
            hint="name the variable that stands for consumption in the utility",
            reason="no equivalent",
        )
    estimates = -gap(0.0) / slope
    low, high = _bracket_end(gap, estimates.min(), -1), _bracket_end(gap, estimates.max(), 1)
    middle, radius = (low + high) / 2, (high - low) / 2
    noise = 1e-12 * (np.abs(target[known]) + slope)
    shares = np.full_like(target, np.nan)
    shares[known] = np.expm1(middle + radius * _roots(_interpolant(lambda x: gap(middle + radius * x), noise)))
    return shares


def _bracket_end(gap: Callable[[float], Floats], estimate: float, side: int) -> float:
    """A point at which every gap has the sign `side`. Steps that leave the utility's domain are halved."""
    point, step = 0.0, float(np.clip(estimate + side * (0.1 * abs(estimate) + _PROBE), -0.5, 0.5)) or _PROBE
    for _ in range(_MOST_WIDENINGS):
        try:
            signs = side * gap(point + step)
        except SolveError:
            step /= 2
            continue
        if (signs >= 0).all():
            return point + step
        point, step = point + step, side * min(1.0, 2 * abs(step))
        if abs(point) > _LARGEST_LOG_SCALE:
            break
    raise SolveError(
        "no proportional change of consumption makes up the difference in welfare",
        hint="compare the two levels of welfare; the utility may be bounded",
        reason="no equivalent",
    )


def _interpolant(function: Callable[[float], Floats], noise: Floats) -> Floats:
    """Chebyshev coefficients (degree + 1, entries) on [-1, 1]. Each doubling keeps the earlier points."""
    for degree in _DEGREES:
        points = np.cos(np.pi * (np.arange(degree + 1) / degree))
        coefficients = np.asarray(chebyshev.chebfit(points, [function(x) for x in points], degree), float)
        if (np.abs(coefficients[-2:]) <= noise).all():
            return coefficients
    raise SolveError(
        "welfare does not vary smoothly with consumption, so the equivalent cannot be found accurately",
        hint="look for a kink in the utility",
        reason="no equivalent",
    )


def _roots(coefficients: Floats) -> Floats:
    roots = np.zeros(coefficients.shape[1])
    for halvings in range(1, _BISECTIONS):
        roots -= np.sign(chebyshev.chebval(roots, coefficients, tensor=False)) / 2**halvings
    return roots
