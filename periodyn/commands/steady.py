"""`steady` and `resid`."""

from dataclasses import replace

import numpy as np

from periodyn.commands.homotopy import follow_homotopy
from periodyn.dsl.statements import Command
from periodyn.execution.execution import Execution
from periodyn.execution.options import ALGORITHM_OPTIONS, Options
from periodyn.output.records import Outcome, Table, by_name, season_labels
from periodyn.results.levels import cycle_plot, for_reading, has_cycle, seasonal_table
from periodyn.results.selection import Selection, select_variables
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.steady.diagnosis import undetermined_variables
from periodyn.runtime.solve.steady.state import SteadyState, starting_point

_RESIDUAL_WORTH_SHOWING = 1e-9


def settle(command: Command, execution: Execution) -> None:
    _settled(command, execution)


def _settled(command: Command, execution: Execution) -> SteadyState:
    options = Options.of(command, execution.state, {"nocheck", "noprint", "print", *ALGORITHM_OPTIONS})
    if options.integer("homotopy_mode", 0):
        follow_homotopy(execution, options.integer("homotopy_steps", 10, least=1))
    elif "homotopy_mode" not in options and any(row.name == "homotopy_setup" for row in execution.state.rows):
        execution.note("as in Dynare 5, homotopy_setup has no effect without steady(homotopy_mode=1)")
    found = execution.steady_state()
    execution.settle(found)
    return found


def steady(command: Command, execution: Execution) -> Outcome:
    found = _settled(command, execution)
    note_if_not_unique(execution, execution.compiled(), found)
    return steady_outcome(execution.program.seasons, select_variables(execution.program), found.values)


def steady_outcome(seasons: tuple[str, ...], variables: Selection, values: Floats) -> Outcome:
    table = seasonal_table("steady_state", "Steady state", seasons, variables, values)
    plot = cycle_plot("steady_state", "The seasonal steady state", seasons, variables, values)
    return Outcome(
        digest=(for_reading(table),),
        tables=(table,),
        plots=(plot,) if has_cycle(table.values) else (),
        data={"steady_state": by_name(variables.names, table.values)},
    )


def note_if_not_unique(execution: Execution, model: CompiledModel, found: SteadyState) -> None:
    if model.closed_form_variables == model.variables:
        return
    if names := undetermined_variables(model, found.values, found.shock_means, found.coefficients):
        execution.note(
            f"the steady state is not unique: the level of {names} depends on the initial values, "
            "and Dynare may pick another"
        )


def set_parameters(command: Command, execution: Execution) -> None:
    evaluate_parameters(execution)


def evaluate_parameters(execution: Execution) -> None:
    """Give their values to the parameters that steady_state_model or a calibration block sets."""
    assigned = {assignment.name for assignment in execution.program.steady_state_model or ()}
    if execution.state.calibration or assigned.intersection(execution.program.parameters):
        _starting_point(execution)


def _starting_point(execution: Execution) -> SteadyState:
    start = starting_point(execution.compiled(), execution.inputs(stochastic=False))
    execution.keep_parameters(start)
    return start


def resid(command: Command, execution: Execution) -> Outcome:
    Options.of(command, execution.state, {"non_zero"}, lasting=False)
    model, start = execution.compiled(), _starting_point(execution)
    holds = model.positions(model.static_rows) >= 0
    written = [i for i, info in enumerate(model.equations) if info.auxiliary is None and holds[:, i].any()]
    residuals = np.where(holds, model.residuals(start.point), 0)[:, written].T
    rows = [(model.equations[i].name or i + 1, model.equations[i].line) for i in written]
    columns = season_labels(model.seasons) if len(model.seasons) > 1 else ["residual"]
    table = Table("residuals", "Residuals of the static equations", ("equation", "line"), rows, columns, residuals)
    large = np.flatnonzero(~(np.abs(residuals) <= _RESIDUAL_WORTH_SHOWING).all(axis=1))
    if not len(large):
        return Outcome(
            (f"Every equation holds at the current values, to {np.abs(residuals).max():.1g}.",), tables=(table,)
        )
    shown = replace(table, rows=[rows[i] for i in large], values=residuals[large])
    return Outcome((f"{len(large)} of {len(rows)} equations do not hold at the current values.",), (shown,), (table,))
