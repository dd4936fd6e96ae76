"""pandas objects as sources. Their rows are counted from 1, and none is ever skipped."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from periodyn.data.cells import Cell, Column, Origin, RawTable
from periodyn.errors import UsageError


def read_frame(source: object) -> RawTable:
    """The columns of a DataFrame, a named Series or a mapping, after the levels of its index."""
    origin = Origin("the table")
    frame = _as_frame(source)
    if frame.empty:
        raise origin.error(None, "there is nothing in it")
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    columns = [
        Column(str(level.name or ""), [_cell(value) for value in level]) for level in levels if _tells_time(level)
    ]
    for name, values in frame.items():
        cells = values.tolist() if values.dtype == float else [_cell(value) for value in values]
        columns.append(Column(str(name).strip(), cells))
    numbers = levels[0].tolist() if len(levels) == 1 and not _tells_time(levels[0]) else ()
    return RawTable(origin, columns, range(1, len(frame) + 1), numbers=numbers)


def _tells_time(level: "pd.Index[Any]") -> bool:
    """Unnamed row numbers matter only if they are years, or show that rows were dropped, as by dropna."""
    if level.name or level.dtype.kind not in "iu":
        return True
    steps = np.diff(level.to_numpy(dtype=float))
    return bool(1500 < level.min() <= level.max() < 2200) or (len(set(steps)) > 1 and bool(steps.min() > 0))


def _as_frame(source: object) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, pd.Series):
        return source.to_frame()
    if isinstance(source, Mapping):
        try:
            return pd.DataFrame(dict(source))
        except ValueError:
            raise UsageError("each name must map to a list of numbers, all of one length") from None
    raise UsageError(
        f"data must be the path of a file or a DataFrame, not {type(source).__name__}",
        hint="give an array its names: pandas.DataFrame(array, columns=[...])",
    )


def _cell(value: object) -> Cell:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, pd.Period):
        if value.freqstr in ("Q-DEC", "Y-DEC"):
            return str(value) + ("Y" if value.freqstr == "Y-DEC" else "")
        last = value.asfreq("D", "end")
        return date(last.year, last.month, last.day)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return float(value) if isinstance(value, Real | Decimal) else str(value).strip()
