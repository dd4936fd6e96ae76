"""Numbers as a person reads them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from periodyn.output.records import Table

ABSENT = "n/a"
_DIGITS = 5
_DUST = 1e-13


def _number_text(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else str(value)
    if abs(value) < _DUST:
        return "0"
    if abs(value) >= 1e9 or abs(value) < 1e-5:
        return f"{value:.3g}"
    return f"{value:.{decimals}f}"


def _cell_text(value: object) -> str:
    if isinstance(value, float | np.floating):
        size = math.floor(math.log10(abs(float(value)))) if math.isfinite(value) and value else 0
        return _number_text(float(value), min(7, max(0, _DIGITS - 1 - max(size, -3))))
    return "" if value is None else str(value)


def cell_texts(table: Table, rows: int | None = None, columns: int | None = None) -> list[list[str]]:
    """The first rows and columns of a table, to about five digits."""
    if table.decimals is None:
        return [[_cell_text(value) for value in row] for row in table.values[:rows, :columns]]
    return [
        [ABSENT if np.isnan(value) else f"{round(value, table.decimals) + 0.0:.{table.decimals}f}" for value in row]
        for row in table.values[:rows, :columns]
    ]


def zeros_sentence(table: Table) -> str:
    """What to say in place of a table of nothing but zeros, such as a linear model's steady state."""
    is_zero = table.values.dtype.kind == "f" and table.values.size > 1 and (np.abs(table.values) < _DUST).all()
    return f"{table.title}: all zero." if is_zero else ""


def fitting(widths: Sequence[int], room: int) -> Iterator[slice]:
    """Runs of columns that fit side by side."""
    start = 0
    for end in range(1, len(widths) + 1):
        if end == len(widths) or sum(widths[start : end + 1]) > room:
            yield slice(start, end)
            start = end
