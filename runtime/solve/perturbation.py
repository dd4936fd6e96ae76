"""From a compiled model and its numbers to decision rules."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from periodyn.runtime.analysis.simulation import simulate_linear
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve.derivatives import linearise, require_linear, sparse_derivatives
from periodyn.runtime.solve.first_order import solve_first_order
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.solve.steady.state import SteadyState, find_steady_state

if TYPE_CHECKING:
    from periodyn.runtime.solve.higher_order.rules import DecisionRules


@dataclass(frozen=True)
class Perturbation:
    model: CompiledModel
    steady: SteadyState
    linear: LinearSolution
    rules: "DecisionRules | None" = None
    """The terms above first order, if there are any."""

    @property
    def order(self) -> int:
        return self.rules.order if self.rules else 1

    def means(self) -> Floats:
        """(S, n): the steady state at first order, and the exact second-order means above it."""
        if self.rules is None:
            return self.linear.steady
        from periodyn.runtime.analysis.nonlinear.means import second_order_means

        return second_order_means(self.rules)

    def simulate(self, shocks: Floats, first_season: int, pruning: bool = True, start: Floats | None = None) -> Floats:
        """Levels (R, T, n) from shocks (R, T, m). `start` (n,) is the deviation in the period before."""
        if self.rules is None:
            return simulate_linear(self.linear, shocks, first_season, start)
        from periodyn.runtime.analysis.nonlinear.simulation import simulate_nonlinear

        return simulate_nonlinear(self.rules, shocks, first_season, pruning, start)


def solve(model: CompiledModel, inputs: Inputs, order: int = 1, steady: SteadyState | None = None) -> Perturbation:
    """Find the steady state unless it is given, and expand the model around it up to `order`."""
    steady = steady or find_steady_state(model, inputs)
    point = steady.point
    with np.errstate(all="ignore"):
        if model.is_linear:
            require_linear(model, point)
        linearisation = linearise(model, point)
        linear = solve_first_order(model, linearisation, steady.values, inputs)
    if order == 1:
        return Perturbation(model, steady, linear)
    from periodyn.runtime.solve.higher_order.rules import solve_higher_order

    second = sparse_derivatives(model, point, 2)
    third = sparse_derivatives(model, point, 3) if order > 2 else None
    return Perturbation(model, steady, linear, solve_higher_order(linearisation, linear, second, third))
