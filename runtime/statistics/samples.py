"""Statistics of samples, real or simulated, and the part that each period plays in their errors.

Variances divide by the number of observations. A moment uses the periods in which all its series are known.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from periodyn.errors import DataError, counted
from periodyn.runtime.analysis.shocks import seasons_of
from periodyn.runtime.arrays import Floats, Ints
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
    divisor_check,
    domain_fault,
    is_random,
)

_ROUNDING = 1e-13
_LARGEST_TERM = 1e150


@dataclass(frozen=True)
class Influence:
    """Estimates whose errors are, to first order, the means of `scores` over the periods."""

    values: Floats
    """(..., q)"""
    scores: Floats
    """(..., T, q), of mean zero in every season: the seasons come by the calendar and add no uncertainty."""


@dataclass(frozen=True)
class Sample:
    paths: Floats
    """(R, T, v) with NaN for missing values, which are the same in every path."""
    seasons: int
    first_season: int
    labels: Sequence[str] = ()
    """The names of the periods."""
    window: slice = field(default_factory=lambda: slice(None))
    """The periods that moments are taken over. Filters and lags use those outside it too."""
    nudges: Mapping[Node, Floats] = field(default_factory=dict)
    """(S,) amounts to add to some centred series, so as to differentiate in the means taken out of them."""
    computed: dict[Node, Floats] = field(default_factory=dict)

    @cached_property
    def calendar(self) -> Ints:
        return seasons_of(self.first_season, self.paths.shape[1], self.seasons)

    def within(self, window: slice) -> "Sample":
        kept = {node: values for node, values in self.computed.items() if not _centred_parts(node)}
        return replace(self, window=window, computed=kept)

    def values(self, statistics: Sequence[Statistic]) -> Floats:
        """(R, q): each statistic on each path."""
        return np.column_stack([self._estimate(statistic, False)[0] for statistic in statistics])

    def influence(self, statistics: Sequence[Statistic]) -> Influence:
        """Of a sample with one path."""
        found = self.influences(statistics)
        return Influence(found.values[0], found.scores[0])

    def influences(self, statistics: Sequence[Statistic]) -> Influence:
        """Of each path: values (R, q) and scores (R, T, q)."""
        values = np.empty((len(self.paths), len(statistics)))
        scores = np.empty((*values.shape, len(self.calendar[self.window])))
        for position, statistic in enumerate(statistics):
            values[:, position], scores[:, position] = self._estimate(statistic, True)
            if np.isnan(values[:, position]).any():
                continue
            moments = [own for own in _moments(statistic) if not is_blind_to_centring(own)]
            for node in dict.fromkeys(part for own in moments for part in _centred_parts(own)):
                scores[:, position] += self._centring_scores(statistic, node)
        return Influence(values, scores.mT)

    def span(self, statistics: Sequence[Statistic]) -> range:
        """From the first period of the window to the last in which all the statistics' series are known."""
        self.values(statistics)
        moments = [moment for own in statistics for moment in _moments(own)]
        known = self._known([self.series(operand) for moment in moments for operand in moment.operands])
        return range(known[0], known[-1] + 1) if len(known) else range(0)

    def absent_seasons(self, statistic: Statistic) -> list[int]:
        """The seasons that a pooled moment of the statistic never sees, although the window has them."""
        pooled = (own for own in _moments(statistic) if own.season is None)
        seen = [self.calendar[self._known([self.series(part) for part in own.operands])] for own in pooled]
        return sorted({season for own in seen for season in np.setdiff1d(self.calendar[self.window], own).tolist()})

    def _known(self, series: list[Floats]) -> Ints:
        periods = np.arange(len(self.calendar))[self.window]
        return periods[~np.isnan(sum(values[0, self.window] for values in series))]

    def _members(self, periods: Ints) -> tuple[Ints, Floats]:
        """The seasons that some periods fall in, and a row of dummies for each."""
        present = np.unique(self.calendar[periods])
        return present, (self.calendar[periods] == present[:, None]).astype(float)

    def _estimate(self, statistic: Statistic, scored: bool) -> tuple[Floats, Floats]:
        with statistic.attempting():
            return self._number(statistic.formula, scored)
        return np.full(len(self.paths), np.nan), np.zeros((len(self.paths), 1))

    def _number(self, node: Node, scored: bool) -> tuple[Floats, Floats]:
        """Values (R,) and scores (R, T), or (R, 1) zeros."""
        if isinstance(node, Moment):
            return self._moment(node, scored)
        scores = np.zeros((len(self.paths), 1))
        if isinstance(node, Constant):
            return np.full(len(self.paths), node.values[0]), scores
        assert isinstance(node, Operation)
        if check := divisor_check(node):
            self._moment(check, False)
        values, parts = zip(*(self._number(operand, scored) for operand in node.operands), strict=True)
        function = OPERATIONS[node.function]
        result = function.value(*values)
        for path in np.flatnonzero(~np.isfinite(result)):
            raise DataError(domain_fault(node.function, [value[path] for value in values]))
        if scored and is_random(node):
            if function.partials is None:
                raise DataError(f"'{node.function}' of an estimate has no standard error")
            for slope, part in zip(function.partials(*values), parts, strict=True):
                if part.any():
                    scores = scores + np.reshape(slope, (-1, 1)) * part
        return result, scores

    def _moment(self, node: Moment, scored: bool) -> tuple[Floats, Floats]:
        series = [self.series(operand) for operand in node.operands]
        used = self._known(series)
        if node.season is not None:
            used = used[self.calendar[used] == node.season]
        if len(used) < 2:
            raise DataError(
                f"the sample leaves {counted(len(used), 'observation')} for it",
                hint="lags and band-pass filters shorten a sample; use a longer one",
            )
        at = slice(used[0], used[-1] + 1) if used[-1] - used[0] < len(used) else used
        value, terms = _moment_terms(node.kind, [values[:, at] for values in series])
        if not max(terms.max(), -terms.min()) < _LARGEST_TERM:
            raise DataError("its numbers are too large", hint="take logs, or change the units")
        if not scored:
            return value, np.zeros((len(value), 1))
        if self.seasons > 1:
            members = self._members(used)[1]
            terms -= (terms @ members.T / members.sum(axis=1)) @ members
        window = range(len(self.calendar))[self.window]
        if len(used) == len(window):
            return value, terms
        scores = np.zeros((len(value), len(window)))
        scores[:, used - window.start] = terms * (len(window) / len(used))
        return value, scores

    def _centring_scores(self, statistic: Statistic, node: Centred) -> Floats:
        """(R, T) what the errors of the means taken out of one series add to the statistic's."""
        known = self._known([self.series(node)])
        step = 1e-5 * (self.series(node.operand)[0, known].std() or 1.0)
        overall = self._moment(Moment("mean", (node.operand,), None), True)[1]

        def slope(direction: Floats) -> Floats:
            above, below = (
                replace(self.within(self.window), nudges={node: side * direction}).values([statistic])
                for side in (step, -step)
            )
            return (above - below) / (2 * step)

        if not node.seasonal:
            return -slope(np.ones(self.seasons)) * overall
        scores = np.zeros(overall.shape)
        for season in np.unique(self.calendar[known]).tolist():
            own = self._moment(Moment("mean", (node.operand,), season), True)[1]
            scores += slope(np.eye(1, self.seasons, season)[0]) * (overall - own)
        return scores

    def series(self, node: Node) -> Floats:
        """(R, T)"""
        if node not in self.computed:
            self.computed[node] = self._compute(node)
        return self.computed[node]

    def _compute(self, node: Node) -> Floats:
        match node:
            case Column(index):
                return self.paths[:, :, index]
            case Constant(values):
                return np.broadcast_to(np.resize(values, self.seasons)[self.calendar], self.paths.shape[:2])
            case Filtered(filter, operand):
                return filter.apply(self.series(operand)[:, :, None])[:, :, 0]
            case Centred():
                return self._centred(node)
        assert isinstance(node, Operation)
        operands = [self.series(operand) for operand in node.operands]
        result, missing = OPERATIONS[node.function].value(*operands), np.isnan(sum(operands))
        for path, period in np.argwhere(~np.isfinite(result) & ~missing):
            fault = domain_fault(node.function, [values[path, period] for values in operands])
            where = self.labels[period] if self.labels else f"period {period + 1} of one sample"
            raise DataError(f"{fault} in {where}", hint="for a series that can be negative use diff, not growth or log")
        return np.where(missing, np.nan, result)

    def _centred(self, node: Centred) -> Floats:
        values = self.series(node.operand)
        known = self._known([values])
        means = np.full((len(values), self.seasons), np.nan)
        if len(known) and not node.seasonal:
            means[:] = values[:, known].mean(axis=1, keepdims=True)
        elif len(known):
            present, members = self._members(known)
            own = values[:, known] - values[:, known].mean(axis=1, keepdims=True)
            means[:, present] = own @ members.T / members.sum(axis=1)
        return np.asarray(values - (means - self.nudges.get(node, 0.0))[:, self.calendar])


