"""Welfare, and the consumption equivalent between two policies."""

from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd

from periodyn.api.arguments import names_of
from periodyn.api.model import Model, executing, same_seasons, warn
from periodyn.errors import UsageError
from periodyn.features.welfare.valuer import MEASURES, Valuer
from periodyn.output.frames import frame_of
from periodyn.output.records import Table
from periodyn.runtime.analysis.nonlinear.equivalents import compensating_shares
from periodyn.runtime.arrays import Floats


def welfare(model: Model, *, utility: str, discount: str | float, order: int = 2) -> pd.DataFrame:
    """W = utility + discount * E W(+1), a row for each season. Both are written as in the model block.

    steady_state    on the deterministic cycle.
    conditional     starting in that season from the deterministic cycle, with shocks to come.
    unconditional   the mean in that season.

    With order=0 there are no shocks, and the three are equal.
    """
    return _by_season(model, _valuer(model, utility, discount, order).values())


def consumption_equivalent(
    baseline: Model,
    alternative: Model,
    *,
    utility: str,
    discount: str | float,
    consumption: str | Iterable[str],
    order: int = 2,
) -> pd.DataFrame:
    """The share by which the baseline's consumption must rise for ever to give the alternative's welfare.

    0.01 is 1%, and a positive share favours the alternative. Rows and columns are those of `welfare`; each
    model starts from its own steady state. `consumption` names the variable or variables of the utility that
    rise; write "exp(c)" if c is a logarithm.
    """
    scaled = tuple(dict.fromkeys(names_of("consumption", consumption)))
    if not scaled:
        raise UsageError("consumption must name at least one variable")
    own, other = (_valuer(model, utility, discount, order, scaled) for model in (baseline, alternative))
    if not same_seasons(baseline, alternative):
        raise UsageError("the two models must have the same number of seasons, in the same order")
    return _by_season(baseline, compensating_shares(own.values, other.values()))


def _valuer(model: Model, utility: str, discount: str | float, order: int, consumption: tuple[str, ...] = ()) -> Valuer:
    if order not in (0, 2, 3):
        hint = "use order=2, or order=0 for the steady state; first order leaves out the cost of risk"
        raise UsageError(f"welfare is not available at order {order!r}", hint=hint)
    if not isinstance(utility, str) or not isinstance(discount, str | Real):
        raise UsageError("utility must be text, such as 'log(c)', and discount must be text or a number")
    factor = discount if isinstance(discount, str) else repr(float(discount))
    with executing(model) as execution:
        return Valuer(execution, utility, factor, order > 0, consumption)


def _by_season(model: Model, values: Floats) -> pd.DataFrame:
    if np.isnan(values).any():
        warn("unconditional welfare does not exist: the utility depends on a variable with a unit root")
    return frame_of(Table.of("welfare", "Welfare", {"season": model.seasons}, MEASURES, values))
