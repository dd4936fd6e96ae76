"""Square matrices given by their non-zero entries, which may well be singular."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from periodyn.runtime.arrays import Floats, Ints

Solver = Callable[[Floats], Floats]

_LARGEST_DENSE = 500
"""Up to this size a dense factorisation takes less time than importing scipy.sparse."""

_SMALLEST_PIVOT = 1e-13
_NULL_DAMPING = 1e-10


@dataclass(frozen=True)
class Matrix:
    """Entries at the same place add up."""

    size: int
    rows: Ints
    columns: Ints
    values: Floats

    def __matmul__(self, vector: Floats) -> Floats:
        return np.bincount(self.rows, self.values * vector[self.columns], self.size).astype(float, copy=False)

    def __abs__(self) -> "Matrix":
        return Matrix(self.size, self.rows, self.columns, np.abs(self.values))

    def transposed(self) -> "Matrix":
        return Matrix(self.size, self.columns, self.rows, self.values)

    def scaled(self, row_sizes: Floats, column_sizes: Floats) -> "Matrix":
        """diag(1/row_sizes) M diag(column_sizes)"""
        values = self.values * column_sizes[self.columns] / row_sizes[self.rows]
        return Matrix(self.size, self.rows, self.columns, values)

    def row_sizes(self, column_sizes: Floats) -> Floats:
        """|M| column_sizes, with 1 for an empty row."""
        sizes = abs(self) @ column_sizes
        return np.where(sizes > 1e-290, sizes, 1.0)

    def equilibrated(self, column_sizes: Floats) -> tuple["Matrix", Floats, Floats]:
        """The matrix scaled so that its rows and columns have sums near one, with the sizes for `scaled`."""
        row_sizes = self.row_sizes(column_sizes)
        column_sizes = 1 / self.transposed().row_sizes(1 / row_sizes)
        return self.scaled(row_sizes, column_sizes), row_sizes, column_sizes

    def part(self, rows: Ints, columns: Ints) -> "Matrix":
        new_row, new_column = np.full((2, self.size), -1)
        new_row[rows] = new_column[columns] = np.arange(len(rows))
        kept = (new_row[self.rows] >= 0) & (new_column[self.columns] >= 0)
        return Matrix(len(rows), new_row[self.rows[kept]], new_column[self.columns[kept]], self.values[kept])

    def solver(self, smallest_pivot: float = _SMALLEST_PIVOT) -> Solver | None:
        """b -> M^-1 b for a matrix scaled to entries near one; None if it is singular."""
        pivots, solve = self._dense_lu() if self.size <= _LARGEST_DENSE else self._sparse_lu()
        return solve if np.abs(pivots).min() > smallest_pivot else None

    def damped_solver(self, damping: float) -> Solver:
        """b -> argmin |M x - b|^2 + damping^2 |x|^2, from [[d I, M], [M', -d I]] [r; x] = [b; 0].

        Unlike the normal equations, this system does not square the condition number.
        """
        n, diagonal = self.size, np.arange(2 * self.size)
        augmented = Matrix(
            2 * n,
            np.concatenate([self.rows, self.columns + n, diagonal]),
            np.concatenate([self.columns + n, self.rows, diagonal]),
            np.concatenate([self.values, self.values, np.repeat([damping, -damping], n)]),
        )
        solve = augmented.solver(smallest_pivot=0) or np.zeros_like
        return lambda right_side: solve(np.concatenate([right_side, np.zeros(n)]))[n:]

    def null_vector(self) -> Floats | None:
        """A generic x with M x = 0 and largest entry 1, for a scaled matrix; None if there is none."""
        vector = np.cos(1.0 + np.arange(self.size) ** 2)
        project = self.damped_solver(_NULL_DAMPING)
        for _ in range(3):
            vector = vector - project(self @ vector)
        largest = np.abs(vector).max()
        return vector / largest if largest > 1e-4 else None

    def _dense_lu(self) -> tuple[Floats, Solver]:
        dense = np.bincount(self.columns * self.size + self.rows, self.values, self.size**2)
        factors, swaps, _ = lapack.dgetrf(dense.reshape(self.size, self.size).T, overwrite_a=True)
        return factors.diagonal(), lambda right_side: lapack.dgetrs(factors, swaps, right_side)[0]

    def _sparse_lu(self) -> tuple[Floats, Solver]:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        try:
            factors = splu(csc_array((self.values, (self.rows, self.columns)), shape=(self.size, self.size)))
        except RuntimeError:
            return np.zeros(1), np.zeros_like
        return factors.U.diagonal(), factors.solve


def leading(weights: Floats, share: float = 0.01) -> Ints:
    """The positions of the entries that are at least a share of the largest, largest first."""
    sizes = np.abs(weights)
    order = np.argsort(-sizes.round(12), kind="stable")
    return order[: np.count_nonzero(sizes >= share * sizes.max(initial=0))]