def is_blind_to_centring(moment: Moment) -> bool:
    """Whether it is a second moment of centred series, which errors in their means move only at second order."""
    return moment.kind != "mean" and all(
        isinstance(own, Centred) and own.seasonal and not _centred_parts(own.operand) for own in moment.operands
    )


def _moments(statistic: Statistic) -> list[Moment]:
    return [node for node in descendants(statistic.formula) if isinstance(node, Moment)]


def _centred_parts(node: Node) -> list[Centred]:
    return list(dict.fromkeys(part for part in descendants(node) if isinstance(part, Centred)))


def _moment_terms(kind: str, series: list[Floats]) -> tuple[Floats, Floats]:
    """A moment (R,) of complete series (R, n), and terms (R, n) whose mean is its error."""
    means = [values.mean(axis=1, keepdims=True) for values in series]
    gaps = [values - mean for values, mean in zip(series, means, strict=True)]
    if kind == "mean":
        return means[0][:, 0], gaps[0]
    terms = gaps[0] * gaps[1]
    covariance = terms.mean(axis=1, keepdims=True)
    if kind == "covariance":
        terms -= covariance
        return covariance[:, 0], terms
    squares = [np.square(gap, out=gap) for gap in gaps]
    variances = [square.mean(axis=1, keepdims=True) for square in squares]
    for mean, square, variance in zip(means, squares, variances, strict=True):
        if (np.sqrt(variance) <= _ROUNDING * np.maximum(np.abs(mean), 1e-2)).any():
            raise DataError("one of its series is constant")
        square *= covariance / (2 * variance)
        terms -= square
    unit = 1 / np.sqrt(variances[0]) / np.sqrt(variances[1])
    terms *= unit
    return (covariance * unit)[:, 0], terms
