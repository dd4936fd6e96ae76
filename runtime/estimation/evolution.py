"""Hansen's covariance matrix adaptation (CMA-ES): a seeded search that only ranks values."""

import math
from collections.abc import Iterator

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.differences import Objective


def generations(function: Objective, centre: Floats, widths: Floats) -> Iterator[tuple[Floats, float]]:
    """The best point and value of each generation, until the population has shrunk to a point.

    A generation is drawn from N(centre, step^2 C). The centre moves to a weighted mean of its better half,
    C leans towards the directions that paid, and the step grows while successive moves agree.
    """
    n, random = len(centre), np.random.default_rng(0)
    size = 2 * (4 + int(3 * math.log(n)))
    weights = math.log((size + 1) / 2) - np.log(np.arange(1, size // 2 + 1))
    weights /= weights.sum()
    mass = 1 / float(weights @ weights)
    step_rate, path_rate = (mass + 2) / (n + mass + 5), (4 + mass / n) / (n + 4 + 2 * mass / n)
    path_share = 2 / ((n + 1.3) ** 2 + mass)
    rank_share = min(1 - path_share, 2 * (mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))
    damping = 1 + step_rate + 2 * max(0.0, math.sqrt((mass - 1) / (n + 1)) - 1)
    random_length = math.sqrt(2) * math.exp(math.lgamma((n + 1) / 2) - math.lgamma(n / 2))
    step, shape, step_path, path = 1.0, np.eye(n), np.zeros(n), np.zeros(n)
    while 1e-6 < step * math.sqrt(shape.diagonal().max()) < 1e9:
        variances, axes = np.linalg.eigh(shape)
        normals = random.standard_normal((size, n))
        moves = normals @ (axes * np.sqrt(variances.clip(0))) @ axes.T
        points = centre + step * widths * moves
        values = np.array([function(point) for point in points])
        best = np.argsort(values, kind="stable")[: len(weights)]
        yield points[best[0]], float(values[best[0]])
        if values[best[1]] == math.inf:
            step /= 2
            continue
        used = np.where(values[best] < math.inf, weights, 0.0)
        used /= used.sum()
        move = used @ moves[best]
        centre = centre + step * widths * move
        step_path += math.sqrt(step_rate * (2 - step_rate) * mass) * used @ normals[best] - step_rate * step_path
        path += math.sqrt(path_rate * (2 - path_rate) * mass) * move - path_rate * path
        shape *= 1 - path_share - rank_share
        shape += path_share * np.outer(path, path) + rank_share * (moves[best].T * used) @ moves[best]
        step *= math.exp(step_rate / damping * (math.hypot(*step_path) / random_length - 1))
