"""From initial values, terminal values and shocks, in the declared names, to a perfect-foresight path."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from periodyn.errors import counted
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.foresight.equations import LinearisedEquations, PeriodEquations
from periodyn.runtime.solve.foresight.problem import Bound, Transition
from periodyn.runtime.solve.foresight.solver import SolvedPath, solve_transition
from periodyn.runtime.solve.steady.state import SteadyState
from periodyn.runtime.solve.steady.system import SteadySystem

_STEADY_RESIDUAL = 1e-5
_STILL_AWAY = 0.05
_STILL_MOVING = 1e-3
_NEGLIGIBLE_GAP = 1e-8


@dataclass(frozen=True)
class Scenario:
    """What is known in period 1. The initial and terminal values are yearly cycles, steady or not."""

    first_season: int
    shocks: Floats
    """(T, m)"""
    initial_values: Floats
    """(S, declared variables) before period 1."""
    initial_shocks: Floats
    """(S, m)"""
    terminal: SteadyState
    """After period T; also the parameters, the values of steady_state(x) and where the search starts."""
    history: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """Exceptions to the initial values, by the name of a variable or shock and a period up to 0."""


@dataclass(frozen=True)
class Method:
    bounds: tuple[Bound, ...] = ()
    kinked: bool = False
    linearised: bool = False
    continuation: bool = True
    most_iterations: int = 50


def require_memory_for_path(model: CompiledModel, periods: int) -> None:
    """The LU factors hold about one dense block a period over the lagged and led variables."""
    n, columns = model.size, model.entries(1)[:, 1]
    linked = len(np.unique(columns[(columns < n) | ((columns >= 2 * n) & (columns < 3 * n))]))
    require_memory(
        periods * (150 * len(columns) + 600 * n + 36 * linked**2),
        f"a perfect-foresight path of {counted(periods, 'period')} and {counted(n, 'variable')}",
        hint="use fewer periods",
    )


def solve_scenario(model: CompiledModel, scenario: Scenario, method: Method) -> SolvedPath:
    """`model` is of order 1, so that its auxiliaries stand for variables and not for whole terms."""
    terminal, periods = scenario.terminal, len(scenario.shocks)
    require_memory_for_path(model, periods)
    equations = (LinearisedEquations if method.linearised else PeriodEquations)(model, terminal)
    seasons = seasons_of(scenario.first_season - 1, periods + 2, len(model.seasons))
    staying, calm = terminal.values[seasons], terminal.shock_means[seasons[1:-1]]
    easy = Transition(equations, scenario.first_season, staying, calm, method.bounds, method.kinked)
    with np.errstate(all="ignore"):
        guess = np.vstack([_period_zero(model, scenario), staying[1:]])
        problem = replace(easy, guess=guess, shocks=scenario.shocks)
        if not np.isfinite(easy.plain_residuals(staying)).all():
            problem = _with_defined_guess(problem, _initial_cycle(model, scenario)[seasons])
    return solve_transition(problem, easy if method.continuation else None, method.most_iterations)


def ends_at_rest(model: CompiledModel, scenario: Scenario) -> bool:
    """Whether the terminal values are a steady state, to Dynare's tolerance."""
    residuals = np.take_along_axis(model.residuals(scenario.terminal.point), model.dynamic_rows, axis=1)
    size = np.nan_to_num(np.abs(scenario.terminal.values), posinf=0).max()
    return bool((np.abs(residuals) <= _STEADY_RESIDUAL + 1e-12 * size).all())


def unsettled(model: CompiledModel, scenario: Scenario, path: Floats) -> Ints:
    """The declared variables that are still on their way to a terminal steady state in the last period."""
    terminal, n_seasons = scenario.terminal, len(model.seasons)
    if len(path) < n_seasons + 3:
        return np.zeros(0, dtype=np.intp)
    resting = terminal.values[seasons_of(scenario.first_season, len(path) - 2, n_seasons)]
    gaps = (path[1:-1] - resting)[:, : len(model.variables)]
    peak = np.abs(gaps).max(axis=0)
    away = np.abs(gaps[-1]) > _STILL_AWAY * peak + _NEGLIGIBLE_GAP
    return np.flatnonzero(away & (np.abs(gaps[-1] - gaps[-1 - n_seasons]) > _STILL_MOVING * peak))


def _initial_cycle(model: CompiledModel, scenario: Scenario) -> Floats:
    """(S, n) the initial values with their auxiliaries. steady_state(x) is the terminal one at every date."""
    system = SteadySystem(model, scenario.initial_shocks, scenario.terminal.coefficients)
    cycle = system.complete(scenario.initial_values).reshape(system.shape)
    copies = [index for index, label in enumerate(model.labels) if label.startswith("steady_state(")]
    cycle[:, copies] = scenario.terminal.values[:, copies]
    return cycle


def _period_zero(model: CompiledModel, scenario: Scenario) -> Floats:
    values: Floats = _initial_cycle(model, scenario)[scenario.first_season - 1]
    for index, name in enumerate(model.variables):
        values[index] = scenario.history.get((name, 0), values[index])
    shocks_and_variables = np.hstack([scenario.initial_values, scenario.initial_shocks])
    positions = {name: index for index, name in enumerate((*model.variables, *model.shocks))}
    for index, (_, source, shift, logged) in enumerate(model.auxiliaries, len(model.variables)):
        if source is not None:
            season = (scenario.first_season - 1 + shift) % len(model.seasons)
            level = scenario.history.get((source, shift), shocks_and_variables[season, positions[source]])
            values[index] = np.log(level) if logged else level
    return values


def _with_defined_guess(problem: Transition, initial_path: Floats) -> Transition:
    """Terminal values that no equation reads are often left at zero, where the search cannot start."""
    given = problem.guess[1:-1]
    for filler in (initial_path[1:-1], problem.guess[0], 1.0):
        guess = problem.guess.copy()
        guess[1:-1] = np.where(np.isfinite(given) & (given != 0), given, filler)
        if np.isfinite(problem.plain_residuals(guess)).all():
            return replace(problem, guess=guess)
    return problem
