"""The determinacy map of a sweep, and its outputs against the parameters."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from periodyn.features.sweeps.points import Point, Value
from periodyn.features.sweeps.solving import DETERMINATE, Row
from periodyn.features.sweeps.tables import output_columns
from periodyn.output.records import Plot
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PARAMETERS = 4
_MOST_OUTPUTS = 6
_LOOKS = {
    DETERMINATE: ("#A6CEE3", "o"),
    "indeterminate": ("#E69F00", "^"),
    "no stable solution": ("#9E2A00", "X"),
    "no steady state": ("#444444", "s"),
}
_OTHER_LOOKS = (("#CC79A7", "D"), ("#009E73", "v"), ("#999999", "P"), ("#0072B2", "*"))
"""Light, middle and dark shades, which also differ in black and white."""


def map_plot(points: Sequence[Point], rows: Sequence[Row]) -> Plot:
    statuses = np.array([row.status for row in rows])
    return Plot("determinacy", "Determinacy", partial(_draw_map, _varied(points), statuses))


def outputs_plot(points: Sequence[Point], rows: Sequence[Row]) -> Plot:
    return Plot("outputs", "Outputs", partial(_draw_outputs, _varied(points), output_columns(rows), None))


def sensitivity_plot(cases: Sequence[tuple[str, Value | None, Point]], rows: Sequence[Row]) -> Plot:
    labels = dict.fromkeys(label for label, value, _ in cases if isinstance(value, float))
    parameters = {
        name: np.array([value if label == name and isinstance(value, float) else np.nan for label, value, _ in cases])
        for name in list(labels)[:_MOST_PARAMETERS]
    }
    draw = partial(_draw_outputs, parameters, output_columns(rows), rows[0].values)
    return Plot("sensitivity", "Sensitivity", draw)


def _varied(points: Sequence[Point]) -> dict[str, Floats]:
    """The first parameters that vary. One that is given as whole years is shown by the year's rank."""
    columns = {}
    for name in points[0]:
        values = [point[name] for point in points]
        ranks = {value: rank for rank, value in enumerate(dict.fromkeys(values), 1)}
        if all(isinstance(value, float) for value in ranks):
            columns[name] = np.array(values)
        else:
            columns[f"{name} (number in its list)"] = np.array([ranks[value] for value in values], dtype=float)
    varied = [name for name, values in columns.items() if (values != values[0]).any()] or [*columns][:1]
    return {name: columns[name] for name in varied[:_MOST_PARAMETERS]}


def _draw_map(parameters: Mapping[str, Floats], statuses: "np.ndarray") -> "Figure":
    from periodyn.output.style import legend_below, panels

    pairs = list(combinations(parameters, 2))
    figure, axes = panels([""] * max(1, len(pairs)), "Determinacy", across=min(3, len(pairs)))
    others = sorted(set(statuses) - set(_LOOKS))
    looks = _LOOKS | {status: _OTHER_LOOKS[k % len(_OTHER_LOOKS)] for k, status in enumerate(others)}
    looks = {status: look for status, look in looks.items() if status in statuses}
    if not pairs:
        ((name, values),) = parameters.items()
        for level, (status, (colour, marker)) in enumerate(looks.items()):
            shown = values[statuses == status]
            axes[0].scatter(shown, np.full(len(shown), level), c=colour, marker=marker)
        axes[0].set(xlabel=name, yticks=range(len(looks)), yticklabels=[*looks], ylim=(-0.7, len(looks) - 0.3))
        return figure
    for panel, (across, up) in zip(axes, pairs, strict=True):
        _draw_pair(panel, parameters[across], parameters[up], statuses, looks)
        panel.set(xlabel=across, ylabel=up)
    legend_below(figure, axes[0])
    return figure


def _draw_pair(
    panel: "Axes", x: Floats, y: Floats, statuses: "np.ndarray", looks: Mapping[str, tuple[str, str]]
) -> None:
    """Cells for a full grid of two parameters, and otherwise a mark for each point."""
    from matplotlib.colors import to_rgb

    (xs, columns), (ys, lines) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    is_grid = len(xs) * len(ys) == len(x) == len({*zip(columns, lines, strict=True)})
    if is_grid:
        cells = np.empty((len(ys), len(xs), 3))
        cells[lines, columns] = [to_rgb(looks[status][0]) for status in statuses]
        panel.pcolormesh(xs, ys, cells, shading="nearest", rasterized=True)
    size = float(np.clip(4000 / len(x), 2, 25))
    for status, (colour, marker) in looks.items():
        panel.scatter([], [], c=colour, marker="s" if is_grid else marker, label=status)
        if not is_grid:
            shown = statuses == status
            panel.scatter(x[shown], y[shown], size, colour, marker=marker, linewidths=0, rasterized=True)


def _draw_outputs(
    parameters: Mapping[str, Floats], outputs: Mapping[str, Floats], baseline: Mapping[str, float] | None
) -> "Figure":
    """Lines where one parameter moves at a time, broken at points that fail; otherwise clouds."""
    from periodyn.output.style import panels

    cells = [(label, name) for label in list(outputs)[:_MOST_OUTPUTS] for name in parameters]
    heading = "Outputs" if baseline is None else "Sensitivity (dotted: the baseline)"
    figure, axes = panels([label for label, _ in cells], heading, len(parameters) * (len(parameters) > 1))
    line = "-" if baseline is not None or len(parameters) == 1 else ""
    for panel, (label, name) in zip(axes, cells, strict=True):
        order = np.argsort(parameters[name])
        panel.plot(parameters[name][order], outputs[label][order], linestyle=line, marker="o", markersize=2.5)
        if baseline and label in baseline:
            panel.axhline(baseline[label], color="0.5", linewidth=0.8, linestyle=":")
        panel.set_xlabel(name)
    return figure
