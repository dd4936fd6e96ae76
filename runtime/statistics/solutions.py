"""The statistics of a solution of any order: exact, or on simulated samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from periodyn.errors import DataError, SolveError, counted
from periodyn.runtime.analysis.nonlinear.simulation import simulate_nonlinear
from periodyn.runtime.analysis.shocks import draw_shocks
from periodyn.runtime.analysis.simulation import simulate_linear
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.higher_order.rules import DecisionRules
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.population import population_statistics
from periodyn.runtime.statistics.pruned import second_order_statistics
from periodyn.runtime.statistics.samples import Sample

Rules: TypeAlias = LinearSolution | DecisionRules

_BATCH_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Replications:
    """`count` samples of `periods` from `first_season`, each `burn_in` periods after the steady state."""

    periods: int
    count: int
    first_season: int = 0
    burn_in: int = 500
    seed: int = 0
    pruning: bool = True
    missing: Bools | None = None
    """(T, v) the values to hide, so that the samples have the gaps of some data."""
    window: slice = field(default_factory=lambda: slice(None))


def exact_statistics(rules: Rules, variables: Ints, statistics: Sequence[Statistic]) -> Floats:
    """(q,) in which column j of the statistics is the variable `variables[j]`."""
    if isinstance(rules, DecisionRules):
        return second_order_statistics(rules, variables, statistics)
    return population_statistics(rules, variables, statistics)


def replicated_statistics(
    rules: Rules,
    variables: Ints,
    statistics: Sequence[Statistic],
    design: Replications,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Floats:
    """(R, q). One seed gives the same standard normal draws to every model with as many shocks."""
    linear = rules.linear if isinstance(rules, DecisionRules) else rules
    seasons, n, m = linear.impact.shape
    length, start = design.burn_in + design.periods, (design.first_season - design.burn_in) % seasons
    needed = 8 * (length * 4 * (n + m + len(statistics)) + 2 * design.count * len(statistics))
    require_memory(needed, f"{counted(design.count, 'sample')} of {counted(length, 'period')}")
    rng, batch = np.random.default_rng(design.seed), max(_BATCH_ENTRIES // (length * (n + m)), 1)
    values = []
    for done in range(0, design.count, batch):
        progress(done, design.count)
        shocks = draw_shocks(linear.covariance, min(batch, design.count - done), length, start, rng)
        if isinstance(rules, DecisionRules):
            paths = simulate_nonlinear(rules, shocks, start, design.pruning)
        else:
            paths = simulate_linear(rules, shocks, start)
        paths = paths[:, design.burn_in :, variables]
        if design.missing is not None:
            paths[:, design.missing] = np.nan
        try:
            values.append(Sample(paths, seasons, design.first_season, window=design.window).values(statistics))
        except DataError as error:
            raise SolveError(error.message, error.location, error.hint, "undefined statistic") from None
    return np.concatenate(values)
