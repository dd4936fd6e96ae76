"""Tables of statistics, and Barsky and Miron's regressions on seasonal dummies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, product
from typing import TYPE_CHECKING

import numpy as np

from periodyn.dsl.expressions import Call, Name, Number, Product
from periodyn.errors import UsageError, listing
from periodyn.features.statistics.sources import Measured
from periodyn.features.statistics.subjects import Subject
from periodyn.features.statistics.texts import Written
from periodyn.features.statistics.vocabulary import STATISTICS, negative
from periodyn.output.records import Label, Plot, Table, season_labels
from periodyn.results.moments import POOLED, POOLED_WITH_MEANS, season_rows
from periodyn.runtime.arrays import Floats
from periodyn.runtime.statistics.formulas import Centred, Constant, Node, Operation, Statistic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PATTERN_TERMS = ("mean", "seasonal_std", "residual_std", "r_squared")
_MOST_PANELS = 16


@dataclass(frozen=True)
class Measurements:
    """Numbers, with a label on each axis."""

    axes: Mapping[str, Sequence[Label]]
    measured: Measured
    notes: tuple[str, ...] = ()

    def table(self, name: str, title: str, column: str = "value") -> Table:
        columns = {column: self.measured.values, self.measured.error_name: self.measured.errors}
        shown = {label: values for label, values in columns.items() if values is not None}
        return Table.of(name, title, self.axes, list(shown), np.column_stack(list(shown.values())))


def measure_statistics(
    subject: Subject, written: Sequence[Written], by_season: bool, seasonal_means: bool
) -> Measurements:
    translator = replace(subject.translator, seasonal_means=seasonal_means)
    axes: dict[str, Sequence[Label]] = {"statistic": [own.label for own in written]}
    seasons: list[int | None] = [None]
    if by_season:
        axes["season"] = season_rows(translator.seasons, POOLED_WITH_MEANS if seasonal_means else POOLED)
        seasons[:0] = range(len(axes["season"]) - 1)
    statistics = [
        replace(translator.statistic(own, season), optional=season is not None)
        for own, season in product(written, seasons)
    ]
    measured = subject.source.measure(statistics)
    is_undefined = np.isnan(measured.values)
    if measured.errors is not None:
        measured = replace(measured, errors=np.where(is_undefined, np.nan, measured.errors))
    notes = (
        f"{own.label} has no value in season {listing(compress(translator.seasons, row))}, "
        "where a series may be constant, zero on average or not observed"
        for own, row in zip(written, is_undefined.reshape(len(written), -1), strict=True)
        if row.any()
    )
    return Measurements(axes, measured, tuple(notes))


def measure_patterns(subject: Subject, written: Sequence[Written]) -> Measurements:
    """Each season's coefficient less the average coefficient, that average, and what the dummies explain."""
    seasons = subject.translator.seasons
    if len(seasons) == 1:
        hint = "a model needs a seasons line; data need dates, or their seasons and first season stated"
        raise UsageError("there are no seasons to find a pattern in", hint=hint)
    statistics = [
        Statistic(formula, f"the seasonal pattern of {own.label}", own.location)
        for own in written
        for formula in _regression(subject.translator.transformed(_regressand(own)), len(seasons))
    ]

    def around_the_mean(values: Floats) -> Floats:
        parts = values.reshape(*values.shape[:-1], len(written), -1)
        means, rest = np.split(parts, [len(seasons)], axis=-1)
        average = means.mean(axis=-1, keepdims=True)
        return np.concatenate([means - average, average, rest], axis=-1).reshape(*values.shape[:-1], -1)

    axes: dict[str, Sequence[Label]] = {"series": [own.label for own in written]}
    axes["term"] = [*season_labels(seasons), *_PATTERN_TERMS]
    return Measurements(axes, subject.source.measure(statistics, around_the_mean))


def _regressand(written: Written) -> Written:
    """A name alone stands for its growth in percent."""
    if not isinstance(written.expression, Name):
        return written
    growth = Call("growth", (written.expression,), written.location)
    return written._replace(expression=Product((Number(100.0), growth), (False, False)))


def _regression(series: Node, seasons: int) -> list[Node]:
    residual = Centred(series, seasonal=True)
    fitted = Operation("+", (series, negative(residual)))
    mean, std, var = (STATISTICS[word].define for word in ("mean", "std", "var"))
    unexplained = Operation("/", (var(None, residual), var(None, series)))
    r_squared = Operation("+", (Constant((1.0,)), negative(unexplained)))
    return [*(mean(season, series) for season in range(seasons)), std(None, fitted), std(None, residual), r_squared]


def patterns_plot(patterns: Mapping[str, Measurements]) -> Plot:
    """The patterns of the same series in one or more sources, by the source's name."""
    return Plot("seasonal_patterns", "Seasonal patterns", partial(_draw_patterns, patterns))


def _draw_patterns(patterns: Mapping[str, Measurements]) -> "Figure":
    from periodyn.output.style import legend_below, panels, season_line

    series, terms = next(iter(patterns.values())).axes.values()
    seasons = [str(term)[:7] for term in terms[: -len(_PATTERN_TERMS)]]
    figure, axes = panels([str(name) for name in series[:_MOST_PANELS]], "Seasonal patterns")
    positions, step = (
        np.arange(len(seasons)),
        -(-len(seasons) // (12 if seasons[0].isdecimal() and len(seasons) < 13 else 6)),
    )
    for row, panel in enumerate(axes):
        panel.axhline(0, color="0.7", linewidth=0.7)
        own = row * len(terms) + positions
        for line, (label, found) in enumerate(patterns.items()):
            errors = None if found.measured.errors is None else 2 * found.measured.errors[own]
            style = season_line(line, len(patterns))
            panel.errorbar(positions, found.measured.values[own], errors, label=label, marker=".", capsize=2, **style)
        panel.set_xticks(positions[::step], seasons[::step])
    figure.supylabel("Season's mean less the year's")
    has_bars = any(found.measured.errors is not None for found in patterns.values())
    caption = "Season" + (" (bars: two standard errors or spreads)" if has_bars else "")
    if len(patterns) > 1:
        legend_below(figure, axes[0], caption)
    else:
        figure.supxlabel(caption)
    return figure
