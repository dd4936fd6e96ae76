"""The variables and shocks that the whole sample implies, and the part that each shock played."""

from dataclasses import dataclass

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.estimation.likelihood.kalman import Period, filter_periods
from periodyn.runtime.estimation.likelihood.state_space import WIDE_VARIANCE, Sample, StateSpace
from periodyn.runtime.solve.records import LinearSolution


@dataclass(frozen=True)
class Smoothed:
    """In deviations from the periodic steady state. Trailing periods without data are forecasts."""

    variables: Floats
    """(T, n) E(y_t | all data)."""
    variances: Floats
    """(T, n) Var(y_t | all data)."""
    shocks: Floats
    """(T, m) E(u_t | all data)."""
    errors: Floats
    """(T, d) E(v_t | all data)."""
    updated: Floats
    """(T, n) E(y_t | data up to t)."""
    predicted: Floats
    """(T, n) E(y_t | data before t)."""


def smooth(space: StateSpace, sample: Sample) -> Smoothed:
    """de Jong's backward recursion, which inverts no state covariance.

    If the data from t on give w_t the score ρ_t with variance N_t, then any z made of x_{t-1} and the shocks
    of t has mean E_{t-1} z + C ρ_t and variance Var_{t-1} z - C N_t C', where C = Cov_{t-1}(z, w_t).
    The error in the levels δ of the unit roots adds to that variance.
    """
    periods, present = list(filter_periods(space, sample)), ~np.isnan(sample.values)
    levels = space.levels(np.concatenate([period.errors for period in periods]), present)
    if levels.spread.shape[1] < len(levels.spread):
        message = "there are too few observations to fix the levels of the variables with unit roots"
        raise SolveError(message, hint="use a longer sample", reason="short sample")
    rows, so_far = [], _weights_so_far(space, periods, present)
    d, size = len(space.observed), len(space.rows)
    exposure = space.solution.impact[:, space.rows] @ space.solution.covariance
    score, information = np.zeros((size, len(levels.weights))), np.zeros((size, size))
    for t, period in reversed(list(enumerate(periods))):
        _add_observations(period, score, information)
        mean, variances, cross = _prediction(space, period)
        smoothed, total = mean + cross @ score, score @ levels.weights
        variances += ((smoothed[:, 1:] @ levels.spread) ** 2).sum(axis=1) - ((cross @ information) * cross).sum(axis=1)
        rows.append(
            (
                smoothed @ levels.weights,
                variances.clip(0),
                total @ exposure[period.season],
                space.noise[period.season] @ total[:d],
                (mean + cross[:, period.rows] @ period.whitening.T @ period.errors) @ so_far[t + 1],
                mean @ so_far[t],
            )
        )
        back = np.hstack([np.zeros((size, d)), space.loading[period.season]])
        score, information = back.T @ score, back.T @ information @ back
    return Smoothed(*(np.array(series[::-1]) for series in zip(*rows, strict=True)))


def _add_observations(period: Period, score: Floats, information: Floats) -> None:
    """Turn the ρ and N that later data give w_t into those that include the period's own, in place."""
    at, whitening = period.rows, period.whitening
    gain = period.cross.T @ whitening
    score[at] += whitening.T @ period.errors - gain.T @ score
    information[:, at] -= information @ gain
    information[at] -= gain.T @ information
    information[at[:, None], at] += whitening.T @ whitening


def _weights_so_far(space: StateSpace, periods: list[Period], present: Bools) -> list[Floats]:
    """(1, δ) as estimated from the first 0, 1, ..., T periods."""
    if space.diffuse is None:
        return [np.ones(1)] * (len(periods) + 1)
    errors = periods[0].errors[:0]
    fixed = space.diffuse.fixed_by(present[:0])
    weights = [space.diffuse.levels(errors, fixed).weights]
    for count, period in enumerate(periods, 1):
        errors = np.linalg.qr(np.concatenate([errors, period.errors])).R
        if fixed.shape[1] < len(fixed):
            fixed = space.diffuse.fixed_by(present[:count])
        weights.append(space.diffuse.levels(errors, fixed).weights)
    return weights


def _prediction(space: StateSpace, period: Period) -> tuple[Floats, Floats, Floats]:
    """Every variable's mean, variance, and (n, d + k) covariance with w_t, given δ and earlier data."""
    G, H = space.solution.transition[period.season], space.solution.impact[period.season]
    if period.before is None:
        cross = WIDE_VARIANCE * np.equal.outer(np.arange(len(G)), space.rows)
        return np.zeros((len(G), 1)), cross.max(axis=1), cross
    by_states, by_shocks = G @ period.before.covariance, H @ space.solution.covariance[period.season]
    cross = by_states @ space.loading[period.season].T + by_shocks @ H[space.rows].T
    return G @ period.before.mean, (by_states * G).sum(axis=1) + (by_shocks * H).sum(axis=1), cross


def contributions(solution: LinearSolution, seasons: Ints, shocks: Floats) -> Floats:
    """(T, n, m) each variable's deviation had only one of the (T, m) shocks hit, from the steady state."""
    result = np.empty((len(shocks), *solution.impact.shape[1:]))
    states = np.zeros((len(solution.states), shocks.shape[1]))
    for period, season in enumerate(seasons):
        result[period] = solution.transition[season] @ states + solution.impact[season] * shocks[period]
        states = result[period, solution.states]
    return result
