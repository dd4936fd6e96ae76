"""`periodyn.statistics`, `seasonal_patterns` and `transform`, for models and data alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from periodyn.api.model import Model, warn
from periodyn.api.solution import Solution
from periodyn.data import reader
from periodyn.errors import UsageError
from periodyn.features.statistics import subjects
from periodyn.features.statistics.sources import Window
from periodyn.features.statistics.subjects import Season, Subject
from periodyn.features.statistics.tables import measure_patterns, measure_statistics, patterns_plot
from periodyn.features.statistics.texts import Texts, labelled, names_in_texts, parse
from periodyn.output.frames import frame_of
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.solutions import Replications

Source: TypeAlias = "Solution | Model | reader.Source | Sequence[pd.DataFrame]"


def statistics(
    source: Source,
    statistics: Texts,
    *,
    by_season: bool = False,
    seasonal_means: bool = True,
    periods: int | None = None,
    replications: int | None = None,
    burn_in: int | None = None,
    seed: int | None = None,
    first_season: Season = None,
    seasons: int | Sequence[str] | None = None,
    window: Window | None = None,
    hac: str | None = None,
    hac_lags: int | None = None,
) -> pd.DataFrame:
    """Statistics such as "std(hp(log(y)))" or "corr(growth(y), R(-1))[2]", a row for each.

    The column `value` is exact for a solution, unless `periods` is given. Simulated values are means over
    samples, with their standard deviation in `spread`. Values from data have a `std_error`.

    Args:
        source: A solution, or a model to solve at first order; a data file or DataFrame; or several paths, as
            a list of DataFrames or one with a `replication` level.
        statistics: One text, a list of texts, or a dictionary of texts by the labels that you want.
        by_season: Give each statistic for each season too.
        seasonal_means: False takes the seasons' means out of pooled statistics.
        periods: The length of the samples to simulate.
        replications: How many samples; 1000 by default.
        burn_in: The periods between the steady state and each sample; 500 by default.
        seed: Fixes the samples; 0 by default.
        first_season: The season in which samples start, or data without dates.
        seasons: Of data, their number or names; by default, as the dates show.
        window: The first and last period of data to use. Filters and lags still use those outside.
        hac: "newey-west" (the default) or "varhac", for standard errors.
        hac_lags: Their number of lags; by default it follows the length of the sample.
    """
    texts = labelled(statistics)
    for name, flag in (("by_season", by_season), ("seasonal_means", seasonal_means)):
        if flag not in (True, False):
            raise UsageError(f"{name} must be True or False, not {flag!r}")
    request = _Request(periods, replications, burn_in, seed, first_season, seasons, window, hac, hac_lags)
    subject = request.subject(source, texts)
    found = measure_statistics(subject, parse(texts, subject.translator.seasons), by_season, seasonal_means)
    for note in found.notes:
        warn(note)
    return frame_of(found.table("statistics", "Statistics"))


def seasonal_patterns(
    source: Source,
    series: Texts,
    *,
    periods: int | None = None,
    replications: int | None = None,
    burn_in: int | None = None,
    seed: int | None = None,
    first_season: Season = None,
    seasons: int | Sequence[str] | None = None,
    window: Window | None = None,
    hac: str | None = None,
    hac_lags: int | None = None,
) -> pd.DataFrame:
    """Barsky and Miron's regressions on seasonal dummies, by (series, term).

    A name stands for its growth in percent; any other series, such as "diff(R)", is taken as written. The
    terms are each season's coefficient less their `mean`, that mean, `seasonal_std`, `residual_std` and
    `r_squared`. The other arguments and the columns are those of `statistics`.
    """
    texts = labelled(series)
    request = _Request(periods, replications, burn_in, seed, first_season, seasons, window, hac, hac_lags)
    subject = request.subject(source, texts)
    found = measure_patterns(subject, parse(texts, subject.translator.seasons))
    return frame_of(found.table("seasonal_patterns", "Seasonal patterns"), patterns_plot({"": found}))


def transform(
    data: reader.Source, series: Texts, *, seasons: int | Sequence[str] | None = None, first_season: Season = None
) -> pd.DataFrame:
    """Series such as "hp(log(y))" or "100*growth(c)", a column for each, with NaN in the periods they lose.

    `data` is a file, a DataFrame or one simulated path. The other arguments are those of `statistics`.
    """
    texts = labelled(series)
    dataset = reader.read_dataset(data, columns=names_in_texts(texts))
    source, translator = subjects.of_data(dataset, texts, seasons, first_season)
    columns = {}
    for written in parse(texts, translator.seasons):
        formula = translator.transformed(written)
        with Statistic(formula, written.label, written.location).computing():
            columns[written.label] = source.sample.series(formula)[0]
    return pd.DataFrame(columns, dataset.frame().index)


@dataclass(frozen=True)
class _Request:
    periods: int | None
    replications: int | None
    burn_in: int | None
    seed: int | None
    first_season: Season
    seasons: int | Sequence[str] | None
    window: Window | None
    hac: str | None
    hac_lags: int | None

    def subject(self, source: Source, texts: Mapping[str, str]) -> Subject:
        names = names_in_texts(texts)
        if isinstance(source, Model | Solution):
            solution = source.solve() if isinstance(source, Model) else source
            design = self._design(solution._program.seasons)
            return subjects.of_solution(solution._program, solution._perturbation, names, design)
        if isinstance(source, Sequence) and not isinstance(source, str):
            if not source or not all(isinstance(path, pd.DataFrame) for path in source):
                raise UsageError("several paths must be a list of DataFrames")
            source = pd.concat(dict(enumerate(source)), names=["replication"])
        if isinstance(source, pd.DataFrame) and "replication" in source.index.names:
            self._allow("given paths", "first_season", "seasons")
            return subjects.of_paths(source, texts, self.seasons, self.first_season)
        self._allow("data", "first_season", "seasons", "window", "hac", "hac_lags")
        data = reader.read_dataset(source, columns=names)
        long_run = subjects.long_run_of(self.hac or "newey-west", self.hac_lags)
        return Subject(*subjects.of_data(data, texts, self.seasons, self.first_season, self.window, long_run))

    def _design(self, seasons: Sequence[str]) -> Replications | None:
        if self.periods is None:
            self._allow("exact statistics; give periods to simulate")
            return None
        self._allow("a model", "periods", "replications", "burn_in", "seed", "first_season")
        count = subjects.REPLICATIONS if self.replications is None else self.replications
        burn_in = Replications.burn_in if self.burn_in is None else self.burn_in
        return subjects.design_of(seasons, self.periods, count, self.first_season, burn_in, self.seed or 0)

    def _allow(self, purpose: str, *names: str) -> None:
        for name, value in vars(self).items():
            if value is not None and name not in names:
                raise UsageError(f"'{name}' has no meaning for {purpose}")
