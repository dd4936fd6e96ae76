"""Everything that a file's statements have set so far, and what cannot be trusted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from periodyn.dsl.expressions import Call, Element, Expression, Name
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Assignment, CalibrationBlock, MatlabAssignment, Option, RowsBlock
from periodyn.errors import Location, ModelError, suggestion
from periodyn.execution import vectors
from periodyn.execution.arithmetic import Value, evaluate
from periodyn.runtime.arrays import Floats

_MATLAB_CONSTANTS = {
    "pi": np.pi,
    "eps": 2.0**-52,
    "true": 1.0,
    "false": 0.0,
    "Inf": np.inf,
    "inf": np.inf,
    "NaN": np.nan,
    "nan": np.nan,
}


class Doubt(NamedTuple):
    """Why a value is not known. It stops only a command that needs the value."""

    reason: str
    location: Location
    hint: str = ""

    def error(self, subject: str) -> ModelError:
        return ModelError(f"{subject} is not known: {self.reason}", self.location, self.hint)


class Doubtful(Exception):
    def __init__(self, doubt: Doubt) -> None:
        self.doubt = doubt


class Levels(NamedTuple):
    variables: Floats
    """(S, declared variables)"""
    shocks: Floats
    """(S, m)"""


class ShockValues(NamedTuple):
    """A shock's values from period `first` (counted from 1) on; of an mshocks block, factors."""

    shock: int
    first: int
    values: Floats
    multiplies: bool
    location: Location


