"""Exact statistics of a pruned second-order solution, which is linear in a larger state.

With z = (x_{t-1}, u_t) the first-order part of the states and the shocks, the products x_i x_j join the
states. The products that hold a shock join the shocks: less their means, they are white noise.
"""

from collections.abc import Sequence

import numpy as np

from periodyn.runtime.analysis.nonlinear.means import second_order_means
from periodyn.runtime.analysis.stationary import split_year, state_covariances
from periodyn.runtime.analysis.units import in_units
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.higher_order.rules import DecisionRules
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics.expansion import needs_simulation
from periodyn.runtime.statistics.formulas import Moment, Node, Operation, Statistic, descendants, is_random
from periodyn.runtime.statistics.population import monomials, population_statistics, series_of

_MOST_PRODUCTS = 1500


def second_order_statistics(rules: DecisionRules, variables: Ints, statistics: Sequence[Statistic]) -> Floats:
    """(q,) first and second moments of linear combinations and filters of the variables."""
    for statistic in statistics:
        with statistic.computing():
            if rules.order > 2:
                raise needs_simulation(f"there are no exact statistics at order {rules.order}")
            if not _is_at_most_quadratic(statistic.formula):
                raise needs_simulation("at order 2 only first and second moments of linear series are exact")
    return population_statistics(_enlarged(rules), variables, statistics)


def _is_at_most_quadratic(formula: Node) -> bool:
    means = [node for node in descendants(formula) if isinstance(node, Moment) and node.kind == "mean"]
    degrees = [sum(map(is_random, term)) for mean in means for term in monomials(mean.operands[0])]
    parts = [part for series in series_of(formula) for part in descendants(series)]
    return max(degrees, default=0) <= 2 and all(_is_linear(part) for part in parts if isinstance(part, Operation))


def _is_linear(node: Operation) -> bool:
    random = [is_random(operand) for operand in node.operands]
    allowed = {"+": True, "*": not all(random), "/": not random[-1]}
    return allowed.get(node.function, not any(random))


def _enlarged(rules: DecisionRules) -> LinearSolution:
    linear, year = rules.linear, split_year(rules.linear)
    seasons, n, m = linear.impact.shape
    k = len(linear.states)
    i, j = np.triu_indices(k + m)
    if year.unit_basis.size or len(i) > _MOST_PRODUCTS:
        raise needs_simulation("exact statistics at order 2 need a small model without unit roots")
    of_states = j < k
    h = np.concatenate([linear.transition, linear.impact], axis=2)[:, linear.states]
    left, right = h[:, i[of_states]], h[:, j[of_states]]
    squares = left[:, :, i] * right[:, :, j] + left[:, :, j] * right[:, :, i]
    on_products = np.concatenate([rules.ghzz[:, :, i, j], squares], axis=1) * np.where(i == j, 0.5, 1.0)
    added = ((0, 0), (0, int(of_states.sum())), (0, 0))

    variance = np.zeros((seasons, k + m, k + m))
    variance[:, :k, :k] = np.roll(state_covariances(linear, year), 1, axis=0)
    variance[:, k:, k:] = linear.covariance
    a, b = i[~of_states, None], j[~of_states, None]
    covariance = np.zeros((seasons, m + len(a), m + len(a)))
    covariance[:, :m, :m] = linear.covariance
    covariance[:, m:, m:] = variance[:, a, a.T] * variance[:, b, b.T] + variance[:, a, b.T] * variance[:, b, a.T]
    enlarged = LinearSolution(
        steady=np.pad(second_order_means(rules), added[:2]),
        states=np.concatenate([linear.states, n + np.arange(of_states.sum())]),
        transition=np.concatenate([np.pad(linear.transition, added), on_products[:, :, of_states]], axis=2),
        impact=np.concatenate([np.pad(linear.impact, added), on_products[:, :, ~of_states]], axis=2),
        covariance=covariance,
        roots=np.concatenate([linear.roots[:k], linear.roots[i[of_states]] * linear.roots[j[of_states]]]),
    )
    # The square of output in millions would make every other movement look like rounding error.
    levels = np.maximum(np.abs(linear.steady[:, linear.states]).max(axis=0), 1.0)
    return in_units(enlarged, np.concatenate([np.ones(n), levels[i[of_states]] * levels[j[of_states]]]))
