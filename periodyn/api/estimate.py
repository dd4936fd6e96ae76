"""Maximum likelihood and Bayesian estimation."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from periodyn.api.arguments import path_of, whole_number
from periodyn.api.filtering import Forecast, History
from periodyn.api.model import Model, executing
from periodyn.data.reader import Source
from periodyn.errors import UsageError
from periodyn.features.estimation import sampling
from periodyn.features.estimation.checkpoints import Checkpoint
from periodyn.features.estimation.estimated_file import estimated_file
from periodyn.features.estimation.fitting import Fit, Search, find_mode, mode_notes, quantities_of
from periodyn.features.estimation.observations import Given
from periodyn.features.estimation.options import options_at_estimation
from periodyn.features.estimation.reports import densities, estimates
from periodyn.features.estimation.reports.forecasts import Fan
from periodyn.features.estimation.reports.history import Smoothing
from periodyn.features.estimation.state import adopt
from periodyn.features.estimation.stated import Stated
from periodyn.features.estimation.study import open_study
from periodyn.files import write_whole
from periodyn.output.frames import frame_of
from periodyn.output.records import Outcome, Table
from periodyn.results.selection import select_variables
from periodyn.runtime.arrays import Floats
from periodyn.runtime.parallel import Executor

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def estimate(
    model: Model,
    data: "Source | None" = None,
    *,
    estimated: Stated | None = None,
    observed: str | Sequence[str] | None = None,
    first_season: int | str | None = None,
    presample: int | None = None,
    draws: int = 0,
    warmup: int | None = None,
    chains: int = 2,
    seed: int = 0,
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> "Estimate":
    """Maximise the likelihood; with priors, find the posterior mode and, if asked, draw from the posterior.

    Args:
        model: From `load`. It is taken as in `log_likelihood`, as are `data`, `observed`, `first_season` and
            `presample`.
        estimated: In place of the file's estimated_params, each row's fields by name:
            {"rho": ("beta", 0.5, 0.2), "theta[2]": ("normal", 1, 0.1), "stderr e": ("inv_gamma", 0.01, 1)}.
            Without priors, a start or (start, lower, upper).
        draws: How many draws each chain keeps.
        warmup: How many it first makes to tune itself, and discards: 250 a quantity, and 1,000 at least.
        chains: The number of chains.
        seed: The same seed gives the same draws, whatever the workers and interruptions.
        checkpoint: A folder that saves progress. The same call resumes from it, and more `draws` extend it.
        workers: The number of processes; by default all cores, if the work is long.
        cluster: The address of a Dask scheduler, in place of `workers`.
    """
    draws, chains, seed = (whole_number("draws", draws), whole_number("chains", chains, 1), whole_number("seed", seed))
    given, search = Given(data, observed, first_season, presample), Search()
    with executing(model) as execution, Executor(workers, cluster) as executor:
        options, command = options_at_estimation(execution)
        names, quantities = quantities_of(execution, options, given, estimated)
        warmup = max(1000, 250 * len(quantities)) if warmup is None else whole_number("warmup", warmup)
        study = open_study(execution, options, given, names, quantities)
        if draws:
            sampling.require_priors(study)
            settings = sampling.Sampling(chains, warmup, seed, sampling.described(search, study))
            saved = None if checkpoint is None else Checkpoint(path_of("checkpoint", checkpoint))
            record = sampling.resumed_or_new(study, search, settings, saved)
            fit, _ = sampling.sample(study, record, warmup + draws, warmup, saved, executor)
        else:
            fit = Fit(study, find_mode(study, search))
        table = estimates.estimates_table(fit)
        execution.note(*mode_notes(fit, search), *estimates.convergence_notes(table))
        adopt(execution.state, names, quantities, fit.point)
        return Estimate(fit, table, Model(*estimated_file(execution, command, names, quantities)), (workers, cluster))


class Estimate:
    """Get one from `estimate`.

    Attributes:
        table: A row for each quantity. Intervals are the shortest that hold 90% of the draws.
        mode: The maximum of the likelihood or of the posterior.
        covariance: The inverse Hessian there.
        converged: Whether the search for it converged.
        log_likelihood: At the mode.
        log_prior: At the mode; NaN without priors.
        laplace_density: The log marginal density of the data, from the mode; NaN without an interior peak.
        harmonic_mean_density: The same from the draws; NaN without them.
        model: The model at the posterior mean if there are draws, and otherwise at the mode.
    """

    def __init__(self, fit: Fit, table: Table, model: Model, where: tuple[int | None, str | None]) -> None:
        self._fit, self._table, self._where, self.model = fit, table, where, model
        self._plot = densities.posterior_plot(fit) if fit.is_bayesian else densities.slices_plot(fit)
        self.table = frame_of(table, self._plot)
        self.mode = pd.Series(fit.mode.point, self.table.index, name="mode", copy=True)
        self.covariance = frame_of(estimates.covariance_table(fit))
        self.converged = fit.mode.converged
        scalars = estimates.scalars(fit)
        self.log_likelihood, self.log_prior = scalars["log_likelihood"], scalars["log_prior"]
        self.laplace_density = scalars["laplace_density"]
        self.harmonic_mean_density = scalars["harmonic_mean_density"]

    def __repr__(self) -> str:
        return "\n".join([*estimates.sentences(self._fit), self.table.to_string(float_format="{:.4g}".format)])

    def _repr_html_(self) -> str:
        from periodyn.report.notebook import outcome_html

        return outcome_html(Outcome(tuple(estimates.sentences(self._fit)), (self._table,)))

    @property
    def draws(self) -> pd.DataFrame:
        """The kept draws by (chain, draw), both counted from 1."""
        rows = self._rows()
        axes = {"chain": range(1, len(rows) + 1), "draw": range(1, rows.shape[1] + 1)}
        table = Table.of("draws", "Draws", axes, estimates.names_of(self._fit), rows[..., :-2])
        return frame_of(table, densities.trace_plot(self._fit))

    def save_draws(self, path: str | os.PathLike[str]) -> None:
        """Write the draws as JSON that `arviz.from_json` opens."""
        write_whole(path_of("path", path), estimates.draws_json(self._fit, self._rows()))

    def smooth(self, *, variables: str | Sequence[str] | None = None, draws: int = 200) -> History:
        """The history at the mode, or averaged over this many evenly spaced draws."""
        study, vectors = self._fit.study, self._fit.thinned(whole_number("draws", draws, 1))
        with Executor(*self._where) as executor:
            return History(Smoothing.over(study, select_variables(study.program, variables), vectors, executor))

    def forecast(self, *, periods: int = 8, variables: str | Sequence[str] | None = None, draws: int = 200) -> Forecast:
        """The forecast at the mode, or over this many draws, which adds the parameters' uncertainty."""
        study, vectors = self._fit.study, self._fit.thinned(whole_number("draws", draws, 1))
        chosen, periods = select_variables(study.program, variables), whole_number("periods", periods, 1)
        with Executor(*self._where) as executor:
            return Forecast(Fan.after(study, chosen, vectors, periods, executor))

    def plot(self) -> "Figure":
        """Priors and posteriors; without priors, slices of the likelihood through its maximum."""
        from periodyn.output.style import drawn

        return drawn(self._plot)

    def _rows(self) -> Floats:
        if self._fit.rows is None:
            raise UsageError("this estimate has no draws", hint="pass draws=5000 or more to estimate")
        return self._fit.rows
