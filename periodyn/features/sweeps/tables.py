"""A sweep's rows as one tidy table, and its digest."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from periodyn.errors import UsageError, counted, listing
from periodyn.features.sweeps.points import Point, Value
from periodyn.features.sweeps.solving import Row
from periodyn.output.records import Table
from periodyn.runtime.arrays import Floats


def output_columns(rows: Sequence[Row]) -> dict[str, Floats]:
    """Each output at every point, with NaN where it failed."""
    labels = dict.fromkeys(label for row in rows for label in row.values)
    return {label: np.array([row.values.get(label, np.nan) for row in rows]) for label in labels}


def sweep_table(points: Sequence[Point], rows: Sequence[Row]) -> Table:
    return _table("sweep", {name: [_cell(point[name]) for point in points] for name in points[0]}, rows)


def sensitivity_table(cases: Sequence[tuple[str, Value | None, Point]], rows: Sequence[Row]) -> Table:
    settings: dict[str, Sequence[object]] = {
        "parameter": [case[0] for case in cases],
        "setting": [_cell(case[1]) for case in cases],
    }
    return _table("sensitivity", settings, rows)


def _cell(value: Value | None) -> object:
    if isinstance(value, tuple):
        return f"[{', '.join(map(str, value))}]"
    return "" if value is None else value


def _table(name: str, settings: Mapping[str, Sequence[object]], rows: Sequence[Row]) -> Table:
    outputs = {label: values.tolist() for label, values in output_columns(rows).items()}
    names = [*settings, "status", *outputs, "reason"]
    if len(set(names)) < len(names):
        hint = "give the outputs as a dictionary, with other labels"
        raise UsageError(f"two columns would be called '{max(names, key=names.count)}'", hint=hint)
    columns = [*settings.values(), [row.status for row in rows], *outputs.values(), [row.reason for row in rows]]
    values = np.array(columns, dtype=object).T
    return Table.of(name, name.capitalize(), {"point": range(1, len(rows) + 1)}, names, values)


def status_counts(rows: Sequence[Row]) -> dict[str, int]:
    return dict(Counter(row.status for row in rows).most_common())


def summary(rows: Sequence[Row]) -> tuple[str, ...]:
    """The count of each status, and the first reason given under each."""
    counts = listing(f"{count:,} {status}" for status, count in status_counts(rows).items())
    first: dict[str, str] = {}
    for number, row in enumerate(rows, 1):
        if row.reason:
            first.setdefault(row.status, f"Point {number}, for example: {row.reason}")
    return f"{counted(len(rows), 'point')}: {counts}.", *first.values()
