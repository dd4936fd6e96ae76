"""The time axis of tables and figures about a dataset's periods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from periodyn.data.dataset import Dataset
from periodyn.output.records import Label, Table
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_PANELS = 12


def following(dataset: Dataset, periods: int) -> Dataset:
    """The periods after a dataset, with nothing observed."""
    values = np.full((periods, len(dataset.names)), np.nan)
    return replace(dataset, values=values, first_period=dataset.first_period + len(dataset), season_cells=())


def period_labels(dataset: Dataset) -> Sequence[Label]:
    return dataset.labels if dataset.calendar else range(dataset.first_period, dataset.first_period + len(dataset))


def period_table(name: str, title: str, dataset: Dataset, columns: Sequence[Label], values: Floats) -> Table:
    return Table.of(name, title, {"period": period_labels(dataset)}, columns, values)


def positions(dataset: Dataset) -> NDArray[Any]:
    periods = range(dataset.first_period, dataset.first_period + len(dataset))
    if dataset.calendar is None:
        return np.array(periods)
    return np.array([dataset.calendar.day_of(period) for period in periods], dtype="datetime64[D]")


def mark_time(panel: "Axes", dataset: Dataset, most_ticks: int = 5) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.ticker import MaxNLocator

    panel.margins(x=0.01)
    if dataset.calendar is None:
        panel.xaxis.set_major_locator(MaxNLocator(most_ticks, integer=True, steps=[1, 2, 4, 5, 10]))
    else:
        locator = AutoDateLocator(minticks=2, maxticks=most_ticks + 1)  # type: ignore[no-untyped-call]
        panel.xaxis.set_major_locator(locator)
        panel.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
