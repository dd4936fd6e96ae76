"""Several chains, advanced side by side in rounds short enough to show progress and to save between."""

import math
import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes.sampler import SEGMENT, State, Tuning, advance, first_state
from periodyn.runtime.estimation.differences import Objective
from periodyn.runtime.parallel import Executor

_SHORTEST_ROUND, _LONGEST_ROUND = 1.0, 20.0


class Round(NamedTuple):
    first: int
    """The number of draws before it."""
    rows: Floats
    """(chains, draws, p + 2) each draw's point, its log density, and 1 if it was accepted."""
    states: tuple[State, ...]

    @property
    def end(self) -> int:
        return self.first + int(self.rows.shape[1])


def opening(log_density: Objective, tuning: Tuning, chains: int) -> Round:
    states = tuple(first_state(log_density, tuning, chain) for chain in range(chains))
    return Round(0, np.empty((chains, 0, len(tuning.centre) + 2)), states)


def rounds(log_density: Objective, tuning: Tuning, last: Round, draws: int, executor: Executor) -> Iterator[Round]:
    """The rounds after `last`, until each chain has at least `draws`. Their lengths never change a draw."""
    total, length, seconds_each = math.ceil(draws / SEGMENT), 1, 0.0
    began = time.perf_counter()
    while (done := last.end // SEGMENT) < total:
        segments, started = range(done, min(done + length, total)), time.perf_counter()
        results = executor.map(
            partial(_advance, log_density, tuning, segments),
            list(enumerate(last.states)),
            expected_seconds=seconds_each * (total - done),
        )
        finished = time.perf_counter()
        seconds_each = max(finished - started, 1e-6) / len(segments)
        aim = min(max((finished - began) / 100, _SHORTEST_ROUND), _LONGEST_ROUND)
        length = max(1, int(aim / seconds_each))
        last = Round(last.end, np.stack([rows for _, rows in results]), tuple(state for state, _ in results))
        yield last


def _advance(log_density: Objective, tuning: Tuning, segments: range, task: tuple[int, State]) -> tuple[State, Floats]:
    return advance(log_density, tuning, *task, segments)
