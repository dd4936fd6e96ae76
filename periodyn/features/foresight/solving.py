"""Solving a plan with the options in force."""

from dataclasses import dataclass

import numpy as np

from periodyn.errors import ModelError, counted, listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import ALGORITHM_OPTIONS, Options
from periodyn.features.foresight.constraints import has_kinks, read_bounds, require_steady_within, require_within
from periodyn.features.foresight.plan import Plan, require_known, scenario_of
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.foresight.diagnosis import free_unknowns
from periodyn.runtime.solve.foresight.scenario import Method, Scenario, ends_at_rest, solve_scenario, unsettled
from periodyn.runtime.solve.foresight.solver import SolvedPath

SETUP_OPTIONS = frozenset(("periods", "first_season"))
SOLVER_OPTIONS = ALGORITHM_OPTIONS | {
    *("lmmcp", "linear_approximation", "no_homotopy", "noprint", "print", "stack_solve_algo"),
    *("robust_lin_solve", "minimal_solving_periods", "endogenous_terminal_period"),
}
_COMPLEMENTARITY_ALGORITHMS = (10, 11)


@dataclass(frozen=True)
class Foresight:
    seasons: tuple[str, ...]
    scenario: Scenario
    solved: SolvedPath
    ends_at_rest: bool
    """Whether the terminal values are a steady state."""

    @property
    def paths(self) -> Floats:
        """(T, n) from period 1."""
        return self.solved.path[1:-1]

    @property
    def terminal_paths(self) -> Floats:
        """(T, n) the terminal values of each period's season."""
        seasons = seasons_of(self.scenario.first_season, len(self.paths), len(self.seasons))
        return self.scenario.terminal.values.take(seasons, axis=0)


def solve_plan(plan: Plan, execution: Execution, always_bounded: bool = False) -> Foresight:
    """As in Dynare, mcp tags are enforced only on request. Without one they are checked afterwards."""
    state, model, options = execution.state, execution.compiled(1), Options.in_force(execution.state)
    if not plan.periods:
        raise ModelError("the number of periods is not given", hint="add an option such as periods=200")
    require_known(state)
    scenario = scenario_of(plan, model, execution.inputs(stochastic=False).parameters)
    bounds, is_bounded = read_bounds(state, model), always_bounded or _asks_for_bounds(options)
    method = Method(
        bounds if is_bounded else (),
        has_kinks(execution.program),
        linearised=options.flag("linear_approximation"),
        continuation=not options.flag("no_homotopy"),
        most_iterations=max(Method.most_iterations, options.integer("maxit", 0)),
    )
    at_rest = ends_at_rest(model, scenario)
    if method.linearised and not at_rest:
        raise options.error("linear_approximation", "needs terminal values that are a steady state", "add 'steady;'")
    if at_rest and _has_leads(model):
        require_steady_within(method.bounds, model, scenario.terminal.values)
    result = Foresight(model.seasons, scenario, solve_scenario(model, scenario, method), at_rest)
    require_within(bounds, model, plan.first_season, result.paths)
    execution.note(*_free_choice_notes(model, result), *_horizon_notes(model, result))
    return result


def _asks_for_bounds(options: Options) -> bool:
    by_number = options.integer("stack_solve_algo", 0) == 7 and (
        options.integer("solve_algo", 0) in _COMPLEMENTARITY_ALGORITHMS
    )
    return by_number or options.flag("lmmcp") or options.flag("lmmcp.status")


def _free_choice_notes(model: CompiledModel, result: Foresight) -> list[str]:
    is_free = np.isnan(result.paths[:, : len(model.variables)])
    if not is_free.any():
        return []
    return [f"the equations do not determine {free_unknowns(model, is_free)}, so those values are left out"]


def _has_leads(model: CompiledModel) -> bool:
    """Only leads carry the terminal values into the path."""
    return bool(np.any(model.entries(1)[:, 1] // model.size == 2))


def _horizon_notes(model: CompiledModel, result: Foresight) -> list[str]:
    if not _has_leads(model):
        return []
    if not result.ends_at_rest:
        return ["the terminal values are not a steady state; if they should be, add 'steady;' after their block"]
    if len(moving := unsettled(model, result.scenario, result.solved.path)):
        names = listing(model.variables[index] for index in moving)
        return [
            f"after {counted(len(result.paths), 'period')} the path of {names} "
            "is still far from the steady state; the result may change with more periods"
        ]
    return []
