"""The calibration block in force: solved when its values are first needed, and again after any change."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from periodyn.dsl.statements import Assignment, CalibrationBlock, MatlabAssignment, Statement
from periodyn.errors import ModelError, SolveError, counted, listing
from periodyn.execution.parameters import require_parameters
from periodyn.features.calibration.following import FreeParameters
from periodyn.features.calibration.order import calibrated_use, refuse_early_uses
from periodyn.features.calibration.report import calibration_outcome
from periodyn.features.calibration.targets import Targets
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import Inputs
from periodyn.runtime.solve.calibration.search import solve_calibration
from periodyn.runtime.solve.calibration.system import Problem
from periodyn.runtime.solve.steady.state import find_steady_state

if TYPE_CHECKING:
    from periodyn.execution.execution import Execution


@dataclass(frozen=True)
class _Solved:
    block: CalibrationBlock
    parameters: Floats
    shock_means: Floats
    variables: Floats


def heed(execution: "Execution", statement: Statement) -> None:
    """Called before each statement from the first calibration block on."""
    state, block = execution.state, execution.state.calibration
    if isinstance(statement, CalibrationBlock):
        _enter(execution, statement)
    elif block and calibrated_use(statement, execution.program, block):
        calibrate(execution, block)
    elif block and isinstance(statement, Assignment | MatlabAssignment):
        name, line = statement.name, statement.location.line
        if name in _names(block) and "calibration" in state.results:
            execution.note(f"line {line} only restarts the search: '{name}' is calibrated")


def hold(execution: "Execution") -> None:
    """Solve the block in force, if there is one, and keep its values whatever changes later."""
    if block := execution.state.calibration:
        calibrated = calibrate(execution, block)
        execution.state.calibration = None
        if execution.state.initial_levels is None:
            _note_other_steady_state(execution, calibrated)


def _note_other_steady_state(execution: "Execution", calibrated: Floats) -> None:
    """Without its targets, the model is solved from its initial values again."""
    model = execution.compiled()
    with suppress(SolveError):
        found = find_steady_state(model, execution.inputs(stochastic=False)).values[:, : len(model.variables)]
        if len(moved := np.flatnonzero(~np.isclose(found, calibrated, rtol=1e-6).all(axis=0))):
            execution.note(
                "with the calibration held, initval leads to another steady state of "
                f"{model.describe_variables(moved)}; give initval values nearer to the calibrated ones"
            )


def calibrate(execution: "Execution", block: CalibrationBlock) -> Floats:
    """Put the calibrated parameters into the state. Gives the guess (S, d) for the current steady state.

    The targets describe the economy before any endval block, whose shocks therefore change no parameter.
    """
    state, earlier = execution.state, execution.state.results.get("calibration")
    solved = earlier if isinstance(earlier, _Solved) else None
    guess, shock_means = state.initial_levels or state.levels
    if solved and state.initial_levels:
        shock_means = solved.shock_means
    if solved is None or not _still_holds(execution, solved, block, shock_means):
        solved = _solve(execution, block, solved.variables if solved else guess, shock_means)
        state.results["calibration"] = solved
    return state.levels.variables if state.initial_levels else solved.variables


def _names(block: CalibrationBlock) -> list[str]:
    return [free.name for free in block.free]


def _enter(execution: "Execution", entered: CalibrationBlock) -> None:
    """Blocks add up, unless the later one frees a parameter again: then it takes their place."""
    if not entered.free and not entered.targets:
        hold(execution)
        return
    earlier, block = execution.state.calibration, entered
    if earlier and not set(_names(earlier)) & set(_names(entered)):
        block = CalibrationBlock(earlier.free + entered.free, earlier.targets + entered.targets, earlier.location)
    computed = {assignment.name for assignment in execution.program.steady_state_model or ()}
    for free in entered.free:
        if free.name in computed:
            message = f"'{free.name}' cannot be calibrated: steady_state_model computes it"
            raise ModelError(message, free.location, "remove it from one of the two blocks")
        if free.name in execution.overrides:
            hint = "change its target instead; in Python, hold_calibration(model) can be set freely"
            raise ModelError(f"'{free.name}' cannot be set: the calibration solves for it", free.location, hint)
    refuse_early_uses(execution.program, entered, block)
    execution.state.calibration = block


def _still_holds(execution: "Execution", solved: _Solved, block: CalibrationBlock, shock_means: Floats) -> bool:
    model = execution.compiled()
    given = [name not in model.closed_form_parameters for name in model.parameters]
    return (
        solved.block is block
        and np.array_equal(solved.shock_means, shock_means)
        and np.array_equal(solved.parameters[:, given], execution.state.parameters[:, given], equal_nan=True)
    )


def _solve(execution: "Execution", block: CalibrationBlock, guess: Floats, shock_means: Floats) -> _Solved:
    state, model, program = execution.state, execution.compiled(), execution.program
    free = FreeParameters(state, execution.overrides, _names(block))
    targets = Targets(program, block.targets, shock_means)
    _require_enough(block, free, targets)
    free.adopt(free.start)
    read = [name for name in targets.names if name in program.parameters]
    require_parameters(state, [*model.required_parameters, *(n for n in read if n not in model.closed_form_parameters)])
    guessed = [name for name in model.variables if name not in model.closed_form_variables]
    state.require("value", [*guessed, *model.shocks], "the initial value of '{}'")
    inputs = Inputs(state.parameters.copy(), guess, shock_means, np.zeros_like(state.covariance))
    problem = Problem(
        model, inputs, free.start, free.labels, free.parameters, targets.conditions, targets.sides, targets.read
    )
    with execution.explained(model, inputs):
        found = solve_calibration(problem)
    free.adopt(found.free)
    state.results["calibration report"] = calibration_outcome(
        program, free.names, targets.conditions, found, block.location
    )
    return _Solved(block, state.parameters.copy(), shock_means, found.steady.values[:, : len(model.variables)])


def _require_enough(block: CalibrationBlock, free: FreeParameters, targets: Targets) -> None:
    if not block.free:
        raise ModelError("the calibration frees no parameter", block.location, "list them as in 'parameters a b;'")
    if len(targets.conditions) < len(free.labels):
        raise ModelError(
            f"the calibration has {counted(len(targets.conditions), 'condition')} for "
            f"{counted(len(free.labels), 'free value')}: {listing(free.labels)}",
            block.location,
            "add targets or free fewer parameters; a seasonal parameter needs a condition for each season",
        )
