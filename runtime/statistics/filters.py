"""Linear filters z_t = sum_j f_j y_{t-j}.

Each has two faces. `response(omega)` is sum_j f_j exp(-i omega j), which gives a model's exact moments; it
takes complex frequencies too. `apply(paths)` filters samples (..., T, v) and keeps their shape, with NaN in
the periods that the filter loses. A period that is NaN in any of the paths counts as missing in all.

`roots` are the rates at which the weights die out, and `reach` is the longest lag or lead outside that tail.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.linalg import solveh_banded

from periodyn.runtime.arrays import Bools, Complexes, Floats


@dataclass(frozen=True)
class MovingAverage:
    """Finitely many weights f_j, at the lags j (a lead is a negative lag)."""

    lags: tuple[int, ...]
    weights: tuple[float, ...]
    roots = ()

    @property
    def reach(self) -> int:
        return max(abs(lag) for lag in self.lags)

    def response(self, frequencies: Complexes) -> Complexes:
        return np.asarray(np.exp(-1j * frequencies[..., None] * np.array(self.lags)) @ self.weights)

    def apply(self, paths: Floats) -> Floats:
        periods = paths.shape[-2]
        first, end = max(*self.lags, 0), periods + min(*self.lags, 0)
        filtered = np.full(paths.shape, np.nan)
        if first < end:
            terms = zip(self.lags, self.weights, strict=True)
            filtered[..., first:end, :] = sum(f * paths[..., first - j : end - j, :] for j, f in terms)
        return filtered


def shift(lag: int) -> MovingAverage:
    return MovingAverage((lag,), (1.0,))


def difference(lag: int) -> MovingAverage:
    return MovingAverage((0, lag), (1.0, -1.0))


def baxter_king(shortest: float, longest: float, reach: int) -> MovingAverage:
    """The ideal band-pass weights up to `reach` leads and lags, moved by a constant so as to sum to zero."""
    lags = np.arange(-reach, reach + 1)
    ideal = 2 / shortest * np.sinc(2 * lags / shortest) - 2 / longest * np.sinc(2 * lags / longest)
    return MovingAverage(tuple(lags.tolist()), tuple((ideal - ideal.mean()).tolist()))


@dataclass(frozen=True)
class BandPass:
    """Cycles of `shortest` to `longest` periods as Dynare takes them.

    Exact moments use the ideal filter, summed over `grid` equally spaced frequencies. Samples use Baxter and
    King's approximation with 12 leads and lags.
    """

    shortest: float = 6.0
    longest: float = 32.0
    grid: int = 512
    roots = ()
    reach = 12

    def response(self, frequencies: Complexes) -> Complexes:
        cycles = frequencies.real / (2 * np.pi)
        folded = np.abs(cycles - np.round(cycles))
        # The ends of the band belong to it, and often lie on the grid.
        passed = (folded * self.longest >= 1 - 1e-12) & (folded * self.shortest <= 1 + 1e-12)
        return passed.astype(np.complex128)

    def apply(self, paths: Floats) -> Floats:
        return baxter_king(self.shortest, self.longest, self.reach).apply(paths)


@dataclass(frozen=True)
class _Smoother:
    smoothing: float = 1600.0
    reach = 2

    @property
    def roots(self) -> tuple[complex, ...]:
        """The two roots of 1 + smoothing (1 - z)^2 (1 - 1/z)^2 inside the unit circle."""
        middle = 1 + 0.5j / self.smoothing**0.5
        root = min(middle + (middle**2 - 1) ** 0.5, middle - (middle**2 - 1) ** 0.5, key=abs)
        return root, root.conjugate()


@dataclass(frozen=True)
class HodrickPrescott(_Smoother):
    """The cycle y - tau, where tau minimises sum (y - tau)^2 + smoothing * sum ((1 - L)^2 tau)^2."""

    def response(self, frequencies: Complexes) -> Complexes:
        penalty = self.smoothing * (2 * np.sin(frequencies / 2)) ** 4
        return np.asarray(penalty / (1 + penalty))

    def apply(self, paths: Floats) -> Floats:
        columns, observed = _columns(paths)
        cycle = np.full(columns.shape, np.nan)
        known = np.flatnonzero(observed)
        if len(known) >= 3:
            span = slice(known[0], known[-1] + 1)
            weight = observed[span]
            # Removing a line leaves the cycle as it is, and keeps rounding errors small beside it.
            line = np.linspace(columns[known[0]], columns[known[-1]], len(weight))
            gaps = np.where(weight[:, None], columns[span] - line, 0.0)
            bands = self.smoothing * _second_difference_bands(len(weight))
            bands[0] += weight
            trend = solveh_banded(bands, gaps, lower=True, check_finite=False)
            # The smoothing of weekly or daily data costs digits, which refinement restores.
            for _ in range(3 if self.smoothing > 1e6 else 0):
                bends = np.diff(np.pad(np.diff(trend, 2, axis=0), ((2, 2), (0, 0))), 2, axis=0)
                left = weight[:, None] * (gaps - trend) - self.smoothing * bends
                trend += solveh_banded(bands, left, lower=True, check_finite=False)
            cycle[known] = (gaps - trend)[weight]
        return _paths(cycle, paths)


@dataclass(frozen=True)
class OneSidedHodrickPrescott(_Smoother):
    """In each period, the last value of the Hodrick-Prescott cycle of the sample up to that period."""

    def response(self, frequencies: Complexes) -> Complexes:
        """|r|^2 (1 - L)^2 / ((1 - r L)(1 - conj(r) L)), the limit of the recursion in `apply`."""
        root, conjugate = self.roots
        lag = np.exp(-1j * frequencies)
        return np.asarray(abs(root) ** 2 * (1 - lag) ** 2 / ((1 - root * lag) * (1 - conjugate * lag)))

    def apply(self, paths: Floats) -> Floats:
        """A Kalman filter of (level, slope) in information form, which needs no prior."""
        columns, observed = _columns(paths)
        cycle = np.full(columns.shape, np.nan)
        known = np.flatnonzero(observed)
        back = np.array([[1.0, -1.0], [0.0, 1.0]])
        precision, evidence = np.zeros((2, 2)), np.zeros((2, columns.shape[1]))
        for period in range(known[0], known[-1] + 1) if len(known) else ():
            precision, evidence = back.T @ precision @ back, back.T @ evidence
            # The disturbance moves level and slope alike, and has precision `smoothing`.
            gain = precision.sum(axis=1, keepdims=True) / (self.smoothing + precision.sum())
            precision, evidence = (precision - gain * precision.sum(axis=0), evidence - gain * evidence.sum(axis=0))
            if observed[period]:
                value = columns[period] - columns[known[0]]
                precision[0, 0] += 1
                evidence[0] += value
                cycle[period] = value - np.linalg.inv(precision)[0] @ evidence if period > known[0] else 0.0
        return _paths(cycle, paths)


Filter: TypeAlias = MovingAverage | BandPass | HodrickPrescott | OneSidedHodrickPrescott


def _second_difference_bands(periods: int) -> Floats:
    """The diagonal and two lower bands of D'D, with D the (T - 2, T) matrix of second differences."""
    bands = np.zeros((3, periods))
    for offset, products in enumerate(([1, 4, 1], [-2, -2], [1])):
        bands[offset, : periods - offset] = np.convolve(np.ones(periods - 2), products)
    return bands


def _columns(paths: Floats) -> tuple[Floats, Bools]:
    """The paths side by side (T, all), and the periods in which none is missing."""
    columns = np.moveaxis(paths, -2, 0).reshape(paths.shape[-2], -1)
    return columns, np.count_nonzero(np.isnan(columns), axis=1) == 0


def _paths(columns: Floats, like: Floats) -> Floats:
    return np.moveaxis(columns.reshape(np.moveaxis(like, -2, 0).shape), 0, -2)
