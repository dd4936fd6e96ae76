"""Kinks and bounds in a model's equations."""

import re
from collections.abc import Iterator

import numpy as np

from periodyn.dsl.expressions import Call, Comparison, walk
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Equation
from periodyn.errors import ModelError, suggestion
from periodyn.execution.state import State
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.foresight.problem import Bound

_INEQUALITY = re.compile(r"\s*(\w+)\s*([<>])=?\s*(\S+)\s*")
_ROUNDING = 1e-10


def has_kinks(program: Program) -> bool:
    model = program.model
    sides = [side for equation in model.equations for side in (equation.left, equation.right)]
    return any(
        isinstance(node, Comparison) or (isinstance(node, Call) and node.function in ("max", "min", "abs", "sign"))
        for root in (*sides, *(local.value for local in model.locals))
        for node in walk(root)
    )


def read_bounds(state: State, model: CompiledModel) -> tuple[Bound, ...]:
    """From the tags [mcp='r > 0'], whose limit is a number or a parameter."""
    positions, bounds = model.positions(model.dynamic_rows), {}
    for index, equation in enumerate(state.program.model.equations):
        if (text := equation.tag("mcp")) is None:
            continue
        variable, is_lower, limits = _inequality(state, equation, text)
        for season in np.flatnonzero(positions[:, index] >= 0).tolist():
            if (season, variable) in bounds:
                message = f"two mcp tags bound '{model.variables[variable]}'{model.in_season(season)}"
                raise ModelError(message, equation.location, "for two bounds, use max and min in one equation")
            interval = (limits[season], np.inf) if is_lower else (-np.inf, limits[season])
            bounds[season, variable] = Bound(season, int(positions[season, index]), variable, *interval)
    return tuple(bounds.values())


def require_within(bounds: tuple[Bound, ...], model: CompiledModel, first_season: int, paths: Floats) -> None:
    """Refuse paths (T, n) that were solved without the bounds and break one."""
    for period, bound in _breaches(bounds, seasons_of(first_season, len(paths), len(model.seasons)), paths):
        raise ModelError(
            f"'{model.variables[bound.variable]}' is {paths[period, bound.variable]:.6g} in period {period + 1}, "
            "beyond the bound in this equation's mcp tag",
            model.location(model.dynamic_rows[bound.season, bound.equation]),
            "add the option lmmcp to the solver to enforce the bound, or remove the tag",
        )


def require_steady_within(bounds: tuple[Bound, ...], model: CompiledModel, steady: Floats) -> None:
    """The steady state (S, n) is found without the bounds. If it breaks one, no path can settle on it."""
    for season, bound in _breaches(bounds, np.arange(len(steady)), steady):
        raise ModelError(
            f"the path would end on a steady state in which '{model.variables[bound.variable]}' is "
            f"{steady[season, bound.variable]:.6g}{model.in_season(season)}, "
            "beyond the bound in this equation's mcp tag",
            model.location(model.dynamic_rows[season, bound.equation]),
            "write a bound that binds in the steady state with max or min",
        )


def _breaches(bounds: tuple[Bound, ...], seasons: Ints, paths: Floats) -> Iterator[tuple[int, Bound]]:
    for bound in bounds:
        values = paths[:, bound.variable]
        outside = np.abs(values - values.clip(bound.lower, bound.upper)) > _ROUNDING * (1 + np.abs(values))
        for period in np.flatnonzero(outside & (seasons == bound.season)).tolist():
            yield period, bound


def _inequality(state: State, equation: Equation, text: str) -> tuple[int, bool, Floats]:
    """The variable, whether the limit is a lower one, and the limit (S,)."""
    program, hint = state.program, "write a variable, < or >, and a number or a parameter, as in mcp='r > 0'"
    if not (match := _INEQUALITY.fullmatch(text)):
        raise ModelError(f"the tag mcp='{text}' is not understood", equation.location, hint)
    name, sign, limit = match.groups()
    if name not in program.variables:
        message = f"the tag mcp='{text}' bounds '{name}', which is not a variable"
        raise ModelError(message, equation.location, suggestion(name, program.variables) or hint)
    if limit in program.parameters:
        state.require("parameter", [limit], "the value of '{}'")
        limits = state.parameters[:, state.positions[limit]]
    else:
        limits = np.full(state.seasons, _number(limit))
    if np.isnan(limits).any():
        raise ModelError(f"the limit '{limit}' of the tag mcp='{text}' has no value", equation.location, hint)
    return state.positions[name], sign == ">", limits


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
