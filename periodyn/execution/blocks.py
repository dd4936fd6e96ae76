"""The initval, endval, histval and shocks blocks."""

import numpy as np

from periodyn.dsl.statements import Assignment, ShockMoment, ShockPath, ShocksBlock, ValuesBlock
from periodyn.errors import ModelError, listing
from periodyn.execution.explanation import not_finite_part
from periodyn.execution.state import Doubt, Doubtful, Levels, ShockValues, State
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory


def _has_option(block: ValuesBlock | ShocksBlock, name: str, *others: str) -> bool:
    for option in block.options:
        if option.name not in (name, *others):
            raise ModelError(f"the option '{option.name}' of {block.name} is not supported", option.location)
    return any(option.name == name and option.value for option in block.options)


def apply_values(state: State, block: ValuesBlock) -> None:
    """As in Dynare, what a block does not mention keeps its value."""
    if _has_option(block, "all_values_required"):
        _require_all_values(state, block)
    if block.name == "endval":
        state.initial_levels = state.levels
        state.doubts |= {("initial", name): d for (kind, name), d in state.doubts.items() if kind == "value"}
    if block.name == "histval":
        state.history = {}
    else:
        state.levels = Levels(state.levels.variables.copy(), state.levels.shocks.copy())
    for assignment in block.assignments:
        key = ("setting", "history") if block.name == "histval" else ("value", assignment.name)
        try:
            _assign_value(state, block, assignment)
        except Doubtful as failure:
            state.doubts[key] = failure.doubt
        else:
            if block.name != "histval" and assignment.season is None:
                state.doubts.pop(key, None)


def _require_all_values(state: State, block: ValuesBlock) -> None:
    given = {assignment.name for assignment in block.assignments}
    names = (*state.program.variables, *state.program.shocks)
    if block.name != "histval" and (missing := [name for name in names if name not in given]):
        raise ModelError(f"all_values_required: {block.name} gives no value to {listing(missing)}", block.location)


def _assign_value(state: State, block: ValuesBlock, assignment: Assignment) -> None:
    name, location = assignment.name, assignment.location
    values = state.by_season(assignment.value, location)
    is_shock = state.symbols[name].kind != "var"
    if (is_shock or block.name == "histval") and not np.isfinite(values).all():
        part = not_finite_part(assignment.value, lambda node: state.evaluate(node, location))
        raise Doubtful(Doubt(str(part), location))
    if state.history is not None and block.name == "histval":
        state.history[name, assignment.shift] = values
    else:
        chosen = slice(None) if assignment.season is None else assignment.season
        state.levels[is_shock][chosen, state.positions[name]] = values[chosen]


def apply_shocks(state: State, block: ShocksBlock) -> None:
    """A correlation is turned into a covariance with the variances in force at the end of its block."""
    state.covariance, state.shocks_location = state.covariance.copy(), block.location
    if _has_option(block, "overwrite"):
        _forget_shocks(state, block)
    for entry in sorted(block.entries, key=lambda e: isinstance(e, ShockMoment) and e.kind == "correlation"):
        try:
            if isinstance(entry, ShockPath):
                _add_path(state, entry, multiplies=block.name == "mshocks")
            else:
                _set_moment(state, entry)
        except Doubtful as failure:
            key = ("setting", "paths") if isinstance(entry, ShockPath) else ("moment", " ".join(sorted(entry.names)))
            state.doubts[key] = failure.doubt


def _forget_shocks(state: State, block: ShocksBlock) -> None:
    state.paths = []
    state.doubts.pop(("setting", "paths"), None)
    if block.name == "shocks":
        state.covariance[:] = 0
        state.measurement, state.correlations, state.given_as_covariance = {}, {}, set()
        for key in [key for key in state.doubts if key[0] == "moment" or key == ("setting", "covariance")]:
            del state.doubts[key]


