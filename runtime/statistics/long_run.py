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


def newey_west(scores: Floats, lags: int) -> Floats:
    """Gamma_0 + sum_{j <= lags} (1 - j / (lags + 1)) (Gamma_j + Gamma_j'), with no demeaning."""
    total = scores.T @ scores
    for lag in range(1, min(lags, len(scores) - 1) + 1):
        cross = scores[lag:].T @ scores[:-lag]
        total += (1 - lag / (lags + 1)) * (cross + cross.T)
    return total / len(scores)


def varhac(scores: Floats, lags: int) -> Floats:
    """Den Haan and Levin's (I - sum A_j)^-1 Var(e) (I - sum A_j)^-T, from a VAR of the scores.

    Each equation takes the order up to `lags` that Schwarz's criterion prefers, and never one that would
    leave fewer than two observations to a coefficient.
    """
    periods, count = scores.shape
    lags = min(lags, periods // (2 * count + 1))
    scale = np.sqrt((scores**2).mean(axis=0))
    scaled = scores / np.where(scale > 0, scale, 1.0)
    residuals = scaled[lags:].copy()
    sums, best = np.zeros((count, count)), _schwarz(residuals, 0)
    for order in range(1, lags + 1):
        regressors = np.hstack([scaled[lags - lag : periods - lag] for lag in range(1, order + 1)])
        coefficients = np.linalg.lstsq(regressors, scaled[lags:], rcond=1e-10)[0]
        errors = scaled[lags:] - regressors @ coefficients
        criterion = _schwarz(errors, order * count)
        better = criterion < best
        best[better], residuals[:, better] = criterion[better], errors[:, better]
        sums[better] = coefficients.reshape(order, count, count).sum(axis=0).T[better]
    if np.linalg.cond(np.eye(count) - sums) > 1e10:
        raise DataError("the VAR behind VARHAC has a unit root", hint="detrend the series, or use Newey-West")
    whitened = np.linalg.solve(np.eye(count) - sums, residuals.T) * scale[:, None]
    return np.asarray(whitened @ whitened.T / len(residuals))


def _schwarz(errors: Floats, coefficients: int) -> Floats:
    size = len(errors)
    criterion: Floats = np.log((errors**2).mean(axis=0) + 1e-300) + coefficients * np.log(size) / size
    return criterion
