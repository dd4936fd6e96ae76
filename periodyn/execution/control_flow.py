"""The order in which statements are carried out under MATLAB's `if` and `for`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from periodyn.dsl.expressions import Expression, Number
from periodyn.dsl.statements import Command, MatlabAssignment, MatlabControl, Statement
from periodyn.errors import Location, ModelError
from periodyn.execution.arithmetic import Value
from periodyn.execution.state import Doubt, Doubtful, State

_MOST_STEPS = 20_000
"""In a loop, with those inside it. A longer one is not followed."""
_STEPS_OF_A_COMMAND = 100


@dataclass
class _Branch:
    mode: Literal["run", "skip", "unsure"]
    location: Location
    is_settled: bool = False
    """Whether an earlier branch of the same `if` was certainly taken."""
    may_repeat: bool = False
    """Whether it is not followed and may be a loop, so that values may differ from one turn to the next."""
    turns: list[MatlabAssignment] = field(default_factory=list)
    """Of a loop that is followed, the assignments of its variable that are still to come, the last first."""
    body: int | None = None
    """Where such a loop's body starts."""


class ControlFlow:
    """Follows `if` and `for` where conditions and ranges are known. Under anything else, statements are unsure."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._statements, self._position = statements, 0
        self._branches: list[_Branch] = []
        self._steps_left = _MOST_STEPS

    @property
    def unsure_since(self) -> Location | None:
        return next((branch.location for branch in self._branches if branch.mode == "unsure"), None)

    @property
    def _is_skipping(self) -> bool:
        return any(branch.mode == "skip" for branch in self._branches)

    def next_statement(self, state: State) -> Statement | None:
        while self._position < len(self._statements):
            statement: Statement | None = self._statements[self._position]
            self._position += 1
            if isinstance(statement, MatlabControl):
                statement = self._follow(state, statement)
            if statement and not self._is_skipping:
                return statement
        return None

    def _follow(self, state: State, line: MatlabControl) -> MatlabAssignment | None:
        """Gives the assignment of a loop's variable where a turn starts."""
        is_certain = not self._is_skipping and self.unsure_since is None
        if line.kind == "return" and is_certain:
            # One that may not be reached is a guard, and what follows it is right if it is run at all.
            self._position = len(self._statements)
        elif line.counter:
            return self._start_loop(state, line.counter, is_certain)
        elif line.kind in ("if", "open"):
            self._branches.append(_Branch("skip", line.location, may_repeat=line.kind == "open"))
            self._enter(state, line)
        elif self._branches and line.kind == "end":
            return self._next_turn()
        elif self._branches and line.kind in ("elseif", "else"):
            self._enter(state, line)
        return None

    def _enter(self, state: State, line: MatlabControl) -> None:
        branch = self._branches[-1]
        condition = None if any(each.may_repeat for each in self._branches) else line.condition
        holds = True if line.kind == "else" else _truth(_known(state, condition, line.location))
        if branch.is_settled:
            branch.mode = "skip"
        elif holds is None or branch.mode == "unsure":
            branch.mode = "unsure"
        else:
            branch.mode, branch.is_settled = ("run", True) if holds else ("skip", False)

    def _start_loop(self, state: State, counter: MatlabAssignment, is_certain: bool) -> MatlabAssignment | None:
        if all(branch.body is None for branch in self._branches):
            self._steps_left = _MOST_STEPS
        values = _known(state, counter.value, counter.location) if is_certain else None
        steps = 0 if values is None else max(np.size(values), 1) * self._steps_of_a_turn()
        if values is None or steps > self._steps_left:
            self._branches.append(_Branch("unsure", counter.location, may_repeat=True))
            return counter
        self._steps_left -= int(steps)
        turns = [replace(counter, value=Number(value)) for value in np.ravel(values)[::-1].tolist()]
        self._branches.append(_Branch("run" if turns else "skip", counter.location, turns=turns, body=self._position))
        if not turns:
            state.doubts["workspace", counter.name] = Doubt("this loop leaves it empty", counter.location)
        return turns.pop() if turns else None

    def _steps_of_a_turn(self) -> float:
        """Infinite for a loop that cannot be followed."""
        depth, steps = 1, 0
        for statement in self._statements[self._position :]:
            kind = statement.kind if isinstance(statement, MatlabControl) else None
            depth += (kind in ("if", "open")) - (kind == "end")
            steps += _STEPS_OF_A_COMMAND if isinstance(statement, Command) else 1
            if depth == 0:
                return steps
            if kind == "irregular":
                break
        return np.inf

    def _next_turn(self) -> MatlabAssignment | None:
        branch = self._branches[-1]
        if branch.body is None or not branch.turns:
            self._branches.pop()
            return None
        self._position = branch.body
        return branch.turns.pop()


def _known(state: State, expression: Expression | None, location: Location) -> Value | None:
    try:
        return expression and state.evaluate(expression, location, in_matlab=True)
    except (Doubtful, ModelError):
        return None


def _truth(value: Value | None) -> bool | None:
    return None if value is None or np.isnan(value).any() else bool(np.size(value) and np.all(value))
