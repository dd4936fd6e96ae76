"""Whether parameters are the same in separate samples (Andrews and Fair), and the model holds in each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.moments.distance import Problem, search
from periodyn.runtime.estimation.moments.inference import (
    ChiSquare,
    Replicas,
    Sensitivity,
    overidentification,
    sensitivity_at,
)


@dataclass(frozen=True)
class Subsample:
    problem: Problem
    root: Floats
    """Of the optimal weights, which the LM and LR tests need."""
    point: Floats
    """The estimate under those weights."""
    replicas: Replicas | None = None

    @cached_property
    def local(self) -> Sensitivity:
        return sensitivity_at(self.problem, self.root, self.point)

    @property
    def distance(self) -> float:
        return float(((self.root @ self.problem.gaps(self.point)) ** 2).sum())


@dataclass(frozen=True)
class Equality:
    """Three tests of one hypothesis. Wald's is None if a parameter that it tests has no standard error."""

    wald: ChiSquare | None
    lm: ChiSquare
    lr: ChiSquare


def equality_tests(samples: Sequence[Subsample], common: Ints) -> Equality:
    """Tests that the parameters `common` are equal in all the samples, while the others may differ."""
    freedom = len(common) * (len(samples) - 1)
    points = _restricted_estimates(samples, common)
    restricted = [Subsample(own.problem, own.root, point) for own, point in zip(samples, points, strict=True)]
    rise = sum(own.distance for own in restricted) - sum(own.distance for own in samples)
    if rise < -1e-6:
        raise SolveError(
            "the restricted estimates fit better than the separate ones, which are only local minima",
            hint="estimate the samples again with more starts",
            reason="local minimum",
        )
    score = sum(_removable_distance(own) for own in restricted)
    draws = _drawn_rises(samples, common)
    wald, lm, lr = (_wald(samples, common), score, max(rise, 0.0))
    return Equality(
        None if wald is None else ChiSquare(wald, freedom, draws),
        ChiSquare(lm, freedom, draws),
        ChiSquare(lr, freedom, draws),
    )


def hall_sen(samples: Sequence[Subsample]) -> ChiSquare | None:
    """The sum of the samples' J statistics: a rejection points to the model, not to its parameters."""
    made = [test for own in samples if (test := overidentification(own.problem.gaps(own.point), own.local, own.root))]
    if not made:
        return None
    joint = _joint_replicas(samples)
    draws = joint.distances(block_diag(*(own.local.slopes for own in samples))) if joint else None
    return ChiSquare(sum(test.statistic for test in made), sum(test.degrees_of_freedom for test in made), draws)


def _joint_replicas(samples: Sequence[Subsample]) -> Replicas | None:
    """Each sample's draws come in another order, so that a common seed does not tie them together."""
    parts = [own.replicas for own in samples if own.replicas]
    if len(parts) < len(samples):
        return None
    errors = np.hstack([np.roll(own.errors, shift, axis=0) for shift, own in enumerate(parts)])
    covariances, start = np.zeros((*errors.shape, errors.shape[1])), 0
    for shift, own in enumerate(parts):
        place = slice(start, start := start + own.errors.shape[1])
        covariances[:, place, place] = np.roll(own.covariances, shift, axis=0)
    return Replicas(errors, covariances)


def _drawn_rises(samples: Sequence[Subsample], common: Ints) -> Floats | None:
    """(B,) the three statistics in bootstrap samples; they coincide, as the moments are taken to be linear."""
    if (joint := _joint_replicas(samples)) is None:
        return None
    # A parameter on a bound is still restricted, so it keeps its slopes here.
    slopes = [own.problem.slopes(own.point) for own in samples]
    shared = np.vstack([own[:, common] for own in slopes])
    separate = block_diag(*(np.delete(own, common, axis=1) for own in slopes))
    return joint.distances(np.hstack([shared, separate])) - joint.distances(block_diag(*slopes))


def _wald(samples: Sequence[Subsample], common: Ints) -> float | None:
    loadings = [own.local.loadings[common] for own in samples]
    if np.isnan(np.hstack(loadings)).any():
        return None
    errors = block_diag(*(rows @ np.linalg.inv(own.root) for rows, own in zip(loadings, samples, strict=True)))
    contrast = np.kron(np.diff(np.eye(len(samples)), axis=0), np.eye(len(common)))
    change = contrast @ np.concatenate([own.point[common] for own in samples])
    spread = contrast @ errors
    return float(change @ np.linalg.solve(spread @ spread.T, change))


def _removable_distance(sample: Subsample) -> float:
    """The fall in the distance that one Gauss-Newton step promises: the sample's part of the LM statistic."""
    left = overidentification(sample.problem.gaps(sample.point), sample.local, sample.root)
    return max(sample.distance - (left.statistic if left else 0.0), 0.0)


def _restricted_estimates(samples: Sequence[Subsample], common: Ints) -> Floats:
    """(samples, p): the best of the searches that start from each sample's own values of `common`."""
    places = np.arange(len(samples) * len(samples[0].point)).reshape(len(samples), -1)
    places[:, common] = places[0, common]
    places = np.unique(places, return_inverse=True)[1].reshape(places.shape)
    lower, upper = np.full(places.max() + 1, -np.inf), np.full(places.max() + 1, np.inf)
    np.maximum.at(lower, places, np.array([own.problem.lower for own in samples]))
    np.minimum.at(upper, places, np.array([own.problem.upper for own in samples]))

    def gaps(point: Floats) -> Floats:
        return np.concatenate([own.problem.gaps(point[at]) for own, at in zip(samples, places, strict=True)])

    joint = Problem(gaps, np.zeros(sum(len(own.root) for own in samples)), lower, upper)
    root = block_diag(*(own.root for own in samples))
    start, searches = np.empty(len(lower)), []
    start[places] = [own.point for own in samples]
    for own in samples:
        start[places[0, common]] = own.point[common]
        for point in (start.copy(), _filled(start, places, own.point)):
            if np.isfinite(joint.gaps(point)).all():
                searches.append(search(joint, root, point))
                break
    if not searches:
        raise SolveError("neither sample's estimates give the other a solution within its bounds", reason="bad start")
    return min(searches, key=lambda found: found.distance).point[places]


def _filled(like: Floats, places: Ints, values: Floats) -> Floats:
    point = np.empty_like(like)
    point[places] = values
    return point
