"""One pass through a file's statements."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from periodyn.commands.table import COMMANDS, COMPUTING, Kind, Spec, spec_of
from periodyn.dsl.expressions import Call
from periodyn.dsl.statements import (
    Assignment,
    CalibrationBlock,
    Command,
    MatlabAssignment,
    MatlabOption,
    MatlabSkipped,
    MatlabStore,
    RowsBlock,
    ShocksBlock,
    Statement,
    Unsupported,
    ValuesBlock,
)
from periodyn.errors import Location, ModelError, PeriodynError, SolveError, counted, listing
from periodyn.execution import matlab, parameters
from periodyn.execution.blocks import apply_shocks, apply_values, checked_covariance
from periodyn.execution.control_flow import ControlFlow
from periodyn.execution.explanation import explain_closed_form, explain_equation
from periodyn.execution.options import Options, remember
from periodyn.execution.state import Doubt, Levels, State
from periodyn.model_file import ModelFile
from periodyn.output.records import Outcome
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve.perturbation import Perturbation, solve
from periodyn.runtime.solve.steady.anchoring import anchored
from periodyn.runtime.solve.steady.diagnosis import NotFinite, undetermined_variables
from periodyn.runtime.solve.steady.state import SteadyState, find_steady_state


class Execution:
    """`run` does all that the file says. `advance` only brings the state up to a computing command."""

    def __init__(self, file: ModelFile, overrides: parameters.Overrides, order: int = 1, seed: int = 0) -> None:
        """`order` is that of the module used where any will do, so that a model is compiled only once."""
        self.file, self.program, self.overrides, self.order = file, file.program, overrides, order
        self.state = State.at_start(file.program)
        self.seed, self.rng = seed, np.random.default_rng(seed)
        self.workers: int | None = None
        self.cluster: str | None = None
        self.folder: Path | None = None
        """The folder of --out, for commands that save their work as they go."""
        self._notes = dict.fromkeys(file.notes)
        self._skipped: dict[Location, None] = {}
        self._shadowed: dict[str, int] = {}
        """The parameters whose name a line of MATLAB has assigned since they were last set, with that line."""
        self._flow = ControlFlow(file.program.statements)
        parameters.apply_overrides(self.state, overrides, overrides)

    def note(self, *texts: str) -> None:
        """Keep something that the user should know, once."""
        self._notes.update(dict.fromkeys(texts))

    @property
    def notes(self) -> list[str]:
        lines = list(dict.fromkeys(place.line for place in self._skipped))
        skipped = [f"skipped {counted(len(lines), 'line')} of MATLAB: {listing(lines, 6)}"] if lines else []
        return [*self._notes, *_shadow_notes(self._shadowed), *skipped]

    def run(self) -> Iterator[Outcome]:
        for command, spec in self._commands():
            with located(command.location):
                outcome = spec.run(command, self)
            yield from self.calibration_reports()
            if outcome is not None:
                yield replace(outcome, command=command.name, location=command.location)

    def calibration_reports(self) -> Iterator[Outcome]:
        """What a calibration has found since this was last called, if anything."""
        if isinstance(report := self.state.results.pop("calibration report", None), Outcome):
            yield report

    def advance(self, kind: Kind) -> Command | None:
        """Stop before the first computing command of a kind, or at the end. No estimation is run on the way."""
        for command, spec in self._commands():
            if spec.kind == kind:
                return command
            if spec.kind == "estimation":
                self.note(f"the parameters are those before {command.name} (line {command.location.line})")
                break
            with located(command.location):
                spec.replay(command, self)
            if spec.kind in COMPUTING:
                remember(command, self.state)
        return None

    def compiled(self, order: int | None = None) -> CompiledModel:
        return self.file.compiled(order or self.order)

    def inputs(self, stochastic: bool = True) -> Inputs:
        """The numbers as they stand, refused if a needed one is missing or in doubt."""
        state, model = self.state, self.compiled()
        self._heed_steady_state_file()
        guess = state.levels.variables
        if state.calibration is not None:
            from periodyn.execution.calibration import calibrate

            guess = calibrate(self, state.calibration)
        parameters.require_parameters(state, model.required_parameters)
        guessed = set(model.variables) - set(model.closed_form_variables)
        state.require("value", [*sorted(guessed), *model.shocks], "the initial value of '{}'")
        options = Options.in_force(state)
        return Inputs(
            state.parameters.copy(),
            guess,
            state.levels.shocks,
            checked_covariance(state) if stochastic else np.zeros_like(state.covariance),
            check_closed_form=not options.flag("nocheck"),
            stability_limit=options.number("qz_criterium", Inputs.stability_limit, above=0),
        )

    def steady_state(self, order: int | None = None, keep: bool = True) -> SteadyState:
        """Find the steady state. With `keep`, parameters that steady_state_model sets keep their new values."""
        model, inputs = self.compiled(order), self.inputs(stochastic=False)
        with self.explained(model, inputs):
            steady = find_steady_state(model, inputs)
        if not model.has_closed_form:
            steady = anchored(model, steady, inputs.guess)
        if self.program.names("trend_var", "log_trend_var"):
            from periodyn.execution.trends import require_balanced_growth

            require_balanced_growth(self.program, steady)
        if self.file.steady_state_file is not None:
            _require_unique(model, steady, self.file.steady_state_file.location)
        self.note(*steady.notes)
        if keep:
            self.keep_parameters(steady)
        return steady

    def keep_parameters(self, steady: SteadyState) -> None:
        """Take over what steady_state_model has set, as all of Dynare's commands but its checks do."""
        model, state = self.compiled(), self.state
        for name in model.closed_form_parameters:
            before, after = (p[:, state.positions[name]] for p in (state.parameters, steady.parameters))
            if name in model.required_parameters and not np.allclose(before, after, rtol=1e-9, atol=0):
                self.note(
                    f"steady_state_model reads '{name}' before it changes it, "
                    "so as in Dynare each command starts from the value that the last one left"
                )
            state.doubts.pop(("parameter", name), None)
        state.parameters = steady.parameters.copy()

    def settle(self, steady: SteadyState) -> None:
        """Make a steady state the current levels, as the `steady` command does."""
        self.state.levels = Levels(steady.values[:, : len(self.program.variables)].copy(), steady.shock_means)
        for name in self.program.variables:
            self.state.doubts.pop(("value", name), None)

    def solve(self, order: int) -> Perturbation:
        self.order = order
        model, inputs = self.compiled(), self.inputs()
        steady = self.steady_state()
        with self.explained(model, inputs):
            return solve(model, inputs, order, steady)

    @contextmanager
    def explained(self, model: CompiledModel, inputs: Inputs) -> Iterator[None]:
        """Add what the model's text can tell to the runtime's errors."""
        try:
            yield
        except SolveError as error:
            if isinstance(error, NotFinite):
                explain_equation(error, self.program, model)
            if error.reason == "no steady state":
                explain_closed_form(error, self.program, inputs)
            error.location = error.location or self.program.model.location
            raise

    def _heed_steady_state_file(self) -> None:
        if (effect := self.file.steady_state_file) is not None:
            hint = "move its formulas into a steady_state_model block, or give the values with --set"
            matlab.taint(self.state, effect, Doubt("this MATLAB file may set it", effect.location, hint))
            parameters.apply_overrides(self.state, self.overrides, self.overrides)
            self.note(f"{effect.location.file} is not run; the steady state is found without it")

    def _commands(self) -> Iterator[tuple[Command, Spec]]:
        """Carry out the statements up to each command in turn."""
        while statement := self._flow.next_statement(self.state):
            if isinstance(statement, Unsupported):
                statement = Command(statement.name, (), (), statement.location)
            if control := self._flow.unsure_since:
                self._carry_out_unsure(statement, control)
            elif isinstance(statement, Command):
                yield statement, spec_of(statement)
            else:
                self._carry_out(statement)
                if isinstance(statement, RowsBlock) and statement.name in COMMANDS:  # a block that computes
                    command = Command(statement.name, statement.options, (), statement.location)
                    yield command, spec_of(command)

    def _carry_out_unsure(self, statement: Statement, control: Location) -> None:
        self._skipped[statement.location] = None
        if not (isinstance(statement, Command) and spec_of(statement).kind == "report"):
            matlab.taint_unsure(self.state, statement, control)
            parameters.apply_overrides(self.state, self.overrides, self.overrides)

    def _carry_out(self, statement: Statement) -> None:
        state = self.state
        if isinstance(statement, MatlabStore):
            statement = matlab.stored_parameter(state, statement)
        if state.calibration or isinstance(statement, CalibrationBlock):
            from periodyn.execution.calibration import heed

            heed(self, statement)
        match statement:
            case Assignment():
                parameters.assign_parameter(state, self.overrides, statement)
                self._shadowed.pop(statement.name, None)
            case MatlabAssignment("parameter", name):
                self._shadowed.pop(name, None)
                self._set_parameter(statement)
            case MatlabAssignment(_, name):
                is_echo = isinstance(statement.value, Call) and statement.value.function == "parameter"
                matlab.assign_workspace(state, statement)
                if name in self.program.parameters and not is_echo:  # set_param_value sets both
                    self._shadowed[name] = statement.location.line
            case MatlabOption():
                matlab.set_option(state, statement)
            case MatlabSkipped():
                self._skipped[statement.location] = None
                matlab.taint(state, statement)
                parameters.apply_overrides(state, self.overrides, self.overrides)
            case ValuesBlock():
                apply_values(state, statement)
            case ShocksBlock():
                apply_shocks(state, statement)
            case RowsBlock():
                state.rows.append(statement)

    def _set_parameter(self, statement: MatlabAssignment) -> None:
        name, line = statement.name, statement.location.line
        if name not in self.program.parameters:
            raise PeriodynError(f"the model has no parameter '{name}'", statement.location)
        parameters.assign_parameter(self.state, self.overrides, statement)
        if name in self.overrides:
            self.note(f"'{name}' keeps the value that you gave it; line {line} would have changed it")
        elif stale := parameters.stale_dependants(self.state, [name]):
            self.note(f"line {line} changes '{name}', but not {listing(stale)}, assigned from it earlier")


def _shadow_notes(shadowed: dict[str, int]) -> Iterator[str]:
    for line in dict.fromkeys(shadowed.values()):
        names = [f"'{name}'" for name, place in shadowed.items() if place == line]
        noun = "parameters" if names[1:] else "parameter"
        yield f"line {line} is MATLAB: as in Dynare, it does not change the {noun} {listing(names)}"


def _require_unique(model: CompiledModel, steady: SteadyState, matlab_file: Location) -> None:
    """Among many steady states, only the file that is not run knows which one the author expands around."""
    if model.is_linear or model.closed_form_variables == model.variables:
        return
    if names := undetermined_variables(model, steady.values, steady.shock_means, steady.coefficients):
        raise ModelError(
            f"the equations leave the steady state of {names} open, and this MATLAB file, which is not run, chooses it",
            matlab_file,
            "move its formulas into a steady_state_model block",
        )


@contextmanager
def located(location: Location) -> Iterator[None]:
    """Give a place to an error that has none."""
    try:
        yield
    except PeriodynError as error:
        error.location = error.location or location
        raise
