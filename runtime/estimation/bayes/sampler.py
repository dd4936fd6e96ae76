"""One chain of adaptive random-walk Metropolis-Hastings.

A chain advances in segments, each with a random stream of its own. So its draws depend only on the seed and
the chain's number, however the work is cut up, and a saved state needs no generator.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.differences import Objective

SEGMENT = 25
_TRIES_TO_START = 200


@dataclass(frozen=True)
class Tuning:
    centre: Floats
    """(p,) usually the mode."""
    covariance: Floats
    """(p, p) a first guess of the posterior's."""
    scale: float
    """The first proposals are N(x, scale^2 covariance)."""
    spread: float
    """Chains start at draws from N(centre, spread^2 covariance)."""
    acceptance: float
    """The share of proposals that the scale is tuned to accept."""
    warmup: int
    """The proposal is fixed after this many draws, so the later ones are a Markov chain."""
    seed: int


class State(NamedTuple):
    point: Floats
    log_density: float
    log_scale: float
    mean: Floats
    covariance: Floats
    """What the chain has learnt of the posterior."""


def usual_scale(dimension: int) -> float:
    return 2.38 / math.sqrt(dimension)


def usual_acceptance(dimension: int) -> float:
    """The best rate for a Gaussian falls from 0.44 in one dimension to 0.234 in many."""
    return 0.234 + 0.206 / dimension


def first_state(log_density: Objective, tuning: Tuning, chain: int) -> State:
    random, root = _stream(tuning, chain, 0), np.linalg.cholesky(tuning.covariance)
    for attempt in range(_TRIES_TO_START):
        spread = tuning.spread * 0.95**attempt
        point = tuning.centre + spread * root @ random.standard_normal(len(root))
        if math.isfinite(value := log_density(point)):
            return State(point, value, math.log(tuning.scale), tuning.centre, tuning.covariance)
    raise SolveError(
        f"chain {chain + 1} found no point near the mode where the model has a likelihood",
        hint="the mode lies on the edge of what the model allows; tighten the priors",
        reason="bad start",
    )


def advance(log_density: Objective, tuning: Tuning, chain: int, state: State, segments: range) -> tuple[State, Floats]:
    """The state after the segments, and one row for each draw: its point, its log density, 1 if accepted."""
    rows = np.empty((len(segments), SEGMENT, len(state.point) + 2))
    for segment, draws in zip(segments, rows, strict=True):
        random = _stream(tuning, chain, segment + 1)
        root = math.exp(state.log_scale) * np.linalg.cholesky(state.covariance)
        jumps = random.standard_normal((SEGMENT, len(root))) @ root.T
        point, value = state.point, state.log_density
        for draw, jump, slack in zip(draws, jumps, random.standard_exponential(SEGMENT), strict=True):
            proposed = log_density(point + jump)
            if accepted := proposed > value - slack:
                point, value = point + jump, proposed
            draw[:-2], draw[-2:] = point, (value, accepted)
        state = state._replace(point=point, log_density=value)
        if (segment + 1) * SEGMENT <= tuning.warmup:
            state = _adapted(state, tuning, draws, segment)
    return state, rows.reshape(-1, rows.shape[2])


def _adapted(state: State, tuning: Tuning, draws: Floats, segment: int) -> State:
    """Robbins-Monro steps on the scale, and on the moments as in Haario, Saksman and Tamminen.

    Later draws weigh more, so the way to the bulk is forgotten. A random walk takes about p^2 draws to say
    anything about a covariance, so the first guess counts for a multiple of that.
    """
    log_scale = state.log_scale + 2 * (draws[:, -1].mean() - tuning.acceptance) / math.sqrt(segment + 1)
    weight = 2 * SEGMENT / ((segment + 2) * SEGMENT + 20 * len(state.point) ** 2)
    deviations = draws[:, :-2] - state.mean
    covariance = (1 - weight) * state.covariance + weight * deviations.T @ deviations / SEGMENT
    mean = state.mean + weight * deviations.mean(axis=0)
    return state._replace(log_scale=float(log_scale), mean=mean, covariance=covariance)


def _stream(tuning: Tuning, chain: int, index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(tuning.seed, spawn_key=(chain, index)))
