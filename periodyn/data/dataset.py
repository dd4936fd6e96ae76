"""Series that were read and checked: numbers by name, oldest first, with their dates if they have any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Self

import numpy as np

from periodyn.api.arguments import whole_number
from periodyn.data.calendars import FREQUENCY_NAMES, Calendar
from periodyn.data.cells import Cell, Origin, shown
from periodyn.data.spellings import CERTAIN, part_of_year, readings
from periodyn.errors import UsageError, counted, listing
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Dataset:
    origin: Origin
    names: tuple[str, ...]
    values: Floats
    """(T, len(names)), with NaN where a value is missing."""
    source_rows: Sequence[int]
    calendar: Calendar | None = None
    first_period: int = 1
    """In the calendar's count, or without a calendar the number of the first observation."""
    dropped: int = 0
    """How many observations of the source come before the first one here."""
    season_cells: Sequence[Cell] = ()
    """Each row's season, where the source gives seasons but no dates."""

    def __len__(self) -> int:
        return len(self.values)

    @property
    def frequency(self) -> int | None:
        """Periods per year, if there are dates."""
        return self.calendar.frequency if self.calendar else None

    @property
    def labels(self) -> list[str]:
        return [self.label(position) for position in range(len(self))]

    def label(self, position: int) -> str:
        period = self.first_period + position
        return self.calendar.label(period) if self.calendar else str(period)

    def season_names(self, stated: int | Sequence[str] | None = None) -> tuple[str, ...]:
        """As stated, by number or names, or as the dates or a column of seasons show them; else one."""
        if isinstance(stated, Sequence) and not isinstance(stated, str):
            if not stated or len(set(map(str, stated))) < len(stated):
                raise UsageError("the seasons need distinct names")
            return tuple(map(str, stated))
        written = dict.fromkeys(self.season_cells)
        if stated is None and written and not all(map(part_of_year, written)):
            return tuple(map(str, written))
        shown = self.frequency if self.calendar and self.calendar.fixes_seasons else len(written)
        count = (shown or 1) if stated is None else whole_number("seasons", stated, 1)
        return tuple(str(season + 1) for season in range(count))

    def first_season(self, seasons: Sequence[str], stated: int | str | None = None) -> int:
        """The season of the first row, from 0, among these. `stated` is that of the source's first row."""
        count = len(seasons)
        given = None if stated is None else (season_index(stated, seasons) + self.dropped) % count
        if count == 1:
            return 0
        known = self._season_by_dates(count) if self.calendar else self._season_by_column(seasons)
        if known is None:
            if given is None:
                raise self.origin.error(
                    None,
                    f"no dates say which of the {count} seasons the first row belongs to",
                    "state the first season, or add a column of dates such as 1990Q3",
                )
            return given
        if given not in (None, known):
            first = (known - self.dropped) % count
            message = f"the data start in season {seasons[first]}, but the first season was given as {stated}"
            raise self.origin.error(None, message, "leave the first season out: the data fix it")
        return known

    def _season_by_dates(self, count: int) -> int | None:
        assert self.calendar
        frequency = self.calendar.frequency
        if count != frequency and (frequency, count) != (365, 7):
            raise self.origin.error(
                self.source_rows[min(1, len(self) - 1)],
                f"wrong frequency: the dates are {FREQUENCY_NAMES[frequency]}, but there are {count} seasons",
                f"give data with {count} rows a year",
            )
        return self.first_period % count if self.calendar.fixes_seasons else None

    def _season_by_column(self, seasons: Sequence[str]) -> int | None:
        found = [_find_season(cell, seasons) for cell in self.season_cells]
        for position, season in enumerate(found):
            if season != ((found[0] or 0) + position) % len(seasons):
                problem = "is not a season" if season is None else "does not follow the season before it"
                message = f"{shown(self.season_cells[position])} {problem}"
                raise self.origin.error(self.source_rows[position], message, f"seasons: {listing(seasons)}")
        return found[0] if found else None

    def rows(self, part: slice) -> Self:
        """Consecutive observations, counted from 0."""
        skipped = part.indices(len(self))[0]
        return replace(
            self,
            values=self.values[part],
            source_rows=self.source_rows[part],
            first_period=self.first_period + skipped,
            dropped=self.dropped + skipped,
            season_cells=self.season_cells[part],
        )

    def between(self, start: object = None, end: object = None) -> Self:
        """The sample from one date to another, both included. Without dates, give numbers of observations."""
        first = 0 if start is None else self._position(start, is_end=False)
        last = len(self) - 1 if end is None else self._position(end, is_end=True)
        if first > last:
            raise UsageError(f"the sample starts at {start}, after its end at {end}")
        return self.rows(slice(first, last + 1))

    def _position(self, bound: object, is_end: bool) -> int:
        text = str(bound).strip()
        if self.calendar:
            period = _period_at(self.calendar, text, is_end)
        elif text.isdecimal():
            period = int(text)
        else:
            hint = "give the sample as numbers of observations, or add a column of dates"
            raise self.origin.error(None, f"there are no dates in which to find {text}", hint)
        if not 0 <= period - self.first_period < len(self):
            span = f"{self.label(0)} to {self.label(len(self) - 1)}"
            raise self.origin.error(None, f"{text} is outside the data, which run from {span}")
        return period - self.first_period

    def require_complete(self, purpose: str, hint: str = "choose a sample without missing values") -> None:
        """Refuse missing values. `purpose` names what cannot do with them, such as 'a VAR'."""
        missing = np.argwhere(np.isnan(self.values))
        if len(missing):
            position, column = map(int, missing[0])
            when = f" in {self.label(position)}" if self.calendar else ""
            others = f" ({counted(len(missing), 'value')} missing in all)" if len(missing) > 1 else ""
            message = f"'{self.names[column]}' is missing{when}{others}, and {purpose} needs every value"
            raise self.origin.error(self.source_rows[position], message, hint)

    def index(self) -> "pd.Index":
        import pandas as pd

        periods = range(self.first_period, self.first_period + len(self))
        if self.calendar is None:
            return pd.RangeIndex(periods.start, periods.stop, name="period")
        if self.calendar.frequency in (2, 52):
            return pd.DatetimeIndex([self.calendar.day_of(period) for period in periods], name="date")
        unit = {1: "Y", 4: "Q", 12: "M", 365: "D"}[self.calendar.frequency]
        day = self.calendar.day_of(self.first_period)
        first = pd.Period(year=day.year, month=day.month, day=day.day, freq="D").asfreq(unit)
        return pd.period_range(first, periods=len(self), name="date")

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        index = self.index()
        if self.season_cells:
            index = pd.MultiIndex.from_arrays([index, list(self.season_cells)], names=["period", "season"])
        return pd.DataFrame(self.values, index=index, columns=list(self.names), copy=True)


