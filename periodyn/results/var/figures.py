"""The responses of a VAR by season of impact, with bands, and beside those of a model."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from periodyn.output.records import Plot
from periodyn.results.responses import draw_responses
from periodyn.results.var.responses import Experiment
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COVERAGES = (0.8, 0.95)
_MOST_ACROSS = 6


def overview_plot(experiment: Experiment) -> Plot:
    """The seasons laid over one another, as a model's responses are drawn."""
    var = experiment.var
    draw = partial(draw_responses, experiment.title, var.seasons, var.data.names, experiment.paths)
    return Plot("irf", experiment.title, draw)


def responses_plot(
    experiment: Experiment,
    variables: Sequence[int],
    seasons: Sequence[int],
    coverages: Sequence[float] = COVERAGES,
    model: Mapping[int, Floats] | None = None,
    name: str = "bands",
) -> Plot:
    """A row for each variable and a column for each season. `model` has (S, T) for some variables."""
    draw = partial(_draw, experiment, variables, seasons, sorted(coverages, reverse=True), model or {})
    return Plot(name, experiment.title, draw)


def _draw(
    experiment: Experiment,
    variables: Sequence[int],
    seasons: Sequence[int],
    coverages: Sequence[float],
    model: Mapping[int, Floats],
) -> "Figure":
    from matplotlib.ticker import MaxNLocator

    from periodyn.output.style import legend_below, panels

    var = experiment.var
    bands = {coverage: experiment.band(coverage) for coverage in coverages if experiment.draws}
    cells = [(variable, season) for variable in variables for season in seasons]
    across = len(seasons) if len(seasons) <= _MOST_ACROSS else 4
    titles = [_title(var.data.names[variable], var.seasons, season) for variable, season in cells]
    figure, axes = panels(titles, experiment.title, across if len(seasons) > 1 else 0)
    for index, (panel, (variable, season)) in enumerate(zip(axes, cells, strict=True)):
        _draw_panel(panel, experiment, bands, model.get(variable), variable, season)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))
        if season != seasons[0]:
            panel.sharey(axes[index - 1])
            panel.autoscale(axis="y")
        else:
            panel.set_ylabel("Percent" if var.data.names[variable] in var.logged else "Own units")
        if index >= len(cells) - panel.get_gridspec().ncols:  # type: ignore[union-attr]
            panel.set_xlabel("Period (1 = impact)")
    legend_below(figure, max(axes, key=lambda panel: len(panel.lines)))
    return figure


def _title(name: str, seasons: Sequence[str], season: int) -> str:
    if len(seasons) == 1:
        return name
    prefix = {4: "Q", 12: "month "}.get(len(seasons), "season ") if seasons[season].isdecimal() else ""
    return f"{name}, shock in {prefix}{seasons[season]}"


def _draw_panel(
    panel: "Axes",
    experiment: Experiment,
    bands: Mapping[float, Floats],
    model: Floats | None,
    variable: int,
    season: int,
) -> None:
    from periodyn.output.style import COLOURS

    periods = np.arange(1, experiment.impulse.periods + 1)
    panel.axhline(0, color="0.7", linewidth=0.7)
    panel.plot(periods, experiment.paths[season, :, variable], color=COLOURS[0], label="VAR")
    for depth, (coverage, band) in enumerate(bands.items()):
        shade: dict[str, Any] = {"color": COLOURS[0], "alpha": 0.12 + 0.1 * min(depth, 3), "linewidth": 0}
        panel.fill_between(periods, *band[:, season, :, variable], label=f"{100 * coverage:g}% band", **shade)
    if len(experiment.var.seasons) > 1:
        line = experiment.common[:, variable]
        panel.plot(periods, line, color="0.25", linestyle=":", linewidth=1.1, label="VAR without seasons")
    if model is not None:
        path = model[season, : len(periods)]
        panel.plot(periods[: len(path)], path, color=COLOURS[2], linestyle="--", label="Model")
