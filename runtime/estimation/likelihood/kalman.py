"""The periodic Kalman filter, period by period."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from periodyn.errors import SolveError, counted, listing
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.likelihood.state_space import Belief, Sample, StateSpace


class Period(NamedTuple):
    """With c observations, whose prediction errors e have the covariance F = L L'."""

    season: int
    before: Belief | None
    """About x_{t-1}, given the data before t."""
    after: Belief
    """About x_t, given the data up to t."""
    rows: Ints
    """(c,) the observations that are present."""
    whitening: Floats
    """(c, c) L^-1."""
    errors: Floats
    """(c, 1 + r) L^-1 e."""
    cross: Floats
    """(c, d + k) L^-1 Cov(e, w_t)."""


def filter_periods(space: StateSpace, sample: Sample) -> Iterator[Period]:
    deviations, d = space.deviations(sample), len(space.observed)
    least = space.least_variances(sample.first_season)
    before = space.start
    for period, season in enumerate(sample.seasons(len(space.noise)).tolist()):
        mean, covariance = space.predict(before, season)
        rows = np.flatnonzero(~np.isnan(sample.values[period]))
        factor, failed = dpotrf(covariance[rows][:, rows], lower=True)
        known = factor.diagonal()[: failed - 1 if failed else None] ** 2
        lost = np.flatnonzero(~(known > least[rows[: len(known)]]))
        if failed or len(lost):
            raise _singularity(space, sample, period, rows[: 1 + (lost[0] if len(lost) else failed - 1)])
        whitening = dtrtri(factor, lower=True)[0] if len(rows) else factor
        errors, cross = whitening @ (deviations[period, rows] - mean[rows]), whitening @ covariance[rows]
        gain = cross[:, d:].T
        left = covariance[d:, d:] - gain @ gain.T
        after = Belief(mean[d:] + gain @ errors, (left + left.T) / 2)
        yield Period(season, before, after, rows, whitening, errors, cross)
        before = after


def _singularity(space: StateSpace, sample: Sample, period: int, rows: Ints) -> SolveError:
    """The last of `rows` is an exact function of the others and of the past."""
    season = sample.seasons(len(space.noise))[period]
    *others, name = (sample.names[row] for row in rows)
    shocks = int(np.count_nonzero(space.solution.covariance[season].diagonal()))
    errors = int(np.count_nonzero(space.noise[season].diagonal()))
    given = listing([*others, *["earlier data"] * (period > 0)]) or "its steady state"
    return SolveError(
        f"stochastic singularity: in period {sample.labels[period]} the model fixes '{name}' exactly, "
        f"given {given}, so the data have no density\n"
        f"{counted(len(sample.names), 'observed variable')}, but {counted(shocks, 'shock')} and "
        f"{counted(errors, 'measurement error')} with a positive variance"
        + (" in that season" if len(space.noise) > 1 else ""),
        hint=f"add a shock, give '{name}' a measurement error (shocks; var {name}; stderr ...; end;), "
        "or observe fewer variables",
        reason="stochastic singularity",
    )
