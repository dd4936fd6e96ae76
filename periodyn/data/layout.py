"""Find the table among the rows of a file or sheet: its header, and its body without titles and notes."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby

from periodyn.data.cells import Cell, Column, Origin, RawTable, Row, shown
from periodyn.data.numerals import is_missing, is_number
from periodyn.data.timing import is_date, is_time_heading
from periodyn.errors import counted

_CODE_ROWS = {"factors", "transform", "transform:"}  # FRED-QD and FRED-MD put these under the header.
_HEADER_HINT = "the row above the numbers must name each column"


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell)


def is_text(cell: Cell) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_text_row(cells: Sequence[Cell]) -> bool:
    return not any(map(is_value, cells)) and any(map(is_text, cells))


def holds_words(column: Column) -> bool:
    """Whether a column is one of labels or notes, such as a country, and not a damaged series."""
    has_numbers = any(is_number(cell) or str(cell).lstrip("+-(−$€£")[:1].isdigit() for cell in column.cells)
    return not has_numbers and any(map(is_text, column.cells))


def name_of(table: RawTable, column: Column) -> str:
    if not column.name:
        raise table.origin.error(None, f"column {table.columns.index(column) + 1} has no name", _HEADER_HINT)
    return column.name


def find_table(origin: Origin, rows: Sequence[Row], expected: Collection[str]) -> RawTable:
    """The table in these rows. `expected` are names that its header is likely to hold."""
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not filled:
        raise origin.error(None, "there is nothing in it")
    header = _find_header(origin, filled, {name.casefold() for name in expected})
    names = [_name(cell) for cell in header.cells]
    body = _without_notes([row for row in filled if row.number > header.number], names)
    if not body:
        raise origin.error(header.number, "there are no rows of data below the header")
    for row in body:
        _check_width(origin, row, names)
    columns = [
        Column(name, [row.cells[k] if k < len(row.cells) else "" for row in body]) for k, name in enumerate(names)
    ]
    columns = [column for column in columns if column.name or any(cell != "" for cell in column.cells)]
    inside = [row for row in rows if header.number < row.number < body[-1].number]
    empty = [row for row in inside if all(cell == "" for cell in row.cells)]
    return RawTable(
        origin,
        columns,
        [row.number for row in body],
        empty_rows=[row.number for row in empty if row.cells or not origin.lines],
        blank_lines=[row.number for row in empty if not row.cells and origin.lines and len(columns) == 1],
    )


def _name(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return " ".join(text.removeprefix("#").split())


def _find_header(origin: Origin, rows: Sequence[Row], expected: set[str]) -> Row:
    """Of the rows of text above the longest run of data, the one that best names its columns."""
    runs = [list(run) for is_words, run in groupby(rows, lambda row: is_text_row(row.cells)) if not is_words]
    data = max(reversed(runs), key=len, default=rows[-1:])
    used = {k for row in data[-20:] for k, cell in enumerate(row.cells) if cell != ""}

    def merit(row: Row) -> tuple[int, int, bool]:
        names = {k: _name(cell).casefold() for k, cell in enumerate(row.cells) if is_text(cell)}
        covering = {name for k, name in names.items() if k in used}
        return len(expected & {*names.values()}), len(covering), any(map(is_time_heading, covering))

    above = [row for row in rows if row.number <= data[0].number]
    candidates = [row for row in above if sum(map(is_text, row.cells)) > sum(map(is_value, row.cells))]
    if not candidates:
        raise origin.error(data[0].number, "the table has no header", _HEADER_HINT)
    best = max(map(merit, candidates))
    tied = [row for row in candidates if merit(row) == best]
    # An empty row sets a title apart from the table.
    attached = [row for row in tied if data[0].number - row.number == len(above) - 1 - above.index(row)]
    header, *rivals = tied if best[0] else attached or tied
    if rivals and not best[0]:
        message = f"this row or row {header.number} could be the header"
        raise origin.error(rivals[0].number, message, "keep one row of names, with only numbers below it")
    for row in above[: above.index(header)]:
        if sum(map(is_value, row.cells)) >= len(used) and not any(map(is_text, row.cells)):
            raise origin.error(row.number, f"numbers above the header in row {header.number}", _HEADER_HINT)
    return header


def _without_notes(body: list[Row], names: Sequence[str]) -> list[Row]:
    """Drop comments, footnotes, and rows of units or codes above dated rows, where no period can be lost."""
    body = [row for row in body if not str(row.cells[0]).startswith(("# ", "//", "```"))]
    if sum(map(bool, names)) > 1:
        while body and _is_footnote(body[-1].cells):
            body.pop()
    for position, row in enumerate(body):
        if not is_text_row(row.cells) and str(row.cells[0]).lower() not in _CODE_ROWS:
            is_dated = any(map(is_date, row.cells)) or any(map(is_time_heading, names))
            return body[position:] if is_dated else body
    return body


def _is_footnote(cells: Sequence[Cell]) -> bool:
    """Text alone in its row, unless it is a damaged value such as 5x or #VALUE!."""
    is_damaged = re.fullmatch(r"[-+\d#]\S*", str(cells[0]))
    return is_text(cells[0]) and not is_damaged and all(cell == "" for cell in cells[1:])


def _check_width(origin: Origin, row: Row, names: Sequence[str]) -> None:
    for cell in row.cells[len(names) :]:
        if cell != "":
            hint = f"{_HEADER_HINT}, and a number with a comma in it needs quotes"
            raise origin.error(row.number, f"{shown(cell)} lies beyond the last named column", hint, cell)
    if origin.lines and any(names[len(row.cells) :]):
        message = f"{counted(len(row.cells), 'field')}, but the header has {len(names)}"
        raise origin.error(row.number, message, "keep the separators around a missing value")
