"""A calibration block's targets, as conditions on numbers."""

from collections.abc import Sequence

import numpy as np

from periodyn.dsl.expressions import Call, Element, Expression, Name, names_in
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Equation
from periodyn.errors import ModelError
from periodyn.execution.arithmetic import Value, evaluate
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.calibration.system import Condition


def on_steady_state(
    program: Program, nodes: Sequence[Expression], variables: Floats, shocks: Floats, parameters: Floats
) -> list[Value]:
    """Each expression on the arrays (S, ...): one number for the year, or (S,) if it can vary by season."""
    return _Reader(program, shocks).values(nodes, variables, parameters)


class _Reader:
    def __init__(self, program: Program, shocks: Floats) -> None:
        self._shocks, self._seasons = shocks, len(program.seasons)
        plain = {s.name for s in program.symbols if s.kind == "parameter" and not s.seasonal}
        self._places = {
            name: (group, 0 if name in plain else slice(None), index)
            for group, names in enumerate((program.variables, program.shocks, program.parameters))
            for index, name in enumerate(names)
        }

    def values(self, nodes: Sequence[Expression], variables: Floats, parameters: Floats) -> list[Value]:
        arrays = (variables, self._shocks, parameters)

        def lookup(node: Name | Element | Call) -> Value:
            if isinstance(node, Call):
                raise ModelError(f"{node.function}() cannot be used on the steady state", node.location)
            group, seasons, index = self._places[node.name]
            return arrays[group][seasons, index]

        return [evaluate(node, lookup, self._seasons) for node in nodes]


class Targets:
    """A target that can vary by season is a condition in each season, or in those of its tag."""

    def __init__(self, program: Program, targets: Sequence[Equation], shocks: Floats) -> None:
        self._reader, self._seasons = _Reader(program, shocks), len(program.seasons)
        self._sides = [side for target in targets for side in (target.left, target.right)]
        self.names = list(dict.fromkeys(used.name for side in self._sides for used in names_in(side)))
        self.read = np.flatnonzero([name in self.names for name in program.variables])
        ones = (np.ones((self._seasons, len(names))) for names in (program.variables, program.parameters))
        values = self._reader.values(self._sides, *ones)
        self._constants = np.reshape([value + np.zeros(self._seasons) for value in values], (-1, self._seasons))
        self._varying = [row for row, side in enumerate(self._sides) if any(names_in(side))]
        sizes = np.reshape([np.size(value) for value in values], (-1, 2))
        places = [
            (index, season)
            for index, target in enumerate(targets)
            for season in ((target.seasons or range(self._seasons)) if sizes[index].max() > 1 else [None])
        ]
        self.conditions = tuple(
            Condition(repr(targets[index].tag("name") or targets[index].text), season, targets[index].location)
            for index, season in places
        )
        self._places = np.array([index * self._seasons + (season or 0) for index, season in places], dtype=int)

    def sides(self, variables: Floats, parameters: Floats) -> Floats:
        years, varying = self._constants.copy(), [self._sides[row] for row in self._varying]
        for row, value in zip(self._varying, self._reader.values(varying, variables, parameters), strict=True):
            years[row] = value
        return np.stack([years[side::2].ravel()[self._places] for side in (0, 1)])
