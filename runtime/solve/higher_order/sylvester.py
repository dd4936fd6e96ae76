"""The cyclic Sylvester equation that every term above first order satisfies."""

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.higher_order.tensors import multiply_rows, substitute

_MOST_DOUBLINGS = 60
_NEGLIGIBLE = 1e-18
_REFINE_ABOVE = 1e-12
_REFUSE_ABOVE = 1e-7
_MOST_REFINEMENTS = 3


def solve_cyclic_sylvester(left: Floats, right: Floats, constant: Floats) -> Floats:
    """Solve X_s = D_s + P_s X_{s+1} (h_s ⊗ ... ⊗ h_s) for every season, with X_S = X_0.

    `left` holds P (S, f, f), `right` h (S, k, k), and `constant` D (S, f, k, ..., k), as does the result.
    Substituting around the year leaves one such equation for X_0, and a sweep back gives the other seasons.
    The sweep ends on X_0 again, so it also measures the error, which is refined away.
    """
    solution = np.zeros_like(constant)
    if not constant.any():
        return solution
    powers = _yearly_powers(left, right, constant.ndim - 2)
    first = np.zeros_like(constant[0])
    _sweep(left, right, constant, first, solution)
    for _ in range(1 + _MOST_REFINEMENTS):
        first += _sum_series(powers, solution[0] - first)
        _sweep(left, right, constant, first, solution)
        error, size = np.abs(solution[0] - first).max(), np.abs(solution).max()
        if error <= _REFINE_ABOVE * size:
            break
    if not error <= _REFUSE_ABOVE * size:
        raise SolveError(
            "the terms above first order cannot be computed accurately: their equations are ill-conditioned",
            hint="rescale variables of very different sizes, or use order=1",
            reason="ill-conditioned",
        )
    return solution


def _sweep(left: Floats, right: Floats, constant: Floats, following: Floats, solution: Floats) -> None:
    """Fill `solution` from the last season back to the first, given the X_0 of the following year."""
    for season in reversed(range(len(constant))):
        following = constant[season] + multiply_rows(left[season], substitute(following, right[season]))
        solution[season] = following


def _yearly_powers(left: Floats, right: Floats, degree: int) -> list[tuple[Floats, Floats]]:
    """(P^j, h^j) for j = 1, 2, 4, ... until they no longer matter; P and h are the products over a year."""
    P, h = left[0], right[0]
    for season in range(1, len(left)):
        P, h = P @ left[season], right[season] @ h
    if degree == 0:
        h = np.zeros((0, 0))
    powers: list[tuple[Floats, Floats]] = []
    for _ in range(_MOST_DOUBLINGS):
        if np.abs(P).sum() * np.abs(h).sum() ** degree < _NEGLIGIBLE:
            return powers
        powers.append((P, h))
        P, h = P @ P, h @ h
    raise SolveError(
        "the model has no solution above first order: a root counted as stable, raised to the order, "
        "reaches one counted as unstable",
        hint="remove the trend behind the roots near 1, lower qz_criterium, or use order=1",
        reason="no stable solution",
    )


def _sum_series(powers: list[tuple[Floats, Floats]], total: Floats) -> Floats:
    """The sum over j >= 0 of P^j D (h^j ⊗ ... ⊗ h^j), by doubling the number of terms (Smith's method)."""
    for P, h in powers:
        total += multiply_rows(P, substitute(total, h))
    return total
