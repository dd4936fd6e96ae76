"""Exact second moments of filtered series of a periodic model, by integrating its spectrum."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from periodyn.runtime.arrays import Bools, Complexes, Floats, Ints
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics.filters import BandPass, Filter
from periodyn.runtime.statistics.quadrature import CIRCLE, Poles, contours, graded_nodes, poles_of, uniform_nodes
from periodyn.runtime.statistics.transfer import Transfer, filter_amplitudes, transfer_of

Transform: TypeAlias = Callable[[Complexes, Complexes], Complexes]
"""From the angles (N,) and the variables' amplitudes (N, S, v, c) to those of some series (N, S, w, c)."""

_BATCH_ENTRIES = 1_000_000
_FEWEST_UNIFORM_ANGLES = 32


@dataclass(frozen=True)
class Spectrum:
    """Series that are made of a solution's variables by `transform`, which uses the given filters."""

    transfer: Transfer
    transform: Transform
    filters: Sequence[Filter]
    reach: int
    """The sum of the filters' reaches along the longest chain of them."""

    def batches(self) -> Iterator[tuple[Floats, Complexes]]:
        """Angles, and amplitudes times the square roots of their weights in the integral."""
        grids = [filter.grid for filter in self.filters if isinstance(filter, BandPass)]
        if grids:
            count = max(-(-max(grids) // self.transfer.seasons), _FEWEST_UNIFORM_ANGLES)
            angles, weights = uniform_nodes(self._poles, count)
        else:
            angles, weights = graded_nodes(self._poles)
        for part, amplitudes in self._amplitudes(angles.astype(np.complex128)):
            yield angles[part], amplitudes * np.sqrt(weights[part])[:, None, None, None]

    def autocovariances(self, lags: int) -> Floats:
        """(lags + 1, S, w, w): entry [l, s] is Cov(z_t, z_{t-l}) for t in season s."""
        total = np.zeros(1)
        for angles, amplitudes in self.batches():
            now, back = (_by_series(amplitudes), np.exp(-1j * angles / self.transfer.seasons)[:, None, None, None])
            earlier = (np.roll(amplitudes, lag, axis=1) * back**lag for lag in range(lags + 1))
            total = total + np.stack([now @ _by_series(then).mT for then in earlier])
        return total

    def wandering(self, rounding: Floats) -> Bools:
        """(w,) which series have no variance, because a unit root is still a pole of their amplitudes.

        The terms in 1/(theta - theta_0) and its powers come from Cauchy's integral round each root.
        """
        found = np.zeros(len(rounding), dtype=np.bool_)
        powers = CIRCLE ** np.arange(1, 4)[:, None] / len(CIRCLE)
        for contour in contours(self._poles):
            terms, size = np.zeros(1, dtype=np.complex128), np.zeros(len(rounding))
            for part, amplitudes in self._amplitudes(np.add(contour.centre, contour.radius * CIRCLE)):
                terms = terms + np.tensordot(powers[:, part], amplitudes, axes=1)
                size = np.maximum(size, np.abs(amplitudes).max(axis=(0, 1, 3), initial=0.0))
            allowed = size * (1e-8 + min(3 * contour.offset / contour.radius, 0.01)) + rounding / contour.radius
            found |= np.abs(terms).max(axis=(0, 1, 3), initial=0.0) > allowed
        return found

    def _amplitudes(self, angles: Complexes) -> Iterator[tuple[slice, Complexes]]:
        step = max(_BATCH_ENTRIES // (1 + self.transfer.direct.size + self.transfer.reach.size), 1)
        for start in range(0, len(angles), step):
            part = slice(start, start + step)
            yield part, self.transform(angles[part], self.transfer.amplitudes(angles[part]))

    @cached_property
    def _poles(self) -> Poles:
        seasons, model_roots = self.transfer.seasons, np.diagonal(self.transfer.triangle)
        filter_roots = [root**seasons for filter in self.filters for root in filter.roots]
        # A chain of lags shows as roots at zero, which rounding scatters widely.
        lags = np.count_nonzero(np.abs(model_roots) < 0.9) + 2 * self.reach
        return poles_of(np.concatenate([model_roots, filter_roots]), seasons, 1 + lags / seasons)


def filtered_autocovariances(solution: LinearSolution, variables: Ints, filter: Filter, lags: int) -> Floats:
    """(lags + 1, S, v, v): entry [l, s] is Cov(z_t, z_{t-l}) of the filtered variables, t in season s.

    The rows and columns of a variable that the filter does not make stationary are NaN.
    """
    spectrum = _filtered(transfer_of(solution, variables), filter, lags)
    wandering = spectrum.wandering(spectrum.transfer.rounding)
    return np.where(wandering[:, None] | wandering, np.nan, spectrum.autocovariances(lags))


def filtered_variances_by_source(solution: LinearSolution, variables: Ints, filter: Filter, factors: Floats) -> Floats:
    """(S, v, q): the variance of each filtered variable due to each column of `factors` (S, m, q).

    The shocks are factors[s] times q independent sources of unit variance. NaN as above.
    """
    spectrum = _filtered(transfer_of(solution, variables, factors), filter, 0)
    seasons, _, width = factors.shape
    total = np.zeros((seasons, len(variables), width))
    for _, amplitudes in spectrum.batches():
        total += (np.abs(amplitudes) ** 2).sum(axis=0).reshape(seasons, len(variables), seasons, width).sum(axis=2)
    return np.where(spectrum.wandering(spectrum.transfer.rounding)[:, None], np.nan, total)


def filtered_means(means: Floats, filter: Filter) -> Floats:
    """What a filter leaves of seasonal means (S, ...). The HP filter removes little but their average."""
    amplitudes = means[None].astype(np.complex128)
    return filter_amplitudes(filter, np.zeros(1, dtype=np.complex128), amplitudes).real.reshape(means.shape)


def _filtered(transfer: Transfer, filter: Filter, lags: int) -> Spectrum:
    def transform(angles: Complexes, amplitudes: Complexes) -> Complexes:
        return filter_amplitudes(filter, angles, amplitudes)

    return Spectrum(transfer, transform, (filter,), filter.reach + lags)


def _by_series(amplitudes: Complexes) -> Floats:
    """(S, v, all) real numbers whose inner products are the real parts of the amplitudes' own."""
    count, seasons, series, sources = amplitudes.shape
    return (
        np.ascontiguousarray(np.moveaxis(amplitudes, 0, 2)).reshape(seasons, series, count * sources).view(np.float64)
    )
