"""Excel workbooks, new (.xlsx) and old (.xls)."""

import io
import re
import warnings
from collections.abc import Sequence
from datetime import date, datetime

from periodyn.data.cells import Cell, Origin, Row
from periodyn.errors import DataError, UsageError, listing

XLSX_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"

_NOTES_SHEET = re.compile(r"read ?me|notes?|info|about|metadata", re.IGNORECASE)


def read_rows(name: str, content: bytes, sheet: str | int | None, area: str | None) -> tuple[Origin, list[Row]]:
    """The rows of one sheet, named or counted from 1, or of an area of it such as B2:D200."""
    read = _read_xlsx if content.startswith(XLSX_SIGNATURE) else _read_xls
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions, not values.
            title, cells = read(name, content, sheet)
    except DataError:
        raise
    except Exception as error:  # The libraries raise many kinds of error on a damaged file.
        hint = "open it in a spreadsheet program and save it again as .xlsx, without a password"
        raise Origin(name).error(None, "it cannot be read as an Excel workbook", hint) from error
    rows = [Row(number, row) for number, row in enumerate(cells, 1)]
    return Origin(f"{name}, sheet '{title}'"), _cut(rows, area) if area else rows


def _choose(name: str, titles: Sequence[str], sheet: str | int | None) -> int:
    """The sheet asked for, or the first that is not a page of notes, like that of a FRED download."""
    if sheet is None:
        return next((k for k, title in enumerate(titles) if not _NOTES_SHEET.fullmatch(title)), 0)
    for labels in ([title.casefold() for title in titles], [str(k + 1) for k in range(len(titles))]):
        if str(sheet).casefold() in labels:
            return labels.index(str(sheet).casefold())
    raise Origin(name).error(None, f"there is no sheet '{sheet}'", f"its sheets are {listing(titles)}")


def _read_xlsx(name: str, content: bytes, sheet: str | int | None) -> tuple[str, list[list[Cell]]]:
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(content), read_only=True, data_only=computed).worksheets for computed in (True, False)
    )
    chosen = _choose(name, [page.title for page in values], sheet)
    values[chosen].reset_dimensions()
    formulas[chosen].reset_dimensions()
    # A formula that was never calculated is kept as its text, so that it is refused and not taken as missing.
    return values[chosen].title, [
        [
            _cell(formula if cell.value is None and cell.data_type != "str" else cell.value)
            for cell, formula in zip(computed, written, strict=True)
        ]
        for computed, written in zip(values[chosen].rows, formulas[chosen].values, strict=True)
    ]


def _read_xls(name: str, content: bytes, sheet: str | int | None) -> tuple[str, list[list[Cell]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
    page = book.sheet_by_index(_choose(name, book.sheet_names(), sheet))
    converters = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, book.datemode),
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
        xlrd.XL_CELL_BOOLEAN: bool,
    }
    return page.name, [
        [_cell(converters[cell.ctype](cell.value) if cell.ctype in converters else cell.value) for cell in row]
        for row in page.get_rows()
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _cut(rows: list[Row], area: str) -> list[Row]:
    from openpyxl.utils import range_boundaries

    try:
        left, top, right, bottom = range_boundaries(area.upper())
    except ValueError:
        raise UsageError(f"'{area}' is not a range of cells", hint="write it as B2:D200") from None
    return [Row(number, cells[(left or 1) - 1 : right]) for number, cells in rows[(top or 1) - 1 : bottom]]
