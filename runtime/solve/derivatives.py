"""The model's derivatives at the steady state, in the forms that the perturbation solvers take."""

from typing import NamedTuple

import numpy as np

from periodyn.errors import ModelError
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.model import CompiledModel, Point
from periodyn.runtime.solve.records import Linearisation, SparseDerivatives
from periodyn.runtime.solve.steady.diagnosis import NotFinite


class _Layout(NamedTuple):
    """Where the generated first derivatives (S, nnz) go in the dense array [C_s, B_s, A_s, D_s]."""

    states: Ints
    forward: Ints
    picked: Ints
    places: Ints
    width: int


def _layout(model: CompiledModel) -> _Layout:
    n, m = model.size, len(model.shocks)
    equation, column = model.entries(1).T
    position = model.positions(model.dynamic_rows)[:, equation]
    season, entry = np.nonzero((position >= 0) & (column < 3 * n + m))
    is_kept = np.zeros(3 * n + m, dtype=bool)
    is_kept[column[entry]] = is_kept[n : 2 * n] = is_kept[3 * n :] = True
    width = int(is_kept.sum())
    places = (season * n + position[season, entry]) * width + (np.cumsum(is_kept) - 1)[column[entry]]
    states, forward = np.flatnonzero(is_kept[:n]), np.flatnonzero(is_kept[2 * n : 3 * n])
    return _Layout(states, forward, season * len(equation) + entry, places, width)


def linearise(model: CompiledModel, point: Point) -> Linearisation:
    layout: _Layout = model.derived(_layout)
    seasons, n, k, f = len(model.seasons), model.size, len(layout.states), len(layout.forward)
    if seasons * n * layout.width > 10**7:
        require_memory(6 * 8 * seasons * n * layout.width, "the first-order solution")
    values = model.derivatives(1, point).ravel()[layout.picked]
    if not np.isfinite(values).all():
        season, entry = divmod(layout.picked[~np.isfinite(values)][0], len(model.entries(1)))
        raise _not_differentiable(model, point, model.entries(1)[entry], int(season))
    dense = np.zeros((seasons, n, layout.width))
    dense.ravel()[layout.places] = values
    lag, current, lead = dense[..., :k], dense[..., k : k + n], dense[..., k + n : k + n + f]
    return Linearisation(layout.states, layout.forward, lead, current, lag, dense[..., k + n + f :])


def sparse_derivatives(model: CompiledModel, point: Point, order: int) -> list[SparseDerivatives]:
    """The derivatives of order 2 or 3, for each season."""
    entries, by_season = model.entries(order), []
    positions = model.positions(model.dynamic_rows)[:, entries[:, 0]]
    for season, (rows, values) in enumerate(zip(positions, model.derivatives(order, point), strict=True)):
        kept = (rows >= 0) & (values != 0)
        if (broken := kept & ~np.isfinite(values)).any():
            raise _not_differentiable(model, point, entries[broken][0], season)
        by_season.append(SparseDerivatives(rows[kept], entries[kept, 1:], values[kept]))
    return by_season


def require_linear(model: CompiledModel, point: Point) -> None:
    """Refuse a false model(linear): the derivatives must not move when the variables and shocks do."""

    def moved(array: Floats, phase: int) -> Floats:
        shares: Floats = 0.3 + 0.1 * np.cos(phase + np.arange(array.shape[-1]) ** 2)
        return np.asarray(array + shares * (1 + np.abs(array)))

    elsewhere = Point._make([*map(moved, point[:4], range(4)), *point[4:]])
    picked = model.derived(_layout).picked
    here, there = (model.derivatives(1, at).ravel()[picked] for at in (point, elsewhere))
    differs = ~np.isclose(here, there, rtol=1e-9, atol=1e-12, equal_nan=True)
    if differs.any():
        equation, column = model.entries(1)[picked[differs][0] % len(model.entries(1))]
        raise ModelError(
            f"the model is declared linear, but {model.describe_equation(equation)} "
            f"is not linear in {_argument(model, column)}",
            model.location(equation),
            "correct the equation, or write 'model;' in place of 'model(linear);'",
        )


def _argument(model: CompiledModel, column: int) -> str:
    date, variable = divmod(column, model.size)
    if date > 2:
        return model.shocks[column - 3 * model.size]
    if variable >= len(model.variables):
        return model.describe_variables([variable])
    return model.variables[variable] + ("(-1)", "", "(+1)")[date]


def _not_differentiable(model: CompiledModel, point: Point, entry: Ints, season: int) -> NotFinite:
    equation, *columns = entry.tolist()
    arguments = " and ".join(_argument(model, column) for column in columns)
    return NotFinite(
        f"the derivative of {model.describe_equation(equation)} in {arguments} "
        f"is not finite at the steady state{model.in_season(season)}",
        model.location(equation),
        "look for a root, power, logarithm or ratio of something whose steady state is zero",
        "not differentiable",
    ).at(equation, season, point)
