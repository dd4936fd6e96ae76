"""MATLAB lines: evaluate plain arithmetic, and put in doubt whatever the rest may assign."""

import numpy as np

from periodyn.dsl.expressions import Name
from periodyn.dsl.statements import (
    Assignment,
    MatlabAssignment,
    MatlabOption,
    MatlabSkipped,
    MatlabStore,
    Option,
    ShocksBlock,
    Statement,
    ValuesBlock,
)
from periodyn.errors import Location, ModelError
from periodyn.execution.state import Doubt, Doubtful, State

_WRITE_IT_OUT = "write the value in the file, or give it with --set"
USE_MACROS = "use @#if and @#for, or drive the model from Python"
_OPTION_FIELDS = {
    "steadystate.nocheck": "nocheck",
    "bandpass.indicator": "bandpass_filter",
    "impulse_responses.plot_threshold": "irf_plot_threshold",
    "spectraldensity.trigger": "spectral_density",
}
"""The fields of options_ that are not named as the option that they hold."""


def assign_workspace(state: State, statement: MatlabAssignment) -> None:
    state.assignments.append(statement)
    try:
        state.workspace[statement.name] = state.evaluate(statement.value, statement.location, in_matlab=True)
    except Doubtful as failure:
        state.doubts["workspace", statement.name] = failure.doubt
    except ModelError as error:
        state.doubts["workspace", statement.name] = Doubt(error.message, statement.location, _WRITE_IT_OUT)
    else:
        state.doubts.pop(("workspace", statement.name), None)


def _option_name(field: str) -> str:
    return _OPTION_FIELDS.get(field.lower(), field.lower())


def set_option(state: State, statement: MatlabOption) -> None:
    name = _option_name(statement.name)
    if statement.value is None:
        state.doubts["option", name] = Doubt("only MATLAB can compute it", statement.location)
        return
    state.doubts.pop(("option", name), None)
    value = statement.value
    if not isinstance(value, bool | float | str | tuple):
        try:
            numbers = np.ravel(state.evaluate(value, statement.location, in_matlab=True)).tolist()
        except Doubtful as failure:
            state.doubts["option", name] = failure.doubt
            return
        value = numbers[0] if len(numbers) == 1 else tuple(numbers)
    state.options[name] = Option(name, value, statement.location)


def taint(state: State, effect: MatlabSkipped, doubt: Doubt | None = None) -> None:
    if effect.missing_file:
        hint = f"put it beside the model file, or {_WRITE_IT_OUT}"
        doubt = Doubt(f"there is no file {effect.missing_file} to load", effect.location, hint)
    doubt = doubt or Doubt("this MATLAB code is not run, and may change it", effect.location, _WRITE_IT_OUT)
    program = state.program
    affected = {
        "workspace": (*state.workspace, "*") if "*" in effect.workspace else effect.workspace,
        "parameter": program.parameters if "*" in effect.parameters else effect.parameters,
        "value": (*program.variables, *program.shocks) if "values" in effect.settings else (),
        "setting": effect.settings,
    }
    state.doubts.update({(kind, name): doubt for kind, names in affected.items() for name in names})


def taint_unsure(state: State, statement: Statement, control: Location) -> None:
    """Put in doubt what a statement would set, as it may be carried out any number of times or never."""
    reason = f"line {statement.location.line} sets it under this MATLAB control flow, which is not run"
    doubt = Doubt(reason, control, USE_MACROS)
    match statement:
        case MatlabSkipped():
            taint(state, statement)
        case MatlabStore():
            taint(state, MatlabSkipped(statement.location, parameters=("*",)), doubt)
        case MatlabAssignment(target, name):
            state.doubts[target, name] = doubt
        case Assignment(name):
            state.doubts["parameter", name] = state.doubts["workspace", name] = doubt
        case MatlabOption(name):
            state.doubts["option", _option_name(name)] = doubt
        case ShocksBlock():
            state.doubts["setting", "covariance"] = state.doubts["setting", "paths"] = doubt
        case ValuesBlock("histval"):
            state.doubts["setting", "history"] = doubt
        case ValuesBlock():
            state.doubts.update({("value", given.name): doubt for given in statement.assignments})
            state.doubts["setting", "values"] = doubt
        case _:
            message = f"line {statement.location.line} stands under this MATLAB control flow, which is not run"
            raise ModelError(message, control, USE_MACROS)


def stored_parameter(state: State, store: MatlabStore) -> MatlabAssignment | MatlabSkipped:
    """The assignment that a turn of a loop over the parameters makes."""
    location = store.location
    try:
        name = state.name_at(state.program.parameters, store.position, location)
    except Doubtful:
        name = None
    if name is None:
        return MatlabSkipped(location, parameters=("*",))
    return MatlabAssignment("parameter", name, Name(name, 0, location), location)
