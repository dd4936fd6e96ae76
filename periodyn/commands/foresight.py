"""`perfect_foresight_setup`, `perfect_foresight_solver`, `simul` and `rplot`."""

from dataclasses import replace
from functools import partial

import numpy as np

from periodyn.dsl.statements import Command
from periodyn.errors import ModelError, listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.features.foresight.outcome import draw_paths, foresight_outcome
from periodyn.features.foresight.plan import Plan, read_plan
from periodyn.features.foresight.solving import SETUP_OPTIONS, SOLVER_OPTIONS, solve_plan
from periodyn.output.records import Outcome, Plot
from periodyn.results.selection import select_variables


def setup(command: Command, execution: Execution) -> None:
    Options.of(command, execution.state, SETUP_OPTIONS)
    execution.state.results["perfect_foresight_setup"] = read_plan(execution)


def solver(command: Command, execution: Execution) -> Outcome:
    """`perfect_foresight_solver`, or `simul`, which also sets up."""
    state = execution.state
    result = solve_plan(plan_for(command, execution), execution)
    state.results.update(paths=result.paths, shock_paths=result.scenario.shocks)
    outcome = foresight_outcome(result, select_variables(execution.program))
    return replace(outcome, digest=()) if Options.in_force(state).flag("noprint") else outcome


def plan_for(command: Command, execution: Execution) -> Plan:
    """The plan that a solver command is to solve, with that command's options put in force."""
    state = execution.state
    Options.of(command, state, SOLVER_OPTIONS | SETUP_OPTIONS if command.name == "simul" else SOLVER_OPTIONS)
    if command.name == "simul":
        state.results["perfect_foresight_setup"] = read_plan(execution)
    plan = state.results.get("perfect_foresight_setup")
    if not isinstance(plan, Plan):
        hint = "add 'perfect_foresight_setup(periods=200);' before it"
        raise ModelError(f"{command.name} has nothing to solve yet", command.location, hint)
    return plan


def rplot(command: Command, execution: Execution) -> Outcome:
    state, names = execution.state, tuple(dict.fromkeys(name.name for name in command.names))
    Options.of(command, state, (), lasting=False)
    if not names:
        raise ModelError("rplot needs the names of the variables to plot", command.location)
    columns = []
    for name in names:
        paths = state.results.get("paths" if state.symbols[name].kind == "var" else "shock_paths")
        if not isinstance(paths, np.ndarray):
            hint = "put it after perfect_foresight_solver, simul, or stoch_simul with periods"
            raise ModelError(f"rplot has no path of '{name}' to plot", command.location, hint)
        columns.append(paths[:, state.positions[name]])
    titles = tuple(state.symbols[name].long_name or name for name in names)
    draw = partial(draw_paths, "Simulated paths", titles, np.column_stack(columns))
    return Outcome(
        (f"The plot of {listing(names)} is among the files that --out writes.",),
        plots=(Plot("paths", "Simulated paths", draw),),
    )
