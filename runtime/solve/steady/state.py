"""Finding and verifying the periodic steady state."""

from dataclasses import dataclass

import numpy as np

from periodyn.errors import ModelError, SolveError, listing
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel, Inputs, Point, steady_point
from periodyn.runtime.solve.steady.diagnosis import (
    NO_STEADY_STATE,
    closed_form_failure,
    require_dynamic_rest,
    search_failure,
)
from periodyn.runtime.solve.steady.newton import evaluate
from periodyn.runtime.solve.steady.search import search
from periodyn.runtime.solve.steady.system import SteadySystem

_CLOSED_FORM_ERROR = 1e-8
_DYNARE_TOLERANCE = 1e-5
"""The largest residual that Dynare lets a steady_state_model block leave."""


@dataclass(frozen=True)
class SteadyState:
    values: Floats
    """(S, n)"""
    shock_means: Floats
    parameters: Floats
    """(S, p) after steady_state_model."""
    coefficients: Floats
    notes: tuple[str, ...] = ()

    @property
    def point(self) -> Point:
        return steady_point(self.values, self.shock_means, self.coefficients)


def starting_point(model: CompiledModel, inputs: Inputs) -> SteadyState:
    """The guess after steady_state_model, with its auxiliaries. Nothing is verified."""
    declared, parameters = inputs.guess, inputs.parameters
    if model.has_closed_form:
        declared, parameters = _closed_form(model, inputs)
    _require_finite(model, model.parameters, model.required_parameters, inputs.parameters)
    system = SteadySystem(model, inputs.shock_means, model.coefficients(parameters))
    return SteadyState(
        system.complete(declared).reshape(system.shape), inputs.shock_means, parameters, system.coefficients
    )


def find_steady_state(model: CompiledModel, inputs: Inputs, thorough: bool = True) -> SteadyState:
    """The verified steady state. Without `thorough`, only Newton's method is tried, as befits a warm start."""
    start = starting_point(model, inputs)
    system = SteadySystem(model, start.shock_means, start.coefficients)
    x = start.values.ravel()
    with np.errstate(all="ignore"):
        is_final, notes = _judge_closed_form(system, x, inputs.check_closed_form)
        if not is_final:
            found = search(system, x, thorough)
            if not found.is_solution:
                raise search_failure(system, x, found)
            x = found.x
        if inputs.check_closed_form and model.derived(_has_dynamic_tags):
            require_dynamic_rest(system, x, _DYNARE_TOLERANCE)
    return SteadyState(x.reshape(system.shape), start.shock_means, start.parameters, start.coefficients, tuple(notes))


def _has_dynamic_tags(model: CompiledModel) -> bool:
    return any(equation.only == "dynamic" for equation in model.equations)


def _closed_form(model: CompiledModel, inputs: Inputs) -> tuple[Floats, Floats]:
    arguments = (inputs.guess, inputs.shock_means, inputs.parameters)
    if len(model.seasons) > 1:
        return model.closed_form(*arguments)
    declared, parameters = model.closed_form(*(array[0] for array in arguments))  # scalars are faster
    return declared.reshape(1, -1), parameters.reshape(1, -1)


def _require_finite(model: CompiledModel, names: tuple[str, ...], needed: tuple[str, ...], values: Floats) -> None:
    missing = {names[index] for index in np.flatnonzero(np.isnan(values).any(axis=0))}
    if missing := missing.intersection(needed):
        raise ModelError(f"no value is given to {listing(sorted(missing))}")


def _judge_closed_form(system: SteadySystem, x: Floats, must_check: bool) -> tuple[bool, list[str]]:
    """Whether the block's values are the steady state, and what to tell the user."""
    model = system.model
    if not model.has_closed_form:
        return False, []
    largest = np.abs(system.residuals(x)).max()
    if largest < 1e-14:
        return True, []
    found = evaluate(system, x)
    if found.error <= _CLOSED_FORM_ERROR:
        return True, []
    if not must_check and np.isfinite(x).all():
        return True, [f"nocheck: steady_state_model is taken as it is, with residuals of up to {largest:.2g}"]
    given = set(model.closed_form_variables)
    if left_out := [name for name in model.variables if name not in given]:
        return False, [f"steady_state_model leaves out {listing(left_out)}, so it only starts the search"]
    if len(model.seasons) > 1:
        return False, ["steady_state_model does not solve the seasonal model, so it only starts the search"]
    if not np.isfinite(x).all():
        names = model.describe_variables(np.flatnonzero(~np.isfinite(x)))
        raise SolveError(f"steady_state_model gives no finite value to {names}", reason=NO_STEADY_STATE)
    if not largest <= _DYNARE_TOLERANCE:
        raise closed_form_failure(system, found)
    return True, [f"steady_state_model leaves residuals of up to {largest:.2g}, which Dynare also accepts"]