@dataclass
class State:
    program: Program
    parameters: Floats
    """(S, p), NaN until assigned."""
    levels: Levels
    """What initval, endval and `steady` last gave: the guess, and the end of a deterministic path."""
    covariance: Floats
    """(S, m, m)"""
    initial_levels: Levels | None = None
    """The levels as they stood at the endval block."""
    history: dict[tuple[str, int], Floats] | None = None
    """histval: (name, date <= 0) -> (S,)."""
    paths: list[ShockValues] = field(default_factory=list)
    measurement: dict[tuple[str, ...], Floats] = field(default_factory=dict)
    """Measurement errors: (x,) -> variance (S,), and (x, y) -> covariance."""
    given_as_covariance: set[frozenset[str]] = field(default_factory=set)
    """The pairs that were last set by `var a, b` rather than by `corr`."""
    correlations: dict[frozenset[str], Floats] = field(default_factory=dict)
    """As `corr` gave them, which the covariance does not tell where a variance is still zero."""
    shocks_location: Location | None = None
    options: dict[str, Option] = field(default_factory=dict)
    """As in Dynare, an option stays in force for later commands."""
    rows: list[RowsBlock] = field(default_factory=list)
    observed: tuple[Name, ...] = ()
    calibration: CalibrationBlock | None = None
    workspace: dict[str, Value] = field(default_factory=dict)
    """MATLAB's variables. A parameter's assignment sets one too, but steady_state_model does not."""
    assignments: list[Assignment | MatlabAssignment] = field(default_factory=list)
    """Those carried out so far, for finding what depends on a parameter."""
    doubts: dict[tuple[str, str], Doubt] = field(default_factory=dict)
    """By (kind, name). The kinds are parameter, workspace, value, initial, moment, option and setting."""
    results: dict[str, object] = field(default_factory=dict)
    """What a command leaves for later ones, under its own name."""

    def __post_init__(self) -> None:
        program = self.program
        groups = (program.variables, program.shocks, program.parameters)
        self.positions = {name: index for names in groups for index, name in enumerate(names)}
        self.symbols = {symbol.name: symbol for symbol in program.symbols}
        self.seasons = len(program.seasons)

    @classmethod
    def at_start(cls, program: Program) -> "State":
        seasons, m = len(program.seasons), len(program.shocks)
        levels = Levels(np.zeros((seasons, len(program.variables))), np.zeros((seasons, m)))
        state = cls(program, np.full((seasons, len(program.parameters)), np.nan), levels, np.zeros((seasons, m, m)))
        if location := program.model.differenced_leads:
            reason = "differentiate_forward_vars, which is not supported, lets the path end away from the steady state"
            state.doubts["setting", "values"] = Doubt(reason, location, "remove the option, and use more periods")
        return state

    def evaluate(self, node: Expression, location: Location, in_matlab: bool = False) -> Value:
        """The value of an expression; raises Doubtful if it reads something that is not known."""
        try:
            return evaluate(node, self._in_matlab if in_matlab else self._in_statement, self.seasons)
        except ValueError:
            raise ModelError("this combines vectors of different lengths", location) from None
        except IndexError:
            raise ModelError("this reads beyond the end of a vector", location) from None

    def by_season(self, node: Expression, location: Location, in_matlab: bool = False) -> Floats:
        """`evaluate` as (S,)."""
        value = self.evaluate(node, location, in_matlab)
        if np.size(value) not in (1, self.seasons):
            wanted = "one number" + (" or one for each season" if self.seasons > 1 else "")
            raise ModelError(f"this gives {np.size(value)} numbers where {wanted} is needed", location)
        return np.asarray(value + np.zeros(self.seasons))

    def number(self, node: Expression, location: Location) -> float:
        """One finite number that is needed now."""
        try:
            value = self.by_season(node, location)
        except Doubtful as failure:
            raise failure.doubt.error(f"a value in line {location.line}") from None
        if np.isnan(value).any() or (value != value[0]).any():
            raise ModelError("this must be one number, the same in every season", location)
        return float(value[0])

    def name_at(self, names: Sequence[str], index: Expression, location: Location) -> str | None:
        """The name that a MATLAB index picks, counting from 1. None unless it picks exactly one."""
        position = np.ravel(self.evaluate(index, location, in_matlab=True)).tolist()
        return names[int(position[0]) - 1] if len(position) == 1 and position[0] in range(1, len(names) + 1) else None

    def require(self, kind: str, names: Iterable[str], subject: str) -> None:
        """Stop if one of the names is in doubt. `subject` has a {} for the name."""
        for name in names if self.doubts else ():
            if doubt := self.doubts.get((kind, name)):
                raise doubt.error(subject.format(name))

    def _known(self, kind: str, name: str) -> None:
        if doubt := self.doubts.get((kind, name)):
            raise Doubtful(doubt)

    def _in_statement(self, node: Name | Element | Call) -> Value:
        if isinstance(node, Call) or (symbol := self.symbols.get(node.name)) is None:
            return self._in_matlab(node)
        if symbol.kind == "parameter":
            return self._parameter(node.name, node.location)
        if symbol.growth:
            raise ModelError(f"the trend '{node.name}' can only be used in the model block", node.location)
        self._known("value", node.name)
        return self.levels[symbol.kind != "var"][:, self.positions[node.name]].copy()

    def _parameter(self, name: str, location: Location) -> Value:
        self._known("parameter", name)
        column = self.parameters[:, self.positions[name]]
        if np.isnan(column).any():
            raise Doubtful(Doubt(f"it needs '{name}', which has no value yet", location, f"assign {name} first"))
        return column.copy() if self.symbols[name].seasonal else column[0]

    def _in_matlab(self, node: Name | Element | Call) -> Value:
        if isinstance(node, Call):
            return self._matlab_call(node)
        self._known("workspace", node.name)
        if node.name in self.workspace:
            return self.workspace[node.name]
        if node.name in _MATLAB_CONSTANTS:
            return np.float64(_MATLAB_CONSTANTS[node.name])
        self._known("workspace", "*")
        if node.name in self.symbols:
            hint = "give it a value above this line, or with --set if it is a parameter"
            raise Doubtful(Doubt(f"no MATLAB variable '{node.name}' has been set", node.location, hint))
        hint = suggestion(node.name, [*self.symbols, *self.workspace]) or "assign it first"
        raise Doubtful(Doubt(f"unknown name '{node.name}'", node.location, hint))

    def _matlab_call(self, call: Call) -> Value:
        match call.function, call.arguments:
            case "parameter", (Name(name),) if name in self.program.parameters:
                return self._parameter(name, call.location)
            case name, (index,) if name in self.workspace or ("workspace", name) in self.doubts:
                return self._matlab_call(Call("element", (Name(name, 0, call.location), index), call.location))
            case "parameter_count", ():
                return np.float64(len(self.program.parameters))
            case "variable_position", (Name(name),) if name in self.program.variables:
                return np.float64(self.positions[name] + 1)
            case "oo_.steady_state", (index,):
                if variable := self.name_at(self.program.variables, index, call.location):
                    levels = self._in_statement(Name(variable, 0, call.location))
                    return levels if self.seasons > 1 else levels[0]
            case name, arguments if len(arguments) in vectors.ARITIES.get(name, ()):
                values = [self.evaluate(argument, call.location, in_matlab=True) for argument in arguments]
                if (result := getattr(vectors, name)(*values)) is not None:
                    return result
                raise Doubtful(Doubt("an index or a range here is out of bounds", call.location))
        hint = "write the number or its formula, or give it with --set"
        raise Doubtful(Doubt(f"only MATLAB can compute {call.function}", call.location, hint))
