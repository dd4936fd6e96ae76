"""A pruned solution as a linear one in a larger state, which gives its exact second moments.

The states are split into parts x1, x2, x3 of rising order, as in `simulation.py`, and the shocks are written
in independent standard normals ε. The rules are then polynomials whose monomials have a weight of at most the
order, where x1 and ε weigh 1, x2 weighs 2 and x3 weighs 3. Each monomial splits as

    s(x) p(ε) = s(x) E p + s(x) (p - E p).

The s(x) are the larger state. The last terms are white noise with covariance E[s s'] Cov(p, p'), and E[s s']
comes from the same system one order lower.
"""

from itertools import combinations_with_replacement
from math import comb

import numpy as np

from periodyn.runtime.analysis.shocks import orthogonal_impulses
from periodyn.runtime.analysis.stationary import split_year, state_covariances
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.higher_order.rules import DecisionRules, monomials
from periodyn.runtime.solve.records import LinearSolution

MOST_MONOMIALS = 3000
_NORMAL_MOMENTS = np.array([1.0, 0, 1, 0, 3, 0, 15])


def monomial_count(rules: DecisionRules) -> int:
    k = len(rules.linear.states)
    q = k + _loadings(rules.linear).shape[-1]
    return comb(q + rules.order, rules.order) + (k if rules.order == 2 else k * (q + 2))


def pruned_state_space(rules: DecisionRules) -> LinearSolution:
    """For rules without unit roots. The first n variables are the model's, and `steady` holds the means."""
    seasons, n, _ = rules.linear.impact.shape
    count = monomial_count(rules)
    require_memory(48 * seasons * count * (count + n), "the pruned state space", "ask for simulated moments")
    system = _system(rules, 1, np.ones((seasons, 1, 1)))
    for order in range(2, rules.order + 1):
        system = _system(rules, order, _entering_products(system))
    return system


def _loadings(linear: LinearSolution) -> Floats:
    """(S, m, e): the shocks in terms of ε, leaving out what never moves."""
    factor = orthogonal_impulses(linear.covariance)
    return factor[..., factor.any(axis=(0, 1))]


