"""`forecast`: from histval or the steady state, with no data."""

from dataclasses import replace

import numpy as np

from periodyn.data.cells import Origin
from periodyn.data.dataset import Dataset
from periodyn.dsl.statements import Command
from periodyn.errors import ModelError
from periodyn.execution.execution import Execution
from periodyn.execution.history import history_start
from periodyn.execution.options import DISPLAY_OPTIONS, Options, as_asked
from periodyn.features.estimation.options import probability
from periodyn.features.estimation.reports.forecasts import Fan
from periodyn.output.records import Outcome
from periodyn.results.selection import select_variables
from periodyn.runtime.analysis.anticipation import anticipated_path
from periodyn.runtime.analysis.moments import forecast_variances_by_shock
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.derivatives import linearise
from periodyn.runtime.solve.loglinear import in_logs
from periodyn.runtime.solve.perturbation import Perturbation, solve


def forecast(command: Command, execution: Execution) -> Outcome:
    """At first order whatever the order of stoch_simul, as in Dynare. Period 1 is in the first season."""
    state = execution.state
    own = Options.of(command, state, {"periods", "conf_sig", "nograph", "graph", *DISPLAY_OPTIONS}, lasting=False)
    options, periods = Options.in_force(state), own.integer("periods", 5, least=1)
    coverage = probability(own, "conf_sig", 0.9)
    variables = select_variables(execution.program, [name.name for name in command.names] or None)
    model, inputs = execution.compiled(), execution.inputs()
    require_memory(16 * periods * state.seasons * model.size * max(1, len(model.shocks)), "the forecast")
    with execution.explained(model, inputs):
        solution = solve(model, inputs, 1, execution.steady_state())
    means, variances = _moments(execution, solution, variables.positions, periods, options.flag("loglinear"))
    timeline = Dataset(Origin("forecast"), (), np.empty((periods, 0)), ())
    outcome = Fan(variables, timeline, means[None], variances[None]).outcome(coverage)
    if state.history is None and "estimation" in state.results:
        execution.note("forecast does not start from the end of the data; estimation(forecast=N) does")
    summary = f"From {'the steady state' if state.history is None else 'histval'}, at first order."
    summary += f" Period 1 is{model.in_season(0)}." if state.seasons > 1 else ""
    return as_asked(as_asked(replace(outcome, summary=(summary,)), options), own)


def _moments(
    execution: Execution, levels: Perturbation, variables: Ints, periods: int, loglinear: bool
) -> tuple[Floats, Floats]:
    """(periods, v) means and variances."""
    model, steps = levels.model, np.arange(periods)
    seasons = steps % len(model.seasons)
    solution = replace(levels, linear=in_logs(model, levels.linear)) if loglinear else levels
    start = history_start(execution.state, solution, loglinear)
    means = solution.simulate(np.zeros((1, periods, len(model.shocks))), 0, start=start)[0][:, variables]
    if (known := _known_shocks(execution, levels.steady.shock_means, periods)).any():
        effects = anticipated_path(linearise(model, levels.steady.point), levels.linear, known)[:periods, variables]
        means += effects / levels.linear.steady[seasons][:, variables] if loglinear else effects
    return means, forecast_variances_by_shock(solution.linear, variables, steps + 1)[steps, seasons].sum(axis=-1)


def _known_shocks(execution: Execution, means: Floats, periods: int) -> Floats:
    """(T, m) the deviations of varexo_det from their steady state, which everybody foresees."""
    state = execution.state
    paths = [path for path in state.paths if path.shock >= len(execution.program.names("varexo"))]
    if execution.program.names("varexo_det"):
        state.require("setting", ["paths"], "the path of a deterministic shock")
    if paths and execution.order > 1:
        hint = "add order=1 to stoch_simul, or use perfect_foresight_solver"
        raise ModelError("a forecast with varexo_det works at order 1 only", paths[0].location, hint)
    length = max([periods, *(path.first + len(path.values) - 1 for path in paths)])
    steady = means[np.arange(length) % len(means)]
    levels = steady.copy()
    for path in paths:
        place = (slice(path.first - 1, path.first - 1 + len(path.values)), path.shock)
        levels[place] = path.values * (levels[place] if path.multiplies else 1)
    return np.asarray(levels - steady)
