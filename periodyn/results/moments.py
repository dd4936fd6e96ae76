"""Tables of moments: by season, and pooled with and without the seasonal means."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from periodyn.errors import listing
from periodyn.output.records import Label, Table, season_labels
from periodyn.results.levels import MOST_SEASONS_SHOWN, with_extremes
from periodyn.results.selection import Selection
from periodyn.runtime.analysis import moments
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.perturbation import Perturbation

POOLED, POOLED_WITH_MEANS = "pooled", "pooled with seasonal means"


def season_rows(seasons: Sequence[str], *pooled: str) -> list[Label]:
    return [*season_labels(seasons), *(pooled if len(seasons) > 1 else ())]


@dataclass(frozen=True)
class MomentTables:
    seasons: Sequence[str]
    variables: Selection
    means: Floats
    """(S, v)"""
    autocovariances: Floats
    """(lags + 1, S, v, v)"""
    cycle: Floats | None = None
    """(S, v) what a filter leaves of the seasonal means."""

    @classmethod
    def exact(cls, solution: Perturbation, variables: Selection, lags: int) -> "MomentTables":
        seasons, v = solution.model.seasons, len(variables.names)
        require_memory(48 * (lags + 1) * (len(seasons) + 2) * v * v, "the moments", "list fewer variables or lags")
        autocovariances = moments.autocovariances(solution.linear, variables.positions, lags)
        exists = np.isfinite(moments.standard_deviations(autocovariances))
        return cls(
            seasons, variables, np.where(exists, solution.means()[:, variables.positions], np.nan), autocovariances
        )

    @cached_property
    def _groups(self) -> list[Floats]:
        if len(self.seasons) == 1:
            return [self.autocovariances]
        cycle = self.means if self.cycle is None else self.cycle
        return [self.autocovariances, moments.pool(self.autocovariances), moments.pool(self.autocovariances, cycle)]

    @cached_property
    def _correlations(self) -> Floats:
        return np.concatenate([moments.correlations(group) for group in self._groups], axis=1)

    @property
    def _rows(self) -> list[Label]:
        return season_rows(self.seasons, POOLED, POOLED_WITH_MEANS)

    def moments(self) -> Table:
        stds = np.concatenate([moments.standard_deviations(group) for group in self._groups])
        means = np.concatenate([self.means, *[self.means.mean(axis=0, keepdims=True)] * (len(self._groups) - 1)])
        own = np.diagonal(self._correlations[1:], axis1=-2, axis2=-1)
        statistics = ["mean", "std", "variance", *(f"autocorrelation {lag + 1}" for lag in range(len(own)))]
        axes: dict[str, Sequence[Label]] = {"statistic": statistics, "season": self._rows}
        return Table.of("moments", "Moments", axes, self.variables.names, np.array([means, stds, stds**2, *own]))

    def correlations(self, lag: int = 0) -> Table:
        """The row's variable with the column's variable `lag` periods earlier."""
        axes = {"season": self._rows, "variable": self.variables.names}
        return Table.of("correlations", "Correlations", axes, self.variables.names, self._correlations[lag])

    def digest(self, kind: str) -> list[Table]:
        """For one season a table of the main moments; for more, the standard deviations by season."""
        table, rows, names = self.moments(), len(self._rows), self.variables.names
        by_statistic = table.values.reshape(-1, rows, len(names))
        if rows == 1:
            headers = ["mean", "std", "variance", "autocorr 1", "autocorr 2"][: len(by_statistic)]
            values = by_statistic[: len(headers), 0].T
            return [Table.of("moments", f"Moments ({kind})", {"variable": names}, headers, values)]
        title, stds = (f"Standard deviations by season ({kind}; 'total' includes the seasonal cycle)", by_statistic[1])
        seasons = season_labels(self.seasons)
        if len(seasons) <= MOST_SEASONS_SHOWN:
            return [Table.of("std", title, {"variable": names}, [*seasons, POOLED, "total"], stds.T)]
        year = Table.of("std", title, {"variable": names}, [POOLED, "total"], stds[-2:].T)
        return [with_extremes(year, seasons, stds[:-2])]

    def correlation_digest(self) -> Table:
        pooled = self._correlations[0, min(len(self.seasons), len(self._rows) - 1)]
        title = "Correlations" + (", pooled" if len(self.seasons) > 1 else "")
        names = self.variables.names
        return replace(Table.of("correlations", title, {"variable": names}, names, pooled), decimals=3)

    def missing(self) -> list[str]:
        lacking = np.isnan(moments.standard_deviations(self.autocovariances)).any(axis=0)
        names = self.variables.part(np.flatnonzero(lacking)).names
        return [f"A unit root leaves {listing(names)} without moments."] if names else []


def shares_table(
    seasons: Sequence[str], variables: Selection, shocks: Selection, parts: Floats, horizons: Sequence[int] = ()
) -> Table:
    """Percentages from the variances by shock: (S, v, m), or (h, S, v, m) with horizons."""
    if len(seasons) > 1:
        parts = np.concatenate([parts, parts.mean(axis=-3, keepdims=True)], axis=-3)
    axes: dict[str, Sequence[Label]] = {"season": season_rows(seasons, POOLED), "shock": shocks.names}
    name, title = "variance_decomposition", "Variance decomposition, in percent"
    if horizons:
        name, title, axes = (f"conditional_{name}", f"Conditional {title.lower()}", {"horizon": horizons, **axes})
    shares = moments.percent_shares(parts)[..., shocks.positions].mT
    return replace(Table.of(name, title, axes, variables.names, shares), decimals=2)


def shares_digest(table: Table) -> Table:
    """The pooled shares, at the last horizon if there are any, with a row for each variable."""
    kept = [index for index, row in enumerate(table.rows) if row[:-1] == table.rows[-1][:-1]]
    *horizon, season, _ = table.rows[-1]
    title = table.title + "".join(f", at horizon {h}" for h in horizon) + (", pooled" if season == POOLED else "")
    rows = [table.rows[index][-1:] for index in kept]
    return replace(table, title=title, rows=rows, values=table.values[kept]).transposed()
