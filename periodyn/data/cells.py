"""The records between a source and its numbers: cells as they were written, and where they came from."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeAlias

from periodyn.errors import DataError, Location, PeriodynWarning

Cell: TypeAlias = str | float | date
"""Text is stripped, and an empty cell is the empty string."""


@dataclass(frozen=True)
class Origin:
    """A source of data, as messages name it. `lines` and `separator` belong to text files."""

    name: str
    lines: Sequence[str] = ()
    separator: str = ""

    def error(self, row: int | None, message: str, hint: str = "", cell: Cell = "") -> DataError:
        """An error about one row, counted from 1 as an editor shows it, or about the whole source."""
        if row is None:
            return DataError(f"{self.name}: {message}", hint=hint)
        if not self.lines:
            return DataError(f"{self.name}, row {row}: {message}", hint=hint)
        text = self.lines[row - 1]
        column = max(text.find(str(cell)), 0) + 1
        return DataError(f"row {row}: {message}", Location(self.name, row, column, text), hint)

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.name}: {message}", PeriodynWarning, stacklevel=2)


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]


class Column(NamedTuple):
    name: str
    cells: Sequence[Cell]


class RawTable(NamedTuple):
    """Named columns of equal length, not yet read as numbers or dates."""

    origin: Origin
    columns: Sequence[Column]
    rows: Sequence[int]
    """The number of each row in the source."""
    empty_rows: Sequence[int] = ()
    """Rows inside the table whose cells are all empty. They are not among `rows`."""
    blank_lines: Sequence[int] = ()
    """Lines without anything inside a single column of text: spacing, or a missing value."""
    numbers: Sequence[int] = ()
    """A DataFrame's index, if it is of whole numbers and is not among the columns."""


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"
