"""Solve each point as `model.set(...).solve()` would. No point depends on another, or on its worker."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from periodyn.api.model import Model, execution_of
from periodyn.api.solution import Solution
from periodyn.commands.solving import solve_first
from periodyn.errors import ModelError, PeriodynError, SolveError, UsageError, counted, listing
from periodyn.features.sweeps.outputs import Measure
from periodyn.features.sweeps.points import Point
from periodyn.output.progress import progress_bar
from periodyn.runtime.parallel import Executor

DETERMINATE = "determinate"
INVALID = "invalid parameters"
_MOST_NOTES = 5


class Row(NamedTuple):
    status: str
    values: dict[str, float]
    reason: str = ""
    """Why the point, or one of its outputs, failed."""
    notes: Sequence[str] = ()
    refusal: ModelError | None = None


def solve_points(
    model: Model, points: Sequence[Point], measures: Sequence[Measure], order: int, executor: Executor
) -> list[Row]:
    execution_of(model, order).compiled()  # once, here, and not in every worker
    with executor, progress_bar("Solving") as progress:
        rows = executor.map(partial(_solve_point, model, measures, order), points, progress=progress)
    # What is refused alike at every point is a fault of the file, such as a parameter without a value.
    if rows[0].refusal and all(row.reason == rows[0].reason for row in rows):
        raise rows[0].refusal
    return rows


def notes_of(rows: Sequence[Row]) -> list[str]:
    """The commonest notes, with the number of points that they concern."""
    counts = Counter(note for row in rows for note in row.notes)
    notes = [
        note if count == len(rows) else f"at {count:,} of {counted(len(rows), 'point')}: {note}"
        for note, count in counts.most_common(_MOST_NOTES)
    ]
    others = len(counts) - len(notes)
    return notes + [f"{counted(others, 'other note')} can be seen by solving points alone"] * (others > 0)


def _solve_point(model: Model, measures: Sequence[Measure], order: int, point: Point) -> Row:
    changed = model.set(**point)
    execution = execution_of(changed, order)
    try:
        solution = Solution(changed, execution.program, solve_first(execution))
    except SolveError as error:
        return Row(error.reason, {}, _one_line(error), execution.notes)
    except ModelError as error:
        return Row(INVALID, {}, _one_line(error), execution.notes, error.with_traceback(None))
    values, reasons = _measure(solution, measures)
    return Row(DETERMINATE, values, "; ".join(dict.fromkeys(reasons)), execution.notes)


def _measure(solution: Solution, measures: Sequence[Measure]) -> tuple[dict[str, float], list[str]]:
    values: dict[str, float] = {}
    reasons = []
    for measure in measures:
        try:
            found = measure(solution)
        except SolveError as error:
            reasons.append(_one_line(error))
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            reasons.append(f"an output failed: {error}")
        else:
            if twice := values.keys() & found.keys():
                hint = "give the outputs as a dictionary, with a label for each"
                raise UsageError(f"two outputs are called '{min(twice)}'", hint=hint)
            values |= found
    if absent := [label for label, value in values.items() if math.isnan(value)]:
        reasons.append(f"no value for {listing(absent, 4)}")
    return values, reasons


def _one_line(error: PeriodynError) -> str:
    return "; ".join(line.strip() for line in error.message.splitlines())
