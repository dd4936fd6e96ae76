"""The log-likelihood, by a Kalman filter that takes a stretch of periods in each step.

In Python a step costs more in calls than in arithmetic. The observations of a stretch and its last states are
jointly Gaussian given the states before it, so one Cholesky factorisation does the work of many periods, and
its pivots are still those of the period-by-period filter.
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

_OBSERVATIONS_IN_A_STRETCH = 40
_SETTLED = 1e-14


class _Stretch(NamedTuple):
    """[o_{t+1}; ...; o_{t+b}; x_{t+b}] given x_t has mean `loading` x_t and covariance `disturbance`."""

    loading: Floats
    disturbance: Floats


class _Step(NamedTuple):
    """The part of a step that does not depend on the data's values."""

    before: Floats
    after: Floats
    factor: Floats
    cross: Floats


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
        rest = sum(
            period.log_density for t, period in enumerate(single_periods, done) if t >= sample.presample
        )
    return total + rest


def _in_stretches(space: StateSpace, sample: Sample, belief: Belief, first: int) -> float:
    """The log density of the periods from `first` on, or NaN if a prediction variance vanishes."""
    k, d = len(belief.mean), len(space.observed)
    deviations = (sample.values - space.intercept)[first:].ravel()
    present = np.flatnonzero(~np.isnan(deviations))
    values, pivots, errors = deviations[present], np.ones(len(present)), np.zeros(len(present))
    mean, covariance = belief.mean, belief.covariance
    settled: dict[int, _Step] = {}
    offset = start = 0
    for position, stretch in cycle(
        enumerate(_calendar(space, sample.first_season + first, len(deviations) // d))
    ):
        if start == len(present):
            break
        size = len(stretch.loading) - k
        stop = int(present.searchsorted(offset + size))
        count, step = stop - start, settled.get(position)
        if count < size:
            kept = np.concatenate([present[start:stop] - offset, np.arange(size, size + k)])
            stretch, step = _Stretch(stretch.loading[kept], stretch.disturbance[kept][:, kept]), None
        if step is None or not _has_settled(step, covariance, stretch):
            step = _factorise(stretch, covariance, count)
            if step is None:
                return math.nan
            if count == size:
                settled[position] = step
        predicted = stretch.loading @ mean
        if count:
            errors[start:stop] = dtrsv(step.factor, values[start:stop] - predicted[:count], lower=True)
            pivots[start:stop] = step.factor.diagonal()
        mean, covariance = predicted[count:] + step.cross @ errors[start:stop], step.after
        offset, start = offset + size, stop
    if not (pivots**2 > space.least_variances(sample.first_season)[present % d]).all():
        return math.nan
    used = slice(int(present.searchsorted((sample.presample - first) * d)), None)
    return -float((LOG_TWO_PI + errors[used] ** 2).sum() / 2 + np.log(pivots[used]).sum())


def _factorise(stretch: _Stretch, covariance: Floats, count: int) -> _Step | None:
    joint = stretch.loading @ covariance @ stretch.loading.T
    joint += stretch.disturbance
    factor, cross = joint[:count, :count], joint[count:, :count]
    if count:
        factor, failed = dpotrf(factor, lower=True, clean=False)
        if failed:
            return None
    if cross.size:
        cross = dtrsm(1.0, factor, cross, side=True, lower=True, trans_a=True)
    after = joint[count:, count:] - cross @ cross.T
    return _Step(covariance, (after + after.T) / 2, factor, cross)


def _has_settled(step: _Step, covariance: Floats, stretch: _Stretch) -> bool:
    """Whether the Riccati recursion is back where it was a cycle ago, so that the step can be used again."""
    variances = stretch.disturbance.diagonal()[len(step.factor) :] + covariance.diagonal()
    change = covariance - step.before
    return bool((change * change <= _SETTLED**2 * variances[:, None] * variances).all())


def _calendar(space: StateSpace, season: int, periods: int) -> Iterator[_Stretch]:
    """Stretches that follow one another from `season` on and fill a whole number of years."""
    count, d = len(space.noise), len(space.observed)
    longest = max(1, max(_OBSERVATIONS_IN_A_STRETCH, len(space.rows) - d) // d)
    singles = [
        _Stretch(space.loading[s % count], space.disturbance[s % count])
        for s in range(season, season + count)
    ]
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
