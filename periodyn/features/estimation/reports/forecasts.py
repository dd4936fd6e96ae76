"""Forecasts as tables and fans."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.data.dataset import Dataset
from periodyn.features.estimation.reports.timeline import MOST_PANELS, following, mark_time, period_table, positions
from periodyn.features.estimation.study import Study
from periodyn.output.progress import progress_bar
from periodyn.output.records import Outcome, Plot, Table
from periodyn.results.selection import Selection
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.likelihood.paths import forecast_at, mixture_quantile
from periodyn.runtime.memory import require_memory
from periodyn.runtime.parallel import Executor

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_HISTORY = 12
_PERIODS_SHOWN, _VARIABLES_SHOWN = 12, 6


@dataclass(frozen=True)
class Fan:
    """An equal mixture of N normal forecasts, one for each draw of the parameters."""

    variables: Selection
    periods: Dataset
    means: Floats
    variances: Floats
    """(N, periods, v)"""
    past: tuple[Dataset, Floats] | None = None
    """The sample's last periods, and the smoothed variables in them."""

    @classmethod
    def after(cls, study: Study, variables: Selection, vectors: Floats, periods: int, executor: Executor) -> "Fan":
        sizes = len(vectors) * len(variables.names) + len(study.program.variables) * len(study.program.shocks)
        require_memory(96 * periods * sizes, "the forecast", "ask for fewer periods")
        recent = study.dataset.rows(slice(-max(_LEAST_HISTORY, 2 * periods), None))
        back, future = len(recent), following(study.dataset, periods)
        forecast = partial(forecast_at, study.problem, variables.positions, back, periods)
        with progress_bar("Forecasting") as progress:
            means, variances = np.stack(executor.map(forecast, list(vectors), progress=progress), axis=1)
        return cls(variables, future, means[:, back:], variances[:, back:], (recent, means[:, :back].mean(axis=0)))

    @property
    def mean(self) -> Floats:
        return np.asarray(self.means.mean(axis=0))

    @property
    def std(self) -> Floats:
        return np.asarray(np.sqrt(self.variances.mean(axis=0) + self.means.var(axis=0)))

    def quantile(self, probability: float) -> Floats:
        return mixture_quantile(self.means, self.variances, probability)

    def table(self, name: str, title: str, values: Floats) -> Table:
        return period_table(name, title, self.periods, self.variables.names, values)

    def plot(self, coverage: float = 0.9) -> Plot:
        return Plot("forecast", "Forecast", partial(self._draw, coverage))

    def outcome(self, coverage: float) -> Outcome:
        band = f"end of the forecast's {coverage:.0%} band"
        tables = (
            self.table("forecast", "Forecast", self.mean),
            self.table("forecast_std", "Standard deviation of the forecast's error", self.std),
            self.table("forecast_lower", f"Lower {band}", self.quantile((1 - coverage) / 2)),
            self.table("forecast_upper", f"Upper {band}", self.quantile((1 + coverage) / 2)),
        )
        first, names = self.periods.rows(slice(_PERIODS_SHOWN)), self.variables.names[:_VARIABLES_SHOWN]
        digest = period_table("forecast", "Forecast", first, names, self.mean[: len(first), : len(names)])
        return Outcome(digest=(digest,), tables=tables, plots=(self.plot(coverage),))

    def _draw(self, coverage: float) -> "Figure":
        from periodyn.output.style import COLOURS, legend_below, panels

        titles = self.variables.titles[:MOST_PANELS]
        figure, axes = panels(titles, "Forecast", across=min(len(titles), 3))
        shares = [coverage, *(share for share in (0.7, 0.5) if share < coverage)]
        ends = [(self.quantile((1 - share) / 2), self.quantile((1 + share) / 2)) for share in shares]
        time = positions(self.periods)
        for index, panel in enumerate(axes):
            if self.past:
                before, levels = positions(self.past[0]), self.past[1][:, index]
                panel.plot(before, levels, color="black", linewidth=1, label="Smoothed history")
                panel.plot([before[-1], time[0]], [levels[-1], self.mean[0, index]], ":", color="black", linewidth=1)
            for share, shade, (low, high) in zip(shares, ("#CCE3F0", "#A1CBE3", "#73B1D5"), ends, strict=False):
                panel.fill_between(time, low[:, index], high[:, index], color=shade, label=f"{share:.0%}")
            panel.plot(time, self.mean[:, index], ".-", color=COLOURS[0], markersize=3, linewidth=1, label="Mean")
            mark_time(panel, self.periods)
        legend_below(figure, axes[0])
        return figure
