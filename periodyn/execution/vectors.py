"""MATLAB's functions that make or read a row of numbers. Each gives None where it has no answer."""

import numpy as np

from periodyn.execution.arithmetic import Value

ARITIES = {"colon": (2, 3), "cumprod": (1,), "cumsum": (1,), "element": (2,), "linspace": (3,), "numel": (1,)}

_LONGEST = 100_000
_ROUNDING = 1e-10


def numel(vector: Value) -> Value:
    return np.float64(np.size(vector))


def cumprod(vector: Value) -> Value:
    return np.cumprod(vector)


def cumsum(vector: Value) -> Value:
    return np.cumsum(vector)


def element(vector: Value, positions: Value) -> Value | None:
    if not np.isin(positions, np.arange(1, np.size(vector) + 1)).all():
        return None
    return np.ravel(vector)[positions.astype(int) - 1]


def colon(*bounds: Value) -> Value | None:
    """`first:last` or `first:step:last`."""
    first, *steps, last = (np.ravel(bound) for bound in bounds)
    step = steps[0] if steps else np.ones(1)
    strides = (last - first) / step
    if strides.size != 1 or not abs(strides.item()) < _LONGEST:
        return None
    return first + step * np.arange(np.floor(strides.item() + _ROUNDING) + 1)


def linspace(first: Value, last: Value, count: Value) -> Value | None:
    if np.size(first + last + count) != 1 or not 2 <= count < _LONGEST:
        return None
    return np.linspace(first.item(), last.item(), int(count.item()))
