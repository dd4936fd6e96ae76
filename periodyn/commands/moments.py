"""The moments that `stoch_simul` reports: exact ones, or with `periods` those of a simulation."""

from dataclasses import replace

import numpy as np

from periodyn.errors import SolveError
from periodyn.execution.execution import Execution
from periodyn.execution.history import history_start
from periodyn.execution.options import Options
from periodyn.output.records import Outcome, Table, by_name, joined, season_labels
from periodyn.results.levels import for_reading, path_table, seasonal_table
from periodyn.results.moments import MomentTables, shares_digest, shares_table
from periodyn.results.roots import unit_root_count
from periodyn.results.selection import Selection, select_shocks
from periodyn.runtime.analysis import moments, samples
from periodyn.runtime.analysis.shocks import draw_shocks, orthogonal_impulses, seasons_of
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.perturbation import Perturbation
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics import spectral
from periodyn.runtime.statistics.filters import BandPass, Filter, HodrickPrescott, OneSidedHodrickPrescott

_MOST_CORRELATIONS_SHOWN = 8
_LONGEST_HORIZON = 100_000
_LARGEST_LEVEL = 1e70
"""The kurtosis takes its fourth power."""


def moments_outcome(execution: Execution, solution: Perturbation, variables: Selection, options: Options) -> Outcome:
    filter, filter_name = _filter(options)
    lags, seasons, v = options.integer("ar", 5), execution.program.seasons, len(variables.names)
    if 0 < options.integer("periods", 0) <= options.integer("drop", 100):
        return _paths_alone(execution, solution, variables, options)
    if options.integer("periods", 0):
        tables, extra = _simulated(execution, solution, variables, options, filter)
        kind = f"simulated{filter_name}"
    else:
        linear, accuracy = _linear_system(execution, solution, options)
        tables, extra = _exact(solution, linear, variables, lags, filter), Outcome(accuracy)
        terms = "" if solution.order == 1 else ", first order" if linear is solution.linear else ", pruned"
        kind = f"exact{terms}{filter_name}"
    digest = tables.digest(kind)
    if solution.order > 1 and len(seasons) > 1:
        digest.insert(
            0,
            for_reading(
                seasonal_table("mean", "Means", seasons, variables._replace(positions=np.arange(v)), tables.means)
            ),
        )
    if 1 < v <= _MOST_CORRELATIONS_SHOWN and not options.flag("nocorr"):
        digest.append(tables.correlation_digest())
    stds = moments.standard_deviations(tables.autocovariances)
    data = {"mean": by_name(variables.names, tables.means), "std": by_name(variables.names, stds)}
    own = Outcome(tuple(tables.missing()), tuple(digest), (tables.moments(), tables.correlations()), data=data)
    outcome = joined(own, extra, _decompositions(execution, solution, variables, options, filter))
    return replace(outcome, digest=()) if options.flag("nomoments") else outcome


def _filter(options: Options) -> tuple[Filter | None, str]:
    chosen: dict[str, tuple[Filter, str]] = {}
    if smoothing := options.number("hp_filter", 0, above=-1e-300):
        chosen["hp_filter"] = HodrickPrescott(smoothing), f", HP filter {smoothing:g}"
    if smoothing := options.number("one_sided_hp_filter", 0, above=-1e-300):
        chosen["one_sided_hp_filter"] = (OneSidedHodrickPrescott(smoothing), f", one-sided HP filter {smoothing:g}")
    if options.flag("bandpass_filter"):
        band = options.numbers("bandpass.passband") or [6.0, 32.0]
        is_switch = options.value("bandpass_filter") == 1
        if (
            not (is_switch or band == options.numbers("bandpass_filter"))
            or len(band) != 2
            or not 2 <= band[0] < band[1]
        ):
            raise options.error("bandpass_filter", "needs the shortest and longest cycle, as in [6 32]")
        if options.integer("bandpass.k", 12) != 12:
            raise options.error("bandpass.k", "is not supported", "the filter has 12 leads and lags")
        grid = options.integer("filtered_theoretical_moments_grid", options.integer("hp_ngrid", 512), least=16)
        chosen["bandpass_filter"] = (
            BandPass(band[0], band[1], grid),
            f", cycles of {band[0]:g} to {band[1]:g} periods",
        )
    if len(chosen) > 1:
        first, second, *_ = chosen
        raise options.error(second, f"cannot be combined with {first}", "options stay in force: set one to 0")
    return next(iter(chosen.values()), (None, ""))


def _linear_system(
    execution: Execution, solution: Perturbation, options: Options
) -> tuple[LinearSolution, tuple[str, ...]]:
    """What the exact second moments come from, as in Dynare, and a sentence that says so."""
    if solution.rules is None:
        return solution.linear, ()
    if options.flag("pruning"):
        from periodyn.runtime.analysis.nonlinear import state_space

        count, most = state_space.monomial_count(solution.rules), state_space.MOST_MONOMIALS
        has_unit_roots = unit_root_count(solution.linear) > 0
        if count <= most and not has_unit_roots:
            return state_space.pruned_state_space(solution.rules), ("Moments are those of the pruned solution.",)
        obstacle = "has a unit root" if has_unit_roots else f"has {count:,} terms (the limit is {most:,})"
        execution.note(
            f"the pruned state space {obstacle}, so variances and correlations are those of first order, "
            "unlike Dynare's with pruning; add periods=100000 to simulate them"
        )
    accuracy = "Means include the second-order terms; other exact moments come from the first-order terms."
    return solution.linear, (accuracy,)


