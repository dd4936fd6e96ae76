"""The periodic Kalman filter, period by period, with Durbin and Koopman's exact diffuse start."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from periodyn.errors import SolveError, counted, listing
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.likelihood.state_space import VISIBLE, Belief, Sample, StateSpace

LOG_TWO_PI = math.log(2 * math.pi)


class Update(NamedTuple):
    """What the smoother needs of r observations with prediction errors e and their covariance F.

    Expanding in 1/κ gives each of its vectors a finite half and a diffuse half, so they have 2(d + k) rows.
    """

    rows: Ints
    gain: Floats
    """(2(d + k), r) Cov(w, e) F^-1."""
    score: Floats
    """F^-1 e."""
    information: Floats
    """F^-1."""


class Period(NamedTuple):
    season: int
    before: Belief | None
    """About x_{t-1}, given the data before t."""
    after: Belief
    """About x_t, given the data up to t."""
    updates: list[Update]
    log_density: float


def filter_periods(space: StateSpace, sample: Sample) -> Iterator[Period]:
    deviations, d = sample.values - space.intercept, len(space.observed)
    least = space.least_variances(sample.first_season)
    before = space.start
    for period, season in enumerate(sample.seasons(len(space.noise)).tolist()):
        belief, updates, log_density = space.predict(before, season), [], 0.0
        pending = np.flatnonzero(~np.isnan(deviations[period]))
        while belief.diffuse.size and len(pending):
            strengths = np.abs(belief.diffuse[pending]).max(axis=1)
            if strengths.max() <= VISIBLE * np.abs(belief.diffuse).max():
                break
            row = int(pending[strengths.argmax()])
            belief, update, term = _absorb_unit_root(belief, row, float(deviations[period, row]))
            updates.append(update)
            log_density += term
            pending = pending[pending != row]
        if len(pending):
            factor, failed = dpotrf(belief.covariance[pending][:, pending], lower=True)
            known = factor.diagonal()[: failed - 1 if failed else None] ** 2
            lost = np.flatnonzero(~(known > least[pending[: len(known)]]))
            if failed or len(lost):
                raise _singularity(space, sample, period, pending[: 1 + (lost[0] if len(lost) else failed - 1)])
            belief, update, term = _condition(belief, pending, deviations[period, pending], factor)
            updates.append(update)
            log_density += term
        covariance = belief.covariance[d:, d:]
        after = Belief(belief.mean[d:], (covariance + covariance.T) / 2, belief.diffuse[d:])
        yield Period(season, before, after, updates, log_density)
        before = after


def _condition(belief: Belief, rows: Ints, values: Floats, factor: Floats) -> tuple[Belief, Update, float]:
    """The ordinary update, given the Cholesky factor of F."""
    whitening = dtrtri(factor, lower=True)[0]
    errors, cross = whitening @ (values - belief.mean[rows]), whitening @ belief.covariance[rows]
    gain = np.zeros((2 * len(belief.mean), len(rows)))
    gain[: len(belief.mean)] = cross.T @ whitening
    return (
        Belief(belief.mean + errors @ cross, belief.covariance - cross.T @ cross, belief.diffuse),
        Update(rows, gain, errors @ whitening, whitening.T @ whitening),
        -float(len(rows) * LOG_TWO_PI + errors @ errors) / 2 - float(np.log(factor.diagonal()).sum()),
    )


def _absorb_unit_root(belief: Belief, row: int, value: float) -> tuple[Belief, Update, float]:
    """One observation of infinite variance, F = F* + κ F∞, fixes one diffuse direction."""
    loading, cross, error = belief.diffuse[row], belief.covariance[row], value - belief.mean[row]
    infinite, finite = float(loading @ loading), float(cross[row])
    gain = belief.diffuse @ loading / infinite
    correction = cross - gain * finite
    others = np.linalg.qr(loading[:, None], mode="complete")[0][:, 1:]
    covariance = belief.covariance - np.outer(gain, cross) - np.outer(correction, gain)
    update = Update(
        np.array([row, len(gain) + row]),
        np.block([[gain, np.zeros(len(gain))], [correction / infinite, gain]]).T,
        np.array([0.0, error / infinite]),
        np.array([[0.0, 1.0], [1.0, -finite / infinite]]) / infinite,
    )
    after = Belief(belief.mean + gain * error, covariance, belief.diffuse @ others)
    return after, update, -(LOG_TWO_PI + math.log(infinite)) / 2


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
