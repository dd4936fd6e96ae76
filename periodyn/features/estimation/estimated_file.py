"""A model file that goes on from where an estimation left the state."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, takewhile

import numpy as np

from periodyn.commands.table import COMPUTING, spec_of
from periodyn.dsl.expressions import Expression, Name, Number, Vector
from periodyn.dsl.statements import (
    Assignment,
    CalibrationBlock,
    Command,
    MatlabOption,
    ShockMoment,
    ShocksBlock,
    Statement,
)
from periodyn.errors import Location
from periodyn.execution.execution import Execution
from periodyn.execution.parameters import Overrides, stale_dependants
from periodyn.execution.state import State
from periodyn.features.estimation.options import MEANING
from periodyn.model_file import ModelFile
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.quantities import Quantity

_HERE = Location("<estimates>", 1)


def estimated_file(
    execution: Execution, stop: Command | None, observed: Sequence[str], quantities: Sequence[Quantity]
) -> tuple[ModelFile, Overrides]:
    """The statements before `stop` less those that compute, and then the state's values as statements."""
    state, program = execution.state, execution.program
    before = list(takewhile(lambda statement: statement is not stop, program.statements))
    kept = [statement for statement in before if not _computes(statement)]
    names = [program.parameters[q.indices[0]] for q in quantities if q.kind == "parameter"]
    names += [name.name for block in before if isinstance(block, CalibrationBlock) for name in block.free]
    stale = [name for name in stale_dependants(state, names) if ("parameter", name) not in state.doubts]
    added: list[Statement] = [
        *(
            Assignment(name, _literal(state.parameters[:, state.positions[name]]), _HERE, f"{name} as estimated")
            for name in dict.fromkeys([*names, *stale])
        ),
        ShocksBlock("shocks", (), tuple(_moments(state)), _HERE),
        Command("varobs", (), tuple(Name(name, 0, _HERE) for name in observed), _HERE),
        *(
            MatlabOption(name, option.value, option.location)
            for name, option in state.options.items()
            if name in MEANING
        ),
    ]
    overrides = {name: values for name, values in execution.overrides.items() if name not in names}
    return replace(execution.file, program=replace(program, statements=(*kept, *added))), overrides


def _computes(statement: Statement) -> bool:
    if isinstance(statement, Command):
        return spec_of(statement).kind in (*COMPUTING, "report")
    return isinstance(statement, CalibrationBlock)


def _moments(state: State) -> Iterator[ShockMoment]:
    shocks = state.program.names("varexo")
    given = dict(state.measurement)
    for i, j in combinations_with_replacement(range(len(shocks)), 2):
        given[tuple(dict.fromkeys((shocks[i], shocks[j])))] = state.covariance[:, i, j]
    for names, values in given.items():
        if not names[1:]:
            yield ShockMoment("variance", names, _literal(values), _HERE)
        elif frozenset(names) in state.given_as_covariance:
            yield ShockMoment("covariance", names, _literal(values), _HERE)
        else:
            scales = np.sqrt(given[names[:1]] * given[names[1:]])
            yield ShockMoment("correlation", names, _literal(values / np.where(scales > 0, scales, 1)), _HERE)


def _literal(values: Floats) -> Expression:
    numbers = tuple(Number(value) for value in values.tolist())
    return numbers[0] if len(set(numbers)) == 1 else Vector(numbers, _HERE)
