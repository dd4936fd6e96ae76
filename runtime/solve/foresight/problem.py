"""A perfect-foresight problem, and its equations stacked over the periods."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.foresight.equations import PeriodEquations


class Bound(NamedTuple):
    """An equation of one season that gives way to a bound: its residual is >= 0 at lower, <= 0 at upper."""

    season: int
    equation: int
    variable: int
    lower: float
    upper: float


@dataclass(frozen=True)
class Transition:
    """Find y_1, ..., y_T such that f_s(y_{t-1}, y_t, y_{t+1}, u_t) = offset_t, given y_0 and y_{T+1}."""

    equations: PeriodEquations
    first_season: int
    """The season of period 1."""
    guess: Floats
    """(T + 2, n) y_0, the starting values of the search, and y_{T+1}."""
    shocks: Floats
    """(T, m)"""
    bounds: tuple[Bound, ...] = ()
    kinked: bool = False
    """Whether max, min, abs, sign or a comparison occurs in the equations."""
    offset: Floats | float = 0.0
    """Zero, but for the easier problems that continuation solves on its way."""

    def season_of(self, period: int) -> int:
        """Periods count from 1."""
        return (self.first_season + period - 1) % self.equations.n_seasons

    def residuals(self, path: Floats) -> Floats:
        """(T, n). With a bound it is the median of the residual and the distances from the two limits."""
        residuals = self.plain_residuals(path) - self.offset
        for bound in self.bounds:
            own = self._periods_of(bound.season)
            value = path[1:-1][own, bound.variable]
            residuals[own, bound.equation] = np.clip(
                residuals[own, bound.equation], value - bound.upper, value - bound.lower
            )
        return residuals

    def plain_residuals(self, path: Floats) -> Floats:
        residuals = np.empty_like(path[1:-1])
        for season, own, arguments in self._by_season(path):
            residuals[own] = self.equations.residuals(season, arguments)
        return residuals

    def jacobian(self, path: Floats) -> csc_array:
        """(T n, T n) the derivative of the residuals in y_1, ..., y_T, which is block tridiagonal."""
        periods, n = path[1:-1].shape
        size, starts = periods * n, n * np.arange(periods)[:, None]
        entries = []
        for season, own, arguments in self._by_season(path):
            equation, argument, value = self.equations.jacobian(season, arguments)
            row, column = starts[own] + equation, starts[own] + argument - n
            inside = (argument < 3 * n) & (column >= 0) & (column < size) & (value != 0)
            entries.append((row[inside], column[inside], value[inside]))
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        if self.bounds:
            held_rows, held_columns = self.binding(path)
            free = ~np.isin(rows, held_rows)
            rows, columns = np.append(rows[free], held_rows), np.append(columns[free], held_columns)
            values = np.append(values[free], np.ones(len(held_rows)))
        return csc_array((values, (rows, columns)), shape=(size, size))

    def binding(self, path: Floats) -> tuple[Ints, Ints]:
        """The stacked equations that have given way to their bounds, and the stacked variables held there."""
        residuals = self.plain_residuals(path) - self.offset
        starts = path.shape[1] * np.arange(len(residuals))
        rows, columns = [], []
        for bound in self.bounds:
            own = self._periods_of(bound.season)
            implied = path[1:-1][own, bound.variable] - residuals[own, bound.equation]
            held = starts[own][(implied < bound.lower) | (implied > bound.upper)]
            rows.append(held + bound.equation)
            columns.append(held + bound.variable)
        return np.concatenate(rows), np.concatenate(columns)

    def _periods_of(self, season: int) -> slice:
        n_seasons = self.equations.n_seasons
        return slice((season - self.first_season) % n_seasons, None, n_seasons)

    def _by_season(self, path: Floats) -> Iterator[tuple[int, slice, Floats]]:
        arguments = np.hstack([path[:-2], path[1:-1], path[2:], self.shocks])
        for period in range(1, 1 + min(len(self.shocks), self.equations.n_seasons)):
            season = self.season_of(period)
            own = self._periods_of(season)
            yield season, own, arguments[own]
