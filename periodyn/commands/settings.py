"""Commands that only set or store something."""

from pathlib import Path, PureWindowsPath

import numpy as np

from periodyn.dsl.source.decoding import read_text
from periodyn.dsl.statements import Command
from periodyn.errors import Location, ModelError
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, remember
from periodyn.execution.parameters import apply_overrides
from periodyn.execution.state import Levels
from periodyn.output.records import Outcome


def remember_options(command: Command, execution: Execution) -> None:
    remember(command, execution.state)


def varobs(command: Command, execution: Execution) -> None:
    execution.state.observed = command.names


def set_seed(command: Command, execution: Execution) -> None:
    """Seeds numpy's generator, so draws repeat from run to run but are not MATLAB's."""
    given = command.options[0].value if command.options else None
    last = given[-1] if isinstance(given, tuple) else given
    seed = [execution.seed, int(abs(last))] if isinstance(last, float) else execution.seed
    execution.rng = np.random.default_rng(seed)


def _file_name(command: Command, execution: Execution) -> str:
    names = Options.of(command, execution.state, ["filename"], lasting=False).words("filename")
    if not names:
        raise ModelError(f"{command.name} needs a file name", command.location)
    return names[0]


def save_values(command: Command, execution: Execution) -> Outcome:
    """A line for each name with its value; in a seasonal model, with one for each season."""
    state, program = execution.state, execution.program
    state.require("parameter", program.parameters, "the value of '{}'")
    state.require("value", program.variables, "the value of '{}'")
    names = (*program.parameters, *program.variables, *program.shocks)
    years = np.concatenate([state.parameters, *state.levels], axis=1).T.tolist()
    text = "".join(f"{name} {' '.join(map(repr, year))}\n" for name, year in zip(names, years, strict=True))
    state.results["file " + _file_name(command, execution)] = text
    name = PureWindowsPath(_file_name(command, execution)).name
    return Outcome(summary=(f"{name} is among the files that --out writes",), files={name: text})


def keep_values(command: Command, execution: Execution) -> None:
    """Save for a later load only, which is all that a value in doubt can then stop."""
    try:
        save_values(command, execution)
    except ModelError as error:
        execution.state.results["file " + _file_name(command, execution)] = error


def load_values(command: Command, execution: Execution) -> None:
    """What this run has saved comes first, as the folder may hold the file of an older one."""
    state, path = execution.state, (execution.file.folder or Path()) / _file_name(command, execution)
    saved = state.results.get("file " + _file_name(command, execution))
    if isinstance(saved, ModelError):
        raise saved
    state.levels = Levels(state.levels.variables.copy(), state.levels.shocks.copy())
    for number, line in enumerate((saved if isinstance(saved, str) else read_text(path)).splitlines(), 1):
        name, *words = line.split() or [""]
        if name not in state.positions:
            continue
        kind = state.symbols[name].kind
        array = state.parameters if kind == "parameter" else state.levels[kind != "var"]
        try:
            array[:, state.positions[name]] = [float(word) for word in words]
        except ValueError:
            raise ModelError(f"'{name}' needs one value", Location(str(path), number, 1, line)) from None
        state.doubts.pop(("parameter" if kind == "parameter" else "value", name), None)
    apply_overrides(state, execution.overrides, execution.overrides)
