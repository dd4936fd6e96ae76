"""A compiled model's equations along a path, as they are or linearised."""

from functools import cached_property

import numpy as np

from periodyn.errors import Location
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.model import CompiledModel, Point
from periodyn.runtime.solve.steady.state import SteadyState

_PROBES = 8


class PeriodEquations:
    """f_s(y_{t-1}, y_t, y_{t+1}, u_t) for p periods of one season, whose `arguments` are (p, 3n + m).

    `terminal` supplies the parameters and the values of steady_state(x).
    """

    def __init__(self, model: CompiledModel, terminal: SteadyState) -> None:
        self.model, self._terminal = model, terminal
        self.n_seasons, n = len(model.seasons), model.size
        equations, self._columns = model.entries(1).T
        self._rows = model.positions(model.dynamic_rows)[:, equations]
        self._rows[:, self._columns >= 3 * n + len(model.shocks)] = -1

    @cached_property
    def lags_and_leads(self) -> tuple[bool, bool]:
        """Whether some lag matters, and whether some lead does. One with a coefficient of zero does not."""
        width = 3 * self.model.size + len(self.model.shocks)
        arguments = np.random.default_rng(0).uniform(0.1, 2.0, (_PROBES, width))
        dates: set[int] = set()
        for season in range(self.n_seasons):
            _, columns, slopes = self.jacobian(season, arguments)
            dates.update(columns[(slopes != 0).any(axis=0)] // self.model.size)
        return 0 in dates, 2 in dates

    def residuals(self, season: int, arguments: Floats) -> Floats:
        """(p, n)"""
        return self.model.residuals(self._point(season, arguments))[:, self.model.dynamic_rows[season]]

    def jacobian(self, season: int, arguments: Floats) -> tuple[Ints, Ints, Floats]:
        """The equations (nnz,), arguments (nnz,) and values (p, nnz) of the first derivatives."""
        held = self._rows[season] >= 0
        values = self.model.derivatives(1, self._point(season, arguments))
        return self._rows[season, held], self._columns[held], values[:, held]

    def describe_equation(self, season: int, row: int) -> tuple[str, Location]:
        equation = int(self.model.dynamic_rows[season, row])
        return self.model.describe_equation(equation), self.model.location(equation)

    def _point(self, season: int, arguments: Floats) -> Point:
        past, now, future, shocks = np.split(arguments, self.model.size * np.arange(1, 4), axis=1)
        steady, coefficients = self._terminal.values[[season]], self._terminal.coefficients[[season]]
        return Point(past, now, future, shocks, steady, coefficients)


class LinearisedEquations(PeriodEquations):
    """The first-order expansion around `terminal`, which must be a steady state."""

    def residuals(self, season: int, arguments: Floats) -> Floats:
        rows, columns, slopes = self.jacobian(season, arguments)
        residuals = np.zeros((len(arguments), self.model.size))
        np.add.at(residuals.T, rows, (slopes * (arguments - self._centre(season))[:, columns]).T)
        return residuals

    def jacobian(self, season: int, arguments: Floats) -> tuple[Ints, Ints, Floats]:
        rows, columns, slopes = super().jacobian(season, self._centre(season))
        return rows, columns, np.repeat(slopes, len(arguments), axis=0)

    def _centre(self, season: int) -> Floats:
        around = self._terminal.values.take(season + np.arange(-1, 2), axis=0, mode="wrap")
        return np.append(around, self._terminal.shock_means[season])[None]
