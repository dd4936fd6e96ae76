"""The stacked Jacobian, scaled and factorised."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import SuperLU, splu

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.foresight.problem import Transition

_SMALL_VALUE = 1e-3
_TINY_VALUE = 1e-6
_CLEAR_PIVOT = 1e-9
_LEAST_PIVOT = 1e-14
_RIDGE = 1e-13
_PROJECTIONS = 4
_NEGLIGIBLE_FREEDOM = 1e-9


def _factorise(matrix: csc_array) -> "SuperLU[np.float64]":
    """In the order of the periods, the factors stay inside the band. Reordering can be far slower."""
    return splu(matrix, permc_spec="NATURAL")


def _floors(values: Floats) -> Iterator[tuple[Floats, float]]:
    """Least sizes (n,) of the variables, each with the least pivot that confirms them, in the order to try.

    A variable that is tiny throughout may be real, as marginal utility in a model in levels, or the rounding error
    of a zero. Taking rounding error for a size makes the scaled matrix singular.
    """
    is_tiny = (values.min(axis=0) > 0) & (values.max(axis=0) < _TINY_VALUE)
    if is_tiny.any():
        yield np.where(is_tiny, 0.0, _SMALL_VALUE), _CLEAR_PIVOT
    yield np.full(len(is_tiny), _SMALL_VALUE), _LEAST_PIVOT


class FactorisedJacobian:
    """Rows are divided by the size of their equation's terms, so that no choice of units matters."""

    def __init__(self, problem: Transition, path: Floats) -> None:
        matrix, values = problem.jacobian(path), np.abs(path[1:-1])
        # An infinite slope, as of a root at zero, says nothing about the step.
        matrix.data[~np.isfinite(matrix.data)] = 0.0
        for floors, least_pivot in _floors(values):
            self._scale(matrix.copy(), values, np.tile(floors, len(values)))
            try:
                self._factors = _factorise(self._matrix)
                self.is_singular = bool(np.abs(self._factors.U.diagonal()).min() < least_pivot)
            except RuntimeError:
                self.is_singular = True
            if not self.is_singular:
                return
        self._factors = _factorise(csc_array(self._matrix.T @ self._matrix + _RIDGE * eye_array(values.size)))

    def _scale(self, matrix: csc_array, values: Floats, floors: Floats) -> None:
        slopes = abs(matrix)
        sizes = slopes @ values.ravel() + np.minimum(1.0, slopes @ floors)
        self.sizes: Floats = np.where(sizes > 0, sizes, 1.0).reshape(values.shape)
        self._units = values.ravel() + floors
        matrix.data *= np.repeat(self._units, np.diff(matrix.indptr)) / self.sizes.ravel()[matrix.indices]
        self._matrix = matrix

    def step(self, residuals: Floats) -> Floats:
        """(T, n) Newton's step; for a singular matrix, the shortest least-squares step."""
        target = -(residuals / self.sizes).ravel()
        scaled = self._factors.solve(self._matrix.T @ target if self.is_singular else target)
        return np.reshape(self._units * scaled, residuals.shape)

    def undetermined(self) -> Bools:
        """(T, n) the unknowns that can move without any equation noticing."""
        if not self.is_singular:
            return np.zeros(self.sizes.shape, dtype=bool)
        # Each pass through the ridge keeps the null space and shrinks all else.
        freedom = np.random.default_rng(0).standard_normal(self.sizes.size)
        for _ in range(_PROJECTIONS):
            freedom = _RIDGE * self._factors.solve(freedom)
        return np.reshape(np.abs(freedom) > _NEGLIGIBLE_FREEDOM, self.sizes.shape)
