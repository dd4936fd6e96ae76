"""Finite differences of functions that have bounds, and that reject some points by returning inf or NaN."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from periodyn.runtime.arrays import Floats

Objective: TypeAlias = Callable[[Floats], float]

_SMALLEST_SIZE = 1e-2
_RESIZINGS = 6


class Probe(NamedTuple):
    """A function along one axis: a step that suits it, and its derivatives (NaN if there is no room)."""

    step: float
    """Negative if only the side below the point is open."""
    slope: float
    curvature: float
    two_sided: bool


def confined(function: Objective, lower: Floats, upper: Floats) -> Objective:
    """The function, but inf outside the bounds and wherever it is not finite."""

    def inside(point: Floats) -> float:
        if not ((point >= lower) & (point <= upper)).all():
            return math.inf
        value = float(function(point))
        return value if math.isfinite(value) else math.inf

    return inside


def moved(point: Floats, axis: int, step: float) -> Floats:
    result = point.copy()
    result[axis] += step
    return result


def probe(function: Objective, point: Floats, value: float, axis: int) -> Probe:
    """Resize a step until the second difference is well above rounding error, yet still local."""
    step = 1e-4 * max(abs(float(point[axis])), _SMALLEST_SIZE)
    faint, strong = 1e-8 * abs(value), max(1e-3, 1e-5 * abs(value))
    best = Probe(step, math.nan, math.nan, False)
    growing = None
    for _ in range(_RESIZINGS):
        found = _three_points(function, point, value, axis, step)
        blocked = math.isnan(found.slope) or (best.two_sided and not found.two_sided)
        if blocked and growing:
            break
        best = best if blocked else found
        difference = math.inf if blocked else abs(found.curvature) * step**2
        too_small = difference < faint
        if faint <= difference <= strong or growing == (not too_small):
            break
        growing = too_small
        step *= 4.0 if growing else 0.25
    return best


def _three_points(function: Objective, point: Floats, value: float, axis: int, step: float) -> Probe:
    above, below = (function(moved(point, axis, side)) for side in (step, -step))
    if max(above, below) < math.inf:
        return Probe(step, (above - below) / (2 * step), (above + below - 2 * value) / step**2, True)
    near, step = (above, step) if above < below else (below, -step)
    far = function(moved(point, axis, 2 * step)) if near < math.inf else math.inf
    if far == math.inf:
        return Probe(step, math.nan, math.nan, False)
    return Probe(step, (4 * near - far - 3 * value) / (2 * step), (far - 2 * near + value) / step**2, False)


def hessian(function: Objective, point: Floats, lower: Floats, upper: Floats) -> Floats:
    """(p, p) second derivatives, one-sided next to a bound or a rejected point, and NaN without room."""
    function = confined(function, lower, upper)
    value = function(point)
    probes = [probe(function, point, value, axis) for axis in range(len(point))]
    result = np.diag([found.curvature for found in probes])
    for i, j in combinations(range(len(point)), 2):
        result[i, j] = result[j, i] = _cross(function, point, value, {i: probes[i], j: probes[j]})
    return result


def _cross(function: Objective, point: Floats, value: float, probes: dict[int, Probe]) -> float:
    """The mixed derivative is what two axes' own parabolas leave unexplained at opposite corners."""
    (i, first), (j, second) = probes.items()

    def at_corner(a: float, b: float) -> float:
        own = first.slope * a + second.slope * b + (first.curvature * a**2 + second.curvature * b**2) / 2
        return (function(moved(moved(point, i, a), j, b)) - value - own) / (a * b)

    one_side = math.nan
    for a, b in ((first.step, second.step), (first.step, -second.step)):
        open_corners = list(filter(math.isfinite, (at_corner(a, b), at_corner(-a, -b))))
        if len(open_corners) == 2:
            return sum(open_corners) / 2
        one_side = open_corners[0] if open_corners else one_side
    return one_side


def jacobian(function: Callable[[Floats], Floats], point: Floats, lower: Floats, upper: Floats) -> Floats:
    """(outputs, p) first derivatives, one-sided next to a bound or a rejected point, and NaN without room."""
    value = function(point)

    def change(axis: int, step: float) -> Floats | None:
        if not lower[axis] <= point[axis] + step <= upper[axis]:
            return None
        result = function(moved(point, axis, step))
        return (result - value) / step if np.isfinite(result).all() else None

    columns = np.full((len(value), len(point)), np.nan)
    for axis, size in enumerate(np.maximum(np.abs(point), _SMALLEST_SIZE)):
        for step in (1e-5 * size, 1e-7 * size):
            sides = [slope for slope in (change(axis, step), change(axis, -step)) if slope is not None]
            if sides:
                columns[:, axis] = np.mean(sides, axis=0)
            if len(sides) == 2:
                break
    return columns
