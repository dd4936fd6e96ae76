"""Moments by season of one simulated path, in the layout of the exact ones."""

import numpy as np

from periodyn.runtime.arrays import Floats


def _by_season(values: Floats, first_season: int, seasons: int) -> list[Floats]:
    return [values[(season - first_season) % seasons :: seasons] for season in range(seasons)]


def seasonal_means(path: Floats, first_season: int, seasons: int) -> Floats:
    """(S, v) from (T, v)."""
    return np.array([part.mean(axis=0) for part in _by_season(path, first_season, seasons)])


def _deviations(path: Floats, first_season: int, seasons: int) -> Floats:
    means = seasonal_means(path, first_season, seasons)
    deviations = path - means[(first_season + np.arange(len(path))) % seasons]
    return np.where(np.abs(deviations).max(axis=0) > 1e-14 * np.abs(means).max(axis=0), deviations, 0)


def sample_autocovariances(path: Floats, first_season: int, seasons: int, lags: int) -> Floats:
    """(lags + 1, S, v, v): the mean over the t of season s of (y_t - mean_s)(y_{t-l} - mean_{s-l})'."""
    deviations, result = _deviations(path, first_season, seasons), []
    for lag in range(lags + 1):
        now = _by_season(deviations[lag:], first_season + lag, seasons)
        earlier = _by_season(deviations[: len(path) - lag], first_season + lag, seasons)
        result.append([a.T @ b / len(a) for a, b in zip(now, earlier, strict=True)])
    return np.array(result)


def skewness_and_kurtosis(path: Floats, first_season: int, seasons: int) -> Floats:
    """(2, S, v); the kurtosis is in excess of a normal variable's, as in Dynare. A constant has neither."""
    result = []
    for part in _by_season(_deviations(path, first_season, seasons), first_season, seasons):
        spread = part.std(axis=0)
        standard = part / np.where(spread > 0, spread, np.nan)
        squares = standard**2
        result.append([(squares * standard).mean(axis=0), (squares**2).mean(axis=0) - 3])
    return np.array(result).swapaxes(0, 1)
