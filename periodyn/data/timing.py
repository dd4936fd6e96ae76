"""Which columns of a table tell the time, and what they say."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from periodyn.data.calendars import Timeline, check_unbroken, timeline_of_dates
from periodyn.data.cells import Cell, Column, RawTable, shown
from periodyn.data.numerals import is_missing, is_number, number_in
from periodyn.data.spellings import part_of_year, readings

_DATE = {"date", "dates", "observationdate", "sasdate", "timeperiod", "period", "periode", "datum", "fecha"}
_YEAR = {"year", "yr", "jahr", "annee", "année", "año", "anno"}
_PARTS = {
    **dict.fromkeys(["quarter", "qtr", "quartal", "trimestre"], 4),
    **dict.fromkeys(["month", "monat", "mois", "mes"], 12),
    "season": 0,
}
_SHORT_PARTS = {"q": 4, "m": 12, "mo": 12, "mon": 12}
"""They may be series, so they count only beside years that repeat."""
_PERHAPS_TIME = {"", "t", "time", "obs", "index", "unnamed0", "variables"}


class Timing(NamedTuple):
    columns: Sequence[Column] = ()
    """The columns that hold no data."""
    timeline: Timeline | None = None
    seasons: Sequence[Cell] = ()
    """The cells of a column that gives each row's season but no year."""

    @property
    def places_rows(self) -> bool:
        """Whether a lost or surplus row would be noticed."""
        return self.timeline is not None or bool(self.seasons)


def is_time_heading(name: str) -> bool:
    return _key(name) in _DATE | _YEAR | _PARTS.keys()


def is_date(cell: Cell) -> bool:
    """Whether the cell is a date that cannot be mistaken for a number."""
    return not is_number(cell) and bool(readings(cell))


def find_timing(table: RawTable, series: Collection[str], date_order: str | None) -> Timing:
    """Read the table's dates, if it has any. Columns named in `series` are data whatever they are called."""
    taken = {name.casefold() for name in series}
    free = [column for column in table.columns if column.name.casefold() not in taken]
    timed = [column for column in free if is_time_heading(column.name) or _looks_like_time(column, table)]
    years = [column for column in timed if _key(column.name) in _YEAR]
    parts = [column for column in timed if _is_part_of_year(column, beside_year=bool(years))]
    if years and not parts and len(set(years[0].cells)) < len(years[0].cells):
        parts = [c for c in free if _key(c.name) in _SHORT_PARTS and all(map(part_of_year, c.cells))]
        timed += parts
    whole = [column for column in timed if column not in years and column not in parts]
    dates = [column for column in whole if not _is_counter(column.cells)]
    if dates:
        best = max(dates, key=lambda column: (is_time_heading(column.name), is_date(column.cells[0])))
        return Timing(timed, timeline_of_dates(table, best.cells, date_order))
    if years and not _is_counter(years[0].cells):
        finest = max(parts, key=lambda column: _PARTS.get(_key(column.name), 0), default=None)
        cells = _joined(table, years[0], finest) if finest else years[0].cells
        return Timing(timed, timeline_of_dates(table, cells, date_order))
    timeline = None
    if whole:
        timeline = Timeline(None, [_whole_number(cell) or 0 for cell in whole[-1].cells])
        check_unbroken(table, timeline)
    return Timing(timed, timeline, parts[0].cells if parts else ())


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _whole_number(cell: Cell) -> int | None:
    value = number_in(cell, ".")
    return int(value) if value is not None and value.is_integer() else None


def _is_counter(cells: Sequence[Cell]) -> bool:
    """Whether these are numbers of periods, and not years or dates written as numbers."""
    numbers = [_whole_number(cell) for cell in cells]
    return None not in numbers and not all(readings(cell) for cell in cells)


def _looks_like_time(column: Column, table: RawTable) -> bool:
    sample = column.cells[:20]
    may_be_time = _key(column.name) in _PERHAPS_TIME and column is table.columns[0]
    if may_be_time and (_is_counter(column.cells) or all(readings(cell) for cell in sample)):
        return True
    return 2 * sum(map(is_date, sample)) > len(sample)


def _is_part_of_year(column: Column, beside_year: bool) -> bool:
    key = _key(column.name)
    if key == "season":
        return True
    if not part_of_year(column.cells[0]):
        return False
    if beside_year:
        return key in _PARTS or key == "period"
    # Alone, a column 'quarter' may count the quarters of the whole sample.
    return key in _PARTS and all((_whole_number(cell) or 0) <= _PARTS[key] for cell in column.cells)


def _joined(table: RawTable, years: Column, parts: Column) -> list[Cell]:
    """Dates from a column of years, which may give each year once, and one of quarters or months."""
    dates: list[Cell] = []
    year = None
    for row, year_cell, cell in zip(table.rows, years.cells, parts.cells, strict=True):
        year = year if is_missing(year_cell) else _whole_number(year_cell)
        part = part_of_year(cell)
        if year is None or part is None:
            wrong, name = (year_cell, years.name) if year is None else (cell, parts.name)
            raise table.origin.error(row, f"{shown(wrong)} is not a {name}", cell=wrong)
        letter = {2: "H", 4: "Q", 12: "M"}.get(part[1] or (_PARTS | _SHORT_PARTS).get(_key(parts.name), 0), ":")
        dates.append(f"{year}{letter}{part[0]}")
    return dates
