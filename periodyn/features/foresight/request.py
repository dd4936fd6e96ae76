"""The perfect-foresight problem of a file, with what a caller changes in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from periodyn.commands.foresight import plan_for
from periodyn.errors import Location, UsageError, listing, suggestion
from periodyn.execution.execution import Execution, located
from periodyn.execution.parameters import season_position
from periodyn.execution.state import Levels, ShockValues
from periodyn.features.foresight.plan import Plan, read_plan
from periodyn.features.foresight.solving import Foresight, solve_plan
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from periodyn.data.reader import Source

DEFAULT_PERIODS = 200


@dataclass(frozen=True)
class Request:
    """None, or an empty mapping, leaves the file's own choice."""

    periods: int | None = None
    first_season: int | str | None = None
    shocks: "Mapping[str, object] | Source | None" = None
    initial: Mapping[str, object] = field(default_factory=dict)
    permanent: Mapping[str, object] = field(default_factory=dict)


def solve_request(execution: Execution, request: Request) -> Foresight:
    """The problem of the file's first solver command; without one, from and to the steady state."""
    command = execution.advance("foresight")
    place = command.location if command else execution.program.model.location
    with located(place):
        plan = plan_for(command, execution) if command else read_plan(execution, ends_steady=True)
    if request.first_season is not None:
        plan = replace(plan, first_season=season_position(request.first_season, execution.program.seasons))
    if request.shocks is not None:
        plan = _with_shocks(plan, execution, request, place)
    last_shock = max((path.first + len(path.values) - 1 for path in plan.paths), default=0)
    if request.periods is not None and request.periods < last_shock:
        raise UsageError(f"the shocks last until period {last_shock:,}, beyond periods={request.periods}")
    # Without a solver command, `periods` may be left over from stoch_simul, where it means something else.
    periods = request.periods or (plan.periods if command else DEFAULT_PERIODS + last_shock)
    plan = _with_initial(replace(plan, periods=periods), execution, request.initial)
    plan = _with_permanent(plan, execution, request.permanent)
    with located(place):
        return solve_plan(plan, execution, always_bounded=command is None)


def _with_shocks(plan: Plan, execution: Execution, request: Request, place: Location) -> Plan:
    names, given = execution.program.shocks, request.shocks
    if not isinstance(given, Mapping):
        from periodyn.data.shocks import read_given_shocks

        assert given is not None
        table = read_given_shocks(given, names)
        if table.calendar or table.season_cells:
            plan = replace(plan, first_season=table.first_season(execution.program.seasons, request.first_season))
        given = dict(zip(table.names, table.values.T, strict=True))
    paths = []
    for name, values in given.items():
        shock = _position(name, names, "shock")
        for first, part in values.items() if hasattr(values, "items") else [(1, values)]:
            if not isinstance(first, int | np.integer) or first < 1:
                raise UsageError(f"the periods of '{name}' must be whole numbers from 1, not {first!r}")
            paths.append(ShockValues(shock, int(first), _numbers(name, part), False, place))
    return replace(plan, paths=tuple(paths))


def _with_initial(plan: Plan, execution: Execution, given: Mapping[str, object]) -> Plan:
    program = execution.program
    levels = np.hstack(plan.initial)
    for name, values in given.items():
        position = _position(name, (*program.variables, *program.shocks), "variable")
        levels[:, position] = _year(name, values, len(levels))
    history = {key: values for key, values in plan.history.items() if key[0] not in given}
    return replace(plan, initial=Levels(*np.split(levels, [len(program.variables)], axis=1)), history=history)


def _with_permanent(plan: Plan, execution: Execution, given: Mapping[str, object]) -> Plan:
    if not given:
        return plan
    state, shocks = execution.state, plan.terminal.shock_means.copy()
    for name, values in given.items():
        shocks[:, _position(name, execution.program.shocks, "shock")] = _year(name, values, len(shocks))
    # As after an endval block, so that a calibration keeps to the old steady state.
    state.initial_levels = state.initial_levels or state.levels
    state.levels = Levels(state.levels.variables, shocks)
    return replace(plan, terminal=execution.steady_state(1))


def _position(name: str, known: tuple[str, ...], noun: str) -> int:
    if name not in known:
        hint = suggestion(str(name), known) or f"it has {listing(known, 20) or 'none'}"
        raise UsageError(f"the model has no {noun} '{name}'", hint=hint)
    return known.index(name)


def _numbers(name: str, values: object) -> Floats:
    try:
        numbers = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if numbers.ndim > 1 or not np.isfinite(numbers).all():
        raise UsageError(f"the values given for '{name}' must be finite numbers")
    return numbers


def _year(name: str, values: object, n_seasons: int) -> Floats:
    numbers = _numbers(name, values)
    if len(numbers) not in (1, n_seasons):
        raise UsageError(f"'{name}' needs one value" + (", or one for each season" if n_seasons > 1 else ""))
    return numbers
