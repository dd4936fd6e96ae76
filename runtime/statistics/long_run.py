"""Long-run covariances: the limit of T Var(mean of the scores), for autocorrelated scores (..., T, q)."""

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
        return estimator(scores, self.lags_for(scores.shape[-2], seasons))

    def standard_errors(self, scores: Floats, seasons: int) -> Floats:
        """(q,) each from its own scores, so that it does not depend on what else is estimated."""
        variances = [self.covariance(own[:, None], seasons)[0, 0] for own in scores.T]
        return np.asarray(np.sqrt(np.maximum(variances, 0.0) / len(scores)))


def newey_west(scores: Floats, lags: int) -> Floats:
    """Gamma_0 + sum_{j <= lags} (1 - j / (lags + 1)) (Gamma_j + Gamma_j'), with no demeaning.

    That is the sum of squares of the scores' moving sums over lags + 1 periods, divided by T (lags + 1).
    """
    periods = scores.shape[-2]
    width = min(lags + 1, periods)
    sums = np.empty((*scores.shape[:-2], scores.shape[-1], periods + width - 1))
    np.cumsum(scores.mT, axis=-1, out=sums[..., :periods])
    total = sums[..., periods - 1 : periods].copy()
    sums[..., periods:] = total
    sums[..., width:] -= sums[..., :-width].copy()
    return np.asarray((sums @ sums.mT + (lags + 1 - width) * total * total.mT) / (periods * (lags + 1)))


def varhac(scores: Floats, lags: int) -> Floats:
    """Den Haan and Levin's (I - sum A_j)^-1 Var(e) (I - sum A_j)^-T, from a VAR of the scores."""
    periods, count = scores.shape[-2:]
    lags = min(lags, periods // 3)
    scale = np.sqrt((scores.mT**2).mean(axis=-1, keepdims=True))
    scaled = scores.mT / np.where(scale > 0, scale, 1.0)
    lagged = np.concatenate([scaled[..., lags - lag : periods - lag] for lag in range(lags + 1)], axis=-2)
    now, past = lagged[..., :count, :], lagged[..., count:, :]
    coefficients = _chosen_regressions(now, past)
    at_zero = np.eye(count) - coefficients.reshape(*now.shape[:-1], lags, count).sum(axis=-2)
    if not (np.linalg.det(at_zero).all() and np.abs(gain := np.linalg.inv(at_zero)).max() < 1e8):
        raise DataError("the VAR behind VARHAC has a unit root", hint="detrend the series, or use Newey-West")
    whitened = (scale * gain) @ (now - coefficients @ past)
    return np.asarray(whitened @ whitened.mT / (periods - lags))


def _chosen_regressions(now: Floats, past: Floats) -> Floats:
    """The coefficients (..., q, lags q) of `now` (..., q, n) on `past` (..., lags q, n).

    In each equation Schwarz's criterion chooses the order, and whether the other scores' lags enter beside its
    own. No equation has fewer than two observations to a coefficient.
    """
    count, size = now.shape[-2:]
    # The ridge only keeps scores that repeat each other from making the regressions singular.
    gram, cross = past @ past.mT + 1e-10 * size * np.eye(past.shape[-2]), now @ past.mT
    totals, equations = (now**2).sum(axis=-1), np.arange(count)[:, None]
    orders = range(1, past.shape[-2] // count + 1)
    candidates = [(order, True) for order in orders] + [(order * count, False) for order in orders if count > 1]
    coefficients, best = np.zeros(cross.shape), totals
    for terms, is_own in (candidate for candidate in candidates if candidate[0] <= size / 2):
        trial = np.zeros(cross.shape)
        if is_own:
            own = equations + count * np.arange(terms)
            normal, right = gram[..., own[:, :, None], own[:, None, :]], cross[..., equations, own, None]
            trial[..., equations, own] = np.linalg.solve(normal, right)[..., 0]
        else:
            trial[..., :terms] = np.linalg.solve(gram[..., :terms, :terms], cross[..., :terms].mT).mT
        # The exponential of Schwarz's criterion.
        criterion = (totals - (trial * cross).sum(axis=-1)) * size ** (terms / size)
        coefficients, best = (np.where((criterion < best)[..., None], trial, coefficients), np.minimum(criterion, best))
    return coefficients
