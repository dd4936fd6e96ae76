"""The method of moments from start to finish: weights, searches in stages, and inference."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from periodyn.errors import DataError
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.estimation.moments.distance import Problem, Search, search, whitener
from periodyn.runtime.estimation.moments.inference import (
    ChiSquare,
    Replicas,
    Sensitivity,
    flat_directions,
    overidentification,
    sensitivity_at,
    split_directions,
    touches_rejected_points,
    with_companions,
)
from periodyn.runtime.estimation.optimise import Method
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.resampling import Bootstrap

Weights: TypeAlias = Literal["identity", "diagonal", "optimal", "optimal diagonal"] | Floats
"""Diagonal weights are inverse variances. Dynare's are instead the diagonal of the optimal matrix."""
Mapper: TypeAlias = Callable[[Callable[[Floats], Search], Sequence[Floats]], list[Search]]

REPLICAS = 999


@dataclass(frozen=True)
class Uncertainty:
    """The covariance of the targets: given, or estimated from the scores (T, q) of a sample."""

    labels: tuple[str, ...]
    given: Floats | None = None
    scores: Floats | None = None
    long_run: LongRun = field(default_factory=LongRun)
    seasons: int = 1
    inflation: float = 1.0
    """1 + 1/R when the model's moments are means over R simulated samples."""
    bootstrap: Bootstrap | None = None
    seed: int = 0

    def covariance(self, gaps: Floats | float = 0.0) -> Floats | None:
        """(q, q). With `gaps`, the scores are centred on the model's moments instead of the sample's."""
        if self.scores is None:
            return None if self.given is None else self.inflation * self.given
        return self.inflation * self.long_run.covariance(self.scores - gaps, self.seasons) / len(self.scores)

    def replicas(self, slopes: Floats, earlier_stages: Sequence[Weights]) -> Replicas | None:
        """The targets' errors in bootstrap samples, each with the covariance that its own last stage would use."""
        if self.bootstrap is None:
            return None
        values, covariances, truths = [], [], []
        for batch in self.bootstrap.draws(REPLICAS, np.random.default_rng(self.seed)):
            found = batch.influences(self.bootstrap.statistics)
            # Simulated moments share the bias of a short sample, and exact ones do not.
            truth = found.values.mean(axis=0) if self.inflation > 1 else self.bootstrap.population(batch)
            covariance = self.long_run.covariance(found.scores, self.seasons)
            for weights in earlier_stages:
                roots = np.array([weight_root(weights, own, self.labels) for own in covariance])
                left = _left_over(found.values - truth, roots, slopes)
                covariance = self.long_run.covariance(found.scores + left[:, None], self.seasons)
            values.append(found.values)
            covariances.append(covariance / found.scores.shape[1])
            truths.append(truth)
        return Replicas(np.concatenate(values) - np.mean(truths, axis=0), np.concatenate(covariances))


@dataclass(frozen=True)
class Estimate:
    problem: Problem
    searches: tuple[Search, ...]
    """Those of the first stage, one for each start."""
    best: Search
    gaps: Floats
    local: Sensitivity
    target_covariance: Floats | None
    covariance: Floats | None
    """(p, p), NaN for the parameters on a bound or not identified."""
    weak: Bools
    j_test: ChiSquare | None
    on_edge: bool
    """Whether points next to the estimate are rejected, though within the bounds."""
    replicas: Replicas | None = None


def estimate(
    problem: Problem,
    uncertainty: Uncertainty,
    stages: Sequence[Weights],
    starts: Sequence[Floats],
    *,
    method: Method = "quasi-newton",
    mapper: Mapper = lambda function, points: list(map(function, points)),
) -> Estimate:
    """Each stage after the first starts at the last estimate and, as in Dynare, centres its weights on it."""
    covariance = uncertainty.covariance()
    root = weight_root(stages[0], covariance, uncertainty.labels)
    searches = mapper(partial(search, problem, root, method=method), starts)
    best = min(searches, key=lambda found: found.distance)
    for weights in stages[1:]:
        covariance = uncertainty.covariance(problem.gaps(best.point))
        root = weight_root(weights, covariance, uncertainty.labels)
        best = search(problem, root, best.point, method)
    gaps, local = problem.gaps(best.point), sensitivity_at(problem, root, best.point)
    edge = touches_rejected_points(problem, best.point)
    if covariance is None:
        return Estimate(problem, tuple(searches), best, gaps, local, None, None, local.collinear, None, edge)
    errors = local.loadings @ covariance @ local.loadings.T
    weak = with_companions(local.collinear | flat_directions(problem, root, best.point, local, errors), errors)
    j_test = replicas = None
    with suppress(DataError):
        j_test = overidentification(gaps, local, whitener(covariance, uncertainty.labels))
        replicas = uncertainty.replicas(local.slopes, stages[:-1])
    if j_test and replicas:
        j_test = replace(j_test, draws=replicas.distances(local.slopes))
    return Estimate(problem, tuple(searches), best, gaps, local, covariance, errors, weak, j_test, edge, replicas)


def _left_over(errors: Floats, roots: Floats, slopes: Floats) -> Floats:
    """(B, q) the targets' errors less their fit by linear moments, under the weights R'R of each sample."""
    scale = np.linalg.norm(roots[0], axis=0)[:, None]
    reach = split_directions(scale * slopes)[0] / scale
    return np.asarray(errors - (reach @ np.linalg.pinv(roots @ reach) @ roots @ errors[..., None])[..., 0])


def weight_root(weights: Weights, covariance: Floats | None, labels: Sequence[str]) -> Floats:
    """R with R'R the matrix of weights."""
    if isinstance(weights, np.ndarray):
        return np.asarray(np.linalg.cholesky(checked_matrix(weights, len(labels), "matrix of weights")).T)
    if weights == "identity":
        return np.eye(len(labels))
    if covariance is None:
        raise DataError(
            f"{weights} weights need the targets' sampling errors",
            hint="give data, or a standard error with each target, or use identity weights",
        )
    root = whitener(np.diag(np.diagonal(covariance)) if weights == "diagonal" else covariance, labels)
    return np.diag(np.linalg.norm(root, axis=0)) if weights == "optimal diagonal" else root


def checked_matrix(matrix: Floats, size: int, what: str) -> Floats:
    if matrix.shape != (size, size):
        raise DataError(f"the {what} has the shape {matrix.shape}, but there are {size} targets")
    if np.isfinite(matrix).all() and (np.diagonal(matrix) > 0).all():
        scale = np.sqrt(np.diagonal(matrix))
        scaled = matrix / scale / scale[:, None]
        if np.allclose(scaled, scaled.T, atol=1e-6) and np.linalg.eigvalsh(scaled)[0] > 1e-14:
            return (matrix + matrix.T) / 2
    raise DataError(f"the {what} is not symmetric and positive definite")
