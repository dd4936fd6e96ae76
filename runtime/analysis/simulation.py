"""Paths and impulse responses of a first-order solution."""

import numpy as np

from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.records import LinearSolution


def simulate_linear(solution: LinearSolution, shocks: Floats, first_season: int, start: Floats | None = None) -> Floats:
    """Levels (R, T, n) from shocks (R, T, m). `start` (n,) is the deviation in the period before."""
    replications, periods, m = shocks.shape
    seasons, n, k = solution.transition.shape
    # Row t holds (x_{t-1}, u_t, 1), so that one product gives x_t and one product per season gives y.
    drivers = np.empty((periods + 1, replications, k + m + 1))
    drivers[0, :, :k] = 0 if start is None else start[solution.states]
    drivers[:-1, :, k:-1] = shocks.transpose(1, 0, 2)
    drivers[:, :, -1] = 1
    rules = np.concatenate([solution.transition, solution.impact, solution.steady[..., None]], axis=-1).mT
    steps = list(np.ascontiguousarray(rules[:, :-1][..., solution.states]))
    for period, season in enumerate(seasons_of(first_season, periods, seasons).tolist()):
        np.matmul(drivers[period, :, :-1], steps[season], out=drivers[period + 1, :, :k])
    levels = np.empty((replications, periods, n))
    for season in range(seasons):
        same_season = slice((season - first_season) % seasons, periods, seasons)
        np.matmul(drivers[same_season], rules[season], out=levels[:, same_season].swapaxes(0, 1))
    return levels


def impulse_responses(solution: LinearSolution, impulses: Floats, periods: int) -> Floats:
    """Deviations (S, j, T, n) after each of j shock vectors (S, m, j), for each season of impact."""
    seasons, n, _ = solution.transition.shape
    responses = np.empty((seasons, impulses.shape[-1], periods, n))
    current = solution.impact @ impulses
    for period in range(periods):
        responses[:, :, period] = np.roll(current, -period, axis=0).mT
        current = solution.transition @ np.roll(current[:, solution.states], 1, axis=0)
    return responses
