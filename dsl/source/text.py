"""Text after macro expansion, with the way back to the places where it was written."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from periodyn.errors import Location


class OriginalFile:
    """One file's clean text, before macro expansion."""

    __slots__ = ("_line_starts", "_lines", "name", "text")

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._lines = text.split("\n")
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]

    def locate(self, offset: int, via: tuple[str, ...] = ()) -> Location:
        line = bisect_right(self._line_starts, offset)
        return Location(self.name, line, offset - self._line_starts[line - 1] + 1, self._lines[line - 1], via)


class Origin(NamedTuple):
    """Where a piece of expanded text comes from."""

    file: OriginalFile
    offset: int
    copied: bool
    """False for the value of an @{...}, all of which is located at the @."""
    via: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SourceText:
    text: str = field(repr=False)
    file: str
    folder: Path | None
    """Where included files and MATLAB files are looked for; None for text that has no folder."""
    starts: Sequence[int] = field(repr=False)
    """The offset in `text` at which each of `origins` starts. The first is 0."""
    origins: Sequence[Origin] = field(repr=False)
    warnings: tuple[str, ...] = ()
    echoes: tuple[str, ...] = ()
    """What @#echo and @#echomacrovars print."""

    @classmethod
    def plain(cls, text: str, file: str, folder: Path | None = None) -> "SourceText":
        """Clean text as it stands, without macro expansion."""
        return cls(text, file, folder, (0,), (Origin(OriginalFile(file, text), 0, True, ()),))

    def locate(self, offset: int) -> Location:
        """The place in the original files of the character at `offset` in `text`."""
        piece = bisect_right(self.starts, offset) - 1
        file, start, copied, via = self.origins[piece]
        return file.locate(start + offset - self.starts[piece] if copied else start, via)
