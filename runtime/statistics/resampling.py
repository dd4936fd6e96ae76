"""A bootstrap of samples in which nothing changes over time: blocks of a VAR(1)'s residuals, kept in season.

What is drawn are the series under the moments, after filters and lags, which are stationary where the data need
not be. With z_t those series less their seasons' means, z_t = A z_{t-1} + e_t. The VAR carries their persistence
across the joins of the blocks, and the blocks keep whatever it misses, such as spells of volatility.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.statistics.formulas import Centred, Column, Moment, Node, Operation, Statistic
from periodyn.runtime.statistics.samples import Sample, is_blind_to_centring

_BATCH_PERIODS = 40_000
"""Batches of about this size stay in the processor's cache."""
_ENTRIES_AT_ONCE = 4_000_000
_PERIODS_PER_SERIES = 4


@dataclass(frozen=True)
class Bootstrap:
    sample: Sample
    """One path, with a column for each series under a moment."""
    statistics: tuple[Statistic, ...]
    """The same statistics, of those columns."""

    @classmethod
    def of(cls, sample: Sample, statistics: Sequence[Statistic], span: range) -> "Bootstrap":
        columns: dict[Node, Column] = {}

        def column(series: Node, centres_again: bool) -> Node:
            if centres_again and isinstance(series, Centred):
                return replace(series, operand=column(series.operand, False))
            return columns.setdefault(series, Column(len(columns)))

        def rewritten(node: Node) -> Node:
            if isinstance(node, Moment):
                return replace(node, operands=tuple(column(own, is_blind_to_centring(node)) for own in node.operands))
            if isinstance(node, Operation):
                return replace(node, operands=tuple(map(rewritten, node.operands)))
            return node

        plain = tuple(replace(own, formula=rewritten(own.formula)) for own in statistics)
        paths = np.stack([sample.series(series)[:, span] for series in columns], axis=2)
        return cls(Sample(paths, sample.seasons, int(sample.calendar[span.start])), plain)

    def draws(self, count: int, rng: np.random.Generator) -> Iterator[Sample]:
        """Batches of samples with the data's length, seasons and gaps. Blocks last the square root of the length."""
        values, calendar = self.sample.paths[0], self.sample.calendar
        means = _seasonal_means(values, calendar)
        gaps = values - means
        transition, residuals = _autoregression(gaps, calendar)
        donors = {season: _fullest(np.isnan(residuals), np.flatnonzero(calendar == season)) for season in set(calendar)}
        gaps, residuals, means = (
            np.nan_to_num(gaps),
            np.nan_to_num(residuals),
            np.where(np.isnan(values), np.nan, means),
        )
        at_once = max(_ENTRIES_AT_ONCE // values.size, 1)
        for done in range(0, count, at_once):
            periods = _chains([donors[season] for season in calendar], min(at_once, count - done), rng)
            drawn = residuals[periods]
            drawn[0] = gaps[periods[0]]
            for period in range(1, len(drawn)):
                drawn[period] += drawn[period - 1] @ transition
            drawn += means[:, None]
            for part in np.array_split(drawn, min(-(-periods.size // _BATCH_PERIODS), periods.shape[1]), axis=1):
                yield replace(self.sample, paths=np.moveaxis(np.ascontiguousarray(part.T), 0, 2), computed={})

    def population(self, batch: Sample) -> Floats:
        """(q,) the statistics of a batch's samples laid end to end, which are free of a short sample's bias."""
        years = np.pad(
            batch.paths, ((0, 0), (0, -batch.paths.shape[1] % batch.seasons), (0, 0)), constant_values=np.nan
        )
        joined = Sample(years.reshape(1, -1, years.shape[2]), batch.seasons, batch.first_season)
        return np.asarray(joined.values(self.statistics)[0])


def _seasonal_means(values: Floats, calendar: Ints) -> Floats:
    """(T, v) for each period, the means of the known values of its season."""
    totals, counts = np.zeros((2, calendar.max() + 1, values.shape[1]))
    np.add.at(totals, calendar, np.nan_to_num(values))
    np.add.at(counts, calendar, ~np.isnan(values))
    return np.asarray((totals / np.maximum(counts, 1))[calendar])


def _autoregression(gaps: Floats, calendar: Ints) -> tuple[Floats, Floats]:
    """A' (v, v), shrunk if need be to be stable, and the residuals (T, v). With too few periods to fit it, A = 0."""
    periods, count = gaps.shape
    usable = 1 + np.flatnonzero(~np.isnan(gaps[1:] + gaps[:-1]).any(axis=1))
    if len(usable) < _PERIODS_PER_SERIES * count or set(calendar[usable]) != set(calendar):
        return np.zeros((count, count)), gaps
    scale = gaps[usable].std(axis=0)
    scale[scale == 0] = 1.0
    fitted = np.linalg.lstsq(gaps[usable - 1] / scale, gaps[usable] / scale, rcond=1e-9)[0]
    fitted /= max(np.abs(np.linalg.eigvals(fitted)).max() / (1 - 2 / periods), 1.0)
    transition, residuals = fitted * scale / scale[:, None], np.full(gaps.shape, np.nan)
    residuals[usable] = gaps[usable] - gaps[usable - 1] @ transition
    return transition, residuals - _seasonal_means(residuals, calendar)


def _fullest(missing: Bools, periods: Ints) -> Ints:
    """Those of some periods that have the fewest gaps, all in the same series."""
    best = missing[periods[missing[periods].sum(axis=1).argmin()]]
    return np.asarray(periods[(missing[periods] == best).all(axis=1)])


def _chains(donors: Sequence[Ints], count: int, rng: np.random.Generator) -> Ints:
    """(T, count) periods to copy, each among that period's donors. A block may wrap round the sample's end."""
    length = math.isqrt(len(donors))
    periods = rng.integers(np.array([len(own) for own in donors])[:, None], size=(len(donors), count))
    phases = rng.integers(length, size=count)
    periods[0] = donors[0][periods[0]]
    for period, own in enumerate(donors[1:], 1):
        following = np.searchsorted(own, periods[period - 1], side="right") % len(own)
        periods[period] = own[np.where(phases == period % length, periods[period], following)]
    return periods


def share_beyond(statistic: float, draws: Floats) -> float:
    """The p-value of a statistic among its draws, in which it counts as one of them."""
    return (1 + int(np.count_nonzero(draws >= statistic))) / (1 + len(draws))
