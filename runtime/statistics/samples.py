"""Statistics of samples, real or simulated, and the part that each period plays in their errors.

Variances divide by the number of observations. A moment uses the periods in which all its series are known.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from periodyn.errors import DataError, counted
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.statistics.formulas import (
    OPERATIONS,
    Centred,
    Column,
    Constant,
    Filtered,
    Moment,
    Node,
    Operation,
    Statistic,
    descendants,
    domain_fault,
    is_random,
)

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Influence:
    """Estimates whose errors are, to first order, the means of `scores` over the periods."""

    values: Floats
    """(q,)"""
    scores: Floats
    """(T, q), of mean zero in every season: the seasons come by the calendar and add no uncertainty."""


class Sample:
    """Paths (R, T, v) from `first_season`, with NaN for missing values. `labels` name the periods."""

    def __init__(self, paths: Floats, seasons: int, first_season: int, labels: Sequence[str] = ()) -> None:
        self.paths, self.seasons, self.labels = paths, seasons, labels
        self.calendar = (first_season + np.arange(paths.shape[1])) % seasons
        self._series: dict[Node, Floats] = {}

    def values(self, statistics: Sequence[Statistic]) -> Floats:
        """(R, q): each statistic on each path."""
        return np.column_stack([self._estimate(statistic, slice(None), False)[0] for statistic in statistics])

    def influence(self, statistics: Sequence[Statistic], window: slice = slice(None)) -> Influence:
        """Of the first path over a window of periods. Series are filtered before they are cut."""
        estimates = [self._estimate(statistic, window, True) for statistic in statistics]
        scores = np.stack([score[0] for _, score in estimates])
        for season in np.unique(self.calendar[window]):
            members = self.calendar[window] == season
            scores[:, members] -= scores[:, members].mean(axis=1, keepdims=True)
        return Influence(np.array([value[0] for value, _ in estimates]), scores.T)

    def span(self, statistics: Sequence[Statistic]) -> range:
        """From the first period to the last in which all the statistics' series are known."""
        self.values(statistics)
        nodes = [node for statistic in statistics for node in descendants(statistic.formula)]
        series = [
            self.series(part)[0] for node in nodes if isinstance(node, Moment) for part in node.operands
        ]
        known = np.flatnonzero(~np.isnan(series).any(axis=0))
        return range(known[0], known[-1] + 1) if len(known) else range(0)

    def _estimate(self, statistic: Statistic, window: slice, scored: bool) -> tuple[Floats, Floats]:
        with statistic.computing():
            return self._number(statistic.formula, window, scored)

    def _number(self, node: Node, window: slice, scored: bool) -> tuple[Floats, Floats]:
        """Values (R,) and scores (R, T). A constant has scores (R, 1) of zero."""
        if isinstance(node, Moment):
            return self._moment(node, window, scored)
        scores = np.zeros((len(self.paths), 1))
        if isinstance(node, Constant):
            return np.full(len(self.paths), node.values[0]), scores
        assert isinstance(node, Operation)
        values, parts = zip(
            *(self._number(operand, window, scored) for operand in node.operands), strict=True
        )
        function = OPERATIONS[node.function]
        result = function.value(*values)
        for path in np.flatnonzero(~np.isfinite(result)):
            raise DataError(domain_fault(node.function, [value[path] for value in values]))
        if scored:
            if function.partials is None:
                raise DataError(f"'{node.function}' of an estimate has no standard error")
            for operand, slope, part in zip(node.operands, function.partials(*values), parts, strict=True):
                if is_random(operand):
                    scores = scores + np.where(part == 0, 0.0, np.reshape(slope, (-1, 1)) * part)
        return result, scores

    def _moment(self, node: Moment, window: slice, scored: bool) -> tuple[Floats, Floats]:
        series = [self.series(operand)[:, window] for operand in node.operands]
        used = ~np.isnan(series).any(axis=0).any(axis=0)
        if node.season is not None:
            used &= self.calendar[window] == node.season
        count = int(used.sum())
        if count < len(series):
            raise DataError(
                f"the sample leaves {counted(count, 'observation')} for it",
                hint="lags and band-pass filters shorten a sample; use a longer one",
            )
        value, terms = _moment_terms(node.kind, [values[:, used] for values in series])
        scores = np.zeros((len(value), len(used) if scored else 1))
        if scored:
            scores[:, used] = terms * len(used) / count
            scores += self._centring_scores(node, window, used)
        return value, scores

    def _centring_scores(self, node: Moment, window: slice, used: Bools) -> Floats | float:
        """The mean of a centred series also errs by what the means that were taken out of it do."""
        operand = node.operands[0]
        if node.kind != "mean" or not isinstance(operand, Centred):
            return 0.0
        overall = self._moment(Moment("mean", (operand.operand,), None), window, True)[1]
        if not operand.seasonal:
            return -overall
        return overall - self._moment(Moment("mean", (operand.operand,), node.season), window, True)[1]

    def series(self, node: Node) -> Floats:
        """(R, T)"""
        if node not in self._series:
            self._series[node] = self._compute(node)
        return self._series[node]

    def _compute(self, node: Node) -> Floats:
        match node:
            case Column(index):
                return self.paths[:, :, index]
            case Constant(values):
                return np.broadcast_to(np.resize(values, self.seasons)[self.calendar], self.paths.shape[:2])
            case Filtered(filter, operand):
                return filter.apply(self.series(operand)[:, :, None])[:, :, 0]
            case Centred(operand, seasonal):
                return self._centred(self.series(operand), seasonal)
        assert isinstance(node, Operation)
        operands = [self.series(operand) for operand in node.operands]
        result, missing = OPERATIONS[node.function].value(*operands), np.isnan(sum(operands))
        for path, period in np.argwhere(~np.isfinite(result) & ~missing):
            fault = domain_fault(node.function, [values[path, period] for values in operands])
            where = self.labels[period] if self.labels else f"period {period + 1} of one sample"
            raise DataError(
                f"{fault} in {where}", hint="for a series that can be negative use diff, not growth or log"
            )
        return np.where(missing, np.nan, result)

    def _centred(self, values: Floats, seasonal: bool) -> Floats:
        known = ~np.isnan(values).any(axis=0)
        if not known.any():
            return values
        mean: Floats = values[:, known].mean(axis=1, keepdims=True)
        if not seasonal:
            return values - mean
        centred = np.full(values.shape, np.nan)
        for season in np.unique(self.calendar[known]):
            members = known & (self.calendar == season)
            centred[:, members] = values[:, members] - values[:, members].mean(axis=1, keepdims=True) + mean
        return centred


def _moment_terms(kind: str, series: list[Floats]) -> tuple[Floats, Floats]:
    """A moment (R,) of complete series (R, n), and terms (R, n) whose mean is its error."""
    gaps = [values - values.mean(axis=1, keepdims=True) for values in series]
    if kind == "mean":
        return series[0].mean(axis=1), gaps[0]
    if kind == "covariance":
        products = gaps[0] * gaps[1]
        return products.mean(axis=1), products - products.mean(axis=1, keepdims=True)
    deviations = [np.sqrt((gap**2).mean(axis=1, keepdims=True)) for gap in gaps]
    for values, deviation in zip(series, deviations, strict=True):
        if (deviation[:, 0] <= _ROUNDING * np.maximum(np.abs(values).max(axis=1), 1e-2)).any():
            raise DataError("one of its series is constant")
    x, y = (gap / deviation for gap, deviation in zip(gaps, deviations, strict=True))
    correlation = (x * y).mean(axis=1)
    return correlation, x * y - correlation[:, None] * (x**2 + y**2) / 2
