"""From the dates of the rows to an unbroken run of periods."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from periodyn.data.cells import Cell, RawTable, shown
from periodyn.data.spellings import CERTAIN, DAY_FIRST, MONTH_FIRST, Stamp, readings
from periodyn.errors import DataError

FREQUENCY_NAMES = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly", 52: "weekly", 365: "daily"}
_DAYS_PER_PERIOD = {52: 7, 365: 1}


class Calendar(NamedTuple):
    """Numbers the periods of one frequency consecutively. `weekday` anchors weeks."""

    frequency: int
    weekday: int = 0

    @property
    def fixes_seasons(self) -> bool:
        """Weeks and days do not: years differ in how many they have."""
        return self.frequency not in _DAYS_PER_PERIOD

    def period_of(self, day: date) -> int:
        if self.fixes_seasons:
            return day.year * self.frequency + (day.month - 1) * self.frequency // 12
        return -((self.weekday - day.toordinal()) // _DAYS_PER_PERIOD[self.frequency])

    def day_of(self, period: int) -> date:
        """The first day of a month or longer period, or the day that labels a week."""
        if self.fixes_seasons:
            year, number = divmod(period, self.frequency)
            return date(year, number * 12 // self.frequency + 1, 1)
        return date.fromordinal(period * _DAYS_PER_PERIOD[self.frequency] + self.weekday)

    def label(self, period: int) -> str:
        if not self.fixes_seasons:
            return self.day_of(period).isoformat()
        year, number = divmod(period, self.frequency)
        suffix = {1: "", 2: f"H{number + 1}", 4: f"Q{number + 1}", 12: f"M{number + 1:02}"}
        return f"{year}{suffix[self.frequency]}"


class Timeline(NamedTuple):
    """The period of each row, in the order of the source. Without a calendar, periods are mere counts."""

    calendar: Calendar | None
    periods: Sequence[int]


def timeline_of_dates(table: RawTable, cells: Sequence[Cell], date_order: str | None) -> Timeline | None:
    """Read a column of dates under the one convention that makes it regular. One lone day gives None."""
    timelines = {
        convention: _timeline(table, stamps)
        for convention, stamps in _readings_of_column(table, cells, date_order).items()
    }
    candidates = {convention: line for convention, line in timelines.items() if line is not None}
    if not candidates:
        if len(cells) == 1:
            return None
        raise _irregular(table, cells)
    regular = {convention: line for convention, line in candidates.items() if not _faults(line.periods)}
    if not regular:
        nearest = min(candidates.values(), key=lambda line: _faults(line.periods))
        check_unbroken(table, nearest)
    (convention, chosen), *others = regular.items()
    for other_convention, other in others:
        if other != chosen:
            raise _ambiguous(table, cells, convention, other_convention)
    return chosen


def check_unbroken(table: RawTable, timeline: Timeline) -> None:
    """Refuse periods that repeat or leave a gap. Their order does not matter."""
    label: Callable[[int], str] = timeline.calendar.label if timeline.calendar else "period {}".format
    for (before, earlier_row), (period, row) in pairwise(sorted(zip(timeline.periods, table.rows, strict=True))):
        if period == before:
            message = f"duplicate date: {label(period)} is also in row {earlier_row}"
            raise table.origin.error(row, message, "keep one row for each period")
        if period > before + 1:
            missing = label(before + 1) + (f" to {label(period - 1)}" if period > before + 2 else "")
            message = f"a gap in the dates: {label(period)} follows {label(before)}, without {missing}"
            raise table.origin.error(row, message, "add a row for each period; its values may be empty")


def _readings_of_column(table: RawTable, cells: Sequence[Cell], order: str | None) -> dict[str, list[Stamp]]:
    excluded = {DAY_FIRST: MONTH_FIRST, MONTH_FIRST: DAY_FIRST}.get(order or "")
    options = [{name: stamp for name, stamp in readings(cell).items() if name != excluded} for cell in cells]
    conventions: list[str] = []
    for row, cell, found in zip(table.rows, cells, options, strict=True):
        if not found:
            problem = f"{shown(cell)} is not a {order + ' ' if order else ''}date" if cell else "no date"
            hint = "write dates as 1990Q3, 1990M07 or 1990-07-01, and remove rows that are not observations"
            raise table.origin.error(row, problem, hint, cell)
        if CERTAIN not in found:
            conventions = [name for name in conventions or found if name in found]
            if not conventions:
                message = f"the date {shown(cell)} is not written like those above it"
                raise table.origin.error(row, message, "write all dates in one way", cell)
    return {name: [found.get(CERTAIN) or found[name] for found in options] for name in conventions or [CERTAIN]}


def _timeline(table: RawTable, stamps: Sequence[Stamp]) -> Timeline | None:
    stated = Counter(stamp.frequency for stamp in stamps if stamp.frequency)
    frequency = stated.most_common(1)[0][0] if stated else _usual_frequency([stamp.day for stamp in stamps])
    if frequency is None:
        return None
    for row, stamp in zip(table.rows, stamps, strict=True):
        if stamp.frequency and stamp.frequency != frequency:
            message = f"a {FREQUENCY_NAMES[stamp.frequency]} date among {FREQUENCY_NAMES[frequency]} dates"
            raise table.origin.error(row, message, "keep one frequency in a table")
    calendar = Calendar(frequency, stamps[0].day.toordinal() % 7 if frequency == 52 else 0)
    return Timeline(calendar, [calendar.period_of(stamp.day) for stamp in stamps])


def _usual_frequency(days: Sequence[date]) -> int | None:
    """The frequency of the commonest step between dates; the higher one in a tie."""
    steps: Counter[int] = Counter()
    for before, after in pairwise(sorted(days)):
        length = (after - before).days
        months = 12 * (after.year - before.year) + after.month - before.month
        frequency = {1: 365, 7: 52}.get(length) if length < 20 else {1: 12, 3: 4, 6: 2, 12: 1}.get(months)
        if frequency:
            steps[frequency] += 1
    return max(steps, key=lambda frequency: (steps[frequency], frequency), default=None)


def _faults(periods: Sequence[int]) -> int:
    return sum(abs(after - before - 1) for before, after in pairwise(sorted(periods)))


def _irregular(table: RawTable, cells: Sequence[Cell]) -> DataError:
    if cells[0] == cells[1]:
        message = f"duplicate date: {shown(cells[1])} is also in row {table.rows[0]}"
        return table.origin.error(table.rows[1], message, "keep one row for each period")
    message = f"{shown(cells[1])} is not a day, week, month, quarter, half-year or year from {shown(cells[0])}"
    return table.origin.error(table.rows[1], message, "give one row for each period", cells[1])


def _ambiguous(table: RawTable, cells: Sequence[Cell], one: str, other: str) -> DataError:
    differing = (k for k, found in enumerate(map(readings, cells)) if found.get(one) != found.get(other))
    position = next(differing, 0)
    hint = "write the dates as 1990Q3, 1990M07 or 1990-07-01"
    if one == DAY_FIRST:
        hint = f"set the date order to {DAY_FIRST} or {MONTH_FIRST}, or write the dates as 1990-07-01"
    message = f"the date {shown(cells[position])} is ambiguous: the column reads as {one} and as {other}"
    return table.origin.error(table.rows[position], message, hint, cells[position])
