"""The likelihood, the smoother and forecasts at a model's own parameter values."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import TYPE_CHECKING

import pandas as pd

from periodyn.api.arguments import whole_number
from periodyn.api.model import Model, executing
from periodyn.data.dataset import Dataset
from periodyn.data.reader import Source
from periodyn.errors import UsageError, listing
from periodyn.features.estimation.observations import Given, span_of
from periodyn.features.estimation.options import options_at_estimation
from periodyn.features.estimation.reports.forecasts import Fan
from periodyn.features.estimation.reports.history import Smoothing
from periodyn.features.estimation.reports.timeline import period_table
from periodyn.features.estimation.study import Study, calibrated_study
from periodyn.output.frames import frame_of
from periodyn.output.records import Plot, Table
from periodyn.results.selection import select_shocks, select_variables
from periodyn.runtime.parallel import Executor

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def log_likelihood(
    model: Model,
    data: "Source | None" = None,
    *,
    observed: str | Sequence[str] | None = None,
    first_season: int | str | None = None,
    presample: int | None = None,
) -> float:
    """The Gaussian log-likelihood of data under the model's first-order solution.

    The model is taken as it stands at the file's first `estimation`, whose options hold, or else at its end.

    Args:
        model: From `load`.
        data: A DataFrame or a file's path, with a column for each observed variable. Values may be missing.
        observed: The observed variables, in place of the file's `varobs`.
        first_season: The season of the first row, if the data have no dates.
        presample: How many first periods are only conditioned on.
    """
    with _studying(model, Given(data, observed, first_season, presample)) as study:
        return study.problem.log_likelihood(study.start)


def smooth(
    model: Model,
    data: "Source | None" = None,
    *,
    variables: str | Sequence[str] | None = None,
    observed: str | Sequence[str] | None = None,
    first_season: int | str | None = None,
) -> "History":
    """The variables and shocks that the data imply. The arguments are those of `log_likelihood`."""
    with _studying(model, Given(data, observed, first_season)) as study:
        return History(Smoothing.at_start(study, select_variables(study.program, variables)))


def forecast(
    model: Model,
    data: "Source | None" = None,
    *,
    periods: int = 8,
    variables: str | Sequence[str] | None = None,
    observed: str | Sequence[str] | None = None,
    first_season: int | str | None = None,
) -> "Forecast":
    """The periods after the data. The other arguments are those of `log_likelihood`."""
    periods = whole_number("periods", periods, 1)
    with _studying(model, Given(data, observed, first_season)) as study:
        chosen = select_variables(study.program, variables)
        return Forecast(Fan.after(study, chosen, study.start[None], periods, Executor(1)))


@contextmanager
def _studying(model: Model, given: Given) -> Iterator[Study]:
    with executing(model) as execution:
        yield calibrated_study(execution, options_at_estimation(execution)[0], given)


def _dated(table: Table, dataset: Dataset, plot: Plot | None = None) -> pd.DataFrame:
    frame = frame_of(table, plot)
    frame.index = dataset.index()
    return frame


class History:
    """Means given all the data, in levels and indexed by date. Get one from `smooth` or `Estimate.smooth`.

    Attributes:
        variables: The smoothed variables.
        std: Their standard deviations.
        seasonally_adjusted: The smoothed variables less the seasonal cycle of their steady state.
        updated: The variables given only the data up to each period.
        predicted: The variables given only the data before each period.
        shocks: The smoothed shocks, in their own units.
        measurement_errors: The data less the smoothed variables.
    """

    def __init__(self, smoothing: Smoothing) -> None:
        self._smoothing, tables, dataset = smoothing, smoothing.tables(), smoothing.study.dataset
        self.variables = _dated(tables["smoothed"], dataset, smoothing.variables_plot())
        self.std = _dated(tables["smoothed_std"], dataset)
        self.seasonally_adjusted = _dated(tables["seasonally_adjusted"], dataset, smoothing.variables_plot(True))
        self.updated = _dated(tables["updated"], dataset)
        self.predicted = _dated(tables["predicted"], dataset)
        self.shocks = _dated(tables["shocks"], dataset, smoothing.shocks_plot())
        self.measurement_errors = _dated(tables["measurement_errors"], dataset)

    def __repr__(self) -> str:
        return f"<History of {listing(self.variables.columns)}, {span_of(self._smoothing.study.dataset)}>"

    def _repr_html_(self) -> str:
        return self.variables.to_html(max_rows=20, max_cols=20)

    def decomposition(self, variable: str, *, groups: Mapping[str, Sequence[str]] | None = None) -> pd.DataFrame:
        """Parts that add up to a variable: shocks, the initial state, the seasonal cycle, the steady state.

        `groups` joins shocks under labels, as in {"supply": ["e_a", "e_z"]}.
        """
        smoothing, program = self._smoothing, self._smoothing.study.program
        if not isinstance(variable, str):
            raise UsageError(f"variable must be one name, not {variable!r}")
        if select_variables(program, variable).names[0] not in smoothing.variables.names:
            raise UsageError(f"'{variable}' was not smoothed", hint="add it to `variables`")
        if groups is not None:
            if not isinstance(groups, Mapping):
                raise UsageError("groups must give shocks by label", hint='such as {"supply": ["e_a", "e_z"]}')
            groups = {label: select_shocks(program, members).names for label, members in groups.items()}
            members = [name for names in groups.values() for name in names]
            if twice := sorted({name for name in members if members.count(name) > 1}):
                raise UsageError(f"more than one group holds {listing(twice)}")
        index, (labels, values) = smoothing.variables.names.index(variable), smoothing.parts(groups)
        table = period_table("decomposition", variable, smoothing.study.dataset, labels, values[index])
        return _dated(table, smoothing.study.dataset, smoothing.decomposition_plot(index, groups))

    def plot(self) -> "Figure":
        """The smoothed variables. `shocks`, `seasonally_adjusted` and a decomposition have a `plot` too."""
        from periodyn.output.style import drawn

        return drawn(self._smoothing.variables_plot())


class Forecast:
    """Levels after the data, without measurement errors. Get one from `forecast` or `Estimate.forecast`.

    Attributes:
        mean: The forecast.
        std: The standard deviation of its error.
    """

    def __init__(self, fan: Fan) -> None:
        self._fan = fan
        self.mean = _dated(fan.table("forecast", "Forecast", fan.mean), fan.periods, fan.plot())
        self.std = _dated(fan.table("std", "Standard deviation", fan.std), fan.periods)

    def __repr__(self) -> str:
        return f"<Forecast of {listing(self.mean.columns)}, {span_of(self._fan.periods)}>"

    def _repr_html_(self) -> str:
        return self.mean.to_html(max_rows=20, max_cols=20)

    def quantile(self, probability: float) -> pd.DataFrame:
        """The values that the variables stay below with this probability."""
        if not (isinstance(probability, Real) and 0 < probability < 1):
            raise UsageError(f"a probability lies between 0 and 1, unlike {probability!r}")
        return _dated(self._fan.table("quantile", "Quantile", self._fan.quantile(probability)), self._fan.periods)

    def plot(self) -> "Figure":
        """Fans of 50%, 70% and 90%."""
        from periodyn.output.style import drawn

        return drawn(self._fan.plot())
