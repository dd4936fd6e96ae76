"""The exact statistics of a first-order solution.

Functions of the variables are linearised around the periodic steady state, except that a mean keeps its
products: E[x y] includes Cov(x, y), and higher products follow from Isserlis' theorem for normal shocks.
A pooled moment is that of a period whose season is drawn at random.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import TypeAlias

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.analysis.stationary import split_year
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.solve.records import LinearSolution
from periodyn.runtime.statistics.expansion import Expansion, needs_simulation
from periodyn.runtime.statistics.filters import MovingAverage
from periodyn.runtime.statistics.formulas import (
    OPERATIONS,
    Constant,
    Filtered,
    Moment,
    Node,
    Operation,
    Statistic,
    descendants,
    divisor_check,
    domain_fault,
    is_random,
)
from periodyn.runtime.statistics.lagged import lagged_covariances
from periodyn.runtime.statistics.spectral import Spectrum
from periodyn.runtime.statistics.transfer import rounding_of, transfer_of

Monomial: TypeAlias = tuple[Node, ...]
_HIGHEST_DEGREE = 8
_MOST_TERMS = 2000


@dataclass(frozen=True)
class Law:
    """The means and covariances of w series in each season."""

    positions: dict[Node, int]
    means: Floats
    """(S, w)"""
    covariances: Floats
    """(S, w, w)"""
    rounding: Floats
    """(w,)"""
    wandering: Bools
    """(w,) which have a unit root, and so no moments."""

    def value(self, node: Node) -> float:
        if isinstance(node, Constant):
            return node.values[0]
        if isinstance(node, Moment):
            return self._moment(node)
        assert isinstance(node, Operation)
        if check := divisor_check(node):
            self._moment(check)
        operands = [self.value(operand) for operand in node.operands]
        result = float(OPERATIONS[node.function].value(*np.array(operands)))
        if not np.isfinite(result):
            raise SolveError(domain_fault(node.function, operands), reason="undefined statistic")
        return result

    def _moment(self, node: Moment) -> float:
        if any(self.wandering[self.positions[series]] for series in series_of(node)):
            raise SolveError(
                "one of its series has a unit root",
                hint="make it stationary with diff, growth or hp, or give a number of periods to simulate",
                reason="unit root",
            )
        seasons = slice(None) if node.season is None else slice(node.season, node.season + 1)
        if node.kind == "mean":
            products = ([self.positions[factor] for factor in term] for term in monomials(node.operands[0]))
            return float(sum(self._product_mean(factors)[seasons].mean() for factors in products))
        pair = [self.positions[operand] for operand in node.operands]
        means, within = self.means[seasons, pair], self.covariances[seasons, np.array(pair)[:, None], pair]
        gaps = means - means.sum(axis=0) / len(means)
        covariance = (within.sum(axis=0) + gaps.T @ gaps) / len(means)
        if node.kind == "covariance":
            return float(covariance[0, 1])
        deviations = np.sqrt(np.diagonal(covariance))
        if (deviations <= self.rounding[pair] + 1e-14 * np.abs(means).max(axis=0)).any():
            raise SolveError("one of its series is constant", reason="undefined statistic")
        return float(np.clip(covariance[0, 1] / deviations.prod(), -1, 1))

    def _product_mean(self, factors: list[int]) -> Floats:
        if not factors:
            return np.ones(len(self.means))
        first, *rest = factors
        total = self.means[:, first] * self._product_mean(rest)
        for place, other in enumerate(rest):
            if self.covariances[:, first, other].any():
                total += self.covariances[:, first, other] * self._product_mean(rest[:place] + rest[place + 1 :])
        return total


def population_statistics(solution: LinearSolution, variables: Ints, statistics: Sequence[Statistic]) -> Floats:
    """(q,) the statistics, in which column j is the solution's variable `variables[j]`."""
    impacts = solution.impact * np.sqrt(np.diagonal(solution.covariance, axis1=1, axis2=2))[:, None]
    expansion = Expansion(solution.steady[:, variables], rounding_of(solution, impacts)[variables])
    series = expand_series(expansion, statistics)
    filters = [node.filter for node in expansion.terms if isinstance(node, Filtered)]
    rounding, year = np.array([expansion.term(node).rounding for node in series]), split_year(solution)
    if year.unit_basis.size or not all(isinstance(own, MovingAverage) for own in filters):
        reach = max(term.reach for term in expansion.terms.values())
        spectrum = Spectrum(transfer_of(solution, variables), partial(expansion.amplitudes, series), filters, reach)
        covariances, wandering = spectrum.autocovariances(0)[0], spectrum.wandering(rounding)
    else:
        covariances = lagged_covariances(solution, year, variables, expansion.weights(series))
        wandering = np.zeros(len(series), dtype=np.bool_)
    positions = {node: position for position, node in enumerate(series)}
    means = np.column_stack([expansion.term(node).level for node in series])
    return values_under(Law(positions, means, covariances, rounding, wandering), statistics)


def expand_series(expansion: Expansion, statistics: Sequence[Statistic]) -> list[Node]:
    """The series whose means and covariances the statistics need, each once."""
    series: dict[Node, object] = {}
    for statistic in statistics:
        with statistic.computing():
            series |= {node: expansion.term(node) for node in series_of(statistic.formula)}
    return list(series)


def values_under(law: Law, statistics: Sequence[Statistic]) -> Floats:
    values = np.full(len(statistics), np.nan)
    for position, statistic in enumerate(statistics):
        with statistic.attempting():
            values[position] = law.value(statistic.formula)
    return values


def series_of(formula: Node) -> list[Node]:
    found: list[Node] = []
    for node in descendants(formula):
        if isinstance(node, Moment) and node.kind == "mean":
            found += [factor for term in monomials(node.operands[0]) for factor in term]
        elif isinstance(node, Moment):
            found += node.operands
    return found


def monomials(node: Node) -> list[Monomial]:
    """A series as a sum of products."""
    match node:
        case Operation("+", operands):
            return [term for operand in operands for term in monomials(operand)]
        case Operation("*", (left, right)):
            return _multiply(monomials(left), monomials(right))
        case Operation("/", (left, right)) if not is_random(right):
            return _multiply(monomials(left), [(Operation("/", (Constant((1.0,)), right)),)])
        case Operation("^", (base, Constant((power,)))) if power in range(1, _HIGHEST_DEGREE + 1):
            return reduce(_multiply, [monomials(base)] * int(power))
    return [(node,)]


def _multiply(left: list[Monomial], right: list[Monomial]) -> list[Monomial]:
    terms = [first + second for first in left for second in right]
    if len(terms) > _MOST_TERMS or any(sum(map(is_random, term)) > _HIGHEST_DEGREE for term in terms):
        raise needs_simulation("it multiplies too many series")
    return terms
