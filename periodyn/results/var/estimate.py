"""From a dataset and the user's choices to an estimated VAR."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from periodyn.api.arguments import names_of, whole_number
from periodyn.data.dataset import Dataset
from periodyn.errors import UsageError, listing, suggestion
from periodyn.runtime.estimation.var.diagnostics import CRITERIA, check_estimable, information_criteria, usual_most_lags
from periodyn.runtime.estimation.var.fit import Fit, Specification, fit_var

USUAL_HUBER_BOUND = 1.345
"""Loses 5% of efficiency if the errors are normal."""


@dataclass(frozen=True)
class EstimatedVar:
    data: Dataset
    """After taking logarithms."""
    logged: tuple[str, ...]
    seasons: tuple[str, ...]
    fit: Fit
    most_lags: int
    """The longest lag that lag selection tries."""
    criterion: str = ""
    """The one that chose the lags, if one did."""

    @property
    def specification(self) -> Specification:
        return self.fit.specification

    def position(self, name: str | None) -> int:
        """Of a variable; by default of the last one, which is policy."""
        return len(self.data.names) - 1 if name is None else _position(self.data.names, name)


def estimate_var(
    data: Dataset,
    *,
    lags: int | str,
    max_lags: int | None,
    trend: bool,
    log: Sequence[str],
    seasons: int | Sequence[str] | None,
    first_season: int | str | None,
    huber: bool | float,
) -> EstimatedVar:
    names = _season_names(data, seasons)
    first = data.first_season(names, first_season)
    data.require_complete("a VAR", _complete_sample_hint(data))
    logged = tuple(data.names[_position(data.names, name)] for name in names_of("log", log))
    data = _in_logs(data, logged)
    most = usual_most_lags(len(data), len(data.names), len(names))
    most = most if max_lags is None else whole_number("the longest lag", max_lags, 1)
    specification = Specification(most, len(names), first, bool(trend), _huber_bound(huber))
    criterion = lags.lower() if isinstance(lags, str) else ""
    if criterion and criterion not in CRITERIA:
        raise UsageError(f"unknown lag criterion '{lags}'", hint=f"give a number, or one of {listing(CRITERIA)}")
    if criterion or max_lags is not None:
        check_estimable(data.values, specification, data.names)
    if criterion:
        lags = 1 + int(information_criteria(data.values, specification)[:, CRITERIA.index(criterion)].argmin())
    specification = specification._replace(lags=whole_number("the number of lags", lags, 1))
    check_estimable(data.values, specification, data.names)
    most = max(most, specification.lags) if max_lags is None else most
    return EstimatedVar(data, logged, names, fit_var(data.values, specification), most, criterion)


def _position(names: Sequence[str], name: str) -> int:
    alike = [k for k, known in enumerate(names) if known.casefold() == str(name).casefold()]
    if name not in names and len(alike) != 1:
        hint = suggestion(str(name), names) or f"its variables are {listing(names, 20)}"
        raise UsageError(f"the VAR has no variable '{name}'", hint=hint)
    return names.index(name) if name in names else alike[0]


def _season_names(data: Dataset, seasons: int | Sequence[str] | None) -> tuple[str, ...]:
    if seasons is None and not (data.season_cells or (data.calendar and data.calendar.fixes_seasons)):
        raise data.origin.error(
            None,
            "no dates say how many seasons there are",
            "add a column of dates such as 1990Q3, or state the number of seasons and the first season; "
            "1 season gives the ordinary VAR",
        )
    return data.season_names(seasons)


def _complete_sample_hint(data: Dataset) -> str:
    """Names the longest run of rows without a missing value."""
    breaks = np.flatnonzero(np.r_[True, np.isnan(data.values).any(axis=1), True]) - 1
    longest = int(np.diff(breaks).argmax())
    first, last = int(breaks[longest]) + 1, int(breaks[longest + 1]) - 1
    if first > last:
        return "leave out the columns with missing values"
    return f"choose other columns, or start at {data.label(first)} and end at {data.label(last)}"


def _in_logs(data: Dataset, logged: Sequence[str]) -> Dataset:
    values = data.values.copy()
    for column in {data.names.index(name) for name in logged}:
        if len(wrong := np.flatnonzero(values[:, column] <= 0)):
            message = f"'{data.names[column]}' is {values[wrong[0], column]:g}, which has no logarithm"
            raise data.origin.error(data.source_rows[wrong[0]], message, "leave this series in levels")
        values[:, column] = 100 * np.log(values[:, column])
    return replace(data, values=values)


def _huber_bound(huber: bool | float) -> float | None:
    if isinstance(huber, bool | np.bool_):
        return USUAL_HUBER_BOUND if huber else None
    if not (isinstance(huber, int | float) and 0.5 <= huber <= 100):
        raise UsageError(f"Huber's bound must be from 0.5 to 100, not {huber!r}", hint="1 to 2 is usual")
    return float(huber)
