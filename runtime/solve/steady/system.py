"""The steady state's equations: F_s(ys_{s-1}, ys_s, ys_{s+1}) = 0 for every season, in S n unknowns."""

from typing import NamedTuple, Protocol

import numpy as np

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.model import CompiledModel, Point, steady_point
from periodyn.runtime.solve.matrices import Matrix


class Equations(Protocol):
    def residuals(self, x: Floats) -> Floats: ...

    def jacobian(self, x: Floats) -> Matrix: ...


class _Layout(NamedTuple):
    """Where the generated derivatives (S, nnz) go in the block-cyclic Jacobian."""

    residuals: Ints
    picked: Ints
    rows: Ints
    columns: Ints


def _layout(model: CompiledModel, seasons: int) -> _Layout:
    n, m = model.size, len(model.shocks)
    equation, column = model.entries(1).T
    is_steady = column >= 3 * n + m
    variable = np.where(is_steady, column - m, column) % n
    shift = np.where(is_steady, 0, column // n - 1)
    position = model.positions(model.static_rows[:seasons])[:, equation]
    season, entry = np.nonzero((position >= 0) & (is_steady | (column < 3 * n)))
    return _Layout(
        (np.arange(seasons)[:, None] * len(model.equations) + model.static_rows[:seasons]).ravel(),
        season * len(equation) + entry,
        season * n + position[season, entry],
        (season + shift[entry]) % seasons * n + variable[entry],
    )


def _whole_year(model: CompiledModel) -> _Layout:
    return _layout(model, len(model.seasons))


def _one_season(model: CompiledModel) -> _Layout:
    return _layout(model, 1)


class SteadySystem:
    """Unknowns and residuals are flat, season after season.

    Given one row of coefficients for a seasonal model, this is the first season's equations repeated for ever.
    """

    def __init__(self, model: CompiledModel, shock_means: Floats, coefficients: Floats) -> None:
        self.model, self.shock_means, self.coefficients = model, shock_means, coefficients
        self.shape = (len(coefficients), model.size)
        self._layout: _Layout = model.derived(_whole_year if len(coefficients) > 1 else _one_season)

    def point(self, x: Floats) -> Point:
        return steady_point(x.reshape(self.shape), self.shock_means, self.coefficients)

    def residuals(self, x: Floats) -> Floats:
        return self.model.residuals(self.point(x)).ravel()[self._layout.residuals]

    def jacobian(self, x: Floats) -> Matrix:
        values = self.model.derivatives(1, self.point(x)).ravel()[self._layout.picked]
        return Matrix(len(x), self._layout.rows, self._layout.columns, values)

    def complete(self, declared: Floats) -> Floats:
        """The unknowns, from the declared variables (S, d) and the definitions of the auxiliaries."""
        model, count = self.model, len(self.model.variables)
        values = np.ones(self.shape)
        values[:, :count] = declared
        sources = dict(zip((*model.variables, *model.shocks), (*declared.T, *self.shock_means.T), strict=True))
        computed = []
        for index, auxiliary in enumerate(model.auxiliaries, count):
            if auxiliary.source is None or auxiliary.logged:
                computed.append(index)
            else:
                values[:, index] = np.roll(sources[auxiliary.source], -auxiliary.shift)
        for _ in computed:  # each pass settles those that depend only on settled ones
            errors = self.residuals(values.ravel()).reshape(self.shape)[:, computed]
            errors[~np.isfinite(errors)] = 0
            values[:, computed] -= errors
            if (np.abs(errors) <= 1e-15 * np.abs(values[:, computed])).all():
                break
        return values.ravel()


class Part:
    """Some equations in as many unknowns, with the other unknowns held at `held`."""

    def __init__(self, whole: Equations, held: Floats, rows: Ints, columns: Ints) -> None:
        self._whole, self._held, self._rows, self._columns = whole, held, rows, columns

    def filled(self, x: Floats) -> Floats:
        values = self._held.copy()
        values[self._columns] = x
        return values

    def residuals(self, x: Floats) -> Floats:
        return self._whole.residuals(self.filled(x))[self._rows]

    def jacobian(self, x: Floats) -> Matrix:
        return self._whole.jacobian(self.filled(x)).part(self._rows, self._columns)


class Offset:
    """F(x) = target."""

    def __init__(self, whole: Equations, target: Floats) -> None:
        self._whole, self._target = whole, target

    def residuals(self, x: Floats) -> Floats:
        return self._whole.residuals(x) - self._target

    def jacobian(self, x: Floats) -> Matrix:
        return self._whole.jacobian(x)


class InLogs:
    """The same equations in z, where x = sign exp(z) for the unknowns with a sign and x = z for the rest."""

    def __init__(self, whole: Equations, signs: Floats) -> None:
        self._whole, self._signs = whole, signs

    def of(self, x: Floats) -> Floats:
        return np.where(self._signs != 0, np.log(np.abs(x)), x)

    def levels(self, z: Floats) -> Floats:
        return np.where(self._signs != 0, self._signs * np.exp(z), z)

    def residuals(self, z: Floats) -> Floats:
        return self._whole.residuals(self.levels(z))

    def jacobian(self, z: Floats) -> Matrix:
        x = self.levels(z)
        return self._whole.jacobian(x).scaled(np.ones(len(x)), np.where(self._signs != 0, x, 1))
