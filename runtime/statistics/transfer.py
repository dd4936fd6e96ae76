"""A periodic first-order solution in the frequency domain.

Let one source of noise (a shock in one season) take the value exp(i theta n) in year n. A series then moves
as p_s exp(i theta t / S) in period t of season s. These amplitudes p, laid out (N, S, v, c) for N yearly
angles theta, v series and c = S q sources, carry all second moments:

    Cov(x_t, y_{t-l}) = 1/pi * integral over [0, pi] of Re sum_c p^x_s conj(p^y_{s-l}) exp(i theta l / S).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import matrix_balance, schur

from periodyn.runtime.arrays import Complexes, Floats, Ints
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics.filters import Filter


@dataclass(frozen=True)
class Transfer:
    """A year at a time: x_n = T x_{n-1} + R e_n and y_n = O x_{n-1} + L e_n, with Var e = I, T triangular."""

    triangle: Complexes
    """(k, k) T."""
    reach: Complexes
    """(k, c) R."""
    observation: Complexes
    """(S, v, k) O."""
    direct: Floats
    """(S, v, c) L."""
    rounding: Floats
    """(v,) the size of amplitude that is no more than the solution's rounding error."""

    @property
    def seasons(self) -> int:
        return len(self.direct)

    def amplitudes(self, angles: Complexes) -> Complexes:
        """(N, S, v, c): (L + O (exp(i theta) - T)^-1 R) exp(-i theta s / S)."""
        size, sources = self.reach.shape
        seasons, series = self.direct.shape[:2]
        turns = np.exp(1j * angles)[:, None]
        states = np.empty((size, len(angles) * sources), dtype=np.complex128)
        for row in reversed(range(size)):
            later = (self.triangle[row, row + 1 :] @ states[row + 1 :]).reshape(len(angles), sources)
            states[row] = ((self.reach[row] + later) / (turns - self.triangle[row, row])).ravel()
        carried = self.observation.reshape(seasons * series, size) @ states
        total = np.moveaxis(carried.reshape(seasons, series, len(angles), sources), 2, 0) + self.direct
        return total * _phases(angles, seasons)[:, :, None, None]


def transfer_of(solution: LinearSolution, variables: Ints, factors: Floats | None = None) -> Transfer:
    """`factors` (S, m, q) turn q independent unit sources into the shocks; by default they give Sigma_s."""
    loadings = solution.impact @ (_square_roots(solution.covariance) if factors is None else factors)
    seasons, _, width = loadings.shape
    size = len(solution.states)
    wanted = np.concatenate([solution.states, variables])
    states = np.eye(size, size + seasons * width)
    observed = np.empty((seasons, len(variables), states.shape[1]))
    for season in range(seasons):
        moved = solution.transition[season, wanted] @ states
        moved[:, size + season * width : size + (season + 1) * width] += loadings[season, wanted]
        states, observed[season] = moved[:size], moved[size:]
    triangle, basis, inverse = _triangular(states[:, :size], solution.relative_sizes[solution.states])
    return Transfer(
        triangle=triangle,
        reach=inverse @ states[:, size:],
        observation=observed[:, :, :size] @ basis,
        direct=observed[:, :, size:],
        rounding=rounding_of(solution, loadings)[variables],
    )


def rounding_of(solution: LinearSolution, loadings: Floats) -> Floats:
    """(n,) the movements that are no more than rounding errors, beside the shocks' effects (S, n, q) on impact."""
    movements = np.abs(loadings).max(axis=(0, 2), initial=0.0)
    units = np.array([np.maximum(np.abs(solution.steady).max(axis=0), 1.0), solution.relative_sizes])
    return np.asarray(1e-12 * ((movements / units).max(axis=1, keepdims=True) * units).min(axis=0))


def filter_amplitudes(filter: Filter, angles: Complexes, amplitudes: Complexes) -> Complexes:
    """The amplitudes (N, S, ...) after a filter, which scales each harmonic (theta + 2 pi j) / S."""
    seasons = amplitudes.shape[1]
    gains = filter.response((angles[:, None] + 2 * np.pi * np.arange(seasons)) / seasons)
    gains = gains.reshape(gains.shape + (1,) * (amplitudes.ndim - 2))
    return np.fft.ifft(gains * np.fft.fft(amplitudes, axis=1), axis=1)


def _phases(angles: Complexes, seasons: int) -> Complexes:
    return np.exp(-1j * angles[:, None] * np.arange(seasons) / seasons)


def _square_roots(covariances: Floats) -> Floats:
    """F_s with F_s F_s' = Sigma_s, found from the correlations so that tiny shocks keep their accuracy."""
    deviations = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
    scale = np.where(deviations > 0, deviations, 1.0)
    values, vectors = np.linalg.eigh(covariances / scale[:, :, None] / scale[:, None, :])
    roots = np.sqrt(np.where(values > 1e-14, values, 0.0))
    return np.asarray(deviations[:, :, None] * vectors * roots[:, None, :])


def _triangular(matrix: Floats, sizes: Floats) -> tuple[Complexes, Complexes, Complexes]:
    """(T, V, V^-1) with matrix = V T V^-1 and T upper triangular."""
    if not matrix.size:
        empty = matrix.astype(np.complex128)
        return empty, empty, empty
    # Rounding errors in place of zeros would lead the balancing to absurd scales.
    magnitudes = np.abs(matrix) * sizes / sizes[:, None]
    scale = sizes * matrix_balance(magnitudes + 1e-10 * magnitudes.max(), permute=False, separate=True)[1][0]
    triangle, unitary = schur(matrix * scale / scale[:, None], output="complex")
    return triangle, scale[:, None] * unitary, unitary.conj().T / scale
