"""A solved model, and all that follows from it as pandas objects."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from periodyn.api.arguments import whole_number
from periodyn.dsl.program import Program
from periodyn.errors import UsageError
from periodyn.output.records import Plot, Table, season_labels
from periodyn.results import levels, responses
from periodyn.results.moments import MomentTables, shares_table
from periodyn.results.paths import simulated_paths
from periodyn.results.roots import roots_plot, roots_table, verdict
from periodyn.results.rules import rules_table
from periodyn.results.selection import select_shocks, select_variables
from periodyn.runtime.analysis import moments
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.perturbation import Perturbation

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from periodyn.api.model import Model

Names = str | Iterable[str] | None


def _frame(table: Table, plot: Plot | None = None, copy: bool = True) -> "pd.DataFrame":
    from periodyn.output.frames import frame_of

    return frame_of(table, plot, copy)


class Solution:
    """Get one from `Model.solve`. Every table has the variables in its columns."""

    def __init__(self, model: "Model", program: Program, perturbation: Perturbation) -> None:
        self.model = model
        self._program, self._perturbation = program, perturbation

    def __repr__(self) -> str:
        return f"<Solution at order {self.order}. {verdict(self._perturbation.linear)}>"

    def _repr_html_(self) -> str:
        from periodyn.report.notebook import solution_html

        return solution_html(self)

    @property
    def order(self) -> int:
        return self._perturbation.order

    @property
    def steady_state(self) -> "pd.DataFrame":
        """The deterministic steady state, a row for each season."""
        return self._by_season("The seasonal steady state", self._perturbation.linear.steady)

    @property
    def stochastic_steady_state(self) -> "pd.DataFrame":
        """Where the economy rests if shocks are expected but never come."""
        from periodyn.runtime.analysis.nonlinear.means import stochastic_steady_state

        rules = self._perturbation.rules
        values = stochastic_steady_state(rules) if rules else self._perturbation.linear.steady
        return self._by_season("The stochastic steady state", values)

    @property
    def parameters(self) -> "pd.DataFrame":
        """The values that the model was solved at, a row for each season."""
        axes, values = {"season": season_labels(self._program.seasons)}, self._perturbation.steady.parameters
        return _frame(Table.of("parameters", "Parameters", axes, self._program.parameters, values))

    @property
    def roots(self) -> "pd.DataFrame":
        """The Floquet roots, which are growth over a year, by rising modulus."""
        roots = self._perturbation.linear.roots
        return _frame(roots_table(roots, len(self._program.seasons)), roots_plot(roots))

    @property
    def decision_rules(self) -> "pd.DataFrame":
        """Coefficients by (season, term). Lagged variables enter as deviations from their steady state."""
        return _frame(rules_table(self._perturbation, select_variables(self._program)))

    def irf(
        self,
        shocks: Names = None,
        periods: int = 40,
        *,
        variables: Names = None,
        size: float | None = None,
        replications: int = 200,
        seed: int = 0,
    ) -> "pd.DataFrame":
        """Responses by (shock, season of impact, period), with the impact in period 1.

        Correlated shocks are orthogonalised in their order of declaration. The impulse is one standard deviation
        of its season, or `size` in the shock's own units. Above order 1, responses average pruned replications.
        """
        impulses, chosen = select_shocks(self._program, shocks), select_variables(self._program, variables)
        rng = np.random.default_rng(whole_number("seed", seed))
        values = responses.compute_responses(
            self._perturbation,
            responses.impulses_of(self._perturbation, impulses, size),
            whole_number("periods", periods, 1),
            responses.Averaging(rng, whole_number("replications", replications, 1)),
        )
        labelled = (self._program.seasons, impulses, chosen, values)
        return _frame(responses.responses_table(*labelled), responses.responses_overview(*labelled))

    def moments(self, variables: Names = None, *, lags: int = 5) -> "pd.DataFrame":
        """Exact moments by (statistic, season), also pooled; NaN where a unit root leaves none.

        Means are of second order above order 1. All else comes from the first-order terms.
        """
        tables = self._moment_tables(variables, lags)
        stds = moments.standard_deviations(tables.autocovariances)
        shown = tables.variables._replace(positions=np.arange(stds.shape[1]))
        return _frame(tables.moments(), levels.cycle_plot("std", "Standard deviations", tables.seasons, shown, stds))

    def correlations(self, variables: Names = None, *, lag: int = 0) -> "pd.DataFrame":
        """By (season, variable): that variable in that season, with each column `lag` periods earlier."""
        return _frame(self._moment_tables(variables, lag).correlations(lag))

    def variance_decomposition(self, variables: Names = None, *, horizons: int | Iterable[int] = ()) -> "pd.DataFrame":
        """Percentages by (season, shock); with `horizons`, of forecast errors, by (horizon, season, shock)."""
        chosen, linear = select_variables(self._program, variables), self._perturbation.linear
        several = horizons if isinstance(horizons, Iterable) else [horizons]
        steps = [whole_number("a horizon", horizon, 1) for horizon in several]
        if steps:
            parts = moments.forecast_variances_by_shock(linear, chosen.positions, np.array(steps))
        else:
            parts = moments.variances_by_shock(linear, chosen.positions)
        return _frame(shares_table(self._program.seasons, chosen, select_shocks(self._program), parts, steps))

    def simulate(
        self,
        periods: int | None = None,
        *,
        shocks: "pd.DataFrame | str | os.PathLike[str] | None" = None,
        first_season: int | str | None = None,
        replications: int | None = None,
        burn_in: int = 0,
        seed: int = 0,
        pruning: bool = True,
    ) -> "pd.DataFrame":
        """Levels by (period, season), or by (replication, period, season), from the steady state.

        Shocks are drawn, for 200 periods by default, unless a table of them is given. A burn-in comes before
        period 1, which stays in `first_season`.
        """
        if shocks is not None and (replications or burn_in):
            raise UsageError("given shocks leave nothing to replicate or burn in")
        runs = whole_number("replications", 1 if replications is None else replications, 1)
        settings = (whole_number("burn_in", burn_in), whole_number("seed", seed), pruning)
        length = None if periods is None else whole_number("periods", periods, 1)
        paths, first = simulated_paths(self._perturbation, length, shocks, first_season, runs, *settings)
        variables, shown = select_variables(self._program), paths[0] if replications is None else paths
        table = levels.path_table(self._program.seasons, first, variables, shown)
        return _frame(table, levels.path_plot(variables, shown), copy=False)

    def plot(self) -> "Figure":
        """The impulse responses, a line for each season of impact."""
        figure: Figure = self.irf().plot()  # type: ignore[assignment]
        return figure

    def _by_season(self, title: str, values: Floats) -> "pd.DataFrame":
        labelled = ("steady_state", title, self._program.seasons, select_variables(self._program), values)
        return _frame(levels.seasonal_table(*labelled), levels.cycle_plot(*labelled))

    def _moment_tables(self, variables: Names, lags: int) -> MomentTables:
        chosen = select_variables(self._program, variables)
        return MomentTables.exact(self._perturbation, chosen, whole_number("the lag", lags))
