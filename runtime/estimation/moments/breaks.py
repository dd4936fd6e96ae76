"""Andrews' tests for a break in some statistics at an unknown date.

For a break after the share pi of T periods, with estimates b_1 before, b_2 after and b in all, long-run
covariances S_1, S_2 and S, and scores psi_t of the whole sample:

    Wald = (b_1 - b_2)' (S_1/T_1 + S_2/T_2)^-1 (b_1 - b_2)
    LM   = m' S^-1 m / (T pi (1 - pi)),  where m is the sum of psi_t before the break
    LR   = T_1 (b_1 - b)' S^-1 (b_1 - b) + T_2 (b_2 - b)' S^-1 (b_2 - b)
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq
from scipy.special import chdtrc, chdtri, gammaln

from periodyn.errors import DataError, counted
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.moments.distance import whitener
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.samples import Influence

_CELLS = 400


@dataclass(frozen=True)
class BreakPaths:
    ends: Ints
    """(d,) for each date tried, the last period before the break."""
    statistics: Floats
    """(d, 3) Wald, LM and LR."""


def break_paths(
    estimates: Callable[[slice], Influence],
    span: range,
    labels: Sequence[str],
    trim: float,
    long_run: LongRun,
    seasons: int,
) -> BreakPaths:
    """`estimates` gives the statistics over a window. Breaks leave `trim` of `span` on each side."""
    periods = len(span)
    shortest = math.ceil(trim * periods - 1e-9)
    if shortest <= max(len(labels) + seasons, 2 * seasons) or 2 * shortest > periods:
        raise DataError(
            f"a break may leave {counted(shortest, 'period')}, too few for the statistics' covariance",
            hint="raise trim, test fewer statistics, or use a longer sample",
        )
    whole = estimates(slice(span.start, span.stop))
    root = whitener(long_run.covariance(whole.scores, seasons), labels)
    sums = np.cumsum(whole.scores, axis=0)
    rows = []
    for before in range(shortest, periods - shortest + 1):
        first, second = estimates(slice(span.start, span[before])), estimates(slice(span[before], span.stop))
        parts = (first, second)
        spread = sum(
            (long_run.covariance(part.scores, seasons) / len(part.scores) for part in parts), np.zeros(1)
        )
        wald = _square(whitener(spread, labels) @ (first.values - second.values))
        lm = _square(root @ sums[before - 1]) * periods / (before * (periods - before))
        lr = sum(len(part.scores) * _square(root @ (part.values - whole.values)) for part in parts)
        rows.append((wald, lm, lr))
    return BreakPaths(span.start + shortest - 1 + np.arange(len(rows)), np.array(rows))


def supremum_p_value(statistic: float, count: int, trim: float) -> float:
    """P(sup |B(pi)|^2 / (pi (1 - pi)) > statistic) over trim <= pi <= 1 - trim, for `count` Brownian bridges.

    In the time log(pi / (1 - pi)) the root of that ratio is a stationary diffusion with the chi density w
    and the generator f -> (w f')' / (2 w). The chance that it reaches the barrier comes from the eigenvalues
    of that generator, by finite volumes, with no table and no simulation.
    """
    outside = float(chdtrc(count, statistic))
    duration = 2 * math.log((1 - trim) / trim)
    if outside > 1 - 1e-9:
        return 1.0
    if outside < 1e-9:
        # This far out, rounding swamps the smallest eigenvalue, and the tail's leading term is accurate.
        return outside * (2 + duration * (statistic - count) ** 2 / (2 * statistic))
    inner = math.sqrt(chdtri(count, 1 - 1e-13))
    width = (math.sqrt(statistic) - inner) / _CELLS
    radii = inner + width * np.arange(1, 2 * _CELLS + 1) / 2
    log_density = (
        (count - 1) * np.log(radii) - radii**2 / 2 - (count / 2 - 1) * math.log(2) - gammaln(count / 2)
    )
    centres, faces = log_density[::2], log_density[1::2]
    outward = np.exp(faces - centres)
    outward[-1] *= 2
    inward = np.concatenate([[0.0], np.exp(faces[:-1] - centres[1:])])
    coupling = np.exp(faces[:-1] - (centres[:-1] + centres[1:]) / 2)
    rates, modes = eigh_tridiagonal(outward + inward, -coupling)
    masses = (np.sqrt(width * np.exp(centres)) @ modes) ** 2
    escaped = -np.expm1(-np.maximum(rates, 0.0) * duration / (2 * width**2))
    return min(outside + float(masses @ escaped), 1.0)


@cache
def supremum_critical_value(level: float, count: int, trim: float) -> float:
    low, high = float(chdtri(count, level)), float(chdtri(count, level * 1e-4))
    return float(brentq(lambda value: supremum_p_value(value, count, trim) - level, low, high, xtol=1e-4))


def _square(vector: Floats) -> float:
    return float(vector @ vector)
