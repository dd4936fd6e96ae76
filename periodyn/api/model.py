"""Loading a model, changing its parameters and solving it."""

import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from periodyn.api.arguments import in_season_order, path_of, whole_number
from periodyn.api.solution import Solution
from periodyn.commands.solving import solve_first
from periodyn.errors import PeriodynWarning, UsageError, counted
from periodyn.execution.execution import Execution
from periodyn.execution.parameters import Overrides, with_overrides
from periodyn.model_file import ModelFile, checked_order, read_file, read_string
from periodyn.output.records import Label, Table, season_labels
from periodyn.shipped import resolve

if TYPE_CHECKING:
    import pandas as pd

    from periodyn.api.results import CommandResult


def load(path: str | os.PathLike[str], *, defines: Mapping[str, object] | None = None) -> "Model":
    """Read a model file, or a shipped model by its name. `defines` are macro variables, as with -D."""
    if isinstance(path, str) and "model" in path and ";" in path and "end" in path.partition(";")[2]:
        raise UsageError("load takes a path, and this is a model's text", hint="use periodyn.loads(text)")
    file = Path(os.path.expanduser(path_of("the model file", path)))
    return Model(read_file(resolve(file), _checked_defines(defines)), {})


def loads(text: str, *, defines: Mapping[str, object] | None = None) -> "Model":
    """Read a model from its text."""
    if not isinstance(text, str) or (text.endswith(".mod") and ";" not in text):
        raise UsageError(f"loads takes a model's text, not {text!r:.60}", hint="for a file, use periodyn.load(path)")
    return Model(read_string(text, _checked_defines(defines)), {})


def _checked_defines(defines: Mapping[str, object] | None) -> Mapping[str, object]:
    if not isinstance(defines, Mapping | None):
        raise UsageError(f"defines must be a dict, such as {{'policy': 2}}, not {defines!r}")
    return defines or {}


class Model:
    """A model file, with any parameters that you have set. Get one from `load`; it never changes."""

    def __init__(self, file: ModelFile, overrides: Overrides) -> None:
        self._file, self._overrides = file, overrides

    def __repr__(self) -> str:
        sizes = ((self.variables, "variable"), (self.shocks, "shock"), (self.seasons, "season"))
        name = Path(self._file.program.file).name
        return f"<Model {name}: {', '.join(counted(len(names), noun) for names, noun in sizes)}>"

    def _repr_html_(self) -> str:
        from periodyn.report.notebook import model_html

        return model_html(self)

    if not TYPE_CHECKING:  # or every misspelt attribute would pass the type checker

        def __getattr__(self, name: str) -> object:
            if hasattr(Solution, name) and not name.startswith("_") and not hasattr(Model, name):
                raise AttributeError(f"'{name}' belongs to a model's solution: write model.solve().{name}")
            return object.__getattribute__(self, name)

    @property
    def variables(self) -> tuple[str, ...]:
        return self._file.program.variables

    @property
    def shocks(self) -> tuple[str, ...]:
        return self._file.program.names("varexo")

    @property
    def seasons(self) -> tuple[Label, ...]:
        """Their names, or their numbers from 1."""
        return tuple(season_labels(self._file.program.seasons))

    @property
    def parameters(self) -> "pd.DataFrame":
        """The values that `solve` starts from, a row for each season; NaN where there is none."""
        from periodyn.output.frames import frame_of

        with executing(self) as execution:
            execution.advance("perturbation")
            return frame_of(parameters_table(execution))

    def set(self, /, **values: object) -> "Model":
        """A model in which these values replace the file's assignments, and all that follows is recomputed.

        A seasonal parameter takes one number or one for each season; `**{"theta[2]": 1.5}` sets one season.
        A Series is read by its labels, unless they are pandas' own 0, 1, ...
        """
        program = self._file.program
        ordered = {name: in_season_order(name, value, program.seasons) for name, value in values.items()}
        return Model(self._file, with_overrides(program, self._overrides, ordered))

    def solve(self, order: int = 1) -> Solution:
        """Solve the model as it stands at the file's first stoch_simul, or else at its end."""
        with executing(self, order) as execution:
            return Solution(self, execution.program, solve_first(execution))

    def run(self, *, seed: int = 0) -> list["CommandResult"]:
        """Do what the file says; one result for each command."""
        from periodyn.api.results import CommandResult, CommandResults

        with executing(self, seed=seed) as execution:
            return CommandResults(map(CommandResult, execution.run()))

    def to_python(self, order: int = 1) -> str:
        """The generated module, which also runs as a script."""
        from periodyn.generated import script_source

        with executing(self, order) as execution:
            return script_source(execution)

    def to_dynare(self) -> str:
        """A plain Dynare file with one copy of each variable for each season."""
        from periodyn.generated import plain_dynare_text

        with executing(self) as execution:
            return plain_dynare_text(execution)


def same_seasons(one: Model, other: Model) -> bool:
    """Whether their seasons match by position. Names may differ, but one name must not stand for two positions."""
    ours, theirs = one.seasons, other.seasons
    return len(ours) == len(theirs) and all(a == b or a not in theirs for a, b in zip(ours, theirs, strict=True))


def execution_of(model: Model, order: int = 1, seed: int = 0) -> Execution:
    """A fresh pass through the model's file. The caller shows its notes."""
    if not isinstance(model, Model):
        hint = "use solution.model" if isinstance(model, Solution) else "get one from periodyn.load(path)"
        raise UsageError(f"a Model is needed here, not {type(model).__name__}", hint=hint)
    return Execution(model._file, model._overrides, checked_order(order), whole_number("seed", seed))


@contextmanager
def executing(model: Model, order: int = 1, seed: int = 0) -> Iterator[Execution]:
    """`execution_of` for the API, where notes become warnings."""
    execution = execution_of(model, order, seed)
    yield execution
    for note in execution.notes:
        warn(note)


def warn(note: str) -> None:
    """Warn from the user's own line, so that a loop shows each note once."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("periodyn.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, PeriodynWarning, stacklevel=level)


def parameters_table(execution: Execution) -> Table:
    """The parameters as they stand, after any calibration and steady_state_model."""
    from periodyn.commands.steady import evaluate_parameters

    evaluate_parameters(execution)
    state, names = execution.state, execution.program.parameters
    values = state.parameters.copy()
    values[:, [("parameter", name) in state.doubts for name in names]] = float("nan")
    return Table.of("parameters", "Parameters", {"season": season_labels(execution.program.seasons)}, names, values)
