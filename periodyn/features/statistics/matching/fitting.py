"""Joins a model to its targets, checks both at the starting values, and estimates."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from periodyn.dsl.program import Program
from periodyn.errors import DataError, ModelError, SolveError, UsageError, counted, listing
from periodyn.execution.execution import Execution
from periodyn.features.estimation.state import adopt, check_estimable, checked, estimated_quantities
from periodyn.features.estimation.stated import Stated
from periodyn.features.statistics import subjects
from periodyn.features.statistics.language import Translator
from periodyn.features.statistics.matching.records import Fit, Settings, Targets, Trial
from periodyn.features.statistics.sources import DataSource
from periodyn.features.statistics.texts import Written, names_of
from periodyn.output.progress import progress_bar
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.distance import Problem, Search, draw_starts
from periodyn.runtime.estimation.moments.estimator import Uncertainty, checked_matrix, estimate
from periodyn.runtime.estimation.quantities import Quantity, Specification, search_bounds
from periodyn.runtime.parallel import Executor
from periodyn.runtime.solve.perturbation import solve
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.resampling import Bootstrap
from periodyn.runtime.statistics.solutions import Replications


def columns_of(program: Program, written: Sequence[Written]) -> list[str]:
    """The variables that the targets use, which are the columns to read."""
    return subjects.model_columns(program, names_of([own.expression for own in written]))


def statistics_of(program: Program, written: Sequence[Written], demean: bool = False) -> tuple[Statistic, ...]:
    translator = Translator(columns_of(program, written), program.seasons, others=program.variables, demean=demean)
    return tuple(map(translator.statistic, written))


def fit_moments(execution: Execution, targets: Targets, settings: Settings, stated: Stated | None = None) -> Fit:
    """Leaves the starting values in the execution's state."""
    program, statistics = (execution.program, statistics_of(execution.program, targets.written, settings.demean))
    columns = columns_of(program, targets.written)
    quantities = _quantities(execution, columns, stated, len(statistics))
    source = None
    if targets.data is not None:
        sample = (program.seasons, settings.first_season, settings.window, settings.long_run)
        source = subjects.data_source(targets.data, *sample)
    values, uncertainty = _measured(targets, source, statistics, settings)
    if source is not None and settings.replications is None:
        _require_every_season(source, statistics, program.seasons)
    execution.order = settings.order
    start = np.array([quantity.start for quantity in quantities])
    trial = Trial(
        execution.compiled(),
        _numbers_at(execution, quantities, start),
        quantities,
        settings.order,
        np.array([program.variables.index(name) for name in columns], dtype=np.intp),
        statistics,
        _design(program, source, settings),
    )
    trial.moments(start)
    problem = Problem(trial.moments, values, *search_bounds(quantities))
    stages = settings.weights or ("identity" if uncertainty.covariance() is None else "optimal",)
    starts = draw_starts(problem, start, settings.starts, settings.seed)
    with Executor(execution.workers, execution.cluster) as executor, progress_bar("Starts") as progress:

        def from_each(function: Callable[[Floats], Search], points: Sequence[Floats]) -> list[Search]:
            return executor.map(function, points, progress=progress)

        found = estimate(problem, uncertainty, stages, starts, method=settings.method, mapper=from_each)
    independent = targets.errors is not None and len(statistics) > 1
    return Fit(program, trial, source, uncertainty, stages[-1], independent, found)


def _quantities(
    execution: Execution, columns: Sequence[str], stated: Stated | None, targets: int
) -> tuple[Quantity, ...]:
    state = execution.state
    quantities = estimated_quantities(state, execution.program.variables, stated)
    if not quantities:
        raise ModelError("nothing is estimated", hint="add an estimated_params block or, in Python, give estimated=")
    noisy = [names[0] for names, values in state.measurement.items() if names[0] in columns and values.any()]
    if noisy or any(quantity.measurement for quantity in quantities):
        hint = "add the error to the model, as a shock in an equation for the observed variable"
        raise ModelError("the method of moments does not take measurement errors", hint=hint)
    if targets < len(quantities):
        raise ModelError(
            f"{counted(targets, 'target')} cannot determine {counted(len(quantities), 'parameter')}",
            hint="add targets, or estimate less",
        )
    check_estimable(execution, quantities)
    if with_priors := [quantity.name for quantity in quantities if quantity.prior]:
        execution.note(f"the method of moments takes only starts and bounds from the priors of {listing(with_priors)}")
    return quantities


def _numbers_at(execution: Execution, quantities: Sequence[Quantity], start: Floats) -> Specification:
    """Every trial searches from the steady state of the starting values, so the distance has no memory."""
    adopt(execution.state, (), quantities, start)
    numbers, model = checked(execution, ()), execution.compiled()
    try:
        with execution.explained(model, numbers.inputs):
            steady = solve(model, numbers.inputs).steady
    except SolveError as error:
        error.message = f"at the starting values, {error.message}"
        raise
    execution.note(*steady.notes)
    return replace(numbers, inputs=replace(numbers.inputs, guess=steady.values[:, : len(model.variables)]))


def _measured(
    targets: Targets, source: DataSource | None, statistics: Sequence[Statistic], settings: Settings
) -> tuple[Floats, Uncertainty]:
    labels = tuple(statistic.label for statistic in statistics)
    inflation = 1 + 1 / settings.replications if settings.replications else 1.0
    if source is not None:
        found = source.sample.influence(statistics)
        bootstrap = Bootstrap.of(source.sample, statistics, source.periods)
        return found.values, Uncertainty(
            labels, None, found.scores, source.long_run, source.sample.seasons, inflation, bootstrap, settings.seed
        )
    assert targets.values is not None
    covariance = targets.covariance
    if covariance is not None:
        covariance = checked_matrix(covariance, len(labels), "covariance of the targets")
    for position, label in enumerate(labels):
        if not np.isfinite(targets.values[position]):
            raise DataError(f"the target of {label} is not a finite number", statistics[position].location)
        if targets.errors is not None and not 0 < targets.errors[position] < np.inf:
            raise DataError(f"the standard error of {label} must be positive", statistics[position].location)
    if targets.errors is not None:
        covariance = np.diag(targets.errors**2)
    return targets.values, Uncertainty(labels, covariance, inflation=inflation)


def _require_every_season(source: DataSource, statistics: Sequence[Statistic], seasons: Sequence[str]) -> None:
    """Exact pooled moments cover all the seasons, so they cannot be matched to data that skip some."""
    for statistic in statistics:
        if absent := [seasons[season] for season in source.sample.absent_seasons(statistic)]:
            raise DataError(
                f"{statistic.label} pools the seasons, but the data never give it in season {listing(absent)}",
                statistic.location,
                "name its season, as in std(y)[4], or use simulated moments, which have the data's gaps",
            )


def _design(program: Program, source: DataSource | None, settings: Settings) -> Replications | None:
    """Simulated samples are like the data: as long, from the same season, and with the same gaps."""
    if settings.replications is None:
        return None
    draws = (settings.burn_in, settings.seed)
    if source is None:
        if settings.periods is None:
            raise UsageError("simulated moments need the length of the targets' sample", hint="give periods")
        design = subjects.design_of(
            program.seasons, settings.periods, settings.replications, settings.first_season, *draws
        )
        return replace(design, pruning=settings.pruning)
    sample = source.sample
    design = subjects.design_of(program.seasons, len(sample.calendar), settings.replications, None, *draws)
    missing = np.isnan(sample.paths[0])
    return replace(
        design, first_season=sample.first_season, pruning=settings.pruning, missing=missing, window=sample.window
    )
