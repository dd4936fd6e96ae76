"""The frame that figures of several kinds of response share."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from periodyn.output.style import legend_below, panels, season_line
from periodyn.runtime.arrays import Floats, Ints

_MOST_PANELS = 12
_MOST_SEASONS = 4


def responses_figure(
    heading: str,
    seasons: Sequence[str],
    titles: Sequence[str],
    paths: Floats,
    draw: Callable[[Axes, Ints, Floats, dict[str, Any]], None],
) -> Figure:
    """`paths` is (kinds, S, T, v). `draw` gets a panel, periods, paths (kinds, T) and a season's style."""
    figure, axes = panels(titles[:_MOST_PANELS], heading)
    periods = np.arange(1, paths.shape[2] + 1)
    for index, panel in enumerate(axes):
        panel.axhline(0, color="0.7", linewidth=0.7)
        for season in range(0, len(seasons), -(-len(seasons) // _MOST_SEASONS)):
            style = {"label": seasons[season], **season_line(season, len(seasons))}
            draw(panel, periods, paths[:, season, :, index], style)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.supylabel("Deviation")
    if len(seasons) > 1 and axes:
        legend_below(figure, axes[0], "Period (1 = impact), by season of impact")
    else:
        figure.supxlabel("Period (1 = impact)")
    return figure
