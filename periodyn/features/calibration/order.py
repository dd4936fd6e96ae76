"""Statements that read a calibrated parameter, and so depend on when the calibration is solved."""

from collections.abc import Iterator

from periodyn.dsl.expressions import Expression
from periodyn.dsl.program import Program
from periodyn.dsl.statements import CalibrationBlock, ShockPath, ShocksBlock, Statement, ValuesBlock
from periodyn.errors import Location, ModelError
from periodyn.features.calibration.following import moving_names, reads


def _values(statement: Statement, program: Program) -> Iterator[tuple[Expression, Location]]:
    """The values that a block sets for good. Those of initval's variables are only guesses."""
    if isinstance(statement, ShocksBlock):
        for entry in statement.entries:
            for value in entry.values if isinstance(entry, ShockPath) else (entry.value,):
                yield value, entry.location
    elif isinstance(statement, ValuesBlock):
        for assignment in statement.assignments:
            if statement.name != "initval" or assignment.name in program.shocks:
                yield assignment.value, assignment.location


def calibrated_use(statement: Statement, program: Program, block: CalibrationBlock) -> tuple[str, Location] | None:
    """The first name in a block of values or shocks that the calibration will change, and where."""
    if not isinstance(statement, ShocksBlock | ValuesBlock):
        return None
    moving = moving_names(program.statements, (free.name for free in block.free))
    uses = ((name, place) for value, place in _values(statement, program) for name in reads(value, moving))
    return next(uses, None)


def refuse_early_uses(program: Program, entered: CalibrationBlock, block: CalibrationBlock) -> None:
    """A shock's size or mean would keep the starting value. `block` is `entered` joined with earlier ones."""
    position = next(index for index, statement in enumerate(program.statements) if statement is entered)
    for index, statement in enumerate(program.statements):
        is_initval = isinstance(statement, ValuesBlock) and statement.name == "initval"
        use = calibrated_use(statement, program, block if is_initval else entered)
        if use and is_initval:
            hint = "write the parameter in the model block in that shock's place"
            raise ModelError(f"a shock's steady state cannot follow the calibrated '{use[0]}'", use[1], hint)
        if use and index < position:
            hint = f"move the calibration block (line {entered.location.line}) above this one"
            raise ModelError(f"'{use[0]}' is read here before it is calibrated", use[1], hint)
