"""What a command produces. The terminal, JSON, the output folder and the API all read these records."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from periodyn.errors import Location

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Label = str | int


class Combinations(Sequence[tuple[Label, ...]]):
    """Row labels: every combination of one entry from each group, the last group varying fastest.

    They are made when asked for, as a simulation can have millions of rows.
    """

    def __init__(self, *groups: Sequence[Sequence[Label]]) -> None:
        """A group is a few columns of labels, all of one length."""
        self.groups = groups
        self.shape = tuple(len(group[0]) for group in groups)

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __iter__(self) -> Iterator[tuple[Label, ...]]:
        return (sum(parts, ()) for parts in product(*(zip(*group, strict=True) for group in self.groups)))

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[row] for row in chosen]
        places = zip(self.groups, np.unravel_index(chosen, self.shape), strict=True)
        return tuple(column[place] for group, place in places for column in group)


@dataclass(frozen=True)
class Table:
    name: str
    """A short identifier: the file's stem and the JSON key."""
    title: str
    levels: tuple[str, ...]
    """What each part of a row's label is, such as ("season", "period")."""
    rows: Sequence[tuple[Label, ...]]
    columns: Sequence[Label]
    values: NDArray[Any]
    """(rows, columns) numbers, NaN where there is none; or objects, if some cells are text."""
    decimals: int | None = None
    """For reading; by default, about five digits are shown. Files always get every digit."""

    @classmethod
    def of(
        cls, name: str, title: str, axes: Mapping[str, Sequence[Label]], columns: Sequence[Label], values: NDArray[Any]
    ) -> "Table":
        """From an array with one axis for each of `axes` and a last one for the columns."""
        rows = Combinations(*([labels] for labels in axes.values()))
        return cls(name, title, tuple(axes), rows, columns, values.reshape(len(rows), len(columns)))

    def transposed(self, level: str = "variable") -> "Table":
        columns = [" ".join(map(str, row)) for row in self.rows]
        rows = [(column,) for column in self.columns]
        return replace(self, levels=(level,), rows=rows, columns=columns, values=np.transpose(self.values))


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    draw: Callable[[], "Figure"]
    """Called only if the figure is wanted, by `periodyn.output.style.drawn`."""


@dataclass(frozen=True)
class Outcome:
    summary: tuple[str, ...] = ()
    """A few sentences."""
    digest: tuple[Table, ...] = ()
    """Small tables for a person to read, on the terminal and in the report."""
    tables: tuple[Table, ...] = ()
    """Everything, for CSV and JSON."""
    plots: tuple[Plot, ...] = ()
    data: Mapping[str, object] = field(default_factory=dict)
    """Further JSON keys."""
    files: Mapping[str, str | bytes] = field(default_factory=dict)
    """Further files for the output folder, by name."""
    command: str = ""
    location: Location | None = None


def season_labels(seasons: Sequence[str]) -> list[Label]:
    """Names as they are, and numbers as numbers."""
    return [int(season) if season.isdecimal() else season for season in seasons]


def by_name(names: Sequence[str], values: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """{name: its column}, from the first columns of `values`."""
    return {name: values[..., index] for index, name in enumerate(names)}


def joined(*parts: Outcome) -> Outcome:
    return Outcome(
        tuple(sentence for part in parts for sentence in part.summary),
        tuple(table for part in parts for table in part.digest),
        tuple(table for part in parts for table in part.tables),
        tuple(plot for part in parts for plot in part.plots),
        {key: value for part in parts for key, value in part.data.items()},
        {name: content for part in parts for name, content in part.files.items()},
    )
