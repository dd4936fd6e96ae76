"""Free parameters as one vector, and the assignments that follow them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from periodyn.dsl.expressions import Expression, names_in
from periodyn.dsl.statements import Assignment, MatlabAssignment, Statement
from periodyn.execution.matlab import assign_workspace
from periodyn.execution.parameters import Overrides, apply_overrides, assign_parameter
from periodyn.execution.state import State
from periodyn.runtime.arrays import Floats

_START_IF_UNASSIGNED = 0.5
"""Inside the domain of a share, a rate and a scale alike."""


def reads(node: Expression, names: set[str]) -> list[str]:
    return [used.name for used in names_in(node) if used.name in names]


def moving_names(statements: Iterable[Statement], free: Iterable[str]) -> set[str]:
    """The free parameters, and the parameters and MATLAB variables assigned from them."""
    moving = set(free)
    for statement in statements:
        if isinstance(statement, Assignment | MatlabAssignment) and reads(statement.value, moving):
            moving.add(statement.name)
    return moving


class FreeParameters:
    """A seasonal parameter takes S places in the vector, and any other one place."""

    def __init__(self, state: State, overrides: Overrides, names: Sequence[str]) -> None:
        self._state, self._overrides, self.names = state, overrides, tuple(names)
        self._sizes = [state.seasons if state.symbols[name].seasonal else 1 for name in names]
        self._moving = moving_names(state.assignments, names)
        self._steps = _steps(state.assignments, self._moving, set(names))
        self._columns = [state.positions[name] for name in state.program.parameters if name in self._moving]

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(
            f"{name}[{season}]" if size > 1 else name
            for name, size in zip(self.names, self._sizes, strict=True)
            for season in self._state.program.seasons[:size]
        )

    @property
    def start(self) -> Floats:
        state = self._state
        columns = [state.parameters[:, state.positions[name]] for name in self.names]
        values = np.concatenate([column[:size] for column, size in zip(columns, self._sizes, strict=True)])
        return np.where(np.isfinite(values), values, _START_IF_UNASSIGNED)

    def parameters(self, vector: Floats) -> Floats:
        """(S, p), with NaN for a follower that has no value at this vector."""
        scratch, values = self._replayed(vector), self._state.parameters.copy()
        values[:, self._columns] = scratch.parameters[:, self._columns]
        for kind, name in scratch.doubts:
            if kind == "parameter" and name in self._moving:
                values[:, scratch.positions[name]] = np.nan
        return values

    def adopt(self, vector: Floats) -> None:
        """Give the state these free values, with all that follows from them."""
        state, scratch = self._state, self._replayed(vector)
        state.parameters[:, self._columns] = scratch.parameters[:, self._columns]
        state.workspace.update({name: scratch.workspace[name] for name in self._moving & set(scratch.workspace)})
        for key in [(kind, name) for kind in ("parameter", "workspace") for name in self._moving]:
            state.doubts.pop(key, None)
            if key in scratch.doubts:
                state.doubts[key] = scratch.doubts[key]

    def _replayed(self, vector: Floats) -> State:
        state = self._state
        scratch = replace(
            state,
            parameters=state.parameters.copy(),
            workspace=dict(state.workspace),
            doubts={key: doubt for key, doubt in state.doubts.items() if key[1] not in self.names},
            assignments=[],
        )
        parts = dict(zip(self.names, np.split(vector, np.cumsum(self._sizes)[:-1]), strict=True))
        overrides = {**self._overrides, **{name: np.resize(part, state.seasons) for name, part in parts.items()}}
        apply_overrides(scratch, overrides, self.names)
        scratch.workspace.update({name: part if len(part) > 1 else part[0] for name, part in parts.items()})
        for step in self._steps:
            if isinstance(step, MatlabAssignment) and step.target == "workspace":
                assign_workspace(scratch, step)
            else:
                assign_parameter(scratch, overrides, step)
        return scratch


def _steps(
    assignments: Sequence[Assignment | MatlabAssignment], moving: set[str], free: set[str]
) -> list[Assignment | MatlabAssignment]:
    """The followers' assignments; or all, if one of those reads a name that was assigned again."""
    followers, read = moving - free, set[str]()
    for assignment in assignments:
        if assignment.name in read - moving:
            return [step for step in assignments if step.name not in free]
        if assignment.name in followers:
            read.update(used.name for used in names_in(assignment.value))
    return [step for step in assignments if step.name in followers]
