"""Every command of a model file, and what carries it out."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from periodyn.dsl.keywords import LATEX_COMMANDS, LATEX_FUNCTIONS
from periodyn.dsl.statements import Command
from periodyn.output.records import Outcome

if TYPE_CHECKING:
    from periodyn.execution.execution import Execution

Kind = Literal["perturbation", "foresight", "estimation", "setting", "report"]
"""A setting changes what later commands see; a report does not."""

COMPUTING = ("perturbation", "foresight", "estimation")


@dataclass(frozen=True)
class Spec:
    """Handlers are "module:function" under periodyn.commands, so that only those in use are imported."""

    kind: Kind
    handler: str
    """(command, execution) -> Outcome or None."""
    replayer: str | None = None
    """Has only the handler's effects on the state, for the verbs that stop at a later command."""

    def run(self, command: Command, execution: "Execution") -> Outcome | None:
        return _call(self.handler, command, execution)

    def replay(self, command: Command, execution: "Execution") -> None:
        if replayer := self.replayer or (self.handler if self.kind == "setting" else None):
            _call(replayer, command, execution)


def _call(handler: str, command: Command, execution: "Execution") -> Outcome | None:
    module, function = handler.split(":")
    outcome: Outcome | None = getattr(import_module(f"periodyn.commands.{module}"), function)(command, execution)
    return outcome


_SKIPPED = """bvar_density bvar_forecast bvar_irf compilation_setup dynasave dynatype dynare_sensitivity epilogue
    generate_irfs identification init2shocks initial_condition_decomposition irf_calibration model_comparison
    moment_calibration optim_weights osr_params osr_params_bounds planner_objective plot_conditional_forecast
    plot_shock_decomposition print_bytecode_dynamic_model print_bytecode_static_model conditional_forecast
    conditional_forecast_paths realtime_shock_decomposition sensitivity squeeze_shock_decomposition
    unit_root_vars model_info set_time dsample"""
"""Not supported, but no other result depends on them: they are named, and the run goes on."""

COMMANDS: dict[str, Spec] = {
    **dict.fromkeys(_SKIPPED.split(), Spec("report", "unsupported:skip")),
    "steady": Spec("setting", "steady:steady", "steady:settle"),
    "resid": Spec("report", "steady:resid", "steady:set_parameters"),
    "check": Spec("report", "check:check", "settings:remember_options"),
    "model_diagnostics": Spec("report", "check:model_diagnostics"),
    "stoch_simul": Spec("perturbation", "stoch_simul:stoch_simul", "steady:set_parameters"),
    "periods": Spec("setting", "settings:remember_options"),
    "varobs": Spec("setting", "settings:varobs"),
    "set_dynare_seed": Spec("setting", "settings:set_seed"),
    "load_params_and_steady_state": Spec("setting", "settings:load_values"),
    "save_params_and_steady_state": Spec("report", "settings:save_values", "settings:keep_values"),
    "perfect_foresight_setup": Spec("setting", "foresight:setup"),
    "perfect_foresight_solver": Spec("foresight", "foresight:solver"),
    "simul": Spec("foresight", "foresight:solver"),
    "rplot": Spec("report", "foresight:rplot"),
    "estimation": Spec("estimation", "estimation:estimation"),
    "calib_smoother": Spec("report", "smoothing:calib_smoother"),
    "shock_decomposition": Spec("report", "smoothing:shock_decomposition"),
    "forecast": Spec("report", "forecast:forecast"),
    "method_of_moments": Spec("estimation", "method_of_moments:method_of_moments"),
    "seasonal_patterns": Spec("report", "statistics:seasonal_patterns"),
    "lucas_critique": Spec("report", "lucas_critique:lucas_critique"),
    "statistics": Spec("report", "statistics:statistics"),
    **{name: Spec("report", f"latex:{name}") for name in LATEX_COMMANDS | LATEX_FUNCTIONS},
}


def spec_of(command: Command) -> Spec:
    return COMMANDS.get(command.name, Spec("setting", "unsupported:refuse"))
