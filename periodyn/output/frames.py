"""Tables as pandas objects."""

from typing import Any

import numpy as np
import pandas as pd
from pandas.plotting import PlotAccessor

from periodyn.output.records import Combinations, Plot, Table


class _PlotAccessor(PlotAccessor):
    def __init__(self, frame: "PlottedFrame") -> None:
        super().__init__(frame)
        self._plot = frame._plot

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if arguments or options or self._plot is None:
            return super().__call__(*arguments, **options)
        from periodyn.output.style import drawn

        return drawn(self._plot)


class PlottedFrame(pd.DataFrame):
    """A DataFrame whose `.plot()` with no arguments draws periodyn's figure for it."""

    _plot: Plot | None = None

    @property
    def plot(self) -> _PlotAccessor:
        return _PlotAccessor(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return pd.DataFrame, (pd.DataFrame(self),)


def frame_of(table: Table, plot: Plot | None = None, copy: bool = True) -> pd.DataFrame:
    """Without `copy` the frame takes over the table's numbers, so nothing else may hold them."""
    index: pd.Index[Any]
    if len(table.levels) == 1:
        index = pd.Index([label for (label,) in table.rows], name=table.levels[0])
    else:
        index = _levels_in_order(table)
    if plot is None:
        return pd.DataFrame(table.values, index, list(table.columns), copy=copy)
    frame = PlottedFrame(table.values, index, list(table.columns), copy=copy)
    frame._plot = plot
    return frame


def _levels_in_order(table: Table) -> pd.MultiIndex:
    """Labels keep the model's order, so that selecting by a part of the index needs no sorting."""
    rows = table.rows
    if not isinstance(rows, Combinations):
        rows = Combinations(list(zip(*rows, strict=True)) or [()] * len(table.levels))
    levels, codes = [], []
    for group, places in zip(rows.groups, np.indices(rows.shape).reshape(len(rows.shape), -1), strict=True):
        for column in group:
            column_codes, labels = pd.factorize(pd.Index(column))
            levels.append(labels)
            codes.append(column_codes[places])
    return pd.MultiIndex(levels, codes, names=table.levels, verify_integrity=False)  # type: ignore[arg-type]
