"""`estimation`: the mode, chains from it, and the smoother, forecasts and responses that follow."""

from dataclasses import replace
from pathlib import Path

from periodyn.commands.chains import run_chains
from periodyn.commands.smoothing import smoothing_outcome
from periodyn.dsl.statements import Command
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, as_asked
from periodyn.features.estimation.fitting import Fit, Search, find_mode, mode_notes, quantities_of
from periodyn.features.estimation.mode_files import read_mode
from periodyn.features.estimation.observations import Given
from periodyn.features.estimation.options import ESTIMATION, probability, read_options
from periodyn.features.estimation.reports import densities, estimates
from periodyn.features.estimation.reports.forecasts import Fan
from periodyn.features.estimation.reports.history import Smoothing
from periodyn.features.estimation.reports.responses import ResponseBands
from periodyn.features.estimation.state import adopt
from periodyn.features.estimation.study import open_study
from periodyn.output.records import Outcome, joined
from periodyn.results.selection import Selection, select_shocks, select_variables
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.optimise import method_for
from periodyn.runtime.estimation.quantities import Quantity
from periodyn.runtime.parallel import Executor

_DIGEST_COLUMNS = ("prior_mean", "mode", "mean", "std", "hpd_lower", "hpd_upper", "r_hat", "ess_bulk")


def estimation(command: Command, execution: Execution) -> Outcome:
    options, own = read_options(command, execution, ESTIMATION)
    observed, quantities = quantities_of(execution, options, Given())
    start, hessian = _stored_mode(execution, own if "mode_file" in own else options, quantities)
    study = open_study(execution, options, Given(), observed, quantities, start)
    length = _chain_length(execution, options, own, quantities[0].prior is not None, start is not None)
    has_chains = bool(length) or options.flag("load_mh_file")
    search = _search(options, hessian, needs_hessian=has_chains or start is not None)
    listed = [name.name for name in command.names] or (observed if options.flag("consider_only_observed") else None)
    extras = _Extras(execution, options, select_variables(execution.program, listed))
    with Executor(execution.workers, execution.cluster) as executor:
        if has_chains:
            fit = run_chains(execution, options, study, search, length, executor)
        else:
            fit = Fit(study, find_mode(study, search))
        outcome = joined(_fit_outcome(execution, options, fit, search), *extras.outcomes(fit, executor))
    adopt(execution.state, observed, quantities, fit.point)
    execution.state.results["estimation"] = fit
    return as_asked(outcome, options)


def _chain_length(execution: Execution, options: Options, own: Options, is_bayesian: bool, is_stored: bool) -> int:
    """As in Dynare, chains need priors and a mode."""
    has_mode = options.value("mode_compute") != 0 or is_stored or options.flag("load_mh_file")
    if is_bayesian and has_mode:
        return options.integer("mh_replic", 20000)
    if own.integer("mh_replic", 0):
        reason = "with mode_compute=0 and no mode_file" if is_bayesian else "without priors"
        execution.note(f"{reason}, mh_replic draws nothing")
    return 0


def _stored_mode(
    execution: Execution, options: Options, quantities: tuple[Quantity, ...]
) -> tuple[Floats | None, Floats | None]:
    if not options.flag("mode_file"):
        return None, None
    name, stem = options.words("mode_file")[0], Path(execution.program.file).stem
    earlier = execution.state.results.get("estimation")
    names = [quantity.name for quantity in quantities]
    if isinstance(earlier, Fit) and Path(name).stem == f"{stem}_mode" and estimates.names_of(earlier) == names:
        return earlier.mode.point, None
    folder = execution.file.folder or Path()
    for path in (folder / name, folder / f"{name}.mat", folder / f"{name}.csv"):
        if path.is_file():
            return read_mode(path, quantities)
    hint = "name Dynare's .mat file, or the estimation_estimates.csv that --out wrote"
    raise options.error("mode_file", f"names '{name}', which does not exist", hint)


def _search(options: Options, hessian: Floats | None, needs_hessian: bool) -> Search:
    code = 4 if isinstance(options.value("mode_compute"), str) else options.integer("mode_compute", 4)
    with_hessian = bool(options.integer("cova_compute", 1)) and bool(code or needs_hessian)
    return Search(method_for(code), with_hessian) if code else Search(None, with_hessian, hessian)


def _fit_outcome(execution: Execution, options: Options, fit: Fit, search: Search) -> Outcome:
    table = estimates.estimates_table(fit, probability(options, "mh_conf_sig", 0.9))
    execution.note(*mode_notes(fit, search), *estimates.convergence_notes(table))
    plots = [densities.posterior_plot(fit)] * fit.is_bayesian
    plots += [densities.slices_plot(fit)] * options.flag("mode_check")
    digest, files = table, {}
    if fit.rows is not None:
        shown = [list(table.columns).index(name) for name in _DIGEST_COLUMNS]
        digest = replace(table, columns=_DIGEST_COLUMNS, values=table.values[:, shown])
        plots.append(densities.trace_plot(fit))
        earlier = execution.state.results.get("sampled", 0)
        execution.state.results["sampled"] = number = earlier + 1 if isinstance(earlier, int) else 1
        if execution.folder:
            files[f"posterior{number if number > 1 else ''}.json"] = estimates.draws_json(fit, fit.rows)
    summary = estimates.sentences(fit, "the mode" if search.method else "the given values (mode_compute=0)")
    tables = (table, estimates.covariance_table(fit))
    return Outcome(tuple(summary), (digest,), tables, tuple(plots), estimates.scalars(fit), files)


class _Extras:
    """What follows from the estimates. Its options are read first, so that a fault costs no long run."""

    def __init__(self, execution: Execution, options: Options, variables: Selection) -> None:
        program = execution.program
        self._variables = variables
        self._draws = options.integer("sub_draws", options.integer("posterior_max_subsample_draws", 400, 1), 1)
        self._averages = options.flag("smoother") or options.flag("filtered_vars")
        self._ahead = options.integer("forecast", 0)
        self._responses = options.integer("irf", 40) if options.flag("bayesian_irf") else 0
        self._shocks = select_shocks(program, options.words("irf_shocks", program.names("varexo")) or None)
        self._coverages = probability(options, "conf_sig", 0.9), probability(options, "mh_conf_sig", 0.9)

    def outcomes(self, fit: Fit, executor: Executor) -> list[Outcome]:
        study, vectors, coverage = fit.study, fit.thinned(self._draws), self._coverages[fit.rows is not None]
        smoothed_at = vectors if self._averages else fit.point[None]
        found = [smoothing_outcome(Smoothing.over(study, self._variables, smoothed_at, executor))]
        if self._ahead:
            found.append(Fan.after(study, self._variables, vectors, self._ahead, executor).outcome(coverage))
        if self._responses and fit.rows is not None:
            bands = ResponseBands.over(study, self._shocks, self._variables, vectors, self._responses, coverage)
            found.append(bands.outcome())
        return found
