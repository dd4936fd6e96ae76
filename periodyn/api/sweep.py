"""`periodyn.sweep` and `periodyn.sensitivity`: one model at many parameter values."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from periodyn.api.model import Model, warn
from periodyn.errors import UsageError
from periodyn.features.sweeps import figures, points, tables
from periodyn.features.sweeps.outputs import Outputs, measures_of
from periodyn.features.sweeps.solving import Row, notes_of, solve_points
from periodyn.output.frames import frame_of
from periodyn.output.records import Plot, Table
from periodyn.runtime.parallel import Executor


def sweep(
    model: Model,
    grid: Mapping[str, Any] | pd.DataFrame | None = None,
    *,
    random: Mapping[str, Any] | None = None,
    draws: int | None = None,
    seed: int = 0,
    outputs: Outputs = (),
    order: int = 1,
    workers: int | None = None,
    cluster: str | None = None,
) -> pd.DataFrame:
    """Solve at many points, and give a row for each: its parameters, `status`, outputs and `reason`.

    The status is "determinate" or the kind of failure. The table's `.plot()` draws the determinacy map.

    Args:
        model: The model. Each point is solved as `model.set(...).solve(order)` would solve it.
        grid: Values by parameter, to solve in every combination; or a DataFrame with a row for each point.
        random: By parameter, a range (low, high) to draw from uniformly, or a distribution of scipy.stats.
        draws: How many random points. With a grid too, each of its points gets the same draws.
        seed: Fixes the draws.
        outputs: One, a list, or a dictionary by label. Each is a statistic such as "std(log(y))", the name of
            a parameter or of a variable (for its steady state), or a function of the solution that returns a
            number, or a dictionary, Series or DataFrame of numbers.
        order: The order of approximation.
        workers: Local processes. By default all cores are used, if the work is long enough.
        cluster: The address of a Dask scheduler, to use in place of local processes.
    """
    _require_model(model)
    if isinstance(grid, pd.DataFrame):
        if random or draws is not None:
            raise UsageError("a table of points cannot be combined with random draws")
        chosen = points.listed(model, {str(name): values for name, values in grid.items()})
    elif isinstance(grid, Mapping | None) and isinstance(random, Mapping | None):
        chosen = points.crossed(model, grid or {}, random or {}, draws, seed)
    else:
        raise UsageError("give values by parameter", hint='such as {"beta": [0.98, 0.99]}')
    rows = _solve(model, chosen, outputs, order, Executor(workers, cluster))
    return _frame(tables.sweep_table(chosen, rows), figures.map_plot(chosen, rows))


def sensitivity(
    model: Model,
    changes: Mapping[str, Any],
    outputs: Outputs,
    *,
    order: int = 1,
    workers: int | None = None,
    cluster: str | None = None,
) -> pd.DataFrame:
    """The outputs at the baseline and with one change at a time, by (parameter, setting).

    At each point, parameters that depend on the changed one are computed again, and so is any calibration.

    Args:
        model: The baseline.
        changes: Values by parameter, such as {"beta": [0.98, 0.995]}. An entry such as
            {"flexible": {"theta": 0, "xi": 0}} is one named case that sets several parameters.
        outputs: As for `sweep`, like the remaining arguments.
    """
    _require_model(model)
    cases = points.one_at_a_time(model, changes)
    rows = _solve(model, [point for *_, point in cases], outputs, order, Executor(workers, cluster))
    frame = _frame(tables.sensitivity_table(cases, rows), figures.sensitivity_plot(cases, rows))
    codes, levels = zip(*(pd.factorize(frame.pop(name)) for name in ("parameter", "setting")), strict=True)
    frame.index = pd.MultiIndex(levels, codes, names=["parameter", "setting"])
    return frame


def _require_model(model: object) -> None:
    if not isinstance(model, Model):
        raise UsageError(f"expected a model, not {type(model).__name__}", hint="get one from periodyn.load")


def _solve(model: Model, chosen: Sequence[points.Point], outputs: Outputs, order: int, executor: Executor) -> list[Row]:
    rows = solve_points(model, chosen, measures_of(model, outputs), order, executor)
    for note in notes_of(rows):
        warn(note)
    return rows


def _frame(table: Table, plot: Plot) -> pd.DataFrame:
    frame = frame_of(table, plot)
    for name in frame.columns:
        frame[name] = frame[name].infer_objects()
    return frame
