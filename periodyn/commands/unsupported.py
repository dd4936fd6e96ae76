"""Commands and blocks of Dynare's that periodyn does not carry out."""

from periodyn.dsl.statements import Command
from periodyn.errors import ModelError
from periodyn.execution.execution import Execution


def skip(command: Command, execution: Execution) -> None:
    execution.note(f"{command.name} (line {command.location.line}) is not supported and was skipped")


def refuse(command: Command, execution: Execution) -> None:
    raise ModelError(
        f"{command.name} is not supported, and later results may depend on it",
        command.location,
        "remove it, or leave it out with @#if, to run the rest of the file",
    )
