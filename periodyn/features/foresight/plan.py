"""What `perfect_foresight_setup` gathers from the initval, endval, histval and shocks blocks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from periodyn.errors import ModelError, UsageError, counted
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.execution.parameters import season_position
from periodyn.execution.state import Levels, ShockValues, State
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.foresight.scenario import Scenario, require_memory_for_path
from periodyn.runtime.solve.steady.state import SteadyState, starting_point


@dataclass(frozen=True)
class Plan:
    periods: int
    """0 if none are stated."""
    first_season: int
    initial: Levels
    history: Mapping[tuple[str, int], Floats]
    """(name, period up to 0) -> (S,), where it differs from `initial`."""
    paths: tuple[ShockValues, ...]
    terminal: SteadyState


def read_plan(execution: Execution, ends_steady: bool = False) -> Plan:
    """As in Dynare the terminal values are taken as they stand, after any steady_state_model.

    They only start the search for the steady state with `ends_steady`, in a seasonal model, and where
    steady_state_model leaves variables out.
    """
    state, model = execution.state, execution.compiled(1)
    require_known(state)
    options = Options.in_force(state)
    is_partial = model.has_closed_form and len(model.closed_form_variables) < len(model.variables)
    if ends_steady or is_partial or state.seasons > 1:
        terminal = execution.steady_state(1)
    else:
        terminal = starting_point(model, execution.inputs(stochastic=False))
        state.parameters = terminal.parameters.copy()
        state.doubts = {
            (kind, name): doubt
            for (kind, name), doubt in state.doubts.items()
            if kind != "parameter" or name not in model.closed_form_parameters
        }
    # The terminal cycle of a seasonal model is found unasked, which must not move the stated start.
    keeps_start = state.seasons > 1 and not (ends_steady or model.has_closed_form) and _states_levels(state)
    stated = _initial_levels(state) if keeps_start else None
    is_initval = stated is state.levels
    execution.settle(terminal)
    initial, history = stated or _initial_levels(state), state.history or {}
    if is_initval and not np.allclose(initial.variables, state.levels.variables):
        execution.note(
            "the path starts from values that are not the steady state; if they should be, add 'steady;' before it"
        )
    periods = options.integer("periods", 0)
    return Plan(periods, _first_season(options, model), initial, history, tuple(state.paths), terminal)


def require_known(state: State) -> None:
    state.require("setting", ["values"], "an initial or terminal value")
    state.require("setting", ["history"], "a value of histval")
    state.require("setting", ["paths"], "the path of a shock")
    state.require("setting", ["options"], "an option of the perfect-foresight solver")


def scenario_of(plan: Plan, model: CompiledModel, parameters: Floats) -> Scenario:
    """The plan's numbers, with the parameters as they are when it is solved."""
    require_memory_for_path(model, plan.periods)
    n_seasons = len(model.seasons)
    history = {
        (name, period): float(year[(plan.first_season + period - 1) % n_seasons])
        for (name, period), year in plan.history.items()
    }
    terminal = replace(plan.terminal, parameters=parameters, coefficients=model.coefficients(parameters))
    return Scenario(plan.first_season, _shock_paths(plan, model), *plan.initial, terminal, history)


def _states_levels(state: State) -> bool:
    return any(getattr(statement, "name", "") in ("initval", "steady") for statement in state.program.statements)


def _initial_levels(state: State) -> Levels:
    if state.history is None:
        state.require("initial", state.positions, "the initial value of '{}'")
        return state.initial_levels or state.levels
    if state.initial_levels is not None:
        raise ModelError(
            "histval and endval cannot be used together", hint="with histval, put the terminal values in initval"
        )
    return Levels(np.zeros_like(state.levels.variables), np.zeros_like(state.levels.shocks))


def _first_season(options: Options, model: CompiledModel) -> int:
    if "first_season" not in options:
        return 0
    value = options.value("first_season")
    season = value if isinstance(value, str) else options.integer("first_season", 1, least=1)
    try:
        return season_position(season, model.seasons)
    except UsageError as error:
        raise options.error("first_season", f"is wrong: {error.message}", error.hint) from None


def _shock_paths(plan: Plan, model: CompiledModel) -> Floats:
    resting: Floats = plan.terminal.shock_means[seasons_of(plan.first_season, plan.periods, len(model.seasons))]
    shocks = resting.copy()
    for shock, first, values, multiplies, location in plan.paths:
        last = first + len(values) - 1
        if last > plan.periods:
            raise ModelError(
                f"'{model.shocks[shock]}' is given a value in period {last:,}, "
                f"but the path has only {counted(plan.periods, 'period')}",
                location,
                "use more periods",
            )
        shocks[first - 1 : last, shock] = values * resting[first - 1 : last, shock] if multiplies else values
    return shocks
