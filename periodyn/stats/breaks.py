"""Andrews' tests for a break at an unknown date, in tables and a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from periodyn.errors import UsageError
from periodyn.output.records import Plot, Table
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.breaks import (
    BreakPaths,
    break_paths,
    supremum_critical_value,
    supremum_p_value,
)
from periodyn.runtime.statistics.formulas import Statistic, uses_seasons
from periodyn.runtime.statistics.samples import Influence
from periodyn.stats.matching.records import Fit
from periodyn.stats.sources import DataSource

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TRIM = 0.15
_TESTS = {"wald": "Wald", "lm": "LM", "lr": "LR"}
_LEVELS = (0.1, 0.05, 0.01)


@dataclass(frozen=True)
class Breaks:
    paths: BreakPaths
    dates: Sequence[str]
    """For each break, the last period before it."""
    count: int
    trim: float

    @property
    def critical_values(self) -> list[float]:
        return [supremum_critical_value(level, self.count, self.trim) for level in _LEVELS]

    def table(self) -> Table:
        peaks = zip(
            self.paths.statistics.max(axis=0).tolist(), self.paths.statistics.argmax(axis=0), strict=True
        )
        rows = [
            [peak, supremum_p_value(peak, self.count, self.trim), self.dates[at], *self.critical_values]
            for peak, at in peaks
        ]
        columns = ["statistic", "p_value", "break_after", *(f"critical_{100 * level:g}" for level in _LEVELS)]
        title = "Tests for a break at an unknown date"
        return Table.of("break_tests", title, {"test": list(_TESTS)}, columns, np.array(rows, dtype=object))

    def paths_table(self) -> Table:
        title = "The tests at each date"
        return Table.of(
            "break_paths", title, {"break_after": self.dates}, list(_TESTS), self.paths.statistics
        )

    def plot(self) -> Plot:
        return Plot("break_tests", "Tests for a break", self._draw)

    def _draw(self) -> "Figure":
        from periodyn.output.style import legend_below, panels, season_line

        figure, (panel,) = panels(["Tests for a break at an unknown date"])
        figure.set_size_inches(6.5, 3.8)
        for index, (name, path) in enumerate(zip(_TESTS.values(), self.paths.statistics.T, strict=True)):
            panel.plot(
                path, label=name, marker="o", markevery=[path.argmax()], markersize=4, **season_line(index, 3)
            )
        panel.axhline(self.critical_values[1], color="0.4", linewidth=0.8, label="5% critical value")
        ticks = np.arange(0, len(self.dates), -(-len(self.dates) // 7))
        panel.set_xticks(ticks, [self.dates[tick] for tick in ticks.tolist()])
        panel.set_xlabel("Last period before the break")
        panel.set_ylim(bottom=0)
        legend_below(figure, panel)
        return figure


def breaks_in_statistics(source: DataSource, statistics: Sequence[Statistic], trim: float) -> Breaks:
    return _breaks(source, statistics, trim, np.eye(len(statistics)), [own.label for own in statistics])


def breaks_in_parameters(fit: Fit, trim: float) -> Breaks:
    """Each part's parameters are taken one Gauss-Newton step from the whole sample's."""
    loadings = fit.estimate.local.loadings
    free = np.flatnonzero(~np.isnan(loadings).any(axis=1))
    if fit.source is None or not len(free):
        raise UsageError("a test for a break in parameters needs estimates from data, with standard errors")
    return _breaks(fit.source, fit.trial.statistics, trim, loadings[free], [fit.names[at] for at in free])


def _breaks(
    source: DataSource, statistics: Sequence[Statistic], trim: float, loadings: Floats, labels: Sequence[str]
) -> Breaks:
    if not (isinstance(trim, float) and 0 < trim < 0.5):
        raise UsageError(f"trim must be between 0 and 0.5, such as {TRIM}, not {trim!r}")
    sample = source.sample
    if not any(uses_seasons(statistic.formula) for statistic in statistics):
        # Parts of a sample seldom hold whole years, so for pooled statistics the seasons are noise too.
        sample = replace(sample, seasons=1, first_season=0, computed={})

    def estimates(window: slice) -> Influence:
        found = sample.within(window).influence(statistics)
        return Influence(loadings @ found.values, found.scores @ loadings.T)

    paths = break_paths(estimates, sample.span(statistics), labels, trim, source.long_run, sample.seasons)
    return Breaks(paths, [sample.labels[end] for end in paths.ends], len(labels), trim)
