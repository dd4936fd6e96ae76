"""Assigning parameters, and the user's overrides of those assignments."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from periodyn.dsl.expressions import names_in
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Assignment, MatlabAssignment
from periodyn.errors import ModelError, UsageError, listing, suggestion
from periodyn.execution.explanation import not_finite_part
from periodyn.execution.state import Doubt, Doubtful, State
from periodyn.runtime.arrays import Floats

Overrides = Mapping[str, Floats]
"""A parameter's values (S,), with NaN in a season that is left as the file has it."""

_ELEMENT = re.compile(r"\s*(\w+)\s*\[\s*(\w+)\s*\]\s*")


def with_overrides(program: Program, earlier: Overrides, values: Mapping[str, object]) -> Overrides:
    """Check values given as beta=0.99, theta=[1, 2, 3, 4] or "theta[2]"=1, and add them to the earlier ones."""
    overrides, seasons = dict(earlier), program.seasons
    for key, value in values.items():
        element = _ELEMENT.fullmatch(key)
        name = element[1] if element else key
        is_seasonal = _overridable(program, name)
        if element and not is_seasonal:
            raise UsageError(f"'{name}' is not seasonal", hint="declare it with parameters(seasonal)")
        numbers = _numbers(key, value, len(seasons) if is_seasonal and not element else 1)
        overrides[name] = overrides.get(name, np.full(len(seasons), np.nan)).copy()
        overrides[name][season_position(element[2], seasons) if element else slice(None)] = numbers
    return overrides


def season_position(season: int | str, seasons: tuple[str, ...]) -> int:
    """The position from 0 of a season given by name or by number from 1."""
    if str(season) in seasons:
        return seasons.index(str(season))
    from periodyn.data.dataset import season_index

    return season_index(season, seasons)


def _overridable(program: Program, name: str) -> bool:
    """Whether the parameter is seasonal; anything that cannot be overridden is refused."""
    if name not in program.parameters:
        hint = suggestion(name, program.parameters) or f"its parameters are {listing(program.parameters, 20)}"
        raise UsageError(f"the model has no parameter '{name}'", hint=hint if program.parameters else "")
    for assignment in program.steady_state_model or ():
        if assignment.name == name and not any(used.name == name for used in names_in(assignment.value)):
            hint = "set the targets that it is computed from"
            raise ModelError(f"'{name}' cannot be set: steady_state_model computes it", assignment.location, hint)
    return next(symbol.seasonal for symbol in program.symbols if symbol.name == name)


def _numbers(key: str, value: object, seasons: int) -> Floats:
    try:
        numbers = np.asarray(value, dtype=float).squeeze()
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if np.isnan(numbers).any() or numbers.shape not in ((), (seasons,)):
        wanted = "a number" + (f", or {seasons} numbers, one for each season" if seasons > 1 else "")
        raise UsageError(f"'{key}' needs {wanted}; it was given {value!r}")
    return numbers


def assign_parameter(state: State, overrides: Overrides, statement: Assignment | MatlabAssignment) -> None:
    name, is_matlab = statement.name, isinstance(statement, MatlabAssignment)
    season = statement.season if isinstance(statement, Assignment) else None
    state.assignments.append(statement)
    try:
        values = _value_of(state, statement)
    except Doubtful as failure:
        state.doubts["parameter", name] = failure.doubt
    else:
        chosen = slice(None) if season is None else season
        state.parameters[chosen, state.positions[name]] = values[chosen]
        if season is None:
            state.doubts.pop(("parameter", name), None)
    apply_overrides(state, overrides, [name])
    if not is_matlab:
        _copy_to_workspace(state, name)


def _value_of(state: State, statement: Assignment | MatlabAssignment) -> Floats:
    name, location, is_matlab = statement.name, statement.location, isinstance(statement, MatlabAssignment)
    values = state.by_season(statement.value, location, is_matlab)
    if np.isnan(values).any():
        part = not_finite_part(statement.value, lambda node: state.evaluate(node, location, is_matlab))
        raise Doubtful(Doubt(part or "it is not a number", location))
    if not state.symbols[name].seasonal and (values != values[0]).any():
        hint = f"declare it with parameters(seasonal) {name};"
        raise ModelError(f"'{name}' is given a different value in each season", location, hint)
    return values


def apply_overrides(state: State, overrides: Overrides, names: Iterable[str]) -> None:
    for name in names:
        if (values := overrides.get(name)) is not None:
            is_given = ~np.isnan(values)
            state.parameters[is_given, state.positions[name]] = values[is_given]
            if is_given.all():
                state.doubts.pop(("parameter", name), None)


def _copy_to_workspace(state: State, name: str) -> None:
    column = state.parameters[:, state.positions[name]]
    state.workspace[name] = column.copy() if state.symbols[name].seasonal else column[0]
    state.doubts.pop(("workspace", name), None)
    if doubt := state.doubts.get(("parameter", name)):
        state.doubts["workspace", name] = doubt


def stale_dependants(state: State, changed: Iterable[str]) -> list[str]:
    """The parameters that were assigned from the changed ones, directly or not, and keep their old values."""
    sources = set(changed)
    stale: dict[str, None] = {}
    for assignment in state.assignments:
        if assignment.name not in sources:
            stale.pop(assignment.name, None)
            if any(used.name in sources or used.name in stale for used in names_in(assignment.value)):
                stale[assignment.name] = None
    recomputed = {assignment.name for assignment in state.program.steady_state_model or ()}
    return [name for name in stale if name in state.program.parameters and name not in recomputed]


def require_parameters(state: State, names: Iterable[str]) -> None:
    """Stop, naming the line, at the first of the parameters whose value is in doubt or missing."""
    names = list(names)
    state.require("parameter", names, "the value of '{}'")
    is_missing = np.isnan(state.parameters).sum(axis=0)
    if missing := [name for name in names if is_missing[state.positions[name]]]:
        first = missing[0]
        hint = f"assign it before the command, as in {first} = 0.5;"
        if first in state.workspace and not state.symbols[first].seasonal:
            hint = f"only a MATLAB variable '{first}' was set: assign it after its declaration, on a line of its own"
        subject = f"parameters {listing(missing)} have" if missing[1:] else f"parameter '{first}' has"
        raise ModelError(f"the {subject} no value", state.symbols[first].location, hint)
