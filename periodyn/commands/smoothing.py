"""`calib_smoother` and `shock_decomposition`."""

import numpy as np

from periodyn.dsl.expressions import Name
from periodyn.dsl.statements import Command, RowsBlock
from periodyn.errors import ModelError, suggestion
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options, as_asked
from periodyn.features.estimation.fitting import Fit
from periodyn.features.estimation.observations import Given, observed_names
from periodyn.features.estimation.options import FILTERING, read_options
from periodyn.features.estimation.reports.history import Groups, Smoothing
from periodyn.features.estimation.reports.timeline import MOST_PANELS
from periodyn.features.estimation.state import adopt, estimated_quantities
from periodyn.features.estimation.study import calibrated_study, sample_sentence
from periodyn.output.records import Outcome, Table, joined
from periodyn.results.selection import select_variables

_FROM_CHAINS = ("posterior_mean", "posterior_median")
_PARAMETER_SETS = ("calibration", "prior_mean", "posterior_mode", "mle_mode", *_FROM_CHAINS)


def calib_smoother(command: Command, execution: Execution) -> Outcome:
    options, own = read_options(command, execution, {*FILTERING, "parameter_set"})
    _take_parameters(execution, own, "calibration")
    smoothing = _smoothing(command, execution, options)
    value = smoothing.study.problem.log_likelihood(smoothing.study.start)
    summary = (sample_sentence(smoothing.study), f"Log-likelihood {value:.4f}.")
    opening = Outcome(summary, data={"log_likelihood": value})
    return as_asked(joined(opening, smoothing_outcome(smoothing)), options)


def shock_decomposition(command: Command, execution: Execution) -> Outcome:
    in_force = dict(execution.state.options)
    known = {*FILTERING, "parameter_set", "use_shock_groups", "init_state", "colormap"}
    options, own = read_options(command, execution, known)
    if own.flag("init_state"):
        raise own.error("init_state", "is supported only as 0")
    groups, fit = _groups(execution, own), execution.state.results.get("estimation")
    default = "calibration" if not isinstance(fit, Fit) else "posterior_mode" if fit.rows is None else "posterior_mean"
    _take_parameters(execution, own, default)
    smoothing = _smoothing(command, execution, options)
    names = smoothing.variables.names
    drawn = names if command.names else smoothing.study.dataset.names
    outcome = Outcome(
        (sample_sentence(smoothing.study),),
        (_sizes_table(smoothing, groups),),
        (smoothing.decomposition_table(groups),),
        tuple(smoothing.decomposition_plot(names.index(name), groups) for name in drawn[:MOST_PANELS]),
    )
    outcome = as_asked(outcome, options)
    if "nograph" in own and "nograph" not in in_force:  # As in Dynare, here it holds for this command only.
        del execution.state.options["nograph"]
    return outcome


def smoothing_outcome(smoothing: Smoothing) -> Outcome:
    tables = smoothing.tables()
    plots = [smoothing.variables_plot(), smoothing.shocks_plot()]
    if len(smoothing.study.program.seasons) > 1:
        plots.append(smoothing.variables_plot(adjusted=True))
    else:
        del tables["seasonally_adjusted"]
    if not smoothing.paths.errors.any():
        del tables["measurement_errors"]
    return Outcome(tables=tuple(tables.values()), plots=tuple(plots))


def _smoothing(command: Command, execution: Execution, options: Options) -> Smoothing:
    study = calibrated_study(execution, options, Given())
    variables = select_variables(execution.program, [name.name for name in command.names] or None)
    return Smoothing.at_start(study, variables)


def _sizes_table(smoothing: Smoothing, groups: Groups | None) -> Table:
    labels, values = smoothing.parts(groups)
    kept = len(labels) - (1 if len(smoothing.study.program.seasons) > 1 else 2)
    sizes = np.sqrt((values[..., :kept] ** 2).mean(axis=1))
    return Table.of(
        "sizes", "Root mean square of each part", {"variable": smoothing.variables.names}, labels[:kept], sizes
    )


def _take_parameters(execution: Execution, own: Options, default: str) -> None:
    """As in Dynare, the chosen values stay for later commands."""
    chosen = next(iter(own.words("parameter_set", _PARAMETER_SETS)), default)
    if chosen == "calibration":
        return
    state, fit = execution.state, execution.state.results.get("estimation")
    if chosen == "prior_mean":
        observed = observed_names(execution, Given())
        quantities = estimated_quantities(state, observed)
        if not (quantities and all(quantity.prior for quantity in quantities)):
            raise own.error("parameter_set", "asks for prior means, but estimated_params gives no priors")
        adopt(state, observed, quantities, np.array([q.prior.mean for q in quantities if q.prior]))
    elif not isinstance(fit, Fit) or (chosen in _FROM_CHAINS and fit.rows is None):
        raise own.error("parameter_set", f"asks for {chosen}, which no earlier estimation has found")
    else:
        centres = {"posterior_mean": fit.point, "posterior_median": np.median(fit.draws, axis=0)}
        vector = centres.get(chosen, fit.mode.point)
        adopt(state, fit.study.dataset.names, fit.quantities, vector)


def _groups(execution: Execution, own: Options) -> Groups | None:
    if not own.flag("use_shock_groups"):
        return None
    wanted = "default" if own.value("use_shock_groups") is True else own.words("use_shock_groups")[0]
    blocks = {_group_name(block): block for block in execution.state.rows if block.name == "shock_groups"}
    if wanted not in blocks:
        raise own.error("use_shock_groups", f"finds no shock_groups named '{wanted}'", suggestion(wanted, blocks))
    groups: dict[str, list[str]] = {}
    free = list(execution.program.names("varexo"))
    for row in blocks[wanted].rows:
        label, *members = (field for field in row.fields if isinstance(field, Name))
        for member in members:
            if member.name not in free:
                raise ModelError(f"'{member.name}' is not a shock, or is in a group already", member.location)
            free.remove(member.name)
            groups.setdefault(label.name, []).append(member.name)
    return groups


def _group_name(block: RowsBlock) -> str:
    return next((str(option.value) for option in block.options if option.name == "name"), "default")