def _set_moment(state: State, entry: ShockMoment) -> None:
    value, location = state.by_season(entry.value, entry.location), entry.location
    subject = f"the {entry.kind} of {listing(entry.names)}"
    if not np.isfinite(value).all():
        raise Doubtful(Doubt(str(not_finite_part(entry.value, lambda n: state.evaluate(n, location))), location))
    if entry.kind == "variance" and (value < 0).any():
        raise ModelError(f"{subject} is negative: {value.min():.6g}", location)
    if entry.kind == "correlation":
        if (np.abs(value) > 1 + 1e-12).any():
            raise ModelError(f"{subject} lies outside [-1, 1]", location, "for a covariance, write 'var a, b = ...;'")
        state.correlations[frozenset(entry.names)] = value
        value = value * np.sqrt(_variance(state, entry.names[0]) * _variance(state, entry.names[1]))
    value = value**2 if entry.kind == "stderr" else value
    pair = frozenset(entry.names)
    if entry.kind == "covariance":
        state.correlations.pop(pair, None)
    state.given_as_covariance = state.given_as_covariance - {pair} | ({pair} if entry.kind == "covariance" else set())
    state.doubts.pop(("moment", " ".join(sorted(entry.names))), None)
    if state.symbols[entry.names[0]].kind == "var":
        state.measurement[tuple(sorted(pair))] = value
    else:
        first, second = state.positions[entry.names[0]], state.positions[entry.names[-1]]
        state.covariance[:, first, second] = state.covariance[:, second, first] = value


def _variance(state: State, name: str) -> Floats:
    if doubt := state.doubts.get(("moment", name)):
        raise Doubtful(doubt)
    if state.symbols[name].kind == "var":
        return state.measurement.get((name,), np.zeros(state.seasons))
    return state.covariance[:, state.positions[name], state.positions[name]]


def _add_path(state: State, entry: ShockPath, multiplies: bool) -> None:
    for (first, last), expression in zip(entry.periods, entry.values, strict=True):
        values, length = np.ravel(state.evaluate(expression, entry.location)), last - first + 1
        if len(values) not in (1, length):
            message = f"periods {first}:{last} of '{entry.name}' are given {len(values)} values"
            raise ModelError(message, entry.location, "give one value, or one for each period")
        if not np.isfinite(values).all():
            raise Doubtful(Doubt(f"a value of '{entry.name}' is not finite", entry.location))
        require_memory(8 * length, f"the path of '{entry.name}'")
        path = values + np.zeros(length)
        if first == 0:  # as in Dynare, a value before the first period has no effect, even through a lag
            first, path = 1, path[1:]
        state.paths.append(ShockValues(state.positions[entry.name], first, path, multiplies, entry.location))


def checked_covariance(state: State) -> Floats:
    """The shocks' covariance, refused if it is in doubt or if no random vector could have it."""
    state.require("setting", ["covariance"], "the covariance of the shocks")
    state.require("moment", [name for kind, name in state.doubts if kind == "moment"], "the size of shock '{}'")
    covariance, shocks = state.covariance, state.program.shocks
    variances = np.diagonal(covariance, axis1=1, axis2=2)
    if np.count_nonzero(covariance) == np.count_nonzero(variances):
        return covariance
    scales = np.sqrt(np.where(variances > 0, variances, 1e-300))
    correlations = np.clip(covariance / scales[:, :, None] / scales[:, None, :], -10, 10)
    values, vectors = np.linalg.eigh(correlations)
    season = int(values[:, 0].argmin())
    if values[season, 0] < -1e-9:
        names = [shocks[index] for index in np.flatnonzero(np.abs(vectors[season, :, 0]) > 0.05)]
        where = f" in season {state.program.seasons[season]}" if state.seasons > 1 else ""
        raise ModelError(
            f"the covariance matrix of the shocks is impossible{where}: "
            f"a combination of {listing(names)} would have a negative variance",
            state.shocks_location,
            "check their variances, covariances and correlations against each other",
        )
    return covariance
