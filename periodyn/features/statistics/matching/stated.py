"""The targets and settings of a moment estimation, as a file states them."""

from collections import Counter
from pathlib import Path

import numpy as np

from periodyn.commands.statistics import DATA_OPTIONS, long_run_option, order_option, written_in
from periodyn.data.reader import Source
from periodyn.dsl.expressions import Expression, Name, Number, Power, Product
from periodyn.dsl.statements import Command, Row
from periodyn.errors import DataError, ModelError
from periodyn.execution.execution import Execution
from periodyn.execution.options import ALGORITHM_OPTIONS, DISPLAY_OPTIONS, Options
from periodyn.features.estimation.observations import season_option, selected_data
from periodyn.features.statistics.matching.fitting import columns_of, statistics_of
from periodyn.features.statistics.matching.records import Settings, Targets
from periodyn.features.statistics.texts import Written
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.estimator import Weights
from periodyn.runtime.estimation.optimise import method_for
from periodyn.runtime.statistics.long_run import LongRun

_READ = """mom_method order pruning weighting_matrix bartlett_kernel_lag burnin seed simulation_multiple
    prefilter mode_compute nograph noprint starts periods irf break_test break_trim break_after"""
_HARMLESS = """weighting_matrix_scaling_factor se_tolx analytic_standard_errors analytic_jacobian verbose
    dirname plot_priors prior_trunc huge_number additional_optimizer_steps optim silent_optimizer mode_check
    mode_check_neighbourhood_size mode_check_symmetric_plots mode_check_number_of_points"""
_OPTIONS = {*_READ.split(), *_HARMLESS.split(), *DATA_OPTIONS, *ALGORITHM_OPTIONS, *DISPLAY_OPTIONS}
_WEIGHTS: dict[str, Weights] = {
    "identity_matrix": "identity",
    "diagonal": "optimal diagonal",
    "inverse_variances": "diagonal",
    "optimal": "optimal",
}
_DYNARE_LAGS, _DYNARE_MULTIPLE = 20, 7


def as_the_file_says(
    command: Command | None, execution: Execution, data: "Source | None" = None
) -> tuple[Targets, Settings]:
    """`data` take the place of the datafile."""
    rows = [row for block in execution.state.rows if block.name == "matched_moments" for row in block.rows]
    if not rows:
        raise ModelError("there are no targets", hint="list them in a matched_moments block before the command")
    is_ours = command is not None and command.name == "method_of_moments"
    options = command_options(command, execution) if command and is_ours else Options(execution.state, {})
    if data is not None or "datafile" in options:
        targets = _observed(execution, options, rows, data)
    elif unused := [name for name in sorted(DATA_OPTIONS - {"first_season"}) if name in options]:
        raise options.error(unused[0], "needs a datafile")
    else:
        targets = _typed(execution, rows)
    return targets, _settings(execution, options, targets) if is_ours else Settings()


def command_options(command: Command, execution: Execution) -> Options:
    return Options.of(command, execution.state, _OPTIONS, lasting=False)


def _observed(execution: Execution, options: Options, rows: list[Row], source: "Source | None") -> Targets:
    for row in rows:
        if len(row.fields) > 1:
            raise ModelError(
                "this target has a value, but the targets come from data", row.location, "give one or the other"
            )
    distinct: dict[object, Written] = {}
    for written in map(written_in, rows):
        first = distinct.setdefault(_signature(written.expression), written)
        if first is not written:
            execution.note(f"matched_moments: {written.label} is left out, as it repeats {first.label}")
    kept = tuple(distinct.values())
    statistics_of(execution.program, kept)
    return Targets(kept, selected_data(execution, options, source, columns_of(execution.program, kept)))


def _signature(moment: Expression) -> object:
    """Equal for two products that differ only in the order of their factors, or by a common lag."""
    powers = Counter[tuple[str, int]]()
    for factor in moment.factors if isinstance(moment, Product) and not any(moment.inverted) else [moment]:
        match factor:
            case Name(name, shift):
                powers[name, shift] += 1
            case Power(Name(name, shift), Number(power)) if power.is_integer():
                powers[name, shift] += int(power)
            case _:
                return moment
    latest = max(shift for _, shift in powers)
    return frozenset((name, shift - latest, power) for (name, shift), power in powers.items())


def _typed(execution: Execution, rows: list[Row]) -> Targets:
    written = tuple(written_in(row, most_fields=3) for row in rows)
    for row in rows:
        if len(row.fields) != max(len(rows[0].fields), 2) or None in row.fields:
            hint = "give a datafile, or write every row as std(y), 1.7; or every row as std(y), 1.7, 0.2;"
            raise ModelError("each target needs a value, and all or none a standard error", row.location, hint)
    numbers = np.array(
        [[execution.state.number(field, row.location) for field in row.fields[1:] if field] for row in rows]
    )
    return Targets(written, None, numbers[:, 0], numbers[:, 1] if numbers.shape[1] == 2 else None)


def _settings(execution: Execution, options: Options, targets: Targets) -> Settings:
    (method,) = [word.upper() for word in options.words("mom_method", ("GMM", "SMM", "gmm", "smm"))][:1] or ["GMM"]
    if "periods" in options and (method == "GMM" or targets.data is not None):
        raise options.error("periods", "is for SMM with targets given as values")
    long_run = long_run_option(options)
    if long_run.method == "newey-west" and long_run.lags is None:
        long_run = LongRun(lags=options.integer("bartlett_kernel_lag", _DYNARE_LAGS))
    elif "bartlett_kernel_lag" in options:
        raise options.error("bartlett_kernel_lag", "goes with neither hac=varhac nor hac_lags")
    stages = tuple(_weights(execution, word) for word in options.words("weighting_matrix"))
    return Settings(
        weights=stages or (("optimal diagonal", "optimal") if targets.data is not None else ()),
        order=order_option(options),
        replications=options.integer("simulation_multiple", _DYNARE_MULTIPLE, least=1) if method == "SMM" else None,
        periods=options.integer("periods", 0, least=2) or None,
        burn_in=options.integer("burnin", Settings.burn_in),
        pruning=options.flag("pruning"),
        seed=options.integer("seed", execution.seed),
        starts=options.integer("starts", 1, least=1),
        method=method_for(_optimiser(options)),
        long_run=long_run,
        first_season=season_option(options),
        demean=options.flag("prefilter"),
    )


def _optimiser(options: Options) -> int:
    if options.value("mode_compute") == 0:
        raise options.error("mode_compute", "cannot be 0", "to see the moments at given values, use a statistics block")
    return options.integer("mode_compute", 13) if isinstance(options.value("mode_compute"), float) else 13


def _weights(execution: Execution, word: str) -> Weights:
    if word.lower() in _WEIGHTS:
        return _WEIGHTS[word.lower()]
    from scipy.io import loadmat

    path = (execution.file.folder or Path()) / (word if word.lower().endswith(".mat") else f"{word}.mat")
    try:
        matrix: Floats = np.array(loadmat(path)["weighting_matrix"], dtype=float)
    except Exception:  # scipy raises many kinds of error on a damaged file.
        hint = "give IDENTITY_MATRIX, DIAGONAL, INVERSE_VARIANCES, OPTIMAL, or a .mat file"
        raise DataError(f"no weighting matrix can be read from {path}", hint=hint) from None
    return matrix
