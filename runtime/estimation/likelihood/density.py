"""The log-likelihood, by a Kalman filter that takes a stretch of periods in each step.

In Python a step costs more in calls than in arithmetic. The observations of a stretch and its last states are
jointly Gaussian given the states before it, so one Cholesky factorisation does the work of many periods, and
its pivots are still those of the period-by-period filter. No steady-state gain is assumed at any point.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.estimation.likelihood.kalman import Period, filter_periods
from periodyn.runtime.estimation.likelihood.state_space import Belief, Sample, StateSpace

_OBSERVATIONS_IN_A_STRETCH = 64
_LOG_TWO_PI = math.log(2 * math.pi)


class _Stretch(NamedTuple):
    """[o_{t+1}; ...; o_{t+b}; x_{t+b}] given x_t has mean `loading` x_t and covariance `disturbance`."""

    loading: Floats
    disturbance: Floats


class _Whitened(NamedTuple):
    """For each observation that is present: the standard deviation of its prediction, and its error over that."""

    pivots: Floats
    errors: Floats
    """(count, 1 + r)"""


def log_likelihood(space: StateSpace, sample: Sample) -> float:
    """log p(data after the presample | data in it). With unit roots, Durbin and Koopman's diffuse one."""
    single_periods = filter_periods(space, sample)
    first = list(islice(single_periods, int(space.start is None)))
    rest = _in_stretches(space, sample, first[0].after if space.start is None else space.start, len(first))
    # If a pivot vanished, single periods say where, and raise.
    parts = [*_of_periods(first), *([rest] if rest else _of_periods(single_periods))]
    whitened, present = _Whitened(*map(np.concatenate, zip(*parts, strict=True))), ~np.isnan(sample.values)
    return _log_density(space, whitened, present) - _log_density(space, whitened, present[: sample.presample])


def _of_periods(periods: Iterable[Period]) -> list[_Whitened]:
    return [_Whitened(1 / period.whitening.diagonal(), period.errors) for period in periods]


def _log_density(space: StateSpace, whitened: _Whitened, present: Bools) -> float:
    """That of the observations `present` (t, d) in the first periods."""
    if not (count := int(present.sum())):
        return 0.0
    levels, pivots = space.levels(whitened.errors[:count], present), whitened.pivots[:count]
    return -(count * _LOG_TWO_PI + levels.squares + levels.log_determinant) / 2 - float(np.log(pivots).sum())


def _in_stretches(space: StateSpace, sample: Sample, belief: Belief, first: int) -> _Whitened | None:
    """The observations from period `first` on, or None if a prediction variance vanishes."""
    (k, width), d = belief.mean.shape, len(space.observed)
    deviations = space.deviations(sample)[first:].reshape(-1, width)
    present = np.flatnonzero(~np.isnan(deviations[:, 0]))
    values, pivots, errors = deviations[present], np.ones(len(present)), np.zeros((len(present), width))
    mean, covariance = belief
    offset = start = 0
    for loading, disturbance in cycle(_calendar(space, sample.first_season + first, len(deviations) // d)):
        if start == len(present):
            break
        size = len(loading) - k
        stop = int(present.searchsorted(offset + size))
        if (count := stop - start) < size:
            kept = np.concatenate([present[start:stop] - offset, np.arange(size, size + k)])
            loading, disturbance = loading[kept], disturbance[kept][:, kept]
        predicted, joint = loading @ mean, loading @ covariance @ loading.T
        joint += disturbance
        mean, covariance = predicted[count:], joint[count:, count:]
        if count:
            factor, failed = dpotrf(joint[:count, :count], lower=True, clean=False)
            if failed:
                return None
            pivots[start:stop] = factor.diagonal()
            errors[start:stop] = dtrsm(1.0, factor, values[start:stop] - predicted[:count], lower=True)
            if k:
                cross = dtrsm(1.0, factor, joint[count:, :count], side=True, lower=True, trans_a=True)
                mean, covariance = mean + cross @ errors[start:stop], covariance - cross @ cross.T
        offset, start, covariance = offset + size, stop, (covariance + covariance.T) / 2
    is_regular = (pivots**2 > space.least_variances(sample.first_season)[present % d]).all()
    return _Whitened(pivots, errors) if is_regular else None


def _calendar(space: StateSpace, season: int, periods: int) -> Iterator[_Stretch]:
    """Stretches that follow one another from `season` on and fill a whole number of years."""
    count, d = len(space.noise), len(space.observed)
    longest = max(1, max(_OBSERVATIONS_IN_A_STRETCH, len(space.rows) - d) // d)
    singles = [_Stretch(space.loading[s % count], space.disturbance[s % count]) for s in range(season, season + count)]
    for first in range(0, count, longest):
        stretch = _join_all(singles[first : first + longest])
        length = count
        while 2 * length <= min(longest, periods):
            stretch, length = _join(stretch, stretch), 2 * length
        yield stretch


def _join_all(stretches: list[_Stretch]) -> _Stretch:
    half = len(stretches) // 2
    return _join(_join_all(stretches[:half]), _join_all(stretches[half:])) if half else stretches[0]


def _join(early: _Stretch, late: _Stretch) -> _Stretch:
    """Substitute the early stretch's last states into the late stretch."""
    kept = len(early.loading) - early.loading.shape[1]
    carried = late.loading @ early.disturbance[kept:]
    disturbance = np.empty((kept + len(late.loading),) * 2)
    disturbance[:kept, :kept] = early.disturbance[:kept, :kept]
    disturbance[kept:, :kept] = carried[:, :kept]
    disturbance[:kept, kept:] = carried[:, :kept].T
    disturbance[kept:, kept:] = carried[:, kept:] @ late.loading.T + late.disturbance
    return _Stretch(np.concatenate([early.loading[:kept], late.loading @ early.loading[kept:]]), disturbance)
