"""What a piece of MATLAB may assign, and what each of Dynare's structures holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from periodyn.dsl.statements import MatlabSkipped
from periodyn.errors import Location

Setting: TypeAlias = Literal["covariance", "values", "paths", "options"]


@dataclass(frozen=True, slots=True)
class Effects:
    """As in MatlabSkipped, "*" stands for any name."""

    workspace: frozenset[str] = frozenset()
    parameters: frozenset[str] = frozenset()
    settings: frozenset[Setting] = frozenset()
    loads_parameters: bool = False
    """Copies each parameter to the variable of its name, as the eval loop of a steady-state file does."""
    stores_parameters: bool = False
    """Copies those variables back."""

    def __or__(self, other: "Effects") -> "Effects":
        return Effects(
            self.workspace | other.workspace,
            self.parameters | other.parameters,
            self.settings | other.settings,
            self.loads_parameters or other.loads_parameters,
            self.stores_parameters or other.stores_parameters,
        )

    def seen_by_caller(self, parameters: Sequence[str], shared: frozenset[str]) -> "Effects":
        """The effects of a function with this body, whose `shared` variables are global."""
        changed = self.parameters
        if self.stores_parameters:
            changed |= self.workspace & {"*", *parameters} if self.loads_parameters else {"*"}
        anything = "*" in self.workspace or self.loads_parameters
        return Effects(shared if anything else shared & self.workspace, changed, self.settings)

    def skipped(self, location: Location, parameters: Sequence[str]) -> MatlabSkipped:
        """A parameter's MATLAB variable is tainted with it, because set_param_value sets both."""
        changed = self.parameters | ({"*"} if self.stores_parameters else set())
        workspace = self.workspace.union(parameters if self.loads_parameters or "*" in changed else changed)
        return MatlabSkipped(location, _listed(workspace), _listed(changed), tuple(sorted(self.settings)))


def _listed(names: frozenset[str]) -> tuple[str, ...]:
    return ("*",) if "*" in names else tuple(sorted(names))


def union(parts: Iterable[Effects]) -> Effects:
    total = NOTHING
    for part in parts:
        if part is not NOTHING:
            total |= part
    return total


def on_workspace(*names: str) -> Effects:
    return Effects(workspace=frozenset(names))


def on_parameters(*names: str) -> Effects:
    return Effects(parameters=frozenset(names))


def on_settings(*settings: Setting) -> Effects:
    return Effects(settings=frozenset(settings))


NOTHING = Effects()
EVERYTHING = on_workspace("*") | on_parameters("*") | on_settings("covariance", "values", "paths", "options")

STRUCTURES = {
    "M_": replace(EVERYTHING, workspace=frozenset()),
    **dict.fromkeys(("oo_", "ys0_", "ex0_"), on_settings("values", "paths")),
    **dict.fromkeys(("options_", "estim_params_", "bayestopt_", "dataset_"), on_settings("options")),
}
"""Dynare's global variables, with the effects of replacing each whole."""

_FIELDS = {
    "M_.params": on_parameters("*"),
    **dict.fromkeys(("M_.Sigma_e", "M_.Correlation_matrix", "M_.sigma_e_is_diagonal"), on_settings("covariance")),
    **dict.fromkeys(("M_.H", "M_.Correlation_matrix_ME"), on_settings("covariance")),
    **dict.fromkeys(("M_.det_shocks", "M_.exo_det_length"), on_settings("paths")),
    **dict.fromkeys(("M_.endo_histval", "M_.exo_histval", "M_.exo_det_histval"), on_settings("values", "paths")),
    **dict.fromkeys(("oo_.steady_state", "oo_.exo_steady_state"), on_settings("values")),
    **dict.fromkeys(("oo_.exo_det_steady_state", "oo_.initial_steady_state"), on_settings("values")),
    **dict.fromkeys(("oo_.endo_simul", "oo_.exo_simul", "oo_.exo_det_simul"), on_settings("paths")),
}


def of_writing(name: str, field: str | None = None) -> Effects:
    """The effects of assigning to a variable, or to one of its fields."""
    if name not in STRUCTURES:
        return on_workspace(name)
    if f"{name}.{field}" in _FIELDS:
        return _FIELDS[f"{name}.{field}"]
    is_label = name == "M_" and field is not None and field.endswith(("_tex", "_long", "dname"))
    is_result = name == "oo_" and field is not None
    return NOTHING if is_label or is_result else STRUCTURES[name]
