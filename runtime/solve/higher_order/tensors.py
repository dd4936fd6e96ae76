"""Products with Kronecker powers and with sparse derivatives, neither of which is ever formed."""

from itertools import permutations
from math import prod
from typing import NamedTuple

import numpy as np

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.records import SparseDerivatives


def multiply_rows(matrix: Floats, tensor: Floats) -> Floats:
    """M X, for M (a, b) and X (b, ...)."""
    trailing = tensor.shape[1:]
    return (matrix @ tensor.reshape(len(tensor), prod(trailing))).reshape(len(matrix), *trailing)


def substitute(tensor: Floats, matrix: Floats) -> Floats:
    """X (M ⊗ ... ⊗ M), for X (r, k, ..., k) and M (k, q). The result is (r, q, ..., q)."""
    k, q = matrix.shape
    rows, degree = len(tensor), tensor.ndim - 1
    for done in range(degree - 1):
        tensor = matrix.T @ tensor.reshape(rows * q**done, k, k ** (degree - 1 - done))
    if degree:
        tensor = tensor.reshape(rows * q ** (degree - 1), k) @ matrix
    return tensor.reshape(rows, *[q] * degree)


class _Equation(NamedTuple):
    row: int
    arguments: Ints
    """(a,) the arguments in which the equation has derivatives of this order."""
    positions: Ints
    """(p, d) positions in `arguments`, in every order."""
    values: Floats


class DerivativeTensor:
    """The symmetric tensor of the model's derivatives of order d in one season, held equation by equation."""

    def __init__(self, derivatives: SparseDerivatives, n_equations: int) -> None:
        self._n_equations = n_equations
        rows, columns, values = _in_every_order(derivatives)
        bounds = np.searchsorted(rows, np.arange(n_equations + 1))
        self._equations = []
        for row in np.flatnonzero(np.diff(bounds)):
            own = slice(bounds[row], bounds[row + 1])
            arguments = np.flatnonzero(np.bincount(columns[own, 0]))
            positions = np.searchsorted(arguments, columns[own])
            self._equations.append(_Equation(int(row), arguments, positions, values[own]))

    def apply(self, *factors: Floats) -> Floats:
        """f_{v...v} (V_1 ⊗ ... ⊗ V_d), for V_i of shape (3n + m, q_i). The result is (n, q_1, ..., q_d)."""
        *leading, last = factors
        result = np.zeros((self._n_equations, *(factor.shape[1] for factor in factors)))
        if result.size == 0:
            return result
        for row, arguments, positions, values in self._equations:
            partial = np.zeros((*[len(arguments)] * len(leading), last.shape[1]))
            np.add.at(partial, tuple(positions.T[:-1]), values[:, None] * last[arguments[positions[:, -1]]])
            for axis in reversed(range(len(leading))):
                partial = leading[axis][arguments].T @ partial.reshape(*partial.shape[: axis + 1], -1)
            result[row] = partial.reshape(result.shape[1:])
        return result


def _in_every_order(derivatives: SparseDerivatives) -> tuple[Ints, Ints, Floats]:
    """The nonzero entries of the whole symmetric tensor, sorted by equation."""
    nonzero = np.flatnonzero(derivatives.values)
    columns = derivatives.columns[nonzero]
    degree = columns.shape[1]
    entries, orderings = [], []
    for order in permutations(range(degree)):
        # Of the permutations that give the same tuple, keep the one that leaves equal arguments in order.
        distinct = np.ones(len(columns), dtype=bool)
        for place, first in enumerate(order):
            for second in order[place + 1 :]:
                if first > second:
                    distinct &= columns[:, first] != columns[:, second]
        entries.append(nonzero[distinct])
        orderings.append(columns[distinct][:, order])
    entry = np.concatenate(entries)
    by_row = np.argsort(derivatives.rows[entry], kind="stable")
    entry = entry[by_row]
    return derivatives.rows[entry], np.concatenate(orderings)[by_row], derivatives.values[entry]
