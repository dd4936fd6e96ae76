"""The result of `periodyn.method_of_moments`."""

from typing import TYPE_CHECKING

import pandas as pd

from periodyn.api.arguments import whole_number
from periodyn.api.break_test import BreakTest
from periodyn.api.model import Model, warn
from periodyn.api.solution import Names, Solution
from periodyn.features.statistics import breaks
from periodyn.features.statistics.matching import tables
from periodyn.features.statistics.matching.bands import DRAWS, response_bands
from periodyn.features.statistics.matching.records import Fit
from periodyn.output.frames import frame_of
from periodyn.output.records import Table
from periodyn.results.selection import select_shocks, select_variables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MomentEstimate:
    def __init__(self, model: Model, fit: Fit) -> None:
        self._model, self._fit = model, fit

    def __repr__(self) -> str:
        cautions = (f"Note: {note}." for note in tables.cautions(self._fit))
        return "\n".join([*tables.summary(self._fit), self.estimates.to_string(), *cautions])

    @property
    def estimates(self) -> pd.DataFrame:
        """`estimate` and, if the targets have errors, `std_error`: NaN on a bound or where not identified."""
        return frame_of(tables.estimates_table(self._fit))

    @property
    def covariance(self) -> pd.DataFrame | None:
        """Of the estimates, if the targets have errors."""
        values, names = self._fit.estimate.covariance, self._fit.names
        return (
            None
            if values is None
            else frame_of(Table.of("covariance", "Covariance", {"parameter": names}, names, values))
        )

    @property
    def moments(self) -> pd.DataFrame:
        """Each statistic in the `model`, its `target`, and the target's `std_error`."""
        return frame_of(tables.moments_table(self._fit))

    @property
    def distance(self) -> float:
        """The least weighted sum of squared gaps. With optimal weights it is the J statistic."""
        return self._fit.estimate.best.distance

    @property
    def j_test(self) -> "pd.Series[float] | None":
        """`statistic`, `degrees_of_freedom`, `p_value` and `asymptotic_p_value`; None without errors or spare targets.

        For targets from data `p_value` is a bootstrap's; Dynare's is the asymptotic one.
        """
        table = tables.j_table(self._fit)
        return None if table is None else frame_of(table).iloc[0]

    @property
    def starts(self) -> pd.DataFrame:
        """The distance and the parameters at which each search ended."""
        return frame_of(tables.starts_table(self._fit))

    @property
    def solution(self) -> Solution:
        """The solution at the estimates. Its `model` holds them too, in place of the file's values and commands."""
        return Solution(self._model, self._fit.program, self._fit.trial.solve(self._fit.estimate.best.point))

    def irf(
        self,
        shocks: Names = None,
        periods: int = 40,
        *,
        variables: Names = None,
        size: float | None = None,
        coverage: float = 0.95,
        draws: int = DRAWS,
        seed: int = 0,
    ) -> pd.DataFrame:
        """First-order responses with pointwise bands from the estimates' uncertainty.

        `.loc["estimate"]`, `.loc["lower"]` and `.loc["upper"]` are shaped like `Solution.irf`. `.plot()`
        draws the first shock.
        """
        chosen = select_shocks(self._fit.program, shocks), select_variables(self._fit.program, variables)
        periods, draws = whole_number("periods", periods, 1), whole_number("draws", draws, 2)
        bands = response_bands(self._fit, *chosen, periods, size, coverage, draws, whole_number("seed", seed))
        for note in bands.notes:
            warn(note)
        return frame_of(bands.table, next(iter(bands.plots), None))

    def break_test(self, *, trim: float = breaks.TRIM, draws: int = breaks.DRAWS, seed: int = 0) -> BreakTest:
        """Andrews' tests for a break in the estimated parameters at an unknown date."""
        return BreakTest(breaks.breaks_in_parameters(self._fit, breaks.BreakOptions(trim, draws, seed)))

    def plot(self) -> "Figure":
        """How far each statistic is from its target."""
        from periodyn.output.style import drawn

        return drawn(tables.moments_plot(self._fit))
