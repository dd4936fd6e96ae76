"""Histories and forecasts in levels, at one vector or averaged over draws from the posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import ndtr

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.likelihood.problem import Problem
from periodyn.runtime.estimation.likelihood.smoother import contributions, smooth


@dataclass(frozen=True)
class Paths:
    """Means given the data, over T periods, for v variables, m shocks and d observed variables."""

    baseline: Floats
    """(T, v) the year's average steady state, and the trends of observed variables."""
    cycle: Floats
    """(T, v) the season's steady state less the year's average."""
    deviations: Floats
    variances: Floats
    updated: Floats
    predicted: Floats
    """(T, v) deviations given the data up to t, and before t."""
    shocks: Floats
    errors: Floats
    contributions: Floats
    """(T, v, m) each shock's part in the deviations. The rest is that of the initial state."""

    @property
    def levels(self) -> Floats:
        return self.baseline + self.cycle + self.deviations


def paths_at(problem: Problem, variables: Ints, vector: Floats, ahead: int = 0) -> Paths:
    space, values = problem.space(vector, ahead), problem.sample.values
    sample = replace(problem.sample, values=np.vstack([values, np.full((ahead, values.shape[1]), np.nan)]))
    found, seasons = smooth(space, sample), sample.seasons(len(space.noise))
    steady = space.solution.steady
    cycle = (steady - steady.mean(axis=0))[seasons]
    baseline = steady[seasons] - cycle
    baseline[:, space.observed] = space.intercept - cycle[:, space.observed]
    by_variable = baseline, cycle, found.variables, found.variances, found.updated, found.predicted
    baseline, cycle, deviations, variances, updated, predicted = (x[:, variables] for x in by_variable)
    parts = contributions(space.solution, seasons, found.shocks)[:, variables]
    return Paths(baseline, cycle, deviations, variances, updated, predicted, found.shocks, found.errors, parts)


def average(groups: Sequence[Paths], sizes: Sequence[int]) -> Paths:
    """The moments of a mixture: variances also count how the levels differ between its parts."""

    def mean(arrays: list[Floats]) -> Floats:
        return np.asarray(np.average(arrays, axis=0, weights=sizes))

    result = Paths(*(mean([getattr(paths, field.name) for paths in groups]) for field in fields(Paths)))
    spread = mean([(paths.levels - result.levels) ** 2 for paths in groups])
    return replace(result, variances=result.variances + spread)


def average_paths(problem: Problem, variables: Ints, vectors: Floats) -> Paths:
    result = paths_at(problem, variables, vectors[0])
    for count, vector in enumerate(vectors[1:], 1):
        result = average([result, paths_at(problem, variables, vector)], [count, 1])
    return result


def forecast_at(problem: Problem, variables: Ints, back: int, ahead: int, vector: Floats) -> Floats:
    """(2, back + ahead, v) means and variances around the sample's end, whose state is itself uncertain."""
    paths = paths_at(problem, variables, vector, ahead)
    return np.array([paths.levels, paths.variances])[:, -(back + ahead) :].copy()


def mixture_quantile(means: Floats, variances: Floats, probability: float) -> Floats:
    """The quantile of an equal mixture of the normals along the first axis, by bisection."""
    deviations = np.maximum(np.sqrt(variances), 1e-150)
    low, high = (means - 9 * deviations).min(axis=0), (means + 9 * deviations).max(axis=0)
    for _ in range(52):
        middle = (low + high) / 2
        below = ndtr((middle - means) / deviations).mean(axis=0) < probability
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.asarray((low + high) / 2)
