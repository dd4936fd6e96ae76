"""Checking that a model with trend variables has balanced growth."""

import numpy as np

from periodyn.compiler.rewrite import Stationariser
from periodyn.dsl.expressions import Call, Element, Name, Sum
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.errors import ModelError
from periodyn.execution.arithmetic import Value, evaluate
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.steady.state import SteadyState

_NUDGE = 1e-3


def require_balanced_growth(program: Program, steady: SteadyState) -> None:
    """The trends drop out of an equation if raising them only rescales its residual, wherever that is taken."""
    (a, b), (raised_a, raised_b) = ([_residuals(program, steady, level, seed) for seed in (0, 1)] for level in (0, 1))
    with np.errstate(all="ignore"):
        gaps = np.abs(a * raised_b - b * raised_a) - 1e-6 * (np.abs(a * raised_b) + np.abs(b * raised_a))
    for equation, gap in zip(program.model.equations, gaps, strict=True):
        if equation.tag("static") is None and (gap[list(equation.seasons or range(len(gap)))] > 1e-18).any():
            raise ModelError(
                "the trends do not drop out of this equation, so the model has no balanced growth",
                equation.location,
                "check the deflator of each variable in it",
            )


def _residuals(program: Program, steady: SteadyState, trend_level: float, seed: int) -> Floats:
    """(equations, S) at a random point near the steady state."""
    with deep_recursion():
        model = Stationariser(program.symbols, trend_level).model(program.model)
    seasons, rng = len(program.seasons), np.random.default_rng(seed)
    years = dict(zip(program.parameters, steady.parameters.T, strict=True))
    moving = dict(zip(program.shocks, steady.shock_means.T, strict=True))
    moving |= dict(zip(program.variables, steady.values.T, strict=False))
    nudges = dict(zip(moving, _NUDGE * rng.standard_normal(len(moving)), strict=True))

    def lookup(node: Name | Element | Call) -> Value:
        assert not isinstance(node, Call)
        if node.name in years:
            return years[node.name]
        year, date = moving[node.name], getattr(node, "shift", 0)
        return year + nudges[node.name] * (1.5 + np.sin(date)) * np.where(year == 0, 1, year)

    for local in model.locals:
        years[local.name] = evaluate(local.value, lookup, seasons)
    residuals = [evaluate(Sum((e.left, e.right), (False, True)), lookup, seasons) for e in model.equations]
    return np.array([residual + np.zeros(seasons) for residual in residuals])
