"""The margins of a grid of panels, from one measurement of its texts. All lengths are in points.

matplotlib's own layouts draw a figure several times over, which is a large part of a run with many shocks.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator
from matplotlib.transforms import Bbox, offset_copy

_GAP = 5.0
_TICK = 7.0
"""A tick and the space between it and its label."""
_OVERHANG = 12.0
"""The least room for half of the last label on a horizontal axis."""
_MOST_INTERVALS = 6

Measure = Callable[[Artist], Bbox]


class _Margins(NamedTuple):
    left: float
    bottom: float
    top: float
    right: float = 0.0


def fit_margins(figure: Figure) -> None:
    renderer = RendererAgg(1, 1, figure.dpi)  # type: ignore[no-untyped-call]

    def measure(artist: Artist) -> Bbox:
        return Bbox(artist.get_window_extent(renderer).get_points() * 72 / figure.dpi)

    if not figure.axes:
        return
    outer = _figure_margins(figure, measure)
    inner = [_panel_margins(figure, panel, measure) for panel in figure.axes]
    down, across = figure.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
    width, height = 72 * figure.get_size_inches()
    left, right = (
        outer.left + max(panel.left for panel in inner[::across]),
        _GAP + max(panel.right for panel in inner),
    )
    top = outer.top + max(panel.top for panel in inner[:across])
    bottom = outer.bottom + max(panel.bottom for panel in inner[(down - 1) * across :])
    between = right - _GAP + _largest(panel.left for index, panel in enumerate(inner) if index % across)
    below = _GAP + _largest(upper.bottom + lower.top for upper, lower in zip(inner, inner[across:], strict=False))
    panel_width = (width - left - right - (across - 1) * between) / across
    panel_height = (height - bottom - top - (down - 1) * below) / down
    if min(panel_width, panel_height) > 0:
        edges = (left / width, bottom / height, 1 - right / width, 1 - top / height)
        figure.subplots_adjust(*edges, wspace=between / panel_width, hspace=below / panel_height)
    for panel in figure.axes:
        _thin_out(panel.xaxis.get_majorticklabels(), measure)


def _figure_margins(figure: Figure, measure: Measure) -> _Margins:
    """Room for the heading, the shared labels and the legend. They are told apart by their places."""
    left = top = bottom = _GAP
    width, height = 72 * figure.get_size_inches()
    for legend in figure.legends:
        bottom = measure(legend).y1 + _GAP
    for text in figure.texts:
        box = measure(text)
        if text.get_rotation():
            text.set_x(left / width)
            left += box.width + _GAP
        elif box.y0 > height / 2:
            text.set_y(1 - top / height)
            top += box.height + _GAP
        else:
            text.set_y(bottom / height)
            bottom += box.height + _GAP
    return _Margins(left, bottom, top)


def _panel_margins(figure: Figure, panel: Axes, measure: Measure) -> _Margins:
    """Also fixes the places of the panel's title and labels, which matplotlib would seek at every drawing."""
    left = _TICK + _largest(measure(label).width for label in _tick_labels(panel.yaxis))
    below = [measure(label) for label in _tick_labels(panel.xaxis)]
    bottom, overhang = _TICK + _largest(box.height for box in below), _largest(box.width / 2 for box in below)
    panel.yaxis.set_label_coords(0, 0.5, offset_copy(panel.transAxes, figure, -left - 3, 0, "points"))
    panel.xaxis.set_label_coords(0.5, 0, offset_copy(panel.transAxes, figure, 0, -bottom - 3, "points"))
    left += measure(panel.yaxis.label).width + 3 if panel.get_ylabel() else 0
    bottom += measure(panel.xaxis.label).height + 3 if panel.get_xlabel() else 0
    bottom += 2 * _GAP if panel.xaxis.get_major_formatter().get_offset() else 0
    has_multiplier = bool(panel.yaxis.get_major_formatter().get_offset())
    title = measure(panel.title)
    pad = 3 * _GAP if has_multiplier and title.width > measure(panel).width / 2 else _GAP + 1
    panel.set_title(panel.get_title(), y=1, pad=pad)
    return _Margins(max(left, overhang), bottom, max(title.height + pad, 3 * _GAP), max(_OVERHANG, overhang))


def _tick_labels(axis: Axis) -> list[Text]:
    """Those in view. Their number is fixed here, or it would change with the margins that it determines."""
    if isinstance(locator := axis.get_major_locator(), AutoLocator):
        locator.set_params(nbins=min(_MOST_INTERVALS, max(3, axis.get_tick_space())))
    low, high = sorted(axis.get_view_interval())
    labels = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return [label for place, label in labels if low <= place <= high]


def _largest(lengths: Iterable[float]) -> float:
    return max(lengths, default=0.0)


def _thin_out(labels: Sequence[Text], measure: Measure) -> None:
    """Keep every second or third label, if neighbours would touch."""
    boxes = [measure(label) for label in labels]
    crowding = _largest(
        (a.width + b.width + _GAP) / max(1.0, abs(b.x0 + b.x1 - a.x0 - a.x1)) for a, b in pairwise(boxes)
    )
    for index, label in enumerate(labels):
        label.set_visible(index % max(1, math.ceil(crowding)) == 0)