class _Monomials:
    """Sorted tuples of factors, by rising weight. The factors are numbered x1, ε, x2, x3."""

    def __init__(self, k: int, e: int, order: int) -> None:
        q = k + e
        self.k, self.q = k, q
        by_weight = [list(combinations_with_replacement(range(q), weight)) for weight in range(4)]
        by_weight[2] += [(q + i,) for i in range(k)]
        by_weight[3] += [(j, q + i) for j in range(q) for i in range(k)] + [(q + k + i,) for i in range(k)]
        self.all = [monomial for group in by_weight[: order + 1] for monomial in group]
        self.lighter = self.all[: -len(by_weight[order]) or None]
        self.states = [monomial for monomial in self.all if monomial == self.of_states(monomial)]
        self._positions = {monomial: position for position, monomial in enumerate(self.all)}

    def of_states(self, monomial: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(factor for factor in monomial if not self.k <= factor < self.q)

    def positions(self, products: list[tuple[int, ...]]) -> Ints:
        return np.array([self._positions[tuple(sorted(product))] for product in products], dtype=np.intp)


def _in_normals(term: Floats, loadings: Floats, k: int) -> Floats:
    """A derivative (S, n, k + m, ...) in the shocks, as one (S, n, k + e, ...) in ε."""
    for _ in range(term.ndim - 2):
        by_normal = np.einsum("s...m,sme->s...e", term[..., k:], loadings, optimize=True)
        term = np.moveaxis(np.concatenate([term[..., :k], by_normal], axis=-1), -1, 2)
    return term


def _parts(rules: DecisionRules, basis: _Monomials, order: int) -> Floats:
    """(order, S, n, monomials): the polynomials y1, y2 and y3."""
    linear, k, q, loadings = rules.linear, basis.k, basis.q, _loadings(rules.linear)
    parts = np.zeros((order, *linear.steady.shape, len(basis.all)))
    slope = np.concatenate([linear.transition, linear.impact], axis=2)
    terms = [_in_normals(np.asarray(term), loadings, k) for term in (slope, rules.ghzz, rules.ghzzz)[:order]]
    for degree, (part, term) in enumerate(zip(parts, terms, strict=True), 1):
        factors, weights = monomials(q, degree)
        part[..., basis.positions(factors.T.tolist())] = term[(..., *factors)] * weights
        if degree > 1:
            part[..., basis.positions([(q + (degree - 2) * k + i,) for i in range(k)])] = linear.transition
    if order > 1:
        parts[1, ..., 0] = rules.ghs2 / 2
    if order > 2 and rules.ghzss is not None:
        mixed = basis.positions([(j, q + i) for j in range(q) for i in range(k)])
        parts[2][..., mixed] = terms[1][..., :k].reshape(*linear.steady.shape, q * k)
        parts[2, ..., 1 : q + 1] = _in_normals(rules.ghzss, loadings, k) / 2
    return parts


def _next_states(parts: Floats, basis: _Monomials) -> Floats:
    """(S, state monomials, monomials), from the states' own parts (order, S, k, monomials)."""
    k, q, rows = basis.k, basis.q, {monomial: row for row, monomial in enumerate(basis.states)}
    result = np.zeros((parts.shape[1], len(rows), len(basis.all)))
    for first, part in zip((0, q, q + k), parts, strict=False):
        result[:, [rows[first + i,] for i in range(k)]] = part
    for length in range(2, len(parts) + 1):
        products = [monomial for monomial in rows if len(monomial) == length]
        left = result[:, [rows[product[:1]] for product in products], 1 : q + 1]
        right = result[:, [rows[product[1:]] for product in products], : len(basis.lighter)]
        own = np.array([rows[product] for product in products], dtype=np.intp)[:, None]
        for factor in range(q):
            places = basis.positions([(factor, *monomial) for monomial in basis.lighter])
            result[:, own, places] += left[..., factor, None] * right
    return result


def _system(rules: DecisionRules, order: int, products: Floats) -> LinearSolution:
    """The system of one order, given E[s s'] (S, ., .) of the lighter monomials that enter each season."""
    linear, (n, k) = rules.linear, rules.linear.transition.shape[1:]
    basis = _Monomials(k, _loadings(linear).shape[-1], order)
    parts = _parts(rules, basis, order)
    following = _next_states(parts[:, :, linear.states], basis)[:, 1:]
    polynomials = np.concatenate([parts.sum(axis=0), following], axis=1)

    rows = {monomial: row for row, monomial in enumerate(basis.states)}
    state_of = np.array([rows[basis.of_states(monomial)] for monomial in basis.all])
    powers = np.array([[each.count(j) for j in range(k, basis.q)] for each in basis.all], dtype=np.intp)
    expected, is_noise = _NORMAL_MOMENTS[powers].prod(axis=1), powers.any(axis=1)
    on_states = polynomials @ (np.eye(len(rows))[state_of] * expected[:, None])
    together = np.ones((is_noise.sum(),) * 2)
    for power in powers[is_noise].T:
        together *= _NORMAL_MOMENTS[power[:, None] + power]
    noise = together - np.outer(expected[is_noise], expected[is_noise])

    roots = np.concatenate([linear.roots[:k], np.zeros(basis.q - k), *[linear.roots[:k]] * 2])
    return LinearSolution(
        steady=np.pad(linear.steady, ((0, 0), (0, len(rows) - 1))) + _means(on_states, n),
        states=n + np.arange(len(rows) - 1),
        transition=on_states[..., 1:],
        impact=polynomials[..., is_noise],
        covariance=products[:, state_of[is_noise, None], state_of[is_noise]] * noise,
        roots=np.array([roots[list(monomial)].prod() for monomial in basis.states[1:]], dtype=complex),
    )


def _means(on_states: Floats, n: int) -> Floats:
    """The cycle of μ_s = on_states_s (1, μ_{s-1}[n:])."""
    constant = np.eye(1, on_states.shape[-1])
    year = np.eye(on_states.shape[-1])
    for step in on_states[:, n:]:
        year = np.concatenate([constant, step @ year])
    state = np.linalg.solve(np.eye(len(year) - 1) - year[1:, 1:], year[1:, 0])
    means = np.empty(on_states.shape[:2])
    for season, step in enumerate(on_states):
        means[season] = step[:, 0] + step[:, 1:] @ state
        state = means[season, n:]
    return means


def _entering_products(system: LinearSolution) -> Floats:
    """E[s s'] of the state that enters each season, with the constant first."""
    means = np.pad(system.steady[:, system.states], ((0, 0), (1, 0)), constant_values=1)
    covariances = np.pad(state_covariances(system, split_year(system)), ((0, 0), (1, 0), (1, 0)))
    return np.roll(covariances + means[:, :, None] * means[:, None, :], 1, axis=0)
