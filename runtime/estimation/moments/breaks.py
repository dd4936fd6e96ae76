"""Andrews' tests for a break in some statistics at an unknown date.

For a break after the share pi of T periods, with estimates b_1 before, b_2 after and b in all, long-run
covariances S_1, S_2 and S, and scores psi_t of the whole sample:

    Wald = (b_1 - b_2)' (S_1/T_1 + S_2/T_2)^-1 (b_1 - b_2)
    LM   = m' S^-1 m / (T pi (1 - pi)),  where m is the sum of psi_t before the break
    LR   = T_1 (b_1 - b)' S^-1 (b_1 - b) + T_2 (b_2 - b)' S^-1 (b_2 - b)
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq
from scipy.special import chdtrc, chdtri, gammaln

from periodyn.errors import DataError, counted
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.moments.distance import squared_lengths, whitener
from periodyn.runtime.statistics.formulas import Statistic, uses_seasons
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.resampling import Bootstrap
from periodyn.runtime.statistics.samples import Influence, Sample

_CELLS = 400
_BOOTSTRAP_DATES = 40


@dataclass(frozen=True)
class BreakSearch:
    """The dates that leave `trim` of `span` on each side, for tests of `loadings` (k, q) times the statistics."""

    span: range
    trim: float
    long_run: LongRun
    loadings: Floats
    labels: Sequence[str]

    @property
    def ends(self) -> range:
        """For each date tried, the last period before the break."""
        shortest = math.ceil(self.trim * len(self.span) - 1e-9)
        return self.span[shortest - 1 : len(self.span) - shortest]

    def observed(self, sample: Sample, statistics: Sequence[Statistic]) -> Floats:
        """(d, 3) Wald, LM and LR at every date, in a sample with one path."""
        sample, shortest = _with_needed_seasons(sample, statistics), self.ends.start - self.span.start + 1
        if shortest <= max(len(self.labels) + sample.seasons, 2 * sample.seasons) or not self.ends:
            raise DataError(
                f"a break may leave {counted(shortest, 'period')}, too few for the statistics' covariance",
                hint="raise trim, test fewer statistics, or use a longer sample",
            )
        # Only to refuse, by name, statistics that determine each other.
        whitener(self._part(sample, statistics, self.span.start, self.span.stop)[1][0], self.labels)
        return np.asarray(self._paths(sample, statistics, self.ends)[0])

    def drawn_peaks(
        self,
        bootstrap: Bootstrap,
        observed: Floats,
        draws: int,
        rng: np.random.Generator,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> Floats:
        """(draws, 3) the largest statistics in bootstrap samples without a break.

        To keep the cost linear in the sample's length, draws try only a grid of dates. They are then scaled by
        what the other dates add in the `observed` paths, so that a p-value compares the two on the same grid.
        """
        search, step = replace(self, span=range(len(self.span))), -(-len(self.ends) // _BOOTSTRAP_DATES)
        grid, peaks = slice((len(self.ends) - 1) % step // 2, None, step), list[Floats]()
        for batch in bootstrap.draws(draws, rng):
            progress(len(peaks), draws)
            samples = _with_needed_seasons(batch, bootstrap.statistics)
            peaks.extend(search._paths(samples, bootstrap.statistics, search.ends[grid]).max(axis=1))
        return np.asarray(np.array(peaks) * observed.max(axis=0) / observed[grid].max(axis=0).clip(1e-300))

    def _paths(self, sample: Sample, statistics: Sequence[Statistic], ends: range) -> Floats:
        """(R, d, 3) Wald, LM and LR on each path, for a break after each of d periods."""
        start, stop = self.span.start, self.span.stop
        whole, covariance = self._part(sample, statistics, start, stop)
        sums = np.cumsum(whole.scores, axis=1) / len(self.span)
        wald, shifts = [], []
        for end in ends:
            first, first_covariance = self._part(sample, statistics, start, end + 1)
            second, second_covariance = self._part(sample, statistics, end + 1, stop)
            change = (first.values - second.values)[:, None]
            wald.append(squared_lengths(change, first_covariance + second_covariance)[:, 0])
            shifts.append([first.values - whole.values, second.values - whole.values])
        share = (np.array(ends) + 1 - start) / len(self.span)
        before, after = (squared_lengths(side, covariance) for side in np.transpose(shifts, (1, 2, 0, 3)))
        lm = squared_lengths(sums[:, np.array(ends) - start], covariance) / (share * (1 - share))
        return np.stack([np.transpose(wald), lm, share * before + (1 - share) * after], axis=2)

    def _part(self, sample: Sample, statistics: Sequence[Statistic], start: int, stop: int) -> tuple[Influence, Floats]:
        """The estimates over some periods, and their covariance (R, k, k)."""
        found = sample.within(slice(start, stop)).influences(statistics)
        mixed = Influence(found.values @ self.loadings.T, (self.loadings @ found.scores.mT).mT)
        return mixed, self.long_run.covariance(mixed.scores, sample.seasons) / (stop - start)


def _with_needed_seasons(sample: Sample, statistics: Sequence[Statistic]) -> Sample:
    """Parts of a sample seldom hold whole years, so for pooled statistics the seasons are noise too."""
    if any(uses_seasons(statistic.formula) for statistic in statistics):
        return sample
    return replace(sample, seasons=1, first_season=0, computed={})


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
    log_density = (count - 1) * np.log(radii) - radii**2 / 2 - (count / 2 - 1) * math.log(2) - gammaln(count / 2)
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
