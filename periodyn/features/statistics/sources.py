"""What statistics are taken of: data, given paths, or a solution. Each answers in the same record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

import numpy as np

from periodyn.errors import counted
from periodyn.output.progress import progress_bar
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.samples import Sample
from periodyn.runtime.statistics.solutions import Replications, Rules, exact_statistics, replicated_statistics

Window: TypeAlias = tuple[object, object]
Mix: TypeAlias = Callable[[Floats], Floats]
"""A linear map of the statistics (..., q), to apply before their errors are found."""


@dataclass(frozen=True)
class Measured:
    values: Floats
    """(q,)"""
    method: str
    """How they were found, in words."""
    errors: Floats | None = None
    """(q,) standard errors from data, or standard deviations over replications."""
    error_name: Literal["std_error", "spread"] = "spread"


class Source(Protocol):
    def measure(self, statistics: Sequence[Statistic], mix: Mix = np.asarray) -> Measured: ...


@dataclass(frozen=True)
class DataSource:
    sample: Sample
    long_run: LongRun

    @property
    def periods(self) -> range:
        return range(self.sample.paths.shape[1])[self.sample.window]

    def overlaps(self, other: "DataSource") -> bool:
        """Whether the two share a period: the same label, with the same values."""
        own, theirs = (
            {(source.sample.labels[t], source.sample.paths[0, t].tobytes()) for t in source.periods}
            for source in (self, other)
        )
        return not own.isdisjoint(theirs)

    def describe(self) -> str:
        first, last = (self.sample.labels[self.periods[end]] for end in (0, -1))
        name = "VARHAC" if self.long_run.method == "varhac" else "Newey-West"
        lags = counted(self.long_run.lags_for(len(self.periods), self.sample.seasons), "lag")
        return f"{counted(len(self.periods), 'period')} of data, {first} to {last}; {name}, {lags}"

    def measure(self, statistics: Sequence[Statistic], mix: Mix = np.asarray) -> Measured:
        influence = self.sample.influence(statistics)
        errors = self.long_run.standard_errors(mix(influence.scores), self.sample.seasons)
        return Measured(mix(influence.values), self.describe(), errors, "std_error")


@dataclass(frozen=True)
class PathsSource:
    sample: Sample

    def measure(self, statistics: Sequence[Statistic], mix: Mix = np.asarray) -> Measured:
        return _over_replications(mix(self.sample.values(statistics)), self.sample.paths.shape[1])


@dataclass(frozen=True)
class SolutionSource:
    rules: Rules
    variables: Ints
    design: Replications | None

    def measure(self, statistics: Sequence[Statistic], mix: Mix = np.asarray) -> Measured:
        if self.design is None:
            return Measured(mix(exact_statistics(self.rules, self.variables, statistics)), "exact")
        with progress_bar("Samples") as progress:
            values = replicated_statistics(self.rules, self.variables, statistics, self.design, progress)
        return _over_replications(mix(values), self.design.periods)


def _over_replications(values: Floats, periods: int) -> Measured:
    samples = f"{counted(len(values), 'sample')} of {counted(periods, 'period')}"
    if len(values) == 1:
        return Measured(values[0], samples)
    return Measured(values.mean(axis=0), f"means over {samples}", values.std(axis=0, ddof=1))
