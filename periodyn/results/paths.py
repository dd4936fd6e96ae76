"""Simulated paths, from drawn shocks or from a table of them."""

from typing import TYPE_CHECKING

import numpy as np

from periodyn.execution.parameters import season_position
from periodyn.runtime.analysis.shocks import draw_shocks
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.perturbation import Perturbation

if TYPE_CHECKING:
    from periodyn.data.reader import Source

DEFAULT_PERIODS = 200


def simulated_paths(
    solution: Perturbation,
    periods: int | None,
    shocks: "Source | None",
    first_season: int | str | None,
    replications: int = 1,
    burn_in: int = 0,
    seed: int = 0,
    pruning: bool = True,
) -> tuple[Floats, int]:
    """Levels (R, T, n), and the season of their first period. Beyond a table's end, shocks are zero."""
    model = solution.model
    first = 0 if first_season is None else season_position(first_season, model.seasons)
    if shocks is not None:
        from periodyn.data.shocks import read_shock_dataset

        table = read_shock_dataset(shocks, model.shocks)
        if table.calendar or table.season_cells:
            first = table.first_season(model.seasons, first_season)
        periods = periods or len(table.values)
    length, start = (periods or DEFAULT_PERIODS) + burn_in, (first - burn_in) % len(model.seasons)
    require_memory(32 * replications * length * (model.size + len(model.shocks)), "the simulation")
    if shocks is None:
        draws = draw_shocks(solution.linear.covariance, replications, length, start, np.random.default_rng(seed))
    else:
        draws = np.zeros((1, length, len(model.shocks)))
        draws[0, : len(table.values)] = table.values[:length]
    return solution.simulate(draws, start, pruning)[:, burn_in:], first
