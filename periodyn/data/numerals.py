"""Numbers as people write them: with a decimal point or comma, grouped digits, or a mark for 'missing'."""

import math
import re
from collections.abc import Iterator

import numpy as np

from periodyn.data.cells import Cell, Column, RawTable, shown
from periodyn.runtime.arrays import Floats

_MISSING = frozenset(
    ["", ".", "..", "...", ":", "na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "nd", "null", "none"]
)
_PLAIN_SIGNS = str.maketrans("−–－＋．，\u00a0\u202f\u2009’dD", "---+.,   'ee")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\1\d{{3}})*)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.lower() in _MISSING
    return isinstance(cell, float) and math.isnan(cell)


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return number_in(cell, ".") is not None or number_in(cell, ",") is not None


def number_in(cell: Cell, decimal: str) -> float | None:
    """The cell's value under this decimal mark, or None if it is no number."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) and not math.isnan(cell) else None
    text = cell.translate(_PLAIN_SIGNS)
    match = _NUMBER[decimal].fullmatch(text)
    if match is None:
        return None
    return float((text.replace(match[1], "") if match[1] else text).replace(",", "."))


def decimal_mark(table: RawTable, used: list[Column]) -> str:
    """The table's decimal mark, shown by the first number that reads only one way, such as 0,5 or 1.25."""
    doubtful = None
    for row, column, cell in _marked_cells(table, used):
        as_point, as_comma = number_in(cell, "."), number_in(cell, ",")
        if (as_point is None) != (as_comma is None):
            return "," if as_point is None else "."
        # 1.234 is taken at its word, except between semicolons, where it often means 1234.
        is_suspect = "," in cell or table.origin.separator == ";"
        if as_point != as_comma and is_suspect and any(column is other for other in used):
            doubtful = doubtful or table.origin.error(
                row,
                f"{shown(cell)} in column '{column.name}' may be {as_point:.15g} or {as_comma:.15g}",
                "state the decimal mark ('.' or ',') with the option decimal, or write one more decimal",
                cell,
            )
    if doubtful:
        raise doubtful
    return "."


def _marked_cells(table: RawTable, first: list[Column]) -> Iterator[tuple[int, Column, str]]:
    for column in [*first, *table.columns]:
        for row, cell in zip(table.rows, column.cells, strict=True):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                yield row, column, cell


def column_values(table: RawTable, column: Column, decimal: str) -> Floats:
    """The column's numbers, with NaN where they are missing."""
    values = np.full(len(table.rows), np.nan)
    for position, cell in enumerate(column.cells):
        value = number_in(cell, decimal)
        if value is not None and math.isfinite(value):
            values[position] = value
        elif not is_missing(cell):
            hint = "write a plain number, or leave the cell empty if the value is missing"
            if value is None and is_number(cell):
                hint = f"the table's decimal mark is '{decimal}': use it in every cell"
            problem = "is not a number" if value is None else "is not a finite number"
            raise table.origin.error(
                table.rows[position], f"{shown(cell)} in column '{column.name}' {problem}", hint, cell
            )
    return values
