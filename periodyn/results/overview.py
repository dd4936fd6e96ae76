"""What `periodyn solve` and a generated script report."""

import numpy as np

from periodyn.output.records import Outcome, Table, by_name, season_labels
from periodyn.results.levels import cycle_plot, for_reading, has_cycle, seasonal_table
from periodyn.results.roots import verdict
from periodyn.results.selection import Selection
from periodyn.runtime.analysis.moments import variances
from periodyn.runtime.solve.perturbation import Perturbation


def overview(solution: Perturbation, variables: Selection) -> Outcome:
    """Levels, unfiltered. Standard deviations come from the first-order terms."""
    seasons, linear = solution.model.seasons, solution.linear
    columns = {
        "steady_state": ("Steady state", linear.steady),
        **({"mean": ("Mean, at second order", solution.means())} if solution.order > 1 else {}),
        "std": ("Standard deviation", variances(linear, variables.positions) ** 0.5),
    }
    tables = tuple(seasonal_table(name, title, seasons, variables, values) for name, (title, values) in columns.items())
    digest = tuple(map(for_reading, tables))
    if len(seasons) == 1:
        side_by_side = np.concatenate([table.values for table in tables]).T
        headers = [name.replace("_", " ") for name in columns]
        digest = (Table.of("solution", "Levels, unfiltered", {"variable": variables.names}, headers, side_by_side),)
    plot = cycle_plot("steady_state", "The seasonal steady state", seasons, variables, linear.steady)
    data = {table.name: by_name(variables.names, table.values) for table in tables}
    return Outcome(
        (verdict(linear),),
        digest,
        tables,
        (plot,) if has_cycle(linear.steady) else (),
        {"order": solution.order, "seasons": season_labels(seasons), **data},
    )
