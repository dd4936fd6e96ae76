"""Variants of one model, and their comparison side by side."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd

from periodyn.api.calibration import calibrate, hold_calibration, sharing_calibration
from periodyn.api.model import Model, executing
from periodyn.api.policy_comparison import PolicyComparison
from periodyn.api.statistics import statistics as statistics_of
from periodyn.api.welfare import consumption_equivalent, welfare
from periodyn.dsl.amendments import calibration_block, with_equations
from periodyn.dsl.expressions import Number
from periodyn.errors import PeriodynError, UsageError, listing, suggestion
from periodyn.execution.parameters import season_position
from periodyn.features.calibration.targets import on_steady_state
from periodyn.output.frames import frame_of
from periodyn.output.records import Table
from periodyn.runtime.arrays import Floats

Texts = str | Iterable[str]
_Column = dict[tuple[str, str], float]


def replace_equations(
    model: Model, equations: Mapping[str, str], *, parameters: Mapping[str, object] | None = None
) -> Model:
    """The model with other equations in place of those with these `name` tags.

    `parameters` declares and sets new ones; a list of values makes one seasonal.
    """
    if not isinstance(equations, Mapping) or not all(isinstance(text, str) for text in equations.values()):
        raise UsageError("equations must give text for each name, as in {'policy': 'R = 0.01'}")
    new = dict(parameters or {})
    is_seasonal = {str(name): np.size(np.array(value, dtype=object)) > 1 for name, value in new.items()}
    program = with_equations(model._file.program, dict(equations), is_seasonal)
    return Model(replace(model._file, program=program), model._overrides).set(**new)


def compare_policies(
    policies: Mapping[str, Model],
    *,
    equal: Texts = (),
    instruments: Mapping[str, Texts] | None = None,
    statistics: Texts | Mapping[str, str] = (),
    utility: str | None = None,
    discount: str | float | None = None,
    consumption: Texts | None = None,
    reference: str | None = None,
    order: int = 2,
    season: int | str = 1,
    recalibrate: bool = False,
) -> PolicyComparison:
    """Models by name, of which the first is the baseline.

    A policy in `instruments` has those parameters chosen so that each expression in `equal` takes the
    baseline's steady-state value. Welfare is that of `welfare` in `season`. With `consumption`, the loss is
    the share by which a policy's consumption must rise to give the welfare of `reference`, by default the
    baseline.

    Parameters that the baseline calibrates keep its values in every policy, unless `recalibrate` is set.
    """
    constraints, instruments = _listed(equal), instruments or {}
    _check_names(policies, [*instruments, *([] if reference is None else [reference])])
    if instruments and not constraints:
        raise UsageError("instruments need something to hold equal", hint="add equal='an expression'")
    if (utility is None) != (discount is None) or (utility is None and consumption is not None):
        raise UsageError("welfare needs both utility and discount")
    models = _constrained(policies, constraints, instruments, recalibrate)
    first = next(iter(models))
    position = season_position(season, models[first]._file.program.seasons)
    columns: dict[str, _Column] = {}
    for name, model in models.items():
        with _under(name):
            column = columns[name] = _described(model, constraints, statistics)
            if utility is not None and discount is not None:
                column |= _cells(
                    "welfare", welfare(model, utility=utility, discount=discount, order=order).iloc[position]
                )
                if consumption is not None:
                    losses = consumption_equivalent(
                        model,
                        models[reference or first],
                        utility=utility,
                        discount=discount,
                        consumption=_listed(consumption),
                        order=order,
                    )
                    column |= _cells("loss", losses.iloc[position].mask(lambda loss: loss.abs() < 1e-15, 0.0))
    return PolicyComparison(models, _table(columns))


def _listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _check_names(policies: Mapping[str, Model], used: list[str]) -> None:
    if not isinstance(policies, Mapping) or not policies or not all(isinstance(m, Model) for m in policies.values()):
        raise UsageError("policies must give a model for each name, as in {'old': old, 'new': new}")
    if len({model.seasons for model in policies.values()}) > 1:
        raise UsageError("the policies must have the same seasons")
    for name in used:
        if name not in policies:
            hint = suggestion(str(name), map(str, policies)) or f"the policies are {listing(policies)}"
            raise UsageError(f"there is no policy '{name}'", hint=hint)


@contextmanager
def _under(policy: str) -> Iterator[None]:
    try:
        yield
    except PeriodynError as error:
        error.message = f"under the policy '{policy}', {error.message}"
        raise


def _constrained(
    policies: Mapping[str, Model], equal: list[str], instruments: Mapping[str, Texts], recalibrate: bool
) -> dict[str, Model]:
    first, baseline = next(iter(policies.items()))
    if first in instruments:
        raise UsageError(f"'{first}' is the baseline, which sets the values to equal", hint="put another first")
    with _under(first):
        targets, held = _steady_values(baseline, equal), hold_calibration(baseline)
    models = {}
    for name, model in policies.items():
        with _under(name):
            models[name] = model if recalibrate else sharing_calibration(model, baseline, held)
            if name in instruments:
                models[name] = calibrate(models[name], free=instruments[name], targets=targets)
    return models


def _steady_values(model: Model, expressions: list[str]) -> dict[str, Floats]:
    program = model._file.program
    targets = calibration_block(program, (), expressions).targets
    if len(targets) != len(expressions) or any(target.right != Number(0.0) for target in targets):
        raise UsageError("equal takes expressions, such as 'mean(tax*y)', and not equations")
    with executing(model) as execution:
        execution.advance("perturbation")
        steady = execution.steady_state()
    sides = [target.left for target in targets]
    values = on_steady_state(program, sides, steady.values, steady.shock_means, steady.parameters)
    return {text: np.ravel(value) for text, value in zip(expressions, values, strict=True)}


def _described(model: Model, equal: list[str], statistics: Texts | Mapping[str, str]) -> _Column:
    seasonal = {symbol.name for symbol in model._file.program.symbols if symbol.seasonal}
    parameters = {
        str(name): values.to_numpy()[: None if name in seasonal else 1] for name, values in model.parameters.items()
    }
    column = {
        (kind, f"{name}[{season}]" if len(values) > 1 else name): float(value)
        for kind, named in (("parameter", parameters), ("steady state", _steady_values(model, equal)))
        for name, values in named.items()
        for season, value in zip(model.seasons, values, strict=False)
    }
    return column | (_cells("statistic", statistics_of(model, statistics)["value"]) if statistics else {})


def _cells(kind: str, values: "pd.Series[float]") -> _Column:
    return {(kind, str(label)): value for label, value in values.items()}


def _table(columns: dict[str, _Column]) -> pd.DataFrame:
    """Of the parameters, only those that differ between the policies."""
    keys = list(dict.fromkeys(key for column in columns.values() for key in column))
    rows = {key: [column.get(key, np.nan) for column in columns.values()] for key in keys}
    differing = [k for k in keys if k[0] == "parameter" and pd.Series(rows[k]).nunique(dropna=False) > 1]
    shown = differing + [key for key in keys if key[0] != "parameter"]
    values = np.reshape([rows[key] for key in shown], (len(shown), len(columns)))
    return frame_of(Table("policies", "Policies side by side", ("kind", "name"), shown, list(columns), values))
