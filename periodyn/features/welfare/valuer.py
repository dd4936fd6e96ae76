"""Welfare by season: in the steady state, conditional on starting there, and on average."""

from dataclasses import replace

import numpy as np

from periodyn.commands.solving import solve_first
from periodyn.errors import Location, SolveError, listing
from periodyn.execution.execution import Execution
from periodyn.execution.parameters import require_parameters
from periodyn.features.welfare.extension import with_welfare
from periodyn.runtime.analysis.nonlinear.means import second_order_means
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.perturbation import solve
from periodyn.runtime.solve.steady.state import SteadyState
from periodyn.runtime.solve.steady.system import SteadySystem

MEASURES = ("steady_state", "conditional", "unconditional")


class Valuer:
    """The model as it stands at its first stoch_simul, ready to be valued at any scale of consumption."""

    def __init__(
        self, execution: Execution, utility: str, discount: str, with_risk: bool, consumption: tuple[str, ...] = ()
    ) -> None:
        program = with_welfare(execution.program, utility, discount, consumption)
        if with_risk:
            self._steady = solve_first(execution).steady
        else:
            execution.advance("perturbation")
            self._steady = execution.steady_state()
        self._inputs, self._with_risk = execution.inputs(stochastic=with_risk), with_risk
        self._model = replace(execution.file, program=program).compiled(2 if with_risk else 1)
        require_parameters(execution.state, [p for p in self._model.required_parameters if p != program.parameters[-1]])
        self._variable, self._equation = len(program.variables) - 1, len(program.model.equations) - 1
        self._utility, self._discount = (Location("<utility>", 1, 1, utility), Location("<discount>", 1, 1, discount))

    def values(self, scale: float = 1.0) -> Floats:
        """(S, 3) the MEASURES, when consumption is multiplied by `scale` in the utility."""
        steady = self._steady_state(scale)
        certain = steady.values[:, self._variable]
        if not self._with_risk:
            return np.column_stack([certain] * len(MEASURES))
        rules = solve(self._model, self._inputs, 2, steady).rules
        assert rules is not None
        conditional = certain + rules.ghs2[:, self._variable] / 2
        return np.column_stack([certain, conditional, second_order_means(rules)[:, self._variable]])

    def _steady_state(self, scale: float) -> SteadyState:
        """The model's own steady state, with W_s = u_s + β_s W_{s+1} solved around the year."""
        known, n_seasons = self._steady, len(self._model.seasons)
        parameters = np.column_stack([known.parameters, np.full(n_seasons, scale)])
        system = SteadySystem(self._model, known.shock_means, self._model.coefficients(parameters))

        def completed(welfare: Floats) -> SteadyState:
            values = system.complete(np.column_stack([known.values[:, : self._variable], welfare]))
            return SteadyState(values.reshape(system.shape), known.shock_means, parameters, system.coefficients)

        def right_side(level: float) -> Floats:
            return level - self._model.residuals(completed(np.full(n_seasons, level)).point)[:, self._equation]

        utility = right_side(0.0)
        for season in np.flatnonzero(~np.isfinite(utility))[:1].tolist():
            where = self._model.in_season(season)
            message = f"the utility or the discount factor is not finite in the steady state{where}"
            raise SolveError(message, self._utility, "look for the log or a power of something that is not positive")
        probe = 2.0 ** np.ceil(20 + np.log2(1 + np.abs(utility).max()))
        return completed(self._present_values(utility, ((right_side(probe) - utility) / probe).round(15)))

    def _present_values(self, utility: Floats, discount: Floats) -> Floats:
        weights = np.cumprod(np.append(1.0, discount))
        if not ((discount >= 0).all() and weights[-1] < self._inputs.stability_limit ** -len(discount)):
            raise SolveError(
                f"the discount factor is {listing(f'{factor:.6g}' for factor in discount)}",
                self._discount,
                "it must not be negative, and its product over a year must be below 1",
            )
        values, following = np.empty_like(utility), weights[:-1] @ utility / (1 - weights[-1])
        for season in reversed(range(len(utility))):
            values[season] = following = utility[season] + discount[season] * following
        return values
