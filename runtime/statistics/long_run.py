"""Long-run covariances: the limit of T Var(mean of the scores), for scores (T, q) that are autocorrelated."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from periodyn.errors import DataError
from periodyn.runtime.arrays import Floats


@dataclass(frozen=True)
class LongRun:
    """An estimator. `lags` is Newey and West's last lag or VARHAC's largest; None follows the sample size."""

    method: Literal["newey-west", "varhac"] = "newey-west"
    lags: int | None = None

    def lags_for(self, periods: int, seasons: int) -> int:
        """By default at least a year, since one season's statistic has a score only once a year."""
        if self.lags is not None:
            return self.lags
        rule = periods ** (1 / 3) if self.method == "varhac" else 4 * (periods / 100) ** (2 / 9)
        return max(int(rule + 1e-9), seasons)

    def covariance(self, scores: Floats, seasons: int) -> Floats:
        estimator = varhac if self.method == "varhac" else newey_west
        return estimator(scores, self.lags_for(len(scores), seasons))

    def standard_errors(self, scores: Floats, seasons: int) -> Floats:
        """(q,) each from its own scores, so that it does not depend on what else is estimated."""
        variances = [self.covariance(own[:, None], seasons)[0, 0] for own in scores.T]
        return np.asarray(np.sqrt(np.maximum(variances, 0.0) / len(scores)))


def newey_west(scores: Floats, lags: int) -> Floats:
    """Gamma_0 + sum_{j <= lags} (1 - j / (lags + 1)) (Gamma_j + Gamma_j'), with no demeaning."""
    total = scores.T @ scores
    for lag in range(1, min(lags, len(scores) - 1) + 1):
        cross = scores[lag:].T @ scores[:-lag]
        total += (1 - lag / (lags + 1)) * (cross + cross.T)
    return total / len(scores)


def varhac(scores: Floats, lags: int) -> Floats:
    """Den Haan and Levin's (I - sum A_j)^-1 Var(e) (I - sum A_j)^-T, from a VAR of the scores.

    In each equation Schwarz's criterion chooses the order, up to `lags`, and whether the other scores' lags
    enter beside its own. No equation has fewer than two observations to a coefficient.
    """
    periods, count = scores.shape
    lags = min(lags, periods // 3)
    scale = np.sqrt((scores**2).mean(axis=0))
    scaled = scores / np.where(scale > 0, scale, 1.0)
    now, size = scaled[lags:], periods - lags
    past = np.hstack([scaled[lags - lag : periods - lag] for lag in range(lags + 1)])[:, count:]
    # The ridge only keeps scores that repeat each other from making the regressions singular.
    gram, cross = past.T @ past + 1e-10 * size * np.eye(lags * count), now.T @ past
    totals, equations = (now**2).sum(axis=0), np.arange(count)[:, None]
    own = [equations + count * np.arange(order) for order in range(1, lags + 1)]
    full = [np.arange(order * count) + 0 * equations for order in range(1, lags + 1) if count > 1]
    coefficients, best = np.zeros(cross.shape), totals
    for chosen in (columns for columns in own + full if columns.shape[1] <= size / 2):
        trial, normal = np.zeros(cross.shape), gram[chosen[:, :, None], chosen[:, None, :]]
        trial[equations, chosen] = np.linalg.solve(normal, cross[equations, chosen][..., None])[..., 0]
        # The exponential of Schwarz's criterion.
        criterion = (totals - (trial * cross).sum(axis=1)) * size ** (chosen.shape[1] / size)
        coefficients[criterion < best], best = trial[criterion < best], np.minimum(criterion, best)
    at_zero = np.eye(count) - coefficients.reshape(count, lags, count).sum(axis=1)
    if np.linalg.svd(at_zero, compute_uv=False)[-1] < 1e-8:
        raise DataError("the VAR behind VARHAC has a unit root", hint="detrend the series, or use Newey-West")
    whitened = np.linalg.solve(at_zero, (now - past @ coefficients.T).T) * scale[:, None]
    return np.asarray(whitened @ whitened.T / size)
