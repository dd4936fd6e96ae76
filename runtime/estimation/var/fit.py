"""The VAR y_t = c_s + d t + F_s1 y_{t-1} + ... + F_sp y_{t-p} + u_t, with s the season of t.

Series are (..., T + p, n): the first p rows only serve as lags. Leading axes are bootstrap draws.
"""

from typing import Literal, NamedTuple

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var.regression import Design, huber, least_squares

Seasonal = Literal["all", "intercepts", "nothing"]


class Specification(NamedTuple):
    lags: int
    seasons: int
    first_season: int
    """The season, from 0, of the first row of the series."""
    trend: bool = False
    huber_bound: float | None = None
    seasonal: Seasonal = "all"
    """Which coefficients depend on the season."""

    def season_of_residual(self, row: int) -> int:
        return (self.first_season + self.lags + row) % self.seasons


class Fit(NamedTuple):
    specification: Specification
    intercepts: Floats
    """(..., S, n)"""
    slopes: Floats
    """(..., S, p n, n): [y_{t-1}, ..., y_{t-p}] times this gives the lags' part of y_t."""
    trend: Floats
    """(..., n). Time is 1 in the first row of the series."""
    residuals: Floats
    """(..., T, n)"""
    freedom: int
    """Observations less coefficients, in each equation."""

    @property
    def covariance(self) -> Floats:
        """Of the residuals of all seasons together, (..., n, n)."""
        return np.swapaxes(self.residuals, -1, -2) @ self.residuals / self.freedom


def design_of(series: Floats, specification: Specification) -> Design:
    lags, rows = specification.lags, series.shape[-2]
    lagged = np.concatenate([series[..., lags - k : rows - k, :] for k in range(1, lags + 1)], axis=-1)
    ones = np.ones_like(lagged[..., :1])
    trend = (ones * np.arange(lags + 1, rows + 1)[:, None])[..., : int(specification.trend)]
    if specification.seasonal == "intercepts":
        return Design(ones, np.concatenate([lagged, trend], axis=-1), specification.seasons)
    groups = specification.seasons if specification.seasonal == "all" else 1
    return Design(np.concatenate([ones, lagged], axis=-1), trend, groups)


def fit_var(series: Floats, specification: Specification) -> Fit:
    """Estimate each equation by least squares or by Huber's method."""
    design, y = design_of(series, specification), series[..., specification.lags :, :]
    bound = specification.huber_bound
    own, common, residuals = least_squares(design, y) if bound is None else huber(design, y, bound)[0]
    group_of_season = (np.arange(specification.seasons) - specification.season_of_residual(0)) % design.groups
    own = own[..., group_of_season, :, :]
    slopes = own[..., 1:, :]
    if specification.seasonal == "intercepts":
        shared = common[..., None, : specification.lags * y.shape[-1], :]
        slopes = np.repeat(shared, specification.seasons, axis=-3)
    trend = common[..., -1, :] if specification.trend else np.zeros_like(y[..., 0, :])
    return Fit(specification, own[..., 0, :], slopes, trend, residuals, y.shape[-2] - design.coefficient_count)


def generate(fit: Fit, initial: Floats, innovations: Floats) -> Floats:
    """Series (draws, p + T, n) from the first p rows (p, n) and innovations (draws, T, n)."""
    lags, (draws, length, count) = fit.specification.lags, innovations.shape
    series = np.empty((draws, lags + length, count))
    series[:, :lags] = initial
    for row in range(length):
        season = fit.specification.season_of_residual(row)
        lagged = series[:, row : row + lags][:, ::-1].reshape(draws, -1)
        mean = fit.intercepts[season] + fit.trend * (lags + row + 1) + lagged @ fit.slopes[season]
        series[:, lags + row] = mean + innovations[:, row]
    return series


def orthogonal_shocks(fit: Fit) -> Floats:
    """The recursively identified shocks (T, n), each in the units of its own variable on impact."""
    factor = np.linalg.cholesky(fit.covariance)
    shocks: Floats = np.linalg.solve(factor / np.diag(factor), fit.residuals.T).T
    return shocks


class Impulse(NamedTuple):
    """A shock that moves one variable by `size` on impact, and none that is ordered before it."""

    variable: int
    size: float
    periods: int


def responses(fit: Fit, impulse: Impulse) -> Floats:
    """Responses (..., S, periods, n) by season of impact. The impact is the first period."""
    seasons, count = fit.intercepts.shape[-2:]
    column = np.linalg.cholesky(fit.covariance)[..., impulse.variable]
    paths = np.empty((*fit.slopes.shape[:-2], impulse.periods, count))
    paths[..., 0, :] = (impulse.size * (column / column[..., [impulse.variable]]))[..., None, :]
    lagged = np.zeros(fit.slopes.shape[:-1])
    for step in range(1, impulse.periods):
        lagged = np.concatenate([paths[..., step - 1, :], lagged[..., :-count]], axis=-1)
        slopes = fit.slopes[..., (np.arange(seasons) + step) % seasons, :, :]
        paths[..., step, :] = (lagged[..., None, :] @ slopes)[..., 0, :]
    return paths + 0.0  # A cut leaves -0.0 in the variables that do not move.


def largest_root(fit: Fit) -> float:
    """The largest modulus among the roots of the year's transition, per period. Below 1 is stable."""
    seasons, states, count = fit.slopes.shape
    year = np.eye(states)
    for slopes in fit.slopes:
        year = np.vstack([slopes.T @ year, year[: states - count]])
    return float(np.abs(np.linalg.eigvals(year)).max() ** (1 / seasons))
