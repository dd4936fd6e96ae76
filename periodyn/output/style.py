"""The one look of every figure: fit for print, and safe for colour-blind readers."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from periodyn.output.margins import fit_margins
from periodyn.output.records import Plot

COLOURS = ("#0072B2", "#009E73", "#D55E00", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
"""Okabe and Ito's palette."""

_DASHES = ("-", "--", "-.", ":")
_DARK_PART = 0.85
"""Of a colour map whose end is too pale for a thin line."""
_SETTINGS: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "font.size": 8.5,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "figure.titlesize": 11,
    "figure.labelsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "text.parse_math": False,
    "savefig.dpi": 150,
    "pdf.fonttype": 42,
    "svg.hashsalt": "periodyn",
}
_NO_DATES: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class NotebookFigure(Figure):
    """Shows itself in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=110)


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def drawn(plot: Plot) -> Figure:
    with styled():
        figure = plot.draw()
        fit_margins(figure)
    return figure


def figure_bytes(figure: Figure, file_format: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    with styled():
        figure.savefig(buffer, format=file_format, metadata=_NO_DATES.get(file_format), **options)
    return buffer.getvalue()


def panels(titles: Sequence[str], heading: str = "", across: int = 0) -> tuple[Figure, list[Axes]]:
    """A grid with one titled panel for each title, near to square unless `across` is given."""
    count = max(1, len(titles))
    across = across or min(4, count if count <= 3 else math.ceil(math.sqrt(count)))
    down = math.ceil(count / across)
    size = (max(5.0, 2.5 * across + 0.3), (2.6 if count == 1 else 1.9) * down + 1.0)
    figure = NotebookFigure(figsize=size)
    axes = [figure.add_subplot(down, across, index + 1) for index in range(len(titles))]
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(textwrap.fill(title, 30 if across > 1 else 60, max_lines=2))
    if heading:
        figure.suptitle(textwrap.fill(heading, int(11 * size[0]), max_lines=2))
    return figure, axes


def season_line(season: int, seasons: int) -> dict[str, Any]:
    """Keywords for one season's line. A few seasons also differ in dashes, for print in black and white."""
    if seasons <= len(COLOURS):
        return {"color": COLOURS[season], "linestyle": _DASHES[season % len(_DASHES)]}
    return {"color": matplotlib.colormaps["viridis"](_DARK_PART * season / (seasons - 1)), "linewidth": 1.0}


def legend_below(figure: Figure, panel: Axes, title: str = "") -> None:
    """One legend for the figure, from a panel's labelled lines; of very many lines, a dozen."""
    handles, labels = panel.get_legend_handles_labels()
    step = math.ceil(len(labels) / 12) or 1
    widest = 0.075 * max(map(len, labels), default=0) + 0.55  # in inches, with the sample of the line
    across = min(6, max(1, int(figure.get_figwidth() / widest)))
    figure.legend(handles[::step], labels[::step], loc="lower center", ncols=across, title=title or None)
