"""Calibrating from Python, and holding a calibration fixed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from periodyn.api.arguments import in_season_order
from periodyn.api.model import Model, executing
from periodyn.commands.table import COMPUTING, spec_of
from periodyn.dsl.amendments import calibration_block
from periodyn.dsl.expressions import Number
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Assignment, CalibrationBlock, Command, Statement
from periodyn.errors import UsageError
from periodyn.execution.calibration import hold
from periodyn.execution.parameters import Overrides


def calibrate(model: Model, *, free: str | Iterable[str], targets: str | Iterable[str] | Mapping[str, object]) -> Model:
    """The model with a calibration block added, which is solved again after every `set`.

    A target is an equation, "mean(k/y) = 10", or an entry {"k/y": 10}, whose value may be one number for each
    season. The search starts from the free parameters' present values.
    """
    program = model._file.program
    if not isinstance(free, Iterable) or not isinstance(targets, Iterable):
        raise UsageError("free and targets must be text or lists", hint="as in free='beta', targets='k/y = 10'")
    names = free.replace(",", " ").split() if isinstance(free, str) else list(map(str, free))
    if not names:
        raise UsageError("free must name at least one parameter")
    block = calibration_block(program, names, list(_target_texts(targets, program.seasons)))
    starts = {name: values for name, values in model._overrides.items() if name in names}
    statements = list(_starting_at(program, starts))
    statements.insert(_after_calibration(statements), block)
    overrides = {name: values for name, values in model._overrides.items() if name not in names}
    calibrated = _with_statements(model, statements, overrides)
    with executing(calibrated) as execution:
        execution.advance("perturbation")
        execution.inputs(stochastic=False)
    return calibrated


def hold_calibration(model: Model) -> Model:
    """The model with its calibrated parameters set to their present values, and no targets any more."""
    statements = model._file.program.statements
    free = {name.name for block in statements if isinstance(block, CalibrationBlock) for name in block.free}
    if not free:
        return model
    with executing(model) as execution:
        execution.advance("perturbation")
        hold(execution)
    state = execution.state
    values = {name: state.parameters[:, state.positions[name]].copy() for name in sorted(free)}
    kept = [statement for statement in statements if not isinstance(statement, CalibrationBlock)]
    return _with_statements(model, kept, {**model._overrides, **values})


def sharing_calibration(model: Model, baseline: Model, held: Model) -> Model:
    """The model with the values of `held`, the held baseline, in place of the blocks that the two share."""
    shared = [_content(statement) for statement in baseline._file.program.statements]
    kept, overrides = [], dict(model._overrides)
    for statement in model._file.program.statements:
        if isinstance(statement, CalibrationBlock) and _content(statement) in shared:
            overrides = {free.name: held._overrides[free.name] for free in statement.free} | overrides
        else:
            kept.append(statement)
    return _with_statements(model, kept, overrides)


def _content(statement: Statement) -> object:
    if not isinstance(statement, CalibrationBlock):
        return None
    return statement.free, [(target.left, target.right, target.seasons) for target in statement.targets]


def _with_statements(model: Model, statements: Iterable[Statement], overrides: Overrides) -> Model:
    program = replace(model._file.program, statements=tuple(statements))
    return Model(replace(model._file, program=program), overrides)


def _target_texts(targets: str | Iterable[str] | Mapping[str, object], seasons: tuple[str, ...]) -> Iterator[str]:
    if not isinstance(targets, Mapping):
        yield from [targets] if isinstance(targets, str) else map(str, targets)
        return
    for expression, value in targets.items():
        text = value if isinstance(value, str) else _written(expression, in_season_order(expression, value, seasons))
        yield f"{expression} = {text}"


def _written(expression: str, value: object) -> str:
    try:
        numbers = np.asarray(value, dtype=float).ravel()
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not len(numbers) or not np.isfinite(numbers).all():
        raise UsageError(f"the target '{expression}' needs a number or one for each season, not {value!r}")
    return repr(numbers.tolist() if len(numbers) > 1 else float(numbers[0]))


def _starting_at(program: Program, starts: Overrides) -> Iterator[Statement]:
    """The statements, with the values set from Python written in after each of the file's assignments."""
    written: dict[str, list[Assignment]] = {}
    for symbol in (symbol for symbol in program.symbols if symbol.name in starts):
        values = starts[symbol.name][: None if symbol.seasonal else 1].tolist()
        written[symbol.name] = [
            Assignment(symbol.name, Number(value), symbol.location, "", season if symbol.seasonal else None)
            for season, value in enumerate(values)
            if not np.isnan(value)
        ]
        yield from written[symbol.name]
    for statement in program.statements:
        yield statement
        if isinstance(statement, Assignment):
            yield from written.get(statement.name, ())


def _after_calibration(statements: list[Statement]) -> int:
    """The place after the file's own blocks, of those before its first computing command."""
    position = 0
    for index, statement in enumerate(statements):
        if isinstance(statement, Command) and spec_of(statement).kind in COMPUTING:
            break
        position = index + 1 if isinstance(statement, CalibrationBlock) else position
    return position
