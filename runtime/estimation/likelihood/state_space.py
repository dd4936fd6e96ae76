"""A first-order solution and its data in the form that the filter reads.

With d observed variables o_t and k states x_t, both in deviations from the periodic steady state,

    w_t = [o_t; x_t] = A_s x_{t-1} + B_s u_t + [v_t; 0],

where s is the season of period t and v_t the measurement errors. The filter carries only the k states.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.records import LinearSolution

WIDE_VARIANCE = 10.0
"""Harvey and Phillips' stand-in for ignorance, which is Dynare's lik_init=2."""
VISIBLE = 1e-7
"""A loading on the unit roots below this, relative to the largest, is rounding error."""


@dataclass(frozen=True)
class Sample:
    values: Floats
    """(T, d), NaN where missing."""
    first_season: int
    names: tuple[str, ...]
    labels: tuple[str, ...]
    """(T,) the periods as the user knows them."""
    presample: int = 0
    """This many periods are filtered but add nothing to the likelihood."""

    def seasons(self, count: int) -> Ints:
        return (self.first_season + np.arange(len(self.values))) % count


class Belief(NamedTuple):
    """N(mean, covariance + κ diffuse diffuse'), as κ grows without limit."""

    mean: Floats
    covariance: Floats
    diffuse: Floats


@dataclass(frozen=True)
class StateSpace:
    solution: LinearSolution
    observed: Ints
    """(d,) positions among the variables."""
    noise: Floats
    """(S, d, d) Var v_t."""
    start: Belief | None
    """About x_0. None gives w_1 itself the wide variance."""
    intercept: Floats
    """(T, d) what the data would be without any shock: the steady state and trends."""

    @cached_property
    def rows(self) -> Ints:
        """(d + k,) the variables that make up w."""
        return np.concatenate([self.observed, self.solution.states])

    @cached_property
    def loading(self) -> Floats:
        """(S, d + k, k) A_s."""
        return self.solution.transition[:, self.rows]

    @cached_property
    def disturbance(self) -> Floats:
        """(S, d + k, d + k) Var(w_t | x_{t-1})."""
        impact, d = self.solution.impact[:, self.rows], len(self.observed)
        result: Floats = impact @ self.solution.covariance @ impact.mT
        result[:, :d, :d] += self.noise
        return result

    def predict(self, states: Belief | None, season: int) -> Belief:
        """The belief about w_t that follows from one about x_{t-1}."""
        if states is None:
            covariance, d = WIDE_VARIANCE * np.equal.outer(self.rows, self.rows), len(self.observed)
            covariance[:d, :d] += self.noise[season]
            return Belief(np.zeros(len(self.rows)), covariance, np.zeros((len(self.rows), 0)))
        A = self.loading[season]
        return Belief(A @ states.mean, A @ states.covariance @ A.T + self.disturbance[season], A @ states.diffuse)

    def least_variances(self, first_season: int) -> Floats:
        """(d,) the prediction variances that cannot be told from zero."""
        first = self.predict(self.start, first_season).covariance.diagonal()
        sizes = np.maximum(first, self.disturbance.diagonal(axis1=1, axis2=2).max(axis=0))[: len(self.observed)]
        least: Floats = 1e-13 * np.maximum(sizes, 1e-13 * sizes.max())
        return least


def initial_belief(
    solution: LinearSolution, observed: Ints, season: int, covariance: Floats, unit_roots: Floats
) -> Belief:
    """x_0 before a first period of `season`: stationary, but diffuse along the (k, r) unit roots.

    A diffuse likelihood depends on the scale of those directions: as in Dynare, they must be orthonormal.
    Combinations that no observation would ever see are dropped, so that the diffuse periods come to an end.
    """
    mean = np.zeros(len(solution.states))
    if not unit_roots.size:
        return Belief(mean, covariance, unit_roots)
    count, carried, seen = len(solution.steady), unit_roots, []
    for period in range(unit_roots.shape[1] * count):
        variables = solution.transition[(season + period) % count] @ carried
        seen.append(variables[observed])
        carried = variables[solution.states]
    _, strengths, axes = np.linalg.svd(np.vstack(seen), full_matrices=False)
    return Belief(mean, covariance, unit_roots @ axes[strengths > VISIBLE].T)
