"""Series of a model, to first order around its periodic steady state."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Complexes, Floats
from periodyn.runtime.statistics.filters import MovingAverage
from periodyn.runtime.statistics.formulas import (
    OPERATIONS,
    Centred,
    Column,
    Constant,
    Filtered,
    Node,
    Operation,
    domain_fault,
    is_random,
)
from periodyn.runtime.statistics.spectral import filtered_means
from periodyn.runtime.statistics.transfer import filter_amplitudes

_ZERO = 1e-10


def needs_simulation(why: str) -> SolveError:
    hint = "take it from simulations: give a number of periods, or use mom_method=SMM"
    return SolveError(why, hint=hint, reason="not exact")


@dataclass(frozen=True)
class Term:
    level: Floats
    """(S,) the series on the steady state."""
    slopes: tuple[tuple[Node, Floats], ...]
    """The random operands, each with the derivative (S,) in it."""
    rounding: float
    """The size of standard deviation that is no more than rounding error."""
    reach: int = 0


class Expansion:
    """`levels` (S, v) and `rounding` (v,) belong to the columns. In `terms`, operands come first."""

    def __init__(self, levels: Floats, rounding: Floats) -> None:
        self._levels, self._rounding = levels, rounding
        self.terms: dict[Node, Term] = {}

    def term(self, node: Node) -> Term:
        if node not in self.terms:
            self.terms[node] = self._expand(node)
        return self.terms[node]

    def amplitudes(self, series: Sequence[Node], angles: Complexes, columns: Complexes) -> Complexes:
        """The amplitudes (N, S, w, c) of some expanded series, from those (N, S, v, c) of the columns."""
        found: dict[Node, Complexes] = {}
        nothing = np.zeros(columns.shape[:2] + columns.shape[3:], dtype=np.complex128)
        for node, term in self.terms.items():
            if isinstance(node, Column):
                found[node] = columns[:, :, node.index]
            elif isinstance(node, Filtered):
                found[node] = filter_amplitudes(node.filter, angles, found[node.operand])
            else:
                found[node] = sum((slope[:, None] * found[operand] for operand, slope in term.slopes), nothing)
        return np.stack([found[node] for node in series], axis=2)

    def weights(self, series: Sequence[Node]) -> list[dict[int, Floats]]:
        """For expanded series whose filters are all moving averages: at each lag, the weights (S, v) of the columns."""
        found: dict[Node, dict[int, Floats]] = {}
        for node, term in self.terms.items():
            parts: list[tuple[int, Floats]] = []
            if isinstance(node, Column):
                parts = [(0, np.eye(1, self._levels.shape[1], node.index) + np.zeros_like(self._levels))]
            elif isinstance(node, Filtered):
                assert isinstance(node.filter, MovingAverage)
                for shift, factor in zip(node.filter.lags, node.filter.weights, strict=True):
                    parts += [
                        (lag + shift, factor * np.roll(own, shift, 0)) for lag, own in found[node.operand].items()
                    ]
            for operand, slope in term.slopes:
                parts += [(lag, slope[:, None] * own) for lag, own in found[operand].items()]
            found[node] = {}
            for lag, own in parts:
                found[node][lag] = found[node].get(lag, 0.0) + own
        return [found[node] for node in series]

    def _expand(self, node: Node) -> Term:
        seasons = len(self._levels)
        match node:
            case Column(index):
                return Term(self._levels[:, index], (), self._rounding[index])
            case Constant(values):
                return Term(np.resize(values, seasons), (), 0.0)
            case Filtered(filter, operand):
                inner = self.term(operand)
                return Term(filtered_means(inner.level, filter), (), inner.rounding, inner.reach + filter.reach)
            case Centred(operand, seasonal):
                inner = self.term(operand)
                level = np.full(seasons, inner.level.mean()) if seasonal else inner.level - inner.level.mean()
                return Term(level, ((operand, np.ones(seasons)),), inner.rounding, inner.reach)
        assert isinstance(node, Operation)
        levels = [self.term(operand).level for operand in node.operands]
        level = OPERATIONS[node.function].value(*levels)
        for season in np.flatnonzero(~np.isfinite(level)):
            fault = domain_fault(node.function, [values[season] for values in levels])
            raise SolveError(f"{fault} in the steady state", reason="undefined statistic")
        slopes = _slopes(node, levels) if is_random(node) else ()
        rounding = sum(np.abs(slope).max() * self.term(operand).rounding for operand, slope in slopes)
        return Term(level, slopes, rounding, max(self.term(operand).reach for operand in node.operands))


def _slopes(node: Operation, levels: list[Floats]) -> tuple[tuple[Node, Floats], ...]:
    partials = OPERATIONS[node.function].partials
    if partials is None or OPERATIONS[node.function].has_kink:
        raise needs_simulation(f"'{node.function}' has a kink or a step, which a linear approximation misses")
    pairs = zip(node.operands, partials(*levels), strict=True)
    slopes = tuple((operand, slope * np.ones_like(levels[0])) for operand, slope in pairs if is_random(operand))
    at_zero = np.abs(levels) < _ZERO
    flat = {"*": len(slopes) == 2 and at_zero.all(axis=0).any(), "^": (at_zero[0] & (levels[-1] != 1)).any()}
    if flat.get(node.function) or not all(np.isfinite(slope).all() for _, slope in slopes):
        raise needs_simulation("it takes a product or power of series that are zero in the steady state")
    return slopes
