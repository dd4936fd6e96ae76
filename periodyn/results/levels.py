"""Tables and plots of values by season, and of paths."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from periodyn.output.records import Combinations, Label, Plot, Table, season_labels
from periodyn.results.selection import Selection
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_PANELS = 16
MOST_SEASONS_SHOWN = 12
"""A longer year is summed up for reading."""


def seasonal_table(name: str, title: str, seasons: Sequence[str], variables: Selection, values: Floats) -> Table:
    """From (S, n): a row for each season."""
    return Table.of(name, title, {"season": season_labels(seasons)}, variables.names, values[:, variables.positions])


def for_reading(table: Table) -> Table:
    """A table by season turned on its side, as there are more variables than seasons."""
    turned = table.transposed()
    if len(table.rows) > MOST_SEASONS_SHOWN:
        seasons, means = [season for (season,) in table.rows], table.values.mean(axis=0)
        year = replace(turned, title=f"{table.title}, over the year", columns=["seasons' mean"], values=means[:, None])
        return with_extremes(year, seasons, table.values)
    return (
        replace(turned, columns=["value"])
        if len(table.rows) == 1
        else replace(turned, title=f"{table.title}, by season")
    )


def with_extremes(table: Table, seasons: Sequence[Label], values: Floats) -> Table:
    """Adds each row's lowest and highest of `values` (S, rows), with their seasons unless they are the same."""
    varies = _varies(values)
    columns: list[Sequence[object]] = []
    for places in (values.argmin(axis=0), values.argmax(axis=0)):
        columns.append(values[places, np.arange(len(places))].tolist())
        columns.append([seasons[place] if own else None for place, own in zip(places, varies, strict=True)])
    headers = [*table.columns, "lowest", "in", "highest", "in"]
    return replace(table, columns=headers, values=np.hstack([table.values, np.array(columns, dtype=object).T]))


def _varies(values: Floats) -> NDArray[np.bool_]:
    return np.asarray(np.ptp(values, axis=0) > 1e-10 * np.abs(values).max(axis=0) + 1e-14)


def cycle_plot(name: str, title: str, seasons: Sequence[str], variables: Selection, values: Floats) -> Plot:
    """The yearly cycle (S, n) of the first variables that have one."""
    moving = np.flatnonzero(_varies(values[:, variables.positions]))
    shown = variables.part(moving[:MOST_PANELS] if len(moving) else slice(MOST_PANELS))
    return Plot(name, title, partial(_draw_cycle, title, seasons, shown, values))


def has_cycle(values: Floats) -> bool:
    return not np.allclose(values, values[0], rtol=1e-10, atol=1e-14)


def _draw_cycle(title: str, seasons: Sequence[str], variables: Selection, values: Floats) -> "Figure":
    from periodyn.output.style import panels

    figure, axes = panels(variables.titles, title)
    ticks = np.arange(0, len(seasons), -(-len(seasons) // 12))
    short = [season[:3] for season in seasons]
    labels = short if len(set(short)) == len(seasons) > 4 else seasons
    for panel, year in zip(axes, values[:, variables.positions].T, strict=True):
        panel.axhline(year.mean(), color="0.6", linewidth=0.7, linestyle=":")
        panel.plot(year, marker="o" if len(seasons) <= 12 else "", markersize=4)
        panel.set_xticks(ticks, [labels[tick] for tick in ticks.tolist()])
    figure.supxlabel("Season (dotted: the year's mean)")
    return figure


def path_table(seasons: Sequence[str], first_season: int, variables: Selection, paths: Floats) -> Table:
    """From (T, n), or (R, T, n) with replications: a row for each period, counted from 1."""
    periods = paths.shape[-2]
    year = season_labels([*seasons[first_season:], *seasons[:first_season]])
    dates = [range(1, periods + 1), (year * (periods // len(year) + 1))[:periods]]
    runs = [[range(1, len(paths) + 1)]] if paths.ndim == 3 else []
    rows, levels = Combinations(*runs, dates), ("replication",) * len(runs) + ("period", "season")
    values = np.take(paths, variables.positions, axis=-1).reshape(len(rows), len(variables.names))
    return Table("paths", "Simulated paths", levels, rows, variables.names, values)


def path_plot(variables: Selection, paths: Floats) -> Plot:
    """Of (T, n), or of the first few replications of (R, T, n)."""
    return Plot("paths", "Simulated paths", partial(_draw_paths, variables.part(slice(MOST_PANELS)), paths))


def _draw_paths(variables: Selection, paths: Floats) -> "Figure":
    from periodyn.output.style import panels

    figure, axes = panels(variables.titles, "Simulated paths")
    runs = paths.reshape(-1, *paths.shape[-2:])[:5]
    for panel, position in zip(axes, variables.positions, strict=True):
        panel.plot(np.arange(1, runs.shape[1] + 1), runs[:, :, position].T, linewidth=0.9)
    figure.supxlabel("Period")
    return figure
