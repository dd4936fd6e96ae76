"""The log-likelihood, by a Kalman filter that takes a stretch of periods in each step.

In Python a step costs more in calls than in arithmetic. The observations of a stretch and its last states are
jointly Gaussian given the states before it, so one Cholesky factorisation does the work of many periods, and
its pivots are still those of the period-by-period filter. No steady-state gain is assumed at any point.
"""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf

from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.likelihood.kalman import LOG_TWO_PI, filter_periods
from periodyn.runtime.estimation.likelihood.state_space import Belief, Sample, StateSpace

_OBSERVATIONS_IN_A_STRETCH = 64


class _Stretch(NamedTuple):
    """[o_{t+1}; ...; o_{t+b}; x_{t+b}] given x_t has mean `loading` x_t and covariance `disturbance`."""

    loading: Floats
    disturbance: Floats


def log_likelihood(space: StateSpace, sample: Sample) -> float:
    """log p(data after the presample | data in it). With unit roots, Durbin and Koopman's diffuse one."""
    total, belief, done = 0.0, space.start, 0
    single_periods = filter_periods(space, sample)
    while belief is None or belief.diffuse.size:
        period = next(single_periods, None)
        if period is None:
            return total
        total += period.log_density if done >= sample.presample else 0.0
        belief, done = period.after, done + 1
    rest = _in_stretches(space, sample, belief, done)
    if math.isnan(rest):  # A pivot vanished: single periods say where, and raise.
        rest = sum(period.log_density for t, period in enumerate(single_periods, done) if t >= sample.presample)
    return total + rest


def _in_stretches(space: StateSpace, sample: Sample, belief: Belief, first: int) -> float:
    """The log density of the periods from `first` on, or NaN if a prediction variance vanishes."""
    k, d = len(belief.mean), len(space.observed)
    deviations = (sample.values - space.intercept)[first:].ravel()
    present = np.flatnonzero(~np.isnan(deviations))
    values, pivots, errors = deviations[present], np.ones(len(present)), np.zeros(len(present))
    mean, covariance = belief.mean, belief.covariance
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
                return math.nan
            pivots[start:stop] = factor.diagonal()
            errors[start:stop] = dtrsv(factor, values[start:stop] - predicted[:count], lower=True)
            if k:
                cross = dtrsm(1.0, factor, joint[count:, :count], side=True, lower=True, trans_a=True)
                mean, covariance = mean + cross @ errors[start:stop], covariance - cross @ cross.T
        offset, start, covariance = offset + size, stop, (covariance + covariance.T) / 2
    if not (pivots**2 > space.least_variances(sample.first_season)[present % d]).all():
        return math.nan
    used = slice(int(present.searchsorted((sample.presample - first) * d)), None)
    return -float((LOG_TWO_PI + errors[used] ** 2).sum() / 2 + np.log(pivots[used]).sum())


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
