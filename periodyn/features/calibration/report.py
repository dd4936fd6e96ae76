"""What a calibration shows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from periodyn.dsl.program import Program
from periodyn.errors import Location, counted, listing
from periodyn.output.records import Outcome, Table, by_name, season_labels
from periodyn.results.levels import for_reading
from periodyn.runtime.solve.calibration.search import Calibrated
from periodyn.runtime.solve.calibration.system import Condition


def calibration_outcome(
    program: Program, free: Sequence[str], conditions: Sequence[Condition], found: Calibrated, at: Location
) -> Outcome:
    seasons = season_labels(program.seasons)
    values = found.steady.parameters[:, [program.parameters.index(name) for name in free]]
    parameters = Table.of("parameters", "Calibrated parameters", {"season": seasons}, free, values)
    rows = [(c.target[1:-1], "year" if c.season is None else seasons[c.season]) for c in conditions]
    targets = Table("targets", "Targets", ("target", "season"), rows, ("left", "right"), found.sides.T)
    shown = (
        replace(parameters, rows=[parameters.rows[0]], values=values[:1]) if (values == values[0]).all() else parameters
    )
    count, gap = len({row[0] for row in rows}), np.abs(np.subtract(*found.sides)).max()
    return Outcome(
        (f"Solved for {listing(free)}, to meet {counted(count, 'target')} within {gap:.1g}.",),
        (replace(for_reading(shown), levels=("parameter",)),),
        (parameters, targets),
        data={"parameters": by_name(free, values)},
        command="calibration",
        location=at,
    )