def _exact(
    solution: Perturbation, linear: LinearSolution, variables: Selection, lags: int, filter: Filter | None
) -> MomentTables:
    tables, positions = MomentTables.exact(solution, variables, lags), variables.positions
    if filter is not None:
        autocovariances = spectral.filtered_autocovariances(linear, positions, filter, lags)
        cycle = spectral.filtered_means(linear.steady[:, positions], filter)
        return replace(tables, autocovariances=autocovariances, cycle=cycle)
    if linear is not solution.linear:
        return replace(tables, autocovariances=moments.autocovariances(linear, positions, lags))
    return tables


def _simulated(
    execution: Execution, solution: Perturbation, variables: Selection, options: Options, filter: Filter | None
) -> tuple[MomentTables, Outcome]:
    seasons, lags, drop = execution.program.seasons, options.integer("ar", 5), options.integer("drop", 100)
    runs, paths = _simulate(execution, solution, variables, options)
    path = runs[0, drop:][:, variables.positions]
    cycles = path if filter is None or len(path) < 3 else filter.apply(path)
    lost = int(np.isnan(cycles[:, 0]).sum()) // 2
    cycles, first = cycles[lost : len(cycles) - lost], (drop + lost, len(seasons))
    if len(cycles) < lags + 2 * len(seasons):
        raise options.error(
            "periods", f"leaves too few periods for moments after dropping {drop}", "raise it, or lower drop"
        )
    means, cycle = samples.seasonal_means(path, drop, len(seasons)), samples.seasonal_means(cycles, *first)
    tables = MomentTables(seasons, variables, means, samples.sample_autocovariances(cycles, *first, lags), cycle)
    axes = {"statistic": ("skewness", "excess kurtosis"), "season": season_labels(seasons)}
    shape = Table.of(
        "shape", "Skewness and kurtosis", axes, variables.names, samples.skewness_and_kurtosis(cycles, *first)
    )
    summary = f"Moments are those of {len(path):,} simulated periods, after dropping {drop}."
    return tables, Outcome((summary,), tables=(shape, paths))


def _paths_alone(execution: Execution, solution: Perturbation, variables: Selection, options: Options) -> Outcome:
    _, paths = _simulate(execution, solution, variables, options)
    drop = options.integer("drop", 100)
    summary = f"There are no moments: no period is left after dropping {drop}. Raise periods, or lower drop."
    return Outcome((summary,), tables=(paths,))


def _simulate(
    execution: Execution, solution: Perturbation, variables: Selection, options: Options
) -> tuple[Floats, Table]:
    """Levels (R, T, n), and the table of the chosen variables."""
    periods, replications = options.integer("periods", 0), options.integer("simul_replic", 1, least=1)
    model = solution.model
    require_memory(32 * replications * periods * (model.size + len(model.shocks)), "the simulation")
    shocks = draw_shocks(solution.linear.covariance, replications, periods, 0, execution.rng)
    start = history_start(execution.state, solution, options.flag("loglinear"))
    with np.errstate(all="ignore"):
        runs = solution.simulate(shocks, 0, options.flag("pruning"), start)
    if not np.abs(runs).max() < _LARGEST_LEVEL:
        raise SolveError("the simulation overflows", hint="check qz_criterium and the sizes of the shocks")
    levels = solution.steady.shock_means[seasons_of(0, periods, len(model.seasons))]
    execution.state.results.update(paths=runs[0], shock_paths=levels + shocks[0])
    return runs, path_table(execution.program.seasons, 0, variables, runs if len(runs) > 1 else runs[0])


def _decompositions(
    execution: Execution, solution: Perturbation, variables: Selection, options: Options, filter: Filter | None
) -> Outcome:
    linear, positions, shocks = solution.linear, variables.positions, select_shocks(execution.program)
    seasons, tables = execution.program.seasons, []
    if not linear.covariance.any():
        return Outcome(("No shock has a variance, so nothing moves.",))
    if not options.flag("nodecomposition") and not options.flag("nomoments"):
        if filter is None:
            parts = moments.variances_by_shock(linear, positions)
        else:
            parts = spectral.filtered_variances_by_source(
                linear, positions, filter, orthogonal_impulses(linear.covariance)
            )
        tables.append(shares_table(seasons, variables, shocks, parts))
    if horizons := options.integers("conditional_variance_decomposition", least=1):
        if max(horizons) > _LONGEST_HORIZON:
            message = f"is limited to {_LONGEST_HORIZON:,} periods"
            raise options.error("conditional_variance_decomposition", message)
        parts = moments.forecast_variances_by_shock(linear, positions, np.array(horizons))
        tables.append(shares_table(seasons, variables, shocks, parts, horizons))
    if solution.order > 1 or options.integer("periods", 0):
        tables = [replace(table, title=f"{table.title} (exact, first order)") for table in tables]
    return Outcome(digest=tuple(map(shares_digest, tables)) if shocks.names[1:] else (), tables=tuple(tables))
