"""Perfect-foresight paths from Python."""

import os
from collections.abc import Mapping

import pandas as pd

from periodyn.api.arguments import in_season_order, whole_number
from periodyn.api.model import Model, executing, same_seasons
from periodyn.errors import UsageError
from periodyn.features.foresight.outcome import foresight_plot, foresight_table
from periodyn.features.foresight.request import Request, solve_request
from periodyn.output.frames import frame_of
from periodyn.results.selection import select_variables


def foresight(
    model: Model,
    periods: int | None = None,
    *,
    shocks: Mapping[str, object] | pd.DataFrame | str | os.PathLike[str] | None = None,
    permanent: Mapping[str, object] | None = None,
    initial: Mapping[str, object] | Model | None = None,
    first_season: int | str | None = None,
) -> pd.DataFrame:
    """Levels by (period, season) when all future shocks are known in period 1.

    The problem is that of the file's first perfect-foresight command, or else one that starts and ends on the
    steady state. Each argument replaces a part of it:

    shocks      {"e": [0.01, 0.02]} from period 1, {"e": {5: 0.01}} by period, or a table.
    permanent   {"x": 1.1}: the shocks' values for ever; the path ends on the steady state that they give.
    initial     {"k": 0.9}: levels before period 1. Or another model, such as this one before a reform, to
                start from its steady state.
    """
    length = None if periods is None else whole_number("periods", periods, 1)
    with executing(model) as execution:
        year = execution.program.seasons
        start = _steady_levels(initial, model) if isinstance(initial, Model) else _by_name("initial", initial, year)
        request = Request(length, first_season, shocks, start, _by_name("permanent", permanent, year))
        result, variables = solve_request(execution, request), select_variables(execution.program)
        return frame_of(foresight_table(result, variables), foresight_plot(result, variables))


def _by_name(argument: str, values: object, seasons: tuple[str, ...]) -> Mapping[str, object]:
    if values is not None and not isinstance(values, Mapping | pd.Series | pd.DataFrame):
        raise UsageError(f"{argument} must give values by name, as in {{'k': 0.9}}, not {values!r}")
    given = {} if values is None else values
    return {str(name): in_season_order(str(name), value, seasons) for name, value in given.items()}


def _steady_levels(before: Model, model: Model) -> Mapping[str, object]:
    if not same_seasons(before, model) or not set(model.variables) <= set(before.variables):
        raise UsageError("the model given as initial must have the same seasons and every variable of this one")
    with executing(before) as execution:
        execution.advance("perturbation")
        steady, program = execution.steady_state(), execution.program
    levels = dict(zip(program.variables, steady.values.T, strict=False))
    levels.update(zip(program.shocks, steady.shock_means.T, strict=True))
    return {name: levels[name] for name in (*model.variables, *model.shocks) if name in levels}
