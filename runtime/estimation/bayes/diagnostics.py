"""Summaries of chains. R-hat and the effective sample sizes are the rank-normalised ones of Vehtari et al."""

import math

import numpy as np
from scipy.special import chdtri, logsumexp, ndtri

from periodyn.runtime.arrays import Floats

FEWEST_DRAWS = 8


def r_hat(draws: Floats) -> float:
    """For (chains, draws): the larger split R-hat of the ranks and of the distances from the median."""
    if not _is_informative(draws):
        return math.nan
    halves = _halves(draws)
    return max(_r_hat(_normal_scores(part)) for part in (halves, np.abs(halves - np.median(halves))))


def bulk_size(draws: Floats) -> float:
    return _effective_size(_normal_scores(_halves(draws))) if _is_informative(draws) else math.nan


def tail_size(draws: Floats) -> float:
    """The smaller of the effective sizes for the 5% and 95% quantiles."""
    if not _is_informative(draws):
        return math.nan
    return min(_effective_size(_halves(1.0 * (draws <= cut))) for cut in np.quantile(draws, [0.05, 0.95]))


def shortest_interval(draws: Floats, probability: float) -> tuple[float, float]:
    """The highest-density interval of a posterior with one peak."""
    ordered = np.sort(draws, axis=None)
    span = int(probability * len(ordered))
    first = int((ordered[span:] - ordered[: len(ordered) - span]).argmin())
    return float(ordered[first]), float(ordered[first + span])


def harmonic_mean_density(points: Floats, log_kernels: Floats) -> float:
    """Geweke's log marginal density from (N, p) draws: 1 / p(data) = E[f(x) / kernel(x)].

    f is the normal fitted to the draws, cut to its central 10%, 20%, ..., 90%; the nine results are averaged.
    """
    count, size = points.shape
    deviations = points - points.mean(axis=0)
    if len(np.unique(log_kernels)) <= 10 * size:
        return math.nan
    root = np.linalg.cholesky(deviations.T @ deviations / count)
    distances = (np.linalg.solve(root, deviations.T) ** 2).sum(axis=0)
    ratios = -(size * math.log(2 * math.pi) + distances) / 2 - np.log(root.diagonal()).sum() - log_kernels
    masses = np.arange(1, 10) / 10
    inside = distances < chdtri(size, 1 - masses)[:, None]
    estimates = [
        math.log(count * mass) - float(logsumexp(ratios[kept]))
        for mass, kept in zip(masses, inside, strict=True)
        if kept.any()
    ]
    return sum(estimates) / len(estimates) if estimates else math.nan


def _is_informative(draws: Floats) -> bool:
    return draws.shape[1] >= FEWEST_DRAWS and bool(np.ptp(_halves(draws), axis=1).any())


def _halves(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    _, positions, ties = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = ties.cumsum() - (ties - 1) / 2
    scores: Floats = ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[positions].reshape(draws.shape)
    return scores


def _variances(draws: Floats) -> tuple[float, float]:
    """Within the chains, and of the posterior counting the differences between them."""
    within = float(draws.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / draws.shape[1]) + float(draws.mean(axis=1).var(ddof=1))


def _r_hat(draws: Floats) -> float:
    within, total = _variances(draws)
    return math.sqrt(total / within) if within else 1.0


def _effective_size(draws: Floats) -> float:
    """N / (1 + 2 sum of autocorrelations), cut off by Geyer's initial monotone sequence."""
    length, (within, total) = draws.shape[1], _variances(draws)
    if not total:
        return float(draws.size)
    spectrum = np.abs(np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), 2 * length)) ** 2
    correlations = 1 - (within - np.fft.irfft(spectrum.mean(axis=0))[:length] / length) / total
    correlations[0] = 1
    pairs = correlations[: 2 * ((length - 1) // 2)].reshape(-1, 2).sum(axis=1)
    end = int(np.append(pairs[:-1] <= 0, True).argmax())
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + max(correlations[2 * end], 0)
    return float(draws.size / max(time, 1 / math.log10(draws.size)))
