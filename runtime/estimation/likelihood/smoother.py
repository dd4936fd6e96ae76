"""The variables and shocks that the whole sample implies, and the part that each shock played."""

from dataclasses import dataclass

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats, Ints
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
    """
    solution, size, d = space.solution, len(space.rows), len(space.observed)
    states = np.concatenate([np.arange(d, size), size + np.arange(d, size)])
    exposure = solution.impact[:, space.rows] @ solution.covariance
    score, information = np.zeros(2 * size), np.zeros((2 * size, 2 * size))
    periods, rows = list(filter_periods(space, sample)), []
    if periods[-1].after.diffuse.size:
        message = "there are too few observations to fix the levels of the variables with unit roots"
        raise SolveError(message, hint="use a longer sample", reason="short sample")
    for period in reversed(periods):
        own_score = np.zeros(2 * size)
        for at, gain, added_score, added_information in reversed(period.updates):
            score[at] += added_score - score @ gain
            own_score[at] += added_score - own_score @ gain
            information[:, at] -= information @ gain
            information[at] -= gain.T @ information
            information[at[:, None], at] += added_information
        mean, variances, cross = _prediction(space, period)
        rows.append(
            (
                mean + cross @ score,
                (variances - ((cross @ information) * cross).sum(axis=1)).clip(0),
                score[:size] @ exposure[period.season],
                space.noise[period.season] @ score[:d],
                mean + cross @ own_score,
                mean,
            )
        )
        back = np.zeros((2 * size, len(states)))
        back[:size, : size - d] = back[size:, size - d :] = space.loading[period.season]
        carried_score, carried_information = score @ back, back.T @ information @ back
        score, information = np.zeros_like(score), np.zeros_like(information)
        score[states], information[states[:, None], states] = carried_score, carried_information
    return Smoothed(*(np.array(series[::-1]) for series in zip(*rows, strict=True)))


def _prediction(space: StateSpace, period: Period) -> tuple[Floats, Floats, Floats]:
    """Every variable's mean, finite variance, and (n, 2(d + k)) covariance with w_t, given earlier data."""
    G, H = space.solution.transition[period.season], space.solution.impact[period.season]
    if period.before is None:
        cross = WIDE_VARIANCE * np.equal.outer(np.arange(len(G)), space.rows)
        return np.zeros(len(G)), cross.max(axis=1), np.hstack([cross, np.zeros_like(cross)])
    mean, covariance, diffuse = period.before
    by_states, by_shocks, by_roots = G @ covariance, H @ space.solution.covariance[period.season], G @ diffuse
    finite = by_states @ space.loading[period.season].T + by_shocks @ H[space.rows].T
    variances = (by_states * G).sum(axis=1) + (by_shocks * H).sum(axis=1)
    return G @ mean, variances, np.hstack([finite, by_roots @ by_roots[space.rows].T])


def contributions(solution: LinearSolution, seasons: Ints, shocks: Floats) -> Floats:
    """(T, n, m) each variable's deviation had only one of the (T, m) shocks hit, from the steady state."""
    result = np.empty((len(shocks), *solution.impact.shape[1:]))
    states = np.zeros((len(solution.states), shocks.shape[1]))
    for period, season in enumerate(seasons):
        result[period] = solution.transition[season] @ states + solution.impact[season] * shocks[period]
        states = result[period, solution.states]
    return result
