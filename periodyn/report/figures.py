"""The figures of a run, each drawn once for both its file and the report."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from periodyn.output.folder import prefixed
from periodyn.output.progress import progress_bar
from periodyn.output.records import Outcome

_MOST_BYTES_IN_PAGE = 4_000_000


class Picture(NamedTuple):
    outcome: int
    """The position of its command's outcome."""
    title: str
    file: str
    content: bytes
    image: bytes | None
    """PNG or SVG for the page, or None if the page has it already or has no room for it."""


def pictures_of(outcomes: Sequence[Outcome], figure_format: str) -> list[Picture]:
    """A PDF cannot be shown in a page, so its figure is also saved as a PNG."""
    plots = [(at, prefix, plot) for at, (prefix, outcome) in enumerate(prefixed(outcomes)) for plot in outcome.plots]
    if figure_format == "none" or not plots:
        return []
    pictures: list[Picture] = []
    uses: Counter[str] = Counter()
    with progress_bar("Drawing figures") as progress:
        progress(0, len(plots))
        from periodyn.output.style import drawn, figure_bytes

        for position, prefix, plot in plots:
            figure, name = drawn(plot), _unique(f"{prefix}{plot.name}.{figure_format}", uses)
            content = figure_bytes(figure, figure_format)
            image = figure_bytes(figure, "png") if figure_format == "pdf" else content
            pictures.append(Picture(position, plot.title, name, content, image))
            progress(len(pictures), len(plots))
    return _within_budget(pictures)


def _unique(name: str, uses: Counter[str]) -> str:
    """The second figure for a shock e has the name of the first for a shock e_2, and Windows ignores case."""
    uses[name.casefold()] += 1
    stem, _, suffix = name.rpartition(".")
    return name if uses[name.casefold()] == 1 else f"{stem}-{uses[name.casefold()]}.{suffix}"


def _within_budget(pictures: list[Picture]) -> list[Picture]:
    """Of figures that share a title, as one shock's responses do, the first are served first."""
    seen: Counter[tuple[int, str]] = Counter()
    pages = []
    for picture in pictures:
        pages.append(seen[picture.outcome, picture.title])
        seen[picture.outcome, picture.title] += 1
    kept, room = list(pictures), _MOST_BYTES_IN_PAGE
    shown: set[bytes] = set()
    for index in sorted(range(len(pictures)), key=pages.__getitem__):
        image = pictures[index].image or b""
        if image in shown or len(image) > room:
            kept[index] = pictures[index]._replace(image=None)
        else:
            shown.add(image)
            room -= len(image)
    return kept
