"""`periodyn.var`: a vector autoregression whose coefficients depend on the season."""

from collections.abc import Sequence

import pandas as pd

from periodyn.api.var_responses import VarResponses
from periodyn.data.reader import Source, read_dataset
from periodyn.output.frames import frame_of
from periodyn.results.var import tables
from periodyn.results.var.estimate import EstimatedVar, estimate_var
from periodyn.results.var.responses import Experiment
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var.fit import largest_root, orthogonal_shocks
from periodyn.runtime.parallel import Executor


class Var:
    """An estimated VAR. Its tables have a column for each equation or variable."""

    def __init__(self, estimated: EstimatedVar) -> None:
        self._var = estimated

    def __repr__(self) -> str:
        return "\n".join(tables.summary(self._var))

    @property
    def lags(self) -> int:
        return self._var.specification.lags

    @property
    def coefficients(self) -> pd.DataFrame:
        """By season of the dependent variable and by term. The trend is 1 in the sample's first row."""
        return frame_of(tables.coefficients_table(self._var))

    @property
    def covariance(self) -> pd.DataFrame:
        """Of the residuals of all seasons together, corrected for the degrees of freedom."""
        return frame_of(tables.covariance_table(self._var))

    @property
    def residuals(self) -> pd.DataFrame:
        return self._by_date(self._var.fit.residuals)

    @property
    def shocks(self) -> pd.DataFrame:
        """Each residual less what the residuals of the variables before it explain."""
        return self._by_date(orthogonal_shocks(self._var.fit))

    @property
    def largest_root(self) -> float:
        """The largest modulus among the roots, per period. The VAR is stable if it is below 1."""
        return largest_root(self._var.fit)

    @property
    def f_tests(self) -> pd.DataFrame:
        """Each equation against no seasonal terms, and in `p_value_lags` against seasonal intercepts."""
        return frame_of(tables.f_table(self._var))

    @property
    def lag_selection(self) -> pd.DataFrame:
        """The criteria of Akaike, Schwarz, and Hannan and Quinn for each number of lags. Least is best."""
        return frame_of(tables.lags_table(self._var))

    def ks_tests(self, shock: str | None = None) -> pd.DataFrame:
        """Kolmogorov-Smirnov tests that a shock, by default the last, is distributed alike in two seasons."""
        return frame_of(tables.ks_table(self._var, self._var.position(shock)))

    def responses(
        self,
        shock: str | None = None,
        *,
        size: float | None = None,
        periods: int = 21,
        draws: int = 2000,
        seed: int = 0,
        workers: int | None = None,
        cluster: str | None = None,
    ) -> VarResponses:
        """Responses by season of impact. A bootstrap is run when its bands or tests are first asked for.

        Args:
            shock: The variable that is shocked, by default the last. None before it moves on impact.
            size: By how much it moves on impact; by default, the shock's standard deviation.
            periods: How many periods to follow, with the impact as the first.
            draws: The number of bootstrap samples; with 0, plots have no bands.
            seed: Fixes the samples, whatever the number of workers.
            workers: Local processes. By default all cores are used, if the work is long enough.
            cluster: The address of a Dask scheduler, to use in place of local processes.
        """
        return VarResponses(Experiment(self._var, shock, size, periods, draws, seed, Executor(workers, cluster)))

    def _by_date(self, values: Floats) -> pd.DataFrame:
        data = self._var.data
        return pd.DataFrame(values, data.index()[self.lags :], list(data.names), copy=True)


def var(
    data: Source,
    lags: int | str,
    *,
    trend: bool = False,
    columns: Sequence[str] | None = None,
    log: Sequence[str] = (),
    start: object = None,
    end: object = None,
    seasons: int | Sequence[str] | None = None,
    first_season: int | str | None = None,
    huber: bool | float = False,
    max_lags: int | None = None,
) -> Var:
    """Estimate a VAR in which each season has its own intercepts and lag coefficients.

    Args:
        data: A data file or a DataFrame, as for `read_data`.
        lags: A number, or "aic", "bic" or "hq" to choose it by that criterion.
        trend: Whether each equation has a linear trend, common to all seasons.
        columns: The variables in their recursive order, with the policy variable last. By default, all.
        log: The variables to take as 100 times their logarithm, so that their responses are in percent.
        start: The first period of the sample, such as "1965Q1". Its first rows only serve as lags.
        end: Its last period.
        seasons: Their number or names; by default, as many as the dates show. 1 gives the ordinary VAR.
        first_season: The season of the data's first row, where there are no dates.
        huber: True for Huber's robust estimator, or its bound in standard deviations (1.345 for True).
        max_lags: The longest lag that the criteria try.
    """
    estimated = estimate_var(
        read_dataset(data, columns=columns, start=start, end=end),
        lags=lags,
        max_lags=max_lags,
        trend=trend,
        log=log,
        seasons=seasons,
        first_season=first_season,
        huber=huber,
    )
    return Var(estimated)
