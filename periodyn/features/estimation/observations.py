"""Which variables are observed, and their data as the options of a command select them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from periodyn.data.dataset import Dataset
from periodyn.data.reader import Source, find_data_file, read_dataset
from periodyn.errors import ModelError, UsageError, counted, listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.results.selection import select_variables
from periodyn.runtime.estimation.likelihood.state_space import Sample


@dataclass(frozen=True)
class Given:
    """What a caller says in place of the file's varobs and options."""

    data: "Source | None" = None
    observed: str | Sequence[str] | None = None
    first_season: int | str | None = None
    presample: int | None = None


def observed_names(execution: Execution, given: Given) -> tuple[str, ...]:
    listed = [name.name for name in execution.state.observed] if given.observed is None else given.observed
    names = select_variables(execution.program, listed).names
    if not names:
        raise ModelError("no variable is observed", hint="name those in the data, as in: varobs y c;")
    for (name, *others), variances in execution.state.measurement.items():
        if not others and name not in names and variances.any():
            execution.note(f"'{name}' has a measurement error but is not observed")
    return names


def read_sample(execution: Execution, options: Options, given: Given, names: tuple[str, ...]) -> tuple[Dataset, Sample]:
    """The dataset is in the units that the filter sees: in logs, under loglinear."""
    dataset = selected_data(execution, options, given.data, names)
    if empty := [name for name, column in zip(names, dataset.values.T, strict=True) if np.isnan(column).all()]:
        message = f"there is no value of {listing(empty)} from {span_of(dataset)}"
        raise dataset.origin.error(None, message, "choose another sample, or do not observe it")
    if options.flag("loglinear") and not options.flag("logdata"):
        dataset = _in_logs(dataset)
    presample = options.integer("presample", 0) if given.presample is None else given.presample
    if presample not in range(len(dataset)):
        message = f"a presample of {presample!r} does not fit {counted(len(dataset), 'period')} of data"
        raise UsageError(message) if given.presample is not None else ModelError(message)
    stated = given.first_season if given.first_season is not None else season_option(options)
    season = dataset.first_season(execution.program.seasons, stated)
    return dataset, Sample(dataset.values, season, names, tuple(dataset.labels), int(presample))


def selected_data(execution: Execution, options: Options, data: "Source | None", names: Sequence[str]) -> Dataset:
    """The caller's data or else the datafile, cut by first_obs and nobs."""
    whole = _read(execution, options, names) if data is None else read_dataset(data, columns=names)
    dataset = _window(whole, options)
    if data is not None and len(dataset) < len(whole):
        execution.note(f"the file's first_obs and nobs keep only {span_of(dataset)} of the data")
    return dataset


def span_of(dataset: Dataset) -> str:
    span = f"{dataset.label(0)} to {dataset.label(len(dataset) - 1)}"
    return span if dataset.calendar else f"observation {span}"


def _read(execution: Execution, options: Options, names: Sequence[str]) -> Dataset:
    if "datafile" not in options:
        raise ModelError("no data are given", hint="name a file with datafile=, or pass data to the call")
    sheet = options.value("xls_sheet")
    return read_dataset(
        find_data_file(options.words("datafile")[0], execution.file.folder or Path()),
        columns=names,
        sheet=int(sheet) if isinstance(sheet, float) else next(iter(options.words("xls_sheet")), None),
        cells=next(iter(options.words("xls_range")), None),
    )


def _window(dataset: Dataset, options: Options) -> Dataset:
    for name in ("first_obs", "nobs"):
        if isinstance(values := options.value(name), tuple) and len(values) > 1:
            hint = "loop over the samples with @#for, or with periodyn.estimate in Python"
            raise options.error(name, "asks for several samples, which is not supported", hint)
    first = options.value("first_obs")
    if not isinstance(first, str):
        first = options.integer("first_obs", 1, least=1)
        if first > len(dataset):
            raise options.error("first_obs", f"is {first}, but the data have {counted(len(dataset), 'row')}")
    rest = dataset.between(first) if isinstance(first, str) else dataset.rows(slice(first - 1, None))
    count = options.integer("nobs", len(rest), least=1)
    if count > len(rest):
        raise options.error("nobs", f"is {count}, but the data have only {len(rest)}, from {span_of(rest)}")
    return rest.rows(slice(count))


def _in_logs(dataset: Dataset) -> Dataset:
    for row, column in np.argwhere(dataset.values <= 0)[:1]:
        raise dataset.origin.error(
            dataset.source_rows[row],
            f"loglinear takes the log of '{dataset.names[column]}', which is {dataset.values[row, column]:g}",
            "add the option logdata if the data are in logs already",
        )
    return replace(dataset, values=np.log(dataset.values))


def season_option(options: Options) -> int | str | None:
    value = options.value("first_season")
    return value if value is None or isinstance(value, str) else options.integer("first_season", 1, least=1)
