"""A first-order solution and its data in the form that the filter reads.

With d observed variables o_t and k states x_t, both in deviations from the periodic steady state,

    w_t = [o_t; x_t] = A_s x_{t-1} + B_s u_t + [v_t; 0],

where s is the season of period t and v_t the measurement errors. The filter carries only the k states.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.estimation.likelihood.diffuse import Diffuse, Levels
from periodyn.runtime.solve.records import LinearSolution

WIDE_VARIANCE = 10.0
"""Harvey and Phillips' stand-in for ignorance, which is Dynare's lik_init=2."""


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
    """A normal distribution, given the levels δ of r unit roots."""

    mean: Floats
    """(size, 1 + r) its constant, and its loadings on δ."""
    covariance: Floats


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
    diffuse: Diffuse | None = None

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
            return Belief(np.zeros((len(self.rows), 1)), covariance)
        A = self.loading[season]
        return Belief(A @ states.mean, A @ states.covariance @ A.T + self.disturbance[season])

    def deviations(self, sample: Sample) -> Floats:
        """(T, d, 1 + r) the data less the intercept, in the form of a belief's mean."""
        result = np.zeros((*sample.values.shape, 1 if self.start is None else self.start.mean.shape[1]))
        result[..., 0] = sample.values - self.intercept
        return result

    def levels(self, errors: Floats, present: Bools) -> Levels:
        """δ, from the whitened errors (count, 1 + r) of the observations `present` (t, d) in the first periods."""
        if self.diffuse is None:
            return Levels(np.ones(1), np.zeros((0, 0)), float(errors[:, 0] @ errors[:, 0]), 0.0)
        return self.diffuse.levels(errors, self.diffuse.fixed_by(present))

    def least_variances(self, first_season: int) -> Floats:
        """(d,) the prediction variances that cannot be told from zero."""
        first = self.predict(self.start, first_season).covariance.diagonal()
        own = np.maximum(first, self.disturbance.diagonal(axis1=1, axis2=2).max(axis=0))[: len(self.observed)]
        squares = self.solution.relative_sizes[self.observed] ** 2
        least: Floats = 1e-13 * np.maximum(own, 1e-13 * np.minimum(own.max(), squares * (own / squares).max()))
        return least


def initial_belief(covariance: Floats, diffuse: Diffuse | None) -> Belief:
    """x_0, from the covariance of its stationary part.

    A finite variance along the diffuse directions changes no result. It keeps a level that is observed without
    error from looking like a stochastic singularity.
    """
    directions = diffuse.directions if diffuse else np.zeros((len(covariance), 0))
    return Belief(np.column_stack([np.zeros(len(covariance)), directions]), covariance + directions @ directions.T)
