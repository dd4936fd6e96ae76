"""Random cubic models with a planted first-order solution, on which the solvers run without the compiler."""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from periodyn.runtime.solve.higher_order.rules import coefficients, solve_higher_order
from periodyn.runtime.solve.records import Linearisation, LinearSolution, SparseDerivatives


@dataclass
class CubicModel:
    linearisation: Linearisation
    linear: LinearSolution
    second: list
    third: list

    def solve(self, order):
        return solve_higher_order(self.linearisation, self.linear, self.second, self.third if order == 3 else None)

    def residuals(self, season, before, now, after, shocks):
        first, v = self.linearisation, np.concatenate([before, now, after, shocks])
        total = first.lag[season] @ before[first.states] + first.current[season] @ now
        total += first.lead[season] @ after[first.forward] + first.shock[season] @ shocks
        for terms, factorial in ((self.second[season], 2), (self.third[season], 6)):
            orderings = np.array([len(set(permutations(columns))) for columns in terms.columns])
            np.add.at(total, terms.rows, terms.values * v[terms.columns].prod(axis=1) * orderings / factorial)
        return total


def cubic_model(seed, n_seasons=3, n=4, states=(0, 2), forward=(1, 2), m=2, volatility=1.0, unit_root=False):
    """With `unit_root`, variable 0 is a state that sums the others, and no other equation holds it."""
    rng = np.random.default_rng(seed)
    states, forward = np.array(states, dtype=np.intp), np.array(forward, dtype=np.intp)
    G = rng.uniform(-0.45, 0.45, (n_seasons, n, len(states)))
    H = rng.normal(size=(n_seasons, n, m))
    A = rng.uniform(-0.4, 0.4, (n_seasons, n, len(forward)))
    M = np.eye(n) + rng.uniform(-0.15, 0.15, (n_seasons, n, n))
    if unit_root:
        G[:, :, 0] = M[:, :, 0] = np.eye(n)[0]
    B = M.copy()
    B[:, :, states] -= A @ np.roll(G, -1, axis=0)[:, forward]
    factor = volatility * rng.normal(size=(n_seasons, m, m))
    roots = np.linalg.eigvals(reduce(np.matmul, G[::-1, states]))
    linear = LinearSolution(rng.normal(size=(n_seasons, n)), states, G, H, factor @ factor.mT, roots)
    arguments = [*states, *range(n, 2 * n), *(2 * n + forward), *range(3 * n, 3 * n + m)]
    arguments = [a for a in arguments if not (unit_root and a in (0, n))]
    second, third = ([_random_terms(rng, n, arguments, d) for _ in range(n_seasons)] for d in (2, 3))
    return CubicModel(Linearisation(states, forward, A, B, -M @ G, -M @ H), linear, second, third)


def _random_terms(rng, n, arguments, degree):
    entries = [
        (row, columns)
        for row, columns in product(range(n), combinations_with_replacement(arguments, degree))
        if rng.random() < 0.6 / degree
    ]
    rows, columns = zip(*entries, strict=True)
    return SparseDerivatives(np.array(rows), np.array(columns), rng.normal(size=len(rows)))


def polynomial(rules, season):
    """The rule of one season as a function, built from its printed coefficients alone."""
    terms = coefficients(rules, season)
    return lambda x, u: sum(t.row * x[list(t.states)].prod() * u[list(t.shocks)].prod() for t in terms)
