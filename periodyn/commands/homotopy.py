"""The homotopy_setup block: `steady` walks parameters and shocks to new values in small steps."""

from typing import NamedTuple

from periodyn.dsl.expressions import Name
from periodyn.dsl.statements import Row
from periodyn.errors import ModelError, SolveError
from periodyn.execution.execution import Execution
from periodyn.execution.parameters import apply_overrides
from periodyn.execution.state import Levels, State
from periodyn.runtime.arrays import Floats

_SHORTEST_STRIDE = 1e-4


class _Walk(NamedTuple):
    name: str
    start: Floats | float
    end: float


def _walk_of(state: State, row: Row) -> _Walk:
    target, *ends = row.fields
    symbol = state.symbols.get(target.name) if isinstance(target, Name) else None
    numbers = [state.number(end, row.location) for end in ends if end is not None]
    if symbol is None or symbol.kind == "var" or symbol.growth or len(numbers) not in (1, 2):
        hint = "write 'name, final value;' or 'name, first value, final value;' for a parameter or shock"
        raise ModelError("this line of homotopy_setup cannot be read", row.location, hint)
    start = numbers[0] if numbers[1:] else state.by_season(Name(symbol.name, 0, row.location), row.location)
    return _Walk(symbol.name, start, numbers[-1])


def follow_homotopy(execution: Execution, steps: int) -> None:
    """Leaves the final values in force. A step that fails is halved."""
    state = execution.state
    blocks = [block for block in state.rows if block.name == "homotopy_setup"]
    walks = [_walk_of(state, row) for block in blocks[-1:] for row in block.rows]
    if not walks:
        return
    _settle_at(execution, walks, 0)
    reached, stride = 0.0, 1 / steps
    while reached < 1:
        try:
            _settle_at(execution, walks, target := min(1.0, reached + stride))
            reached = target
        except SolveError as error:
            if (stride := stride / 2) < _SHORTEST_STRIDE:
                error.message += f"\nthe homotopy got {reached:.1%} of the way"
                raise


def _settle_at(execution: Execution, walks: list[_Walk], share: float) -> None:
    state = execution.state
    state.levels = Levels(state.levels.variables, state.levels.shocks.copy())
    for name, start, end in walks:
        is_parameter = state.symbols[name].kind == "parameter"
        array = state.parameters if is_parameter else state.levels.shocks
        array[:, state.positions[name]] = (1 - share) * start + share * end
        state.doubts.pop(("parameter" if is_parameter else "value", name), None)
    apply_overrides(state, execution.overrides, execution.overrides)
    execution.settle(execution.steady_state())
