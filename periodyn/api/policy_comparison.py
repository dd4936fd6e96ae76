"""What `compare_policies` gives."""

from collections.abc import Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from periodyn.api.model import Model
from periodyn.api.solution import Solution
from periodyn.execution.parameters import season_position
from periodyn.output.frames import frame_of
from periodyn.output.records import Label, Plot, Table
from periodyn.results.selection import select_shocks, select_variables
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS = 12


class PolicyComparison:
    """`table` has a column for each policy. `models` holds their models, with the instruments solved for."""

    def __init__(self, models: dict[str, Model], table: pd.DataFrame) -> None:
        self.models, self.table = models, table
        self._program = next(iter(models.values()))._file.program

    def __repr__(self) -> str:
        return self.table.to_string(na_rep="")

    def _repr_html_(self) -> str:
        return self.table.to_html(na_rep="")

    def steady_state(self, variables: str | Iterable[str] | None = None) -> pd.DataFrame:
        """By (policy, season); by default of the variables that every policy has."""
        names = self._shared(variables)
        values = np.stack([solution.steady_state[names].to_numpy() for solution in self._solutions])
        seasons = self._solutions[0].model.seasons
        return self._frame("steady_state", "The steady state by policy", "season", list(seasons), names, values)

    def irf(
        self,
        shock: str,
        periods: int = 40,
        *,
        variables: str | Iterable[str] | None = None,
        season: int | str = 1,
        size: float | None = None,
    ) -> pd.DataFrame:
        """First-order responses by (policy, period) to one shock in `season`, as in `Solution.irf`."""
        names, seasons = self._shared(variables), self._program.seasons
        position = season_position(season, seasons)
        frames = [solution.irf(shock, periods, variables=names, size=size) for solution in self._solutions]
        values = np.stack([frame.to_numpy().reshape(len(seasons), periods, -1)[position] for frame in frames])
        when = f" in season {seasons[position]}" if len(seasons) > 1 else ""
        title = f"Responses to {select_shocks(self._program, shock).titles[0]}{when}"
        return self._frame("irf", title, "period", list(range(1, periods + 1)), names, values)

    @cached_property
    def _solutions(self) -> list[Solution]:
        return [model.solve() for model in self.models.values()]

    def _shared(self, variables: str | Iterable[str] | None) -> list[str]:
        if variables is None:
            return [n for n in self._program.variables if all(n in m.variables for m in self.models.values())]
        names = [variables] if isinstance(variables, str) else list(variables)
        for model in self.models.values():
            select_variables(model._file.program, names)
        return names

    def _frame(
        self, name: str, title: str, level: str, labels: list[Label], variables: list[str], values: Floats
    ) -> pd.DataFrame:
        table = Table.of(name, title, {"policy": list(self.models), level: labels}, variables, values)
        titles = select_variables(self._program, variables[:_MOST_PANELS]).titles
        return frame_of(table, Plot(name, title, partial(self._draw, title, level, labels, titles, values)))

    def _draw(self, title: str, level: str, labels: list[Label], titles: Iterable[str], values: Floats) -> "Figure":
        from matplotlib.ticker import MaxNLocator

        from periodyn.output.style import legend_below, panels, season_line

        figure, axes = panels(list(titles), title)
        for column, panel in enumerate(axes):
            for index, policy in enumerate(self.models):
                panel.plot(labels, values[index, :, column], label=policy, **season_line(index, len(values)))
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
            panel.set_xlabel(level)
        legend_below(figure, axes[0])
        return figure
