"""Exact moments of a first-order solution, by season and pooled. NaN marks a moment that does not exist."""

import numpy as np

from periodyn.runtime.analysis.shocks import orthogonal_impulses
from periodyn.runtime.analysis.stationary import has_moments, split_year, state_covariances, variances_after
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.records import LinearSolution

_ROUNDING_VARIANCE = 1e-24
"""Relative to the largest variance, what is left of a constant after rounding."""
_ROUNDING_VARIANCE_RANGE = (1e-28, 1e-18)
"""The largest may itself be rounding, or be that of output in currency units beside an interest rate."""


def variances(solution: LinearSolution, variables: Ints, covariance: Floats | None = None) -> Floats:
    """diag(G_s P_{s-1} G_s' + H_s Sigma_s H_s'): (S, v). Sigma (S, m, m) is the solution's unless given."""
    covariance = solution.covariance if covariance is None else covariance
    year = split_year(solution)
    before = np.roll(state_covariances(solution, year, covariance), 1, axis=0)
    total = variances_after(solution, before, covariance, variables)
    return np.where(has_moments(solution, year)[:, variables], np.maximum(total, 0), np.nan)


def autocovariances(solution: LinearSolution, variables: Ints, lags: int) -> Floats:
    """(lags + 1, S, v, v): entry [l, s] is Cov(y_t, y_{t-l}) = G_s Cov(x_{t-1}, y_{t-l}), t in season s."""
    year = split_year(solution)
    before = np.roll(state_covariances(solution, year), 1, axis=0)
    G, H, states = solution.transition, solution.impact, solution.states
    current = G @ before @ G[:, variables].mT + H @ solution.covariance @ H[:, variables].mT
    exists = has_moments(solution, year)[:, variables]
    result = []
    for lag in range(lags + 1):
        both_exist = exists[:, :, None] & np.roll(exists, lag, axis=0)[:, None, :]
        result.append(np.where(both_exist, current[:, variables], np.nan))
        current = G @ np.roll(current[:, states], 1, axis=0)
    return np.array(result)


def pool(autocovariances: Floats, means: Floats | None = None) -> Floats:
    """Average (L, S, v, v) over the seasons: (L, 1, v, v). Given `means` (S, v), their cycle is left in."""
    if means is not None:
        cycle = means - means.mean(axis=0)
        earlier = np.array([np.roll(cycle, lag, axis=0) for lag in range(len(autocovariances))])
        autocovariances = autocovariances + cycle[:, :, None] * earlier[:, :, None, :]
    return np.asarray(autocovariances.mean(axis=1, keepdims=True))


def standard_deviations(autocovariances: Floats) -> Floats:
    """(S, v) from (L, S, v, v)."""
    return np.asarray(np.sqrt(np.maximum(np.diagonal(autocovariances[0], axis1=-2, axis2=-1), 0)))


def _nan_if_constant(variance: Floats) -> Floats:
    largest = np.max(variance, where=np.isfinite(variance), initial=0)
    return np.where(variance > np.clip(_ROUNDING_VARIANCE * largest, *_ROUNDING_VARIANCE_RANGE), variance, np.nan)


def correlations(autocovariances: Floats) -> Floats:
    """(L, S, v, v): entry [l, s] is Corr(y_t, y_{t-l}) for t in season s. A constant has none."""
    now = np.sqrt(_nan_if_constant(standard_deviations(autocovariances) ** 2))
    earlier = np.array([np.roll(now, lag, axis=0) for lag in range(len(autocovariances))])
    return np.asarray(np.clip(autocovariances / (now[:, :, None] * earlier[:, :, None, :]), -1, 1))


def covariance_by_shock(covariance: Floats) -> Floats:
    """(m, S, m, m): Sigma_s (S, m, m) split into the parts c c' of its orthogonalised shocks."""
    columns = orthogonal_impulses(covariance).transpose(2, 0, 1)
    return columns[..., :, None] * columns[..., None, :]


def variances_by_shock(solution: LinearSolution, variables: Ints) -> Floats:
    """(S, v, m): the variance that each orthogonalised shock causes."""
    parts = np.zeros((len(solution.steady), len(variables), solution.covariance.shape[-1]))
    for shock, covariance in enumerate(covariance_by_shock(solution.covariance)):
        parts[..., shock] = variances(solution, variables, covariance)
    return parts


def forecast_variances_by_shock(solution: LinearSolution, variables: Ints, horizons: Ints) -> Floats:
    """(h, S, v, m): each shock's part in the error of a forecast for season s made `horizon` periods before.

    Horizon 1 is the period of impact, as in Dynare.
    """
    response = solution.impact @ orthogonal_impulses(solution.covariance)
    total = np.zeros_like(response[:, variables])
    result = np.empty((len(horizons), *total.shape))
    for horizon in range(1, horizons.max() + 1):
        total = total + response[:, variables] ** 2
        result[horizons == horizon] = total
        response = solution.transition @ np.roll(response[:, solution.states], 1, axis=0)
    return result


def percent_shares(parts: Floats) -> Floats:
    """Parts (..., m) as percentages of their sum."""
    return np.asarray(100 * parts / _nan_if_constant(parts.sum(axis=-1, keepdims=True)))