def season_index(season: int | str, seasons: Sequence[str]) -> int:
    """The position from 0 of a season given by name, by number from 1, or as Q3 or July."""
    found = _find_season(str(season), seasons)
    if found is None:
        raise UsageError(f"there is no season '{season}'", hint=f"the seasons are {listing(seasons, 12)}")
    return found


def _find_season(cell: Cell, seasons: Sequence[str]) -> int | None:
    for names, name in ((list(seasons), cell), ([s.casefold() for s in seasons], str(cell).casefold())):
        if name in names:
            return names.index(str(name))
    number, frequency = part_of_year(cell) or (0, None)
    return number - 1 if 1 <= number <= len(seasons) and frequency in (None, len(seasons)) else None


def _period_at(calendar: Calendar, text: str, is_end: bool) -> int:
    """The period in which a date lies. A year or quarter as the end of a sample includes its last period."""
    found = readings(f"{text}Y" if len(text) == 4 and text.isdecimal() else text)
    stamp = found.get(CERTAIN) or found.get({4: "quarters", 12: "months"}.get(calendar.frequency, ""))
    if stamp is None:
        raise UsageError(f"'{text}' is not a date", hint="write it as 1990, 1990Q3, 1990M07 or 1990-07-01")
    if is_end and stamp.frequency:
        own = Calendar(stamp.frequency)
        return calendar.period_of(date.fromordinal(own.day_of(own.period_of(stamp.day) + 1).toordinal() - 1))
    return calendar.period_of(stamp.day)
