"""Generalised impulse responses: the mean gap between paths with and without an impulse."""

import numpy as np

from periodyn.errors import counted
from periodyn.runtime.analysis.nonlinear.simulation import Simulator
from periodyn.runtime.analysis.shocks import draw_shocks
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.higher_order.rules import DecisionRules

_BATCH_ENTRIES = 2**22


def generalised_responses(
    rules: DecisionRules,
    impulses: Floats,
    periods: int,
    replications: int,
    burn_in: int,
    rng: np.random.Generator,
    pruning: bool,
) -> Floats:
    """Responses (S, j, periods, n) to `impulses` (S, m, j): j shock vectors for each season of impact.

    As in Dynare, each replication runs `burn_in` periods of random shocks from the steady state, and then
    goes on with and without the impulse added to the same further draws. Replications come in pairs with
    opposite draws, which leaves the mean unchanged and cancels all noise that is linear in the shocks: with
    pruning at order 2, an even number of them gives the exact response.
    """
    n_seasons, m, n_impulses = impulses.shape
    n = rules.linear.steady.shape[1]
    require_memory(8 * n_seasons * n_impulses * periods * n, f"responses over {counted(periods, 'period')}")
    simulator = Simulator(rules, pruning)
    batch = 2 * max(1, _BATCH_ENTRIES // (2 * (n + m) * max(1, periods, burn_in)))
    total = np.zeros((n_seasons, n_impulses, periods, n))
    for season in range(n_seasons if periods else 0):
        for begin in range(0, replications, batch):
            count = min(batch, replications - begin)
            shocks = _opposite_draws(rules.linear.covariance, count, burn_in + periods, season - burn_in, rng)
            _, state = simulator.advance(simulator.initial_state(count), shocks[:, :burn_in], season - burn_in)
            baseline, _ = simulator.advance(state, shocks[:, burn_in:], season)
            for index, impulse in enumerate(impulses[season].T):
                disturbed = shocks[:, burn_in:].copy()
                disturbed[:, 0] += impulse
                total[season, index] += (simulator.advance(state, disturbed, season)[0] - baseline).sum(axis=0)
    return total / replications


def _opposite_draws(
    covariance: Floats, replications: int, periods: int, first_season: int, rng: np.random.Generator
) -> Floats:
    draws = draw_shocks(covariance, (replications + 1) // 2, periods, first_season, rng)
    return np.concatenate([draws, -draws])[:replications]
