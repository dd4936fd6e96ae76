"""`forecast`: from histval or the steady state, with no data."""

import numpy as np

from periodyn.data.cells import Origin
from periodyn.data.dataset import Dataset
from periodyn.dsl.statements import Command
from periodyn.errors import ModelError
from periodyn.estimation.options import as_asked, probability
from periodyn.estimation.reports.forecasts import Fan
from periodyn.execution.execution import Execution
from periodyn.execution.history import history_start
from periodyn.execution.options import DISPLAY_OPTIONS, Options
from periodyn.output.records import Outcome, joined
from periodyn.results.selection import select_variables
from periodyn.runtime.analysis.anticipation import anticipated_path
from periodyn.runtime.analysis.moments import forecast_variances_by_shock
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.derivatives import linearise
from periodyn.runtime.solve.loglinear import in_logs
from periodyn.runtime.solve.perturbation import Perturbation


def forecast(command: Command, execution: Execution) -> Outcome:
    """The mean is the path without shocks, at the order of the last stoch_simul; the bands are of order 1."""
    state = execution.state
    own = Options.of(
        command, state, {"periods", "conf_sig", "nograph", "graph", *DISPLAY_OPTIONS}, lasting=False
    )
    options, periods = Options.in_force(state), own.integer("periods", 5, least=1)
    coverage, in_log = probability(own, "conf_sig", 0.9), options.flag("loglinear")
    solved = execution.solve(1 if in_log else execution.order)
    solution = (
        Perturbation(solved.model, solved.steady, in_logs(solved.model, solved.linear)) if in_log else solved
    )
    variables, shocks = (
        select_variables(execution.program, [n.name for n in command.names] or None),
        solved.model.shocks,
    )
    require_memory(16 * periods * state.seasons * solved.model.size * len(shocks), "the forecast")
    start = history_start(state, solution, in_log)
    (means,) = solution.simulate(np.zeros((1, periods, len(shocks))), 0, options.flag("pruning"), start)
    steps = np.arange(periods)
    if (known := _known_shocks(execution, solved, periods)).any():
        effects = anticipated_path(linearise(solved.model, solved.steady.point), solved.linear, known)[
            :periods
        ]
        means = means + (
            effects / solved.linear.steady[steps % state.seasons].clip(1e-300) if in_log else effects
        )
    variances = forecast_variances_by_shock(solution.linear, variables.positions, steps + 1)
    timeline = Dataset(Origin("forecast"), (), np.empty((periods, 0)), ())
    fan = Fan(
        variables,
        timeline,
        means[None, :, variables.positions],
        variances[None, steps, steps % state.seasons].sum(axis=-1),
    )
    if start is None and "estimation" in state.results:
        execution.note(
            "forecast starts from the steady state; estimation(forecast=N) starts from the end of the data"
        )
    summary = f"From {'the steady state' if start is None else 'histval'}, at order {solution.order}."
    return as_asked(as_asked(joined(Outcome((summary,)), fan.outcome(coverage)), options), own)


def _known_shocks(execution: Execution, solution: Perturbation, periods: int) -> Floats:
    """(T, m) the deviations of varexo_det from their steady state, which everybody foresees."""
    state, means = execution.state, solution.steady.shock_means
    paths = [path for path in state.paths if path.shock >= len(execution.program.names("varexo"))]
    if execution.program.names("varexo_det"):
        state.require("setting", ["paths"], "the path of a deterministic shock")
    if paths and solution.order > 1:
        hint = "add order=1 to stoch_simul, or use perfect_foresight_solver"
        raise ModelError("a forecast with varexo_det works at order 1 only", paths[0].location, hint)
    length = max([periods, *(path.first + len(path.values) - 1 for path in paths)])
    steady = means[np.arange(length) % len(means)]
    levels = steady.copy()
    for path in paths:
        place = (slice(path.first - 1, path.first - 1 + len(path.values)), path.shock)
        levels[place] = path.values * (levels[place] if path.multiplies else 1)
    return np.asarray(levels - steady)
