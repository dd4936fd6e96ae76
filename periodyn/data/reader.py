"""The stages of reading data: source, table, dates, numbers."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from periodyn.api.arguments import names_of
from periodyn.data import delimited, sheets
from periodyn.data.cells import Column, Origin, RawTable
from periodyn.data.dataset import Dataset
from periodyn.data.layout import find_table, holds_words, name_of
from periodyn.data.numerals import column_values, decimal_mark
from periodyn.data.spellings import DAY_FIRST, MONTH_FIRST
from periodyn.data.timing import Timing, find_timing
from periodyn.errors import DataError, UsageError, listing, suggestion

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series[Any] | Mapping[str, Any]"

_EXTENSIONS = (".m", ".mat", ".csv", ".xlsx", ".xls")


def read_data(
    source: Source,
    *,
    columns: Sequence[str] | None = None,
    start: object = None,
    end: object = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "pd.DataFrame":
    """Read series from a CSV, Excel, .mat or .m file or a DataFrame, oldest first and indexed by date.

    Args:
        source: The path of a file, or a DataFrame with its dates in the index or in columns.
        columns: The series to keep, in this order and spelling. Letter case need not match.
        start: The first period to keep, such as "1965Q1"; without dates, the number of an observation.
        end: The last period to keep.
        sheet: The name of an Excel sheet, or its number from 1.
        cells: The part of the sheet that holds the table, such as "B2:D200".
        date_order: "day-first" or "month-first", where dates such as 01/02/1990 read both ways.
        decimal: "." or ",", where numbers such as 1,234 read both ways.
        encoding: That of a text file which is neither Unicode nor Windows Western.

    Raises:
        DataError: The table is damaged or ambiguous. The message names the row.
    """
    return read_dataset(
        source,
        columns=columns,
        start=start,
        end=end,
        sheet=sheet,
        cells=cells,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
    ).frame()


def read_dataset(
    source: Source,
    *,
    columns: Sequence[str] | None = None,
    start: object = None,
    end: object = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Dataset:
    """`read_data`, as a record that knows its seasons and its rows in the source."""
    if date_order not in (None, DAY_FIRST, MONTH_FIRST):
        raise UsageError(f"the date order must be '{DAY_FIRST}' or '{MONTH_FIRST}', not '{date_order}'")
    if decimal not in (None, ".", ","):
        raise UsageError(f"the decimal mark must be '.' or ',', not '{decimal}'")
    names = [] if columns is None else list(names_of("columns", columns))
    table = read_table(source, names, sheet=sheet, cells=cells, encoding=encoding)
    timing = find_timing(table, names, date_order)
    series = [column for column in table.columns if column not in timing.columns]
    names = names or _names_of_numbers(table, series)
    chosen = {name: find_column(table, series, name, names) for name in names}
    if len(chosen) < len(names):
        raise UsageError(f"the column '{max(names, key=names.count)}' is asked for twice")
    dataset = assemble(table, timing, chosen, decimal)
    if not timing.places_rows:
        _check_empty_rows(table)
    return dataset.between(start, end)


def _check_empty_rows(table: RawTable) -> None:
    """Without dates, only its place gives a row its period and season."""
    if table.blank_lines:
        raise table.origin.error(
            table.blank_lines[0],
            "an empty line in a single column without dates may be a missing value",
            "write NaN in it if it is a period, and otherwise remove it",
        )
    if table.empty_rows:
        table.origin.warn(
            f"empty rows ({listing(map(str, table.empty_rows))}) were read as periods with missing values; "
            "remove those that are not periods"
        )


def find_data_file(name: str, folder: Path) -> Path:
    """The file that a model's `datafile` names: its extension may be left out, as in Dynare."""
    path = folder / name
    if path.is_file():
        return path
    found = [other for extension in _EXTENSIONS if (other := Path(f"{path}{extension}")).is_file()]
    if len(found) > 1:
        choices = listing(other.name for other in found)
        raise DataError(f"'{name}' may mean {choices}", hint="give the name in quotes, with its extension")
    return found[0] if found else path


def read_table(
    source: Source,
    expected: Collection[str],
    *,
    sheet: str | int | None = None,
    cells: str | None = None,
    encoding: str | None = None,
) -> RawTable:
    """The named columns of any source. A file's content tells its kind, since extensions often mislead."""
    content = _read_file(Path(source)) if isinstance(source, str | os.PathLike) else b""
    if content.startswith((sheets.XLSX_SIGNATURE, sheets.XLS_SIGNATURE)):
        return find_table(*sheets.read_rows(str(source), content, sheet, cells), expected)
    if sheet is not None or cells is not None:
        raise UsageError("a sheet or a range of cells was given, but the data are not an Excel workbook")
    if not isinstance(source, str | os.PathLike):
        from periodyn.data.frames import read_frame

        return read_frame(source)
    name, extension = os.fspath(source), Path(source).suffix.lower()
    if extension in (".m", ".mat"):
        from periodyn.data.matlab import read_m, read_mat

        return read_m(name, content, encoding, expected) if extension == ".m" else read_mat(name, expected)
    return find_table(*delimited.read_rows(name, content, encoding), expected)


def find_column(table: RawTable, series: Sequence[Column], name: str, others: Collection[str]) -> Column:
    """The column of this name, or the one that differs only in case and is not one of the `others`."""
    found = [column for column in series if column.name == name] or [
        column for column in series if column.name.casefold() == name.casefold() and column.name not in others
    ]
    if len(found) > 1:
        raise table.origin.error(None, f"{len(found)} columns are called '{name}'", "rename or remove one")
    if not found:
        present = [column.name for column in series if column.name]
        hint = suggestion(name, set(present) - set(others)) or f"its series are {listing(present, 20) or 'none'}"
        raise table.origin.error(None, f"there is no column '{name}'", hint)
    return found[0]


def assemble(table: RawTable, timing: Timing, chosen: Mapping[str, Column], decimal: str | None) -> Dataset:
    """The chosen columns as numbers, oldest row first."""
    decimal = decimal or decimal_mark(table, list(chosen.values()))
    values = np.column_stack([column_values(table, column, decimal) for column in chosen.values()])
    rows = list(table.rows)
    if not timing.places_rows:
        values = np.insert(values, np.searchsorted(rows, table.empty_rows), np.nan, axis=0)
        rows = sorted([*rows, *table.empty_rows])
    calendar, periods = timing.timeline or (None, range(1, len(values) + 1))
    order = np.argsort(periods).tolist()
    return Dataset(
        table.origin,
        tuple(chosen),
        values[order],
        source_rows=[rows[position] for position in order],
        calendar=calendar,
        first_period=min(periods),
        season_cells=[timing.seasons[position] for position in order] if timing.seasons else (),
    )


def _read_file(path: Path) -> bytes:
    try:
        return path.expanduser().read_bytes()
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob("*.*") if other.suffix.lower() in _EXTENSIONS]
        raise Origin(str(path)).error(None, "there is no such file", suggestion(path.name, beside)) from None
    except OSError as error:
        raise Origin(str(path)).error(None, f"it cannot be read ({error.strerror})") from None


def _names_of_numbers(table: RawTable, series: Sequence[Column]) -> list[str]:
    names = [name_of(table, column) for column in series if not holds_words(column)]
    if not names:
        raise table.origin.error(None, "there is no column of numbers")
    return names
