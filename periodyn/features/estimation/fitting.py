"""Finding the mode, and the fit that results with or without chains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from periodyn.dsl.statements import Unsupported
from periodyn.errors import ModelError, listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.features.estimation.observations import Given, observed_names
from periodyn.features.estimation.state import check_estimable, estimated_quantities
from periodyn.features.estimation.stated import Stated
from periodyn.features.estimation.study import Study
from periodyn.output.progress import progress_bar
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes.mode import Mode, touches_bounds
from periodyn.runtime.estimation.differences import hessian
from periodyn.runtime.estimation.optimise import Method, minimise
from periodyn.runtime.estimation.quantities import Quantity, search_bounds

PRIOR_TAIL = 1e-10
"""Dynare's prior_trunc."""


@dataclass(frozen=True)
class Search:
    method: Method | None = "quasi-newton"
    """None takes the start for the mode."""
    with_hessian: bool = True
    hessian: Floats | None = None
    """One that is known already."""


@dataclass(frozen=True)
class Fit:
    study: Study
    mode: Mode
    rows: Floats | None = None
    """(chains, kept draws, p + 2) each draw's point, its log kernel, and 1 if it was accepted."""
    discarded: int = 0

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return self.study.problem.quantities

    @property
    def is_bayesian(self) -> bool:
        return self.quantities[0].prior is not None

    @cached_property
    def draws(self) -> Floats:
        """(N, p) all chains together, or the mode alone."""
        return self.mode.point[None] if self.rows is None else self.rows[..., :-2].reshape(-1, len(self.quantities))

    @property
    def point(self) -> Floats:
        """The posterior mean if there are draws, and otherwise the mode."""
        return np.asarray(self.draws.mean(axis=0))

    def thinned(self, count: int) -> Floats:
        """At most `count` draws, evenly spaced."""
        chosen = np.linspace(0, len(self.draws) - 1, min(count, len(self.draws)))
        return np.take(self.draws, chosen.round().astype(int), axis=0)


def quantities_of(
    execution: Execution, options: Options, given: Given, stated: Stated | None = None
) -> tuple[tuple[str, ...], tuple[Quantity, ...]]:
    """The observed variables and the estimated quantities."""
    for block in execution.program.statements:
        if isinstance(block, Unsupported) and block.name in ("irf_calibration", "moment_calibration"):
            message = f"{block.name} is not supported, and in Dynare it restricts the estimates"
            raise ModelError(message, block.location, "remove it to estimate without the restriction")
    observed = observed_names(execution, given)
    quantities = estimated_quantities(execution.state, observed, stated, _prior_tail(options))
    if not quantities:
        raise ModelError("nothing is estimated", hint="list parameters in an estimated_params block")
    if 0 < len(bare := [quantity.name for quantity in quantities if not quantity.prior]) < len(quantities):
        hint = "give every quantity a prior (uniform_pdf is flat), or none for maximum likelihood"
        raise ModelError(f"there is no prior for {listing(bare)}, though others have one", hint=hint)
    check_estimable(execution, quantities)
    return observed, quantities


def find_mode(study: Study, search: Search) -> Mode:
    problem, point, converged, count = study.problem, study.start, True, 0
    lower, upper = search_bounds(problem.quantities)
    with progress_bar("Finding the mode") as progress:

        def objective(vector: Floats) -> float:
            nonlocal count
            count += 1
            progress(count, None)
            return -problem.log_kernel(vector)

        if search.method:
            found = minimise(objective, point, lower, upper, method=search.method)
            point, converged = found.point, found.converged
        curvature = np.full((len(point), len(point)), np.nan) if search.hessian is None else search.hessian
        if search.with_hessian and search.hessian is None:
            curvature = hessian(objective, point, lower, upper)
    return Mode(point, problem.log_kernel(point), curvature, touches_bounds(point, lower, upper, curvature), converged)


def mode_notes(fit: Fit, search: Search) -> list[str]:
    mode, names = fit.mode, np.array([quantity.name for quantity in fit.quantities])
    notes = [] if mode.converged else ["the search for the mode did not converge; try other starting values"]
    if mode.on_bound.any():
        notes.append(
            f"the mode lies on a bound of {listing(names[mode.on_bound])}, which gets no standard error; "
            "the others' take it as fixed"
        )
    if mode.flat.any() and search.with_hessian:
        cause = (
            "the data may not identify that, or the model has no solution just beyond"
            if search.method
            else "the point is not a mode, and no search was asked for"
        )
        notes.append(f"there are no standard errors, as there is no peak in {listing(names[mode.flat])}: {cause}")
    return notes


def _prior_tail(options: Options) -> float:
    tail = options.number("prior_trunc", PRIOR_TAIL)
    if not 0 <= tail < 0.5:
        raise options.error("prior_trunc", "must be at least 0 and below 0.5")
    return tail
