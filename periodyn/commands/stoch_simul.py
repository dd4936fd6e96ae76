"""`stoch_simul`: decision rules, moments and impulse responses."""

from dataclasses import replace

import numpy as np

from periodyn.commands.moments import moments_outcome
from periodyn.commands.solving import STOCH_SIMUL_OPTIONS, solve_for
from periodyn.commands.steady import steady_outcome
from periodyn.dsl.statements import Command
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, as_asked
from periodyn.model_file import HIGHEST_ORDER
from periodyn.output.records import Outcome, joined
from periodyn.results import responses
from periodyn.results.roots import roots_table, verdict
from periodyn.results.rules import rules_table
from periodyn.results.selection import Selection, select_shocks, select_variables
from periodyn.runtime.solve.loglinear import in_logs
from periodyn.runtime.solve.perturbation import Perturbation

_MOST_RULES_SHOWN = (20, 8)


def stoch_simul(command: Command, execution: Execution) -> Outcome:
    execution.state.require("setting", ["options"], "an option of stoch_simul")
    options = Options.of(command, execution.state, STOCH_SIMUL_OPTIONS)
    solution = _solution(command, execution, options)
    variables = select_variables(execution.program, [name.name for name in command.names] or None)
    if options.flag("spectral_density"):
        execution.note("the option spectral_density is not supported; no other result depends on it")
    outcome = joined(
        _solution_outcome(execution, solution, variables, options),
        moments_outcome(execution, solution, variables, options),
        _responses_outcome(execution, solution, variables, options),
    )
    return as_asked(outcome, options)


def _solution(command: Command, execution: Execution, options: Options) -> Perturbation:
    order = options.integer("order", 2, least=1)
    if order > HIGHEST_ORDER:
        raise options.error("order", f"is {order}, but periodyn solves up to order {HIGHEST_ORDER}", "use order=3")
    order = 1 if execution.program.model.linear or options.flag("linear") else order
    if options.flag("loglinear") and order > 1:
        raise options.error("loglinear", "works at order 1 only", "add order=1, or write the model in logs")
    solution = solve_for(command, execution, order)
    if options.flag("loglinear"):
        return replace(solution, linear=in_logs(solution.model, solution.linear))
    return solution


def _solution_outcome(execution: Execution, solution: Perturbation, variables: Selection, options: Options) -> Outcome:
    seasons = execution.program.seasons
    steady = steady_outcome(seasons, variables, solution.linear.steady)
    in_what = " Results are in logs." if options.flag("loglinear") else ""
    summary = (f"Solved at order {solution.order}.{in_what}", verdict(solution.linear))
    rules, digest = rules_table(solution, variables), steady.digest if len(seasons) > 1 else ()
    matters = np.flatnonzero(np.abs(rules.values).max(axis=1) > options.number("dr_display_tol", 1e-6))
    fits = len(seasons) == 1 and (np.array([len(matters), len(variables.names)]) <= _MOST_RULES_SHOWN).all()
    if fits and not options.flag("nofunctions"):
        terms = [rules.rows[index][1:] for index in matters.tolist()]
        digest += (replace(rules, levels=("term",), rows=terms, values=rules.values[matters]),)
    tables = (*steady.tables, roots_table(solution.linear.roots, len(seasons)), rules)
    return Outcome(summary, digest, tables, steady.plots, {"order": solution.order, **steady.data})


def _responses_outcome(execution: Execution, solution: Perturbation, variables: Selection, options: Options) -> Outcome:
    program, periods = execution.program, options.integer("irf", 40)
    shocks = select_shocks(program, options.words("irf_shocks", program.names("varexo")) or None)
    variances = np.diagonal(solution.linear.covariance, axis1=1, axis2=2)[:, shocks.positions]
    shocks = shocks.part(np.flatnonzero(variances.any(axis=0)))
    if not (periods and shocks.names):
        return Outcome()
    size = (100.0 if solution.order == 1 else 0.01) if options.flag("relative_irf") else None
    averaging = responses.Averaging(
        execution.rng, options.integer("replic", 50, least=1), options.integer("drop", 100), options.flag("pruning")
    )
    values = responses.compute_responses(solution, responses.impulses_of(solution, shocks, size), periods, averaging)
    threshold = options.number("irf_plot_threshold", 1e-10)
    return Outcome(
        tables=(responses.responses_table(program.seasons, shocks, variables, values),),
        plots=tuple(responses.responses_plots(program.seasons, shocks, variables, values, threshold)),
    )
