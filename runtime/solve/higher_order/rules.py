"""Decision rules of order 2 and 3, by season."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import factorial
from typing import NamedTuple

import numpy as np

from periodyn.errors import counted
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.higher_order.expansion import FirstOrder, cubic_term, risk_slope, second_order_terms
from periodyn.runtime.solve.higher_order.tensors import DerivativeTensor
from periodyn.runtime.solve.records import Linearisation, LinearSolution, SparseDerivatives


@dataclass(frozen=True)
class DecisionRules:
    """With z = ((y_{t-1} - ys_{s-1})[states], u_t), of size q = k + m, the rule of season s is

    y_t = ys_s + [G_s H_s] z + (ghs2 + ghzz z⊗z) / 2 + (3 ghzss z + ghzzz z⊗z⊗z) / 6.
    """

    linear: LinearSolution
    ghs2: Floats
    """(S, n)"""
    ghzz: Floats
    """(S, n, q, q)"""
    ghzss: Floats | None = None
    """(S, n, q), at order 3."""
    ghzzz: Floats | None = None
    """(S, n, q, q, q), at order 3."""

    @property
    def order(self) -> int:
        return 2 if self.ghzzz is None else 3


class Term(NamedTuple):
    """A product of states and shocks, by their positions among the k states and the m shocks."""

    states: tuple[int, ...]
    shocks: tuple[int, ...]
    row: Floats
    """(n,) its coefficient in each variable's rule."""


def solve_higher_order(
    linearisation: Linearisation,
    linear: LinearSolution,
    second: Sequence[SparseDerivatives],
    third: Sequence[SparseDerivatives] | None = None,
) -> DecisionRules:
    """The rules of order 2, or of order 3 if `third` is given, from each season's derivatives."""
    order = 2 if third is None else 3
    require_memory_for_order(linearisation, order)
    with np.errstate(all="ignore"):
        first = FirstOrder(linearisation, linear)
        f_vv = [DerivativeTensor(derivatives, first.n) for derivatives in second]
        ghzz, ghs2 = second_order_terms(first, f_vv)
        if third is None:
            return DecisionRules(linear, ghs2, ghzz)
        f_vvv = [DerivativeTensor(derivatives, first.n) for derivatives in third]
        ghzzz = cubic_term(first, f_vv, f_vvv, ghzz)
        return DecisionRules(linear, ghs2, ghzz, risk_slope(first, f_vv, f_vvv, ghzz, ghs2, ghzzz), ghzzz)


def require_memory_for_order(linearisation: Linearisation, order: int) -> None:
    """Refuse a solution whose highest term, with the work arrays that it needs, cannot fit."""
    n_seasons, n, m = linearisation.shock.shape
    k, f = len(linearisation.states), len(linearisation.forward)
    entries = (n_seasons + 3) * n * (k + m) ** order + (3 * n_seasons + 4) * f * k**order
    sizes = f"{counted(n, 'variable')}, {counted(k, 'state')}, {counted(m, 'shock')}"
    require_memory(
        8 * entries,
        f"a solution of order {order} ({sizes}, {counted(n_seasons, 'season')})",
        hint=f"use order={order - 1}, or fewer states and shocks",
    )


def coefficients(rules: DecisionRules, season: int) -> list[Term]:
    """One season's rule for y_t - ys_s as a polynomial, each product of states and shocks once.

    The first term, with no factors, is the correction for risk. The others follow by degree and, as Dynare
    prints them, with the products of states first, then those of shocks, then the mixed ones.
    """
    linear, k = rules.linear, len(rules.linear.states)
    slope = np.hstack([linear.transition[season], linear.impact[season]])
    if rules.ghzss is not None:
        slope = slope + rules.ghzss[season] / 2
    derivatives = [slope, rules.ghzz[season], *([] if rules.ghzzz is None else [rules.ghzzz[season]])]
    terms = [Term((), (), rules.ghs2[season] / 2)]
    for derivative in derivatives:
        factors, weights = monomials(slope.shape[1], derivative.ndim - 1)
        rows = taylor_coefficients(derivative, factors, weights)
        of_degree = [
            Term(tuple(i for i in product if i < k), tuple(i - k for i in product if i >= k), row)
            for product, row in zip(factors.T.tolist(), rows, strict=True)
        ]
        terms += sorted(of_degree, key=lambda term: (bool(term.shocks), bool(term.states), len(term.shocks)))
    return terms


def monomials(q: int, degree: int) -> tuple[Ints, Floats]:
    """The p distinct products of `degree` of q factors: positions (degree, p) and Taylor weights (p,)."""
    products = list(combinations_with_replacement(range(q), degree))
    factors = np.array(products, dtype=np.intp).reshape(len(products), degree).T
    # Up to degree 3, equal factors form a single run, whose length settles the weight.
    repeats = (factors[1:] == factors[:-1]).sum(axis=0)
    return factors, 1 / np.array([factorial(run) for run in range(1, degree + 1)])[repeats]


def taylor_coefficients(derivative: Floats, factors: Ints, weights: Floats) -> Floats:
    """(p, n) the coefficients of the monomials in derivative (z ⊗ ... ⊗ z) / degree!."""
    return np.ascontiguousarray((derivative[(slice(None), *factors)] * weights).T)
