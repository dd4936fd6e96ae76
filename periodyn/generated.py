"""The files that periodyn writes from a model: a module that runs as a script, and a plain Dynare file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from periodyn.cache import cached
from periodyn.errors import PeriodynError, SolveError
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, remember
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel, Inputs

_SETTINGS = ("check_closed_form", "stability_limit")


def _years(names: Sequence[str], values: Floats) -> dict[str, list[float]]:
    return {name: year for name, year in zip(names, values.T.tolist(), strict=True) if not np.isnan(year).any()}


def _covariances(shocks: Sequence[str], covariance: Floats) -> dict[tuple[str, str], list[float]]:
    pairs = np.argwhere(np.triu(covariance.any(axis=0)))
    return {(shocks[i], shocks[j]): covariance[:, i, j].tolist() for i, j in pairs}


def _compact(years: Mapping[Any, list[float]]) -> list[tuple[object, object]]:
    return [(key, year[0] if len(set(year)) == 1 else tuple(year)) for key, year in years.items()]


def script_source(execution: Execution) -> str:
    """The generated module, followed by the file's numbers. The module is still of use if those are unknown."""
    program, source = execution.program, execution.compiled().source
    try:
        execution.advance("perturbation")
        inputs = execution.inputs()
    except PeriodynError as error:
        execution.note(f"the generated module will not run as a script: {error.message.splitlines()[0]}")
        return source
    levels = np.concatenate([inputs.guess, inputs.shock_means], axis=1)
    tables = {
        "parameters": _compact(_years(program.parameters, inputs.parameters)),
        "initial_values": _compact(_years((*program.variables, *program.shocks), levels)),
        "covariances": _compact(_covariances(program.shocks, inputs.covariance)),
        "settings": [(name, getattr(inputs, name)) for name in _SETTINGS],
    }

    def generate() -> bytes:
        from periodyn.compiler.rendering import render

        return render("script.py.j2", **tables).encode()

    return source + cached(tables, ".numbers", generate).decode()


def script_inputs(model: CompiledModel, namespace: Mapping[str, Any]) -> Inputs:
    """Read back what `script_source` wrote, and the user may have edited."""
    seasons, m = len(model.seasons), len(model.shocks)

    def array(table: str, names: Sequence[str], default: float) -> Floats:
        years = [np.zeros(seasons) + namespace[table].get(name, default) for name in names]
        return np.array(years).reshape(len(names), seasons).T

    covariance = np.zeros((seasons, m, m))
    for pair, year in namespace["SHOCK_COVARIANCES"].items():
        first, second = map(model.shocks.index, pair)
        covariance[:, first, second] = covariance[:, second, first] = year
    parameters = array("PARAMETER_VALUES", model.parameters, np.nan)
    guess, shock_means = (array("INITIAL_VALUES", names, 0.0) for names in (model.variables, model.shocks))
    return Inputs(parameters, guess, shock_means, covariance, **namespace["SETTINGS"])


def plain_dynare_text(execution: Execution) -> str:
    """The exported file starts from our steady state where there is one, so Dynare's `steady` verifies it."""
    from periodyn.compiler.export import Numbers, export_program

    program, state = execution.program, execution.state
    if command := execution.advance("perturbation"):
        remember(command, state)
    with suppress(SolveError):
        execution.settle(execution.steady_state())
    inputs, options = execution.inputs(), Options.in_force(state)
    levels = _years((*program.variables, *program.shocks), np.concatenate(state.levels, axis=1))
    numbers = Numbers(
        _years(program.parameters, inputs.parameters), levels, _covariances(program.shocks, inputs.covariance)
    )
    kept = [f"order={options.integer('order', 2 if command else 1)}", *["pruning"] * options.flag("pruning")]
    kept += [f"qz_criterium={inputs.stability_limit}"] * ("qz_criterium" in options)
    return export_program(program, numbers, ", ".join([*kept, "irf=0"]))
