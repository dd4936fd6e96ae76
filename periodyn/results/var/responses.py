"""One experiment on an estimated VAR: the responses to a shock, and their bootstraps, each run once."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from numbers import Real

import numpy as np

from periodyn.api.arguments import whole_number
from periodyn.errors import SolveError, UsageError
from periodyn.output.progress import progress_bar
from periodyn.output.records import Label, Table, season_labels
from periodyn.results.var.estimate import EstimatedVar
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var import bootstrap
from periodyn.runtime.estimation.var.fit import Impulse, fit_var, responses
from periodyn.runtime.memory import require_memory
from periodyn.runtime.parallel import Executor


class Experiment:
    def __init__(
        self,
        var: EstimatedVar,
        shock: str | None,
        size: float | None,
        periods: int,
        draws: int,
        seed: int,
        executor: Executor,
    ) -> None:
        self.var, self._executor = var, executor
        self.draws, self._seed = whole_number("draws", draws), whole_number("the seed", seed)
        position = var.position(shock)
        if size is None:
            size = float(np.linalg.cholesky(var.fit.covariance)[position, position])
        elif not (isinstance(size, Real) and math.isfinite(size) and size):
            raise UsageError(f"the size of the shock must be a number other than 0, not {size!r}")
        self.impulse = Impulse(position, float(size), whole_number("periods", periods, 1))
        self.title = f"Responses to a shock of {size:.3g} to {var.data.names[position]}"
        numbers = periods * var.fit.intercepts.size * (self.draws + 1)
        require_memory(24 * numbers, "computing the responses", "ask for fewer periods or draws")
        self._null = fit_var(var.data.values, var.specification._replace(seasonal="nothing"))
        with np.errstate(all="ignore"):
            self.paths = responses(var.fit, self.impulse)
            self.common = responses(self._null, self.impulse)[0]
        if not (np.isfinite(self.paths).all() and np.isfinite(self.common).all()):
            raise SolveError("the responses overflow: the VAR is explosive", hint="ask for fewer periods")

    def band(self, coverage: float) -> Floats:
        """(2, S, periods, n): the lower and the upper end."""
        if not (isinstance(coverage, float) and 0 < coverage < 1):
            raise UsageError(f"a band's coverage must lie between 0 and 1, as 0.95 does, not {coverage!r}")
        return np.asarray(np.quantile(self._draws, [(1 - coverage) / 2, (1 + coverage) / 2], axis=0))

    def table(self) -> Table:
        return Table.of("irf", self.title, self._axes(), self.var.data.names, self.paths)

    def common_table(self) -> Table:
        axes = {"period": self._axes()["period"]}
        return Table.of("irf_common", f"{self.title}, without seasons", axes, self.var.data.names, self.common)

    def band_table(self, coverage: float) -> Table:
        ends, axes = self.band(coverage), {"bound": ("lower", "upper"), **self._axes()}
        return Table.of(f"band_{100 * coverage:g}", f"{100 * coverage:g}% band", axes, self.var.data.names, ends)

    def peaks_table(self) -> Table:
        """Each response at its largest in absolute value, and the period of that."""
        periods = np.abs(self.paths).argmax(axis=1)
        peaks = np.take_along_axis(self.paths, periods[:, None], axis=1)[:, 0]
        values = np.stack([peaks.T.astype(object), (periods.T + 1).astype(object)], axis=-1)
        title = f"{self.title}: peaks by season of impact (period 1 is the impact)"
        return Table.of("peaks", title, self._by_variable(), ("peak", "period"), values)

    @cached_property
    def d_table(self) -> Table:
        if len(self.var.seasons) == 1:
            raise UsageError("the D test compares seasons, and this VAR has one")
        with self._resampling("D test") as resampling:
            found = bootstrap.d_test(self.var.data.values, self.var.fit, self._null, self.impulse, resampling)
        title = "D tests: the largest gap to the response without seasons, by season of impact"
        return Table.of("d_tests", title, self._by_variable(), ("D", "p_value"), np.stack(found).T)

    @cached_property
    def _draws(self) -> Floats:
        with self._resampling("Bands") as resampling:
            return bootstrap.response_draws(self.var.data.values, self.var.fit, self.impulse, resampling)

    @contextmanager
    def _resampling(self, description: str) -> Iterator[bootstrap.Resampling]:
        if not self.draws:
            raise UsageError("bands and the D test need bootstrap draws", hint="give draws=2000")
        with self._executor, progress_bar(description) as progress:
            yield bootstrap.Resampling(self.draws, self._seed, self._executor, progress)

    def _axes(self) -> dict[str, Sequence[Label]]:
        return {"season": season_labels(self.var.seasons), "period": range(1, self.impulse.periods + 1)}

    def _by_variable(self) -> dict[str, Sequence[Label]]:
        return {"variable": self.var.data.names, "season": season_labels(self.var.seasons)}
