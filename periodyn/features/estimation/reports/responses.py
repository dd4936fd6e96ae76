"""Impulse responses over draws from the posterior."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.features.estimation.reports.timeline import MOST_PANELS
from periodyn.features.estimation.study import Study
from periodyn.output.records import Outcome, Plot, Table
from periodyn.results.responses import responses_table
from periodyn.results.selection import Selection
from periodyn.runtime.analysis.shocks import orthogonal_impulses
from periodyn.runtime.analysis.simulation import impulse_responses
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ResponseBands:
    seasons: tuple[str, ...]
    shocks: Selection
    variables: Selection
    coverage: float
    values: Floats
    """(3, S, j, T, v) the mean, and the ends of a band with equal tails."""

    @classmethod
    def over(
        cls, study: Study, shocks: Selection, variables: Selection, vectors: Floats, periods: int, coverage: float
    ) -> "ResponseBands":
        seasons = study.program.seasons
        cells = len(vectors) * len(seasons) * len(shocks.names) * periods * len(variables.names)
        require_memory(24 * cells, "the posterior responses", "ask for fewer variables, shocks or periods")
        draws = []
        for vector in vectors:
            solution = study.problem.space(vector).solution
            impulses = orthogonal_impulses(solution.covariance)[..., shocks.positions]
            draws.append(impulse_responses(solution, impulses, periods)[..., variables.positions])
        ends = np.quantile(draws, [(1 - coverage) / 2, (1 + coverage) / 2], axis=0)
        return cls(seasons, shocks, variables, coverage, np.array([np.mean(draws, axis=0), *ends]))

    def tables(self) -> tuple[Table, ...]:
        in_order = self.variables._replace(positions=np.arange(len(self.variables.names)))
        band = f"end of the responses' {self.coverage:.0%} band"
        titles = {"irf": "Posterior mean responses", "irf_lower": f"Lower {band}", "irf_upper": f"Upper {band}"}
        return tuple(
            replace(responses_table(self.seasons, self.shocks, in_order, values), name=name, title=title)
            for (name, title), values in zip(titles.items(), self.values, strict=True)
        )

    def outcome(self) -> Outcome:
        titles = [f"Responses to {title}, with {self.coverage:.0%} bands" for title in self.shocks.titles]
        plots = [
            Plot(f"irf_{name}", title, partial(self._draw, title, index))
            for index, (name, title) in enumerate(zip(self.shocks.names, titles, strict=True))
        ]
        return Outcome(tables=self.tables(), plots=tuple(plots))

    def _draw(self, title: str, shock: int) -> "Figure":
        from periodyn.output.style import legend_below, panels, season_line

        figure, axes = panels(self.variables.titles[:MOST_PANELS], title)
        periods = np.arange(1, self.values.shape[3] + 1)
        for index, panel in enumerate(axes):
            panel.axhline(0, color="0.7", linewidth=0.7)
            for season, label in enumerate(self.seasons):
                mean, low, high = self.values[:, season, shock, :, index]
                line = season_line(season, len(self.seasons))
                panel.fill_between(periods, low, high, color=line["color"], alpha=0.15, linewidth=0)
                panel.plot(periods, mean, label=label, **line)
            panel.locator_params(axis="x", integer=True, nbins=5)
        if len(self.seasons) > 1:
            legend_below(figure, axes[0], "Season of impact")
        return figure
