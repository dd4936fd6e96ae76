"""A source of statistics together with the names that it gives them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from periodyn.api.arguments import whole_number
from periodyn.data.dataset import Dataset, season_index
from periodyn.data.reader import read_dataset
from periodyn.dsl.program import Program
from periodyn.errors import DataError, UsageError, listing
from periodyn.features.statistics.language import Translator
from periodyn.features.statistics.sources import DataSource, PathsSource, SolutionSource, Source, Window
from periodyn.features.statistics.texts import names_in_texts
from periodyn.runtime.solve.perturbation import Perturbation
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.samples import Sample
from periodyn.runtime.statistics.solutions import Replications

if TYPE_CHECKING:
    import pandas as pd

Season = int | str | None
REPLICATIONS = 1000
_ESTIMATORS: dict[str, Literal["newey-west", "varhac"]] = {
    "newey-west": "newey-west",
    "newey_west": "newey-west",
    "varhac": "varhac",
}


@dataclass(frozen=True)
class Subject:
    source: Source
    translator: Translator


def long_run_of(hac: str, lags: int | None) -> LongRun:
    if str(hac).lower() not in _ESTIMATORS:
        raise UsageError(f"hac cannot be {hac!r}", hint="it is 'newey-west' or 'varhac'")
    return LongRun(_ESTIMATORS[hac.lower()], None if lags is None else whole_number("hac_lags", lags, 0))


def design_of(
    seasons: Sequence[str], periods: int, replications: int, first_season: Season, burn_in: int, seed: int
) -> Replications:
    return Replications(
        periods=whole_number("periods", periods, 2),
        count=whole_number("replications", replications, 1),
        first_season=0 if first_season is None else season_index(first_season, seasons),
        burn_in=whole_number("burn_in", burn_in, 0),
        seed=whole_number("seed", seed, 0),
    )


def of_solution(program: Program, solution: Perturbation, names: Sequence[str], design: Replications | None) -> Subject:
    """`names` are all that the statistics use: variables, parameters, and any mistakes."""
    columns = model_columns(program, names)
    parameters = zip(program.parameters, solution.steady.parameters.T.tolist(), strict=True)
    translator = Translator(
        columns,
        program.seasons,
        constants={name: tuple(values) for name, values in parameters if np.isfinite(values).all()},
        steady_state=lambda name: tuple(solution.linear.steady[:, program.variables.index(name)].tolist()),
        others=program.variables,
    )
    variables = np.array([program.variables.index(name) for name in columns], dtype=np.intp)
    return Subject(SolutionSource(solution.rules or solution.linear, variables, design), translator)


def model_columns(program: Program, names: Sequence[str]) -> list[str]:
    return [name for name in names if name in program.variables]


def data_source(
    data: Dataset, seasons: Sequence[str], first_season: Season, window: Window | None, long_run: LongRun
) -> DataSource:
    sample = Sample(data.values[None], len(seasons), data.first_season(seasons, first_season), data.labels)
    if window is None:
        return DataSource(sample, long_run)
    if isinstance(window, str) or not isinstance(window, Sequence) or len(window) != 2:
        raise UsageError("window must be a first and a last period", hint='such as ("1959Q4", "1981Q2")')
    part = data.between(*window)
    first = part.dropped - data.dropped
    return DataSource(sample.within(slice(first, first + len(part))), long_run)


def of_data(
    data: Dataset,
    texts: Mapping[str, str],
    seasons: int | Sequence[str] | None,
    first_season: Season,
    window: Window | None = None,
    long_run: LongRun | None = None,
) -> tuple[DataSource, Translator]:
    """Data with no model to give them seasons."""
    labels = data.season_names(seasons)
    if seasons is None and not labels[0].isdecimal() and any(re.search(r"\[\s*\d", text) for text in texts.values()):
        hint = f"write its name, as in std(y)[{labels[0]}], or give all the names in order with seasons="
        raise UsageError("the data name their seasons, but do not say which is the first of the year", hint=hint)
    return data_source(data, labels, first_season, window, long_run or LongRun()), Translator(data.names, labels)


def of_paths(
    frame: "pd.DataFrame", texts: Mapping[str, str], seasons: int | Sequence[str] | None, first_season: Season
) -> Subject:
    """Paths that the user made, told apart by the level `replication`. The first gives the seasons of all."""
    runs = frame.index.get_level_values("replication").factorize()[0]
    lengths = np.bincount(runs + 1, minlength=2)[1:]
    if lengths.sum() != len(frame) or (lengths != lengths[0]).any():
        raise DataError("the paths must all have the same length")
    rows = np.argsort(runs, kind="stable").reshape(len(lengths), -1)
    if frame.index.nlevels == 1:
        frame = frame.reset_index(drop=True)
    else:
        frame = frame.droplevel("replication")
        for level in range(frame.index.nlevels):
            periods = frame.index.get_level_values(level).factorize()[0][rows]
            if (periods != periods[0]).any():
                raise DataError("the paths must all cover the same periods and seasons")
    first = read_dataset(frame.iloc[rows[0]], columns=names_in_texts(texts))
    try:
        paths = frame[list(first.names)].to_numpy(float)[rows]
    except (KeyError, TypeError, ValueError):
        raise DataError(f"every path needs columns of numbers named exactly {listing(first.names)}") from None
    if not (np.isfinite(paths) == np.isfinite(first.values)).all():
        raise DataError("the paths have missing or infinite values in different periods")
    source, translator = of_data(first, texts, seasons, first_season)
    return Subject(PathsSource(replace(source.sample, paths=paths, labels=())), translator)
