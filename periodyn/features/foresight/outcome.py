"""A perfect-foresight path as sentences, tables and plots."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.errors import counted
from periodyn.features.foresight.solving import Foresight
from periodyn.output.records import Outcome, Plot, Table, by_name
from periodyn.results.levels import MOST_PANELS, has_cycle, path_table
from periodyn.results.selection import Selection
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLE = "Perfect-foresight paths"
_FIRST_PERIODS_SHOWN = 5
_VISIBLE_GAP = 0.005
_FEWEST_PERIODS_DRAWN = 20


def foresight_outcome(result: Foresight, variables: Selection) -> Outcome:
    solved, first = result.solved, result.scenario.first_season
    start = f", from season {result.seasons[first]}" if len(result.seasons) > 1 else ""
    stages = f" and {counted(solved.stages, 'stage')} of continuation" if solved.stages else ""
    summary = (
        f"Solved {counted(len(result.paths), 'period')} under perfect foresight{start}, "
        f"in {counted(solved.iterations, 'iteration')}{stages}. Largest residual: {solved.residual:.1g}."
    )
    table = foresight_table(result, variables)
    data = {"first_season": first + 1, "residual": solved.residual, "paths": by_name(variables.names, result.paths)}
    return Outcome((summary,), (_digest(table),), (table,), (foresight_plot(result, variables),), data)


def foresight_table(result: Foresight, variables: Selection) -> Table:
    return replace(path_table(result.seasons, result.scenario.first_season, variables, result.paths), title=_TITLE)


def foresight_plot(result: Foresight, variables: Selection) -> Plot:
    """The first variables that move, until all are close to the steady state.

    A seasonal cycle would hide the transition, so there the gaps from that cycle are drawn.
    """
    paths, resting = result.paths[:, variables.positions], result.terminal_paths[:, variables.positions]
    gaps = np.nan_to_num(np.abs(paths - resting))
    moves = gaps.max(axis=0) > 1e-10 * (1 + np.abs(resting).max(axis=0))
    shown = np.flatnonzero(moves if moves.any() else ~moves)[:MOST_PANELS]
    visible = np.flatnonzero((gaps > _VISIBLE_GAP * gaps.max(axis=0))[:, shown].any(axis=1))
    periods = max(_FEWEST_PERIODS_DRAWN, visible.max(initial=0) + 1)
    paths, resting, title = paths[:periods, shown], resting[:periods, shown], _TITLE
    if result.ends_at_rest and has_cycle(resting):
        paths, resting, title = paths - resting, 0 * resting, f"{_TITLE}, less the seasonal steady state"
    titles = variables.part(shown).titles
    return Plot("paths", title, partial(draw_paths, title, titles, paths, resting if result.ends_at_rest else None))


def draw_paths(title: str, titles: tuple[str, ...], paths: Floats, resting: Floats | None = None) -> "Figure":
    """A panel for each column of `paths` (T, columns)."""
    from matplotlib.ticker import MaxNLocator

    from periodyn.output.style import panels

    figure, axes = panels(titles, title)
    periods = np.arange(1, len(paths) + 1)
    for column, panel in enumerate(axes):
        if resting is not None:
            panel.plot(periods, resting[:, column], color="0.5", linewidth=0.8, linestyle=":")
        panel.plot(periods, paths[:, column], marker="o" if len(paths) == 1 else "")
        panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    figure.supxlabel("Period" if resting is None else "Period (dotted: the terminal steady state)")
    return figure


def _digest(table: Table) -> Table:
    periods = len(table.rows)
    shown = sorted({*range(1, min(periods, _FIRST_PERIODS_SHOWN) + 1), periods})
    rows: list[tuple[str | int, ...]] = [(name,) for name in table.columns]
    values = table.values[np.array(shown) - 1].T
    return Table("paths", "Levels, by period", ("variable",), rows, shown, values)
