"""Exact covariances of series with finitely many leads and lags, at a cost linear in the number of seasons."""

from collections.abc import Mapping, Sequence

import numpy as np

from periodyn.runtime.analysis.stationary import Year, state_covariances
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.records import LinearSolution


def lagged_covariances(
    solution: LinearSolution, year: Year, variables: Ints, series: Sequence[Mapping[int, Floats]]
) -> Floats:
    """(S, w, w) of w series sum_j W_j y_{t-j}, each given by its weights (S, v) at each lag j. No unit roots.

    y_t = G_s x_{t-1} + H_s u_t is put in from the latest date back, which leaves independent shocks and one
    state. Terms cancel before they are squared, so a series that is constant has no variance but for rounding.
    """
    seasons, states = len(solution.impact), solution.states
    rows, lags = np.concatenate([states, variables]), {0}.union(*series)
    on_shocks, on_states = solution.impact[:, rows], solution.transition[:, rows]
    nothing = np.zeros((seasons, len(variables)))
    carried, total = (np.zeros((seasons, len(series), len(states))), np.zeros((seasons, len(series), len(series))))
    for lag in range(min(lags), max(lags) + 1):
        weights = np.concatenate([carried, np.stack([own.get(lag, nothing) for own in series], axis=1)], axis=2)
        then = (np.arange(seasons) - lag) % seasons
        loadings, carried = weights @ on_shocks[then], weights @ on_states[then]
        total += loadings @ solution.covariance[then] @ loadings.mT
    total += carried @ state_covariances(solution, year)[then - 1] @ carried.mT
    diagonal = np.arange(len(series))
    total[:, diagonal, diagonal] = total[:, diagonal, diagonal].clip(0)
    return total
