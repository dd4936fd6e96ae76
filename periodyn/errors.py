"""The errors of every layer. This is the one module that dsl, compiler and runtime all import."""

from collections.abc import Iterable
from typing import NamedTuple

_WIDEST_EXCERPT = 110


class Location(NamedTuple):
    """A place in a file as its author wrote it. Lines and columns count from 1."""

    file: str
    line: int
    column: int = 1
    text: str = ""
    via: tuple[str, ...] = ()
    """The includes and macro loops that led here, innermost first."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    @property
    def file_and_line(self) -> str:
        return f"{self.file}:{self.line}"

    def excerpt(self) -> list[str]:
        """The line, cut to a readable width, with a caret under the column."""
        if not self.text.strip():
            return list(self.via)
        start = max(0, min(self.column - _WIDEST_EXCERPT // 2, len(self.text) - _WIDEST_EXCERPT))
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + _WIDEST_EXCERPT])
        return [shown.rstrip(), " " * (self.column - 1 - start) + "^", *self.via]


class PeriodynError(Exception):
    """A problem that the user can fix: what it is, where it is, and what to try."""

    def __init__(self, message: str, location: Location | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.location = location
        self.hint = hint

    def __str__(self) -> str:
        headline, *details = self.message.splitlines() or [""]
        lines = [f"{self.location}: error: {headline}" if self.location else f"error: {headline}"]
        if self.location:
            lines += [f"    {line}" for line in self.location.excerpt()]
        lines += [f"  {line}" for line in details]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return str(self).splitlines()


class ModelError(PeriodynError):
    """The model file is wrong, or asks for something that periodyn does not do."""


class DataError(PeriodynError):
    """A data file or table is wrong or ambiguous."""


class UsageError(PeriodynError):
    """A function or the command line was called with a wrong argument."""


class SolveError(PeriodynError):
    """The numbers admit no result. `reason` names the kind of failure in a few fixed words."""

    def __init__(self, message: str, location: Location | None = None, hint: str = "", reason: str = "failed") -> None:
        super().__init__(message, location, hint)
        self.reason = reason


class PeriodynWarning(UserWarning):
    """Something that the user should know about a result that is still right."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint that names the known word nearest to a misspelt one, or nothing if none is near."""
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.6)
    return f"did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""


def listing(words: Iterable[object], most: int = 8) -> str:
    """Words as running text: 'a, b and c', or 'a, b and 40 more'."""
    shown = [str(word) for word in words]
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    """'1 equation' or '3 equations'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
