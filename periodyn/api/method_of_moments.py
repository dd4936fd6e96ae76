"""`periodyn.method_of_moments`: parameters that bring a model's statistics near to targets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from periodyn.api.arguments import whole_number
from periodyn.api.model import Model, executing, warn
from periodyn.api.moment_estimate import MomentEstimate
from periodyn.data.reader import Source, read_dataset
from periodyn.dsl.program import Program
from periodyn.errors import UsageError, listing
from periodyn.features.estimation.estimated_file import estimated_file
from periodyn.features.estimation.state import adopt
from periodyn.features.estimation.stated import Stated
from periodyn.features.statistics.matching import tables
from periodyn.features.statistics.matching.fitting import columns_of, fit_moments, statistics_of
from periodyn.features.statistics.matching.records import Settings, Targets
from periodyn.features.statistics.matching.stability import stability_table
from periodyn.features.statistics.matching.stated import as_the_file_says
from periodyn.features.statistics.sources import Window
from periodyn.features.statistics.subjects import long_run_of
from periodyn.features.statistics.texts import Texts, labelled, parse
from periodyn.model_file import checked_order
from periodyn.output.frames import frame_of
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.estimator import Weights

_FORMS = 'give {"std(y)": 1.7}, or with standard errors {"std(y)": (1.7, 0.2)}, or ["std(y)"] and data'


def method_of_moments(
    model: Model,
    targets: Sequence[str] | Mapping[str, Any] | pd.DataFrame | None = None,
    *,
    data: "Source | None" = None,
    estimated: Stated | None = None,
    covariance: ArrayLike | None = None,
    weights: str | ArrayLike | None = None,
    starts: int | None = None,
    order: int | None = None,
    replications: int | None = None,
    periods: int | None = None,
    burn_in: int | None = None,
    seed: int | None = None,
    first_season: int | str | None = None,
    window: Window | None = None,
    hac: str | None = None,
    hac_lags: int | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> MomentEstimate:
    """Estimate parameters by matching statistics, as `periodyn.statistics` writes them.

    Args:
        model: The model, taken as it stands at the file's first estimation or else as `solve` takes it.
        targets: Statistics to take from `data`, or a dictionary of their values, each alone or as a pair with
            its standard error. By default, matched_moments with the options of the file's command.
        data: A data file or DataFrame whose columns have the names of the model's variables.
        estimated: Starts and bounds, as in {"rho": (0.5, 0, 1), "stderr e": 0.01}; else estimated_params.
        covariance: Of given values, in their order or labelled as they are, in place of their standard errors.
        weights: "identity", "diagonal", "optimal" or a matrix. By default, optimal if targets have errors.
        starts: The number of searches. All but the first start at random.
        order: Of the solution; 1 by default.
        replications: Simulate this many samples like the data, in place of exact moments.
        periods: The length of simulated samples, when the targets are given as values.
        burn_in: The periods between the steady state and each simulated sample; 500 by default.
        seed: Fixes the simulated shocks, the random starts and the bootstrap behind the p-values.
        first_season: The season in which data without dates, or simulated samples, start.
        window: The first and last period of data to use. Filters and lags still use those outside.
        hac: "newey-west" (the default) or "varhac", for the covariance of targets from data.
        hac_lags: Their number of lags; by default it follows the length of the sample.
        workers: Local processes for the starts. By default all cores are used, if the work is long enough.
        cluster: The address of a Dask scheduler, to use in place of local processes.
    """
    if not isinstance(model, Model):
        raise UsageError("method_of_moments needs a model", hint="give periodyn.load(path), not its solution")
    with executing(model) as execution:
        execution.workers, execution.cluster = workers, cluster
        command = execution.advance("estimation")
        if targets is None:
            wanted, settings = as_the_file_says(command, execution, data)
        else:
            wanted, settings = _targets(execution.program, targets, data), Settings()
        if covariance is not None:
            if wanted.data is not None or wanted.errors is not None:
                raise UsageError("a covariance goes with values alone, not with data or standard errors")
            wanted = replace(wanted, covariance=_matrix(covariance, "covariance", wanted))
        counts = {"starts": (starts, 1), "replications": (replications, 1), "periods": (periods, 2)}
        counts |= {"burn_in": (burn_in, 0), "seed": (seed, 0)}
        given: dict[str, Any] = {
            name: whole_number(name, n, least) for name, (n, least) in counts.items() if n is not None
        }
        given |= {"weights": _stages(weights, wanted), "first_season": first_season, "window": window}
        given["order"] = None if order is None else checked_order(order)
        if hac is not None or hac_lags is not None:
            given["long_run"] = long_run_of(hac or settings.long_run.method, hac_lags)
        given = {name: value for name, value in given.items() if value is not None}
        settings = replace(settings, **given)
        _refuse_unused(given, wanted, settings)
        fit = fit_moments(execution, wanted, settings, estimated)
        execution.note(*tables.cautions(fit))
        adopt(execution.state, (), fit.trial.quantities, fit.estimate.best.point)
    return MomentEstimate(Model(*estimated_file(execution, command, (), fit.trial.quantities)), fit)


def stability_tests(*estimates: MomentEstimate) -> pd.DataFrame:
    """Whether the estimates of separate samples differ, by (hypothesis, test).

    Each parameter, and all together, get Wald, LM and LR tests of equality. Hall and Sen's test asks whether
    the model fits each sample at its own parameters. All use optimal weights, whatever the estimates used.
    """
    if not all(isinstance(own, MomentEstimate) for own in estimates):
        raise UsageError(
            "stability_tests takes results of method_of_moments", hint="as in stability_tests(early, late)"
        )
    table, notes = stability_table([own._fit for own in estimates])
    for note in notes:
        warn(note)
    return frame_of(table).astype({"degrees_of_freedom": int})


def _targets(
    program: Program, targets: Sequence[str] | Mapping[str, Any] | pd.DataFrame, data: "Source | None"
) -> Targets:
    if data is not None:
        written = tuple(parse(labelled(_texts(targets)), program.seasons))
        statistics_of(program, written)
        return Targets(written, read_dataset(data, columns=columns_of(program, written)))
    if isinstance(targets, pd.DataFrame) and "value" in targets:
        targets = dict(zip(targets.index, targets.filter(["value", "std_error"]).to_numpy(), strict=True))
    if not isinstance(targets, Mapping | pd.Series):
        raise UsageError("the targets have no values", hint=_FORMS)
    pairs = dict(targets.items())
    written = tuple(parse(labelled(list(pairs)), program.seasons))
    numbers = _numbers(list(pairs.values()), "targets").reshape(len(pairs), -1)
    if numbers.shape[1] not in (1, 2):
        raise UsageError("each target is a value, or a value and its standard error", hint=_FORMS)
    return Targets(written, None, numbers[:, 0], numbers[:, 1] if numbers.shape[1] == 2 else None)


def _texts(targets: object) -> Texts:
    if isinstance(targets, Mapping) and not all(isinstance(text, str) for text in targets.values()):
        raise UsageError("the targets have values, and data are given too", hint=_FORMS)
    return cast(Texts, targets)


def _numbers(values: object, name: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise UsageError(f"the {name} must be numbers, as many in each row as in the others") from None


def _matrix(values: object, name: str, targets: Targets) -> Floats:
    """A DataFrame that names its rows and columns is put in the targets' order."""
    labels = [own.label for own in targets.written]
    if isinstance(values, pd.DataFrame) and any(isinstance(label, str) for label in values.columns):
        if absent := [label for label in labels if label not in values.index or label not in values.columns]:
            hint = "label it as the targets are, or give an array in their order"
            raise UsageError(f"no row and column of the {name} belong to {listing(absent)}", hint=hint)
        values = values.loc[labels, labels]
    return _numbers(values, name)


def _stages(weights: str | ArrayLike | None, targets: Targets) -> tuple[Weights] | None:
    match weights:
        case None:
            return None
        case str("identity" | "diagonal" | "optimal" as name):
            return (name,)
        case str():
            raise UsageError(f"weights cannot be '{weights}'", hint="they are identity, diagonal, optimal or a matrix")
    return (_matrix(weights, "weights", targets),)


def _refuse_unused(given: Mapping[str, object], targets: Targets, settings: Settings) -> None:
    from_data, simulated = targets.data is not None, settings.replications is not None
    needs = {
        "window": (from_data, "data"),
        "long_run": (from_data, "data"),
        "burn_in": (simulated, "replications"),
        "periods": (simulated and not from_data, "replications, and targets given as values"),
        "first_season": (simulated or from_data, "data or replications"),
    }
    for name, (is_met, what) in needs.items():
        if name in given and not is_met:
            raise UsageError(f"'{name.replace('long_run', 'hac')}' needs {what}")
