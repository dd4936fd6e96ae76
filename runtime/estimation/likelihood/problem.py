"""A model, its data and its estimated quantities: likelihood and posterior as functions of a vector."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from periodyn.errors import SolveError, counted
from periodyn.runtime.analysis.stationary import Year, split_year, state_covariances
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.estimation.likelihood.density import log_likelihood
from periodyn.runtime.estimation.likelihood.diffuse import diffuse_start
from periodyn.runtime.estimation.likelihood.state_space import Sample, StateSpace, initial_belief
from periodyn.runtime.estimation.quantities import Quantity, Specification, apply
from periodyn.runtime.model import Inputs
from periodyn.runtime.solve.records import LinearSolution

Solver: TypeAlias = Callable[[Inputs], tuple[LinearSolution, Floats]]
"""Gives the solution and the (d,) slopes of the observations' trends. It must not remember earlier calls."""

Initial: TypeAlias = Literal["stationary", "wide"]


@dataclass(frozen=True)
class Problem:
    solve: Solver
    given: Specification
    quantities: tuple[Quantity, ...]
    observed: Ints
    sample: Sample
    initial: Initial = "stationary"
    unit_roots: int | None = None
    """Points with another number are rejected: their likelihoods condition on different things."""
    means: Floats | None = None
    """(d,) the data's means, if they are to replace the model's."""
    trend_origin: int = 1
    """The trends' time in the first period."""

    def space(self, vector: Floats, ahead: int = 0) -> StateSpace:
        """The state space for the sample and `ahead` more periods."""
        chosen = apply(self.quantities, vector, self.given)
        solution, slopes = self.solve(chosen.inputs)
        periods = np.arange(len(self.sample.values) + ahead)
        seasons = (self.sample.first_season + periods) % len(solution.steady)
        intercept = solution.steady[:, self.observed][seasons]
        if slopes.any():
            intercept += np.outer(self.trend_origin + periods, slopes)
        if self.means is not None:
            intercept += self.means - intercept[: len(self.sample.values)].mean(axis=0)
        if self.initial == "wide":
            return StateSpace(solution, self.observed, chosen.noise, None, intercept)
        year, season, diffuse = self._year(solution), self.sample.first_season, None
        if year.unit_basis.size:
            diffuse = diffuse_start(solution, year, self.observed, chosen.noise, season, len(self.sample.values))
        start = initial_belief(state_covariances(solution, year)[season - 1], diffuse)
        return StateSpace(solution, self.observed, chosen.noise, start, intercept, diffuse)

    def log_likelihood(self, vector: Floats) -> float:
        with np.errstate(all="ignore"):
            value = log_likelihood(self.space(vector), self.sample)
        if not math.isfinite(value):
            hint = "check that the data are in the units of the model's variables"
            raise SolveError("the likelihood is not a finite number", hint=hint, reason="overflow")
        return value

    def log_prior(self, vector: Floats) -> float:
        pairs = zip(self.quantities, vector.tolist(), strict=True)
        return sum((quantity.prior.log_density(value) for quantity, value in pairs if quantity.prior), 0.0)

    def log_kernel(self, vector: Floats) -> float:
        """Log likelihood plus log prior, or -inf outside the bounds and wherever either does not exist."""
        if not all(q.lower <= value <= q.upper for q, value in zip(self.quantities, vector.tolist(), strict=True)):
            return -math.inf
        prior = self.log_prior(vector)
        try:
            return prior + self.log_likelihood(vector) if prior > -math.inf else prior
        except (SolveError, np.linalg.LinAlgError):
            return -math.inf

    def unanchored(self, vector: Floats) -> Bools:
        """(n,) the variables that load on a unit root which no observation sees."""
        space = self.space(vector)
        return space.diffuse.unanchored if space.diffuse else np.zeros(space.solution.steady.shape[1], dtype=np.bool_)

    def _year(self, solution: LinearSolution) -> Year:
        year = split_year(solution)
        if self.unit_roots not in (None, year.unit_basis.shape[1]):
            raise SolveError(
                f"the model has {counted(year.unit_basis.shape[1], 'unit root')} here, "
                f"but {self.unit_roots} at the starting values",
                reason="unit root",
            )
        return year
