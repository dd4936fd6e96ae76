"""What a moment estimation is given, and what it finds."""

from dataclasses import dataclass, field

from periodyn.data.dataset import Dataset
from periodyn.dsl.program import Program
from periodyn.features.statistics.sources import DataSource, Window
from periodyn.features.statistics.texts import Written
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.moments.estimator import Estimate, Uncertainty, Weights
from periodyn.runtime.estimation.optimise import Method
from periodyn.runtime.estimation.quantities import Quantity, Specification, apply
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.perturbation import Perturbation, solve
from periodyn.runtime.statistics.formulas import Statistic
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.solutions import Replications, exact_statistics, replicated_statistics


@dataclass(frozen=True)
class Targets:
    """Statistics, with either data to take them from or their values."""

    written: tuple[Written, ...]
    data: Dataset | None = None
    values: Floats | None = None
    errors: Floats | None = None
    covariance: Floats | None = None


@dataclass(frozen=True)
class Settings:
    weights: tuple[Weights, ...] = ()
    """One for each stage. None stands for one stage with the best weights that the targets allow."""
    order: int = 1
    replications: int | None = None
    """The number of simulated samples, or None for exact moments."""
    periods: int | None = None
    burn_in: int = Replications.burn_in
    pruning: bool = True
    seed: int = 0
    starts: int = 1
    method: Method = "quasi-newton"
    long_run: LongRun = field(default_factory=LongRun)
    first_season: int | str | None = None
    window: Window | None = None
    demean: bool = False


@dataclass(frozen=True)
class Trial:
    """The model as a function of the estimated quantities."""

    model: CompiledModel
    numbers: Specification
    quantities: tuple[Quantity, ...]
    order: int
    variables: Ints
    statistics: tuple[Statistic, ...]
    design: Replications | None

    def solve(self, point: Floats, order: int | None = None) -> Perturbation:
        return solve(self.model, apply(self.quantities, point, self.numbers).inputs, order or self.order)

    def moments(self, point: Floats) -> Floats:
        found = self.solve(point)
        rules = found.rules or found.linear
        if self.design is None:
            return exact_statistics(rules, self.variables, self.statistics)
        means: Floats = replicated_statistics(rules, self.variables, self.statistics, self.design).mean(axis=0)
        return means


@dataclass(frozen=True)
class Fit:
    program: Program
    trial: Trial
    source: DataSource | None
    uncertainty: Uncertainty
    weights: Weights
    """Those of the last stage."""
    assumes_independence: bool
    """Whether several targets came with standard errors but no covariances."""
    estimate: Estimate

    @property
    def names(self) -> list[str]:
        return [quantity.name for quantity in self.trial.quantities]
