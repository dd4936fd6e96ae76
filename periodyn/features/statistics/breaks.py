"""Andrews' tests for a break at an unknown date, in tables and a figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from periodyn.api.arguments import whole_number
from periodyn.errors import DataError, UsageError
from periodyn.features.statistics.matching.records import Fit
from periodyn.features.statistics.sources import DataSource
from periodyn.output.progress import progress_bar
from periodyn.output.records import Plot, Table
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.breaks import BreakSearch, supremum_critical_value, supremum_p_value
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.resampling import Bootstrap, share_beyond

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TRIM, DRAWS = 0.15, 999
_FEWEST_DRAWS = 99
_TESTS = {"wald": "Wald", "lm": "LM", "lr": "LR"}
_PERCENTS = (10, 5, 1)


@dataclass(frozen=True)
class Breaks:
    paths: Floats
    """(d, 3) Wald, LM and LR at each date."""
    drawn_peaks: Floats | None
    """(B, 3) their largest values in bootstrap samples without a break."""
    dates: Sequence[str]
    """For each break, the last period before it."""
    count: int
    trim: float

    def critical_value(self, test: int, percent: int) -> float:
        """The statistic beyond which the p-value is at most `percent`."""
        if self.drawn_peaks is None:
            return supremum_critical_value(percent / 100, self.count, self.trim)
        return float(np.sort(self.drawn_peaks[:, test])[-((len(self.drawn_peaks) + 1) * percent // 100)])

    def table(self) -> Table:
        rows = []
        for test, path in enumerate(self.paths.T):
            peak = float(path.max())
            limit = supremum_p_value(peak, self.count, self.trim)
            p_value = limit if self.drawn_peaks is None else share_beyond(peak, self.drawn_peaks[:, test])
            critical = [self.critical_value(test, percent) for percent in _PERCENTS]
            rows.append([peak, p_value, self.dates[path.argmax()], *critical, limit])
        columns = [
            "statistic",
            "p_value",
            "break_after",
            *(f"critical_{own}" for own in _PERCENTS),
            "asymptotic_p_value",
        ]
        title = "Tests for a break at an unknown date"
        return Table.of("break_tests", title, {"test": list(_TESTS)}, columns, np.array(rows, dtype=object))

    def paths_table(self) -> Table:
        title = "The tests at each date"
        return Table.of("break_paths", title, {"break_after": self.dates}, list(_TESTS), self.paths)

    def plot(self) -> Plot:
        return Plot("break_tests", "Tests for a break", self._draw)

    def _draw(self) -> "Figure":
        from periodyn.output.style import legend_below, panels, season_line

        figure, (panel,) = panels(["Tests for a break at an unknown date"])
        figure.set_size_inches(6.5, 3.8)
        for index, (name, path) in enumerate(zip(_TESTS.values(), self.paths.T, strict=True)):
            (line,) = panel.plot(
                path, label=name, marker="o", markevery=[path.argmax()], markersize=4, **season_line(index, 3)
            )
            panel.axhline(
                self.critical_value(index, 5), color=line.get_color(), linestyle=line.get_linestyle(), linewidth=0.7
            )
        ticks = np.arange(0, len(self.dates), -(-len(self.dates) // 7))
        panel.set_xticks(ticks, [self.dates[tick] for tick in ticks.tolist()])
        panel.set_xlabel("Last period before the break (level lines: 5% critical values)")
        panel.set_ylim(bottom=0)
        legend_below(figure, panel)
        return figure


@dataclass(frozen=True)
class BreakOptions:
    trim: float = TRIM
    draws: int = DRAWS
    seed: int = 0

    def __post_init__(self) -> None:
        if not (isinstance(self.trim, float) and 0 < self.trim < 0.5):
            raise UsageError(f"trim must be between 0 and 0.5, such as {TRIM}, not {self.trim!r}")
        whole_number("seed", self.seed)
        if 0 < whole_number("draws", self.draws) < _FEWEST_DRAWS:
            hint = "or 0, for asymptotic p-values only"
            raise UsageError(f"a critical value at 1% needs at least {_FEWEST_DRAWS} draws", hint=hint)


def breaks_in_statistics(source: DataSource, statistics: Sequence[Statistic], options: BreakOptions) -> Breaks:
    return _breaks(source, statistics, options, np.eye(len(statistics)), [own.label for own in statistics])


def breaks_in_parameters(fit: Fit, options: BreakOptions) -> Breaks:
    """Each part's parameters are taken one Gauss-Newton step from the whole sample's."""
    loadings = fit.estimate.local.loadings
    free = np.flatnonzero(~np.isnan(loadings).any(axis=1))
    if fit.source is None or not len(free):
        raise UsageError("a test for a break in parameters needs estimates from data, with standard errors")
    return _breaks(fit.source, fit.trial.statistics, options, loadings[free], [fit.names[at] for at in free])


def _breaks(
    source: DataSource, statistics: Sequence[Statistic], options: BreakOptions, loadings: Floats, labels: Sequence[str]
) -> Breaks:
    sample = source.sample
    search = BreakSearch(sample.span(statistics), options.trim, source.long_run, loadings, labels)
    paths, peaks = search.observed(sample, statistics), None
    if options.draws:
        bootstrap, rng = Bootstrap.of(sample, statistics, search.span), np.random.default_rng(options.seed)
        try:
            with progress_bar("Bootstrap") as progress:
                peaks = search.drawn_peaks(bootstrap, paths, options.draws, rng, progress)
        except DataError as error:
            hint = "raise trim; in Python, draws=0 gives the asymptotic p-values alone"
            raise DataError(f"in a bootstrap sample, {error.message}", error.location, hint) from None
    return Breaks(paths, peaks, [sample.labels[end] for end in search.ends], len(labels), options.trim)
