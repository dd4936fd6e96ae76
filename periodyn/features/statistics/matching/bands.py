"""Bands on responses, from draws of the estimates' normal approximation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from periodyn.errors import SolveError, UsageError, listing
from periodyn.features.statistics.matching.records import Fit
from periodyn.output.progress import progress_bar
from periodyn.output.records import Label, Plot, Table, season_labels
from periodyn.results.responses import impulses_of
from periodyn.results.selection import Selection
from periodyn.runtime.analysis.shocks import orthogonal_impulses
from periodyn.runtime.analysis.simulation import impulse_responses
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.memory import require_memory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

DRAWS = 500
_ATTEMPTS_PER_DRAW = 10


@dataclass(frozen=True)
class Bands:
    table: Table
    plots: list[Plot]
    notes: list[str]


def response_bands(
    fit: Fit,
    shocks: Selection,
    variables: Selection,
    periods: int,
    size: float | None,
    coverage: float,
    draws: int,
    seed: int,
) -> Bands:
    """Pointwise, on first-order responses. Draws outside the bounds or without a solution are replaced."""
    if not (isinstance(coverage, float) and 0 < coverage < 1):
        raise UsageError(f"coverage must be between 0 and 1, such as 0.95, not {coverage!r}")
    centre, problem, root = fit.estimate.best.point, fit.estimate.problem, _root_of_covariance(fit)

    def responses(point: Floats) -> Floats:
        solution = fit.trial.solve(point, order=1)
        found = impulse_responses(solution.linear, impulses_of(solution, shocks, size), periods)
        return found[..., variables.positions].swapaxes(0, 1)

    estimated, rng = responses(centre), np.random.default_rng(seed)
    require_memory(3 * draws * estimated.nbytes, "the bands", "ask for fewer variables, periods or draws")
    kept, attempts = list[Floats](), 0
    with progress_bar("Draws") as progress:
        while len(kept) < draws:
            attempts += 1
            if attempts > _ATTEMPTS_PER_DRAW * draws:
                raise SolveError(
                    "nine draws in ten are outside the bounds or have no unique solution", reason="rejected"
                )
            point = centre + root @ rng.standard_normal(len(centre))
            if ((point >= problem.lower) & (point <= problem.upper)).all():
                with suppress(SolveError):
                    kept.append(responses(point))
            progress(len(kept), draws)
    values = np.array([estimated, *np.quantile(kept, [(1 - coverage) / 2, (1 + coverage) / 2], axis=0)])
    axes: dict[str, Sequence[Label]] = {"band": ["estimate", "lower", "upper"], "shock": shocks.names}
    axes |= {"season": season_labels(fit.program.seasons), "period": range(1, periods + 1)}
    headings = [f"Responses to {title}, with {coverage:.0%} bands" for title in shocks.titles]
    plots = [
        Plot(f"irf_{name}", heading, partial(_draw, heading, fit.program.seasons, variables.titles, own))
        for name, heading, own in zip(shocks.names, headings, values.swapaxes(0, 1), strict=True)
    ]
    share = 1 - draws / attempts
    notes = [f"the bands leave out {share:.0%} of the draws, outside the bounds or without a unique solution"]
    return Bands(Table.of("irf", "Responses with bands", axes, variables.names, values), plots, notes * (share >= 0.01))


def _root_of_covariance(fit: Fit) -> Floats:
    found = fit.estimate
    if found.covariance is None:
        raise UsageError("bands need standard errors", hint="estimate from data, or give the targets' errors")
    if lost := [name for name, missing in zip(fit.names, found.local.unidentified, strict=True) if missing]:
        raise SolveError(f"there are no bands, as the targets do not identify {listing(lost)}", reason="not identified")
    root: Floats = orthogonal_impulses(np.nan_to_num(found.covariance)[None])[0]
    return root


def _draw(heading: str, seasons: Sequence[str], titles: Sequence[str], paths: Floats) -> "Figure":
    from periodyn.features.statistics.figures import responses_figure

    def draw(panel: "Axes", periods: Ints, band: Floats, style: dict[str, Any]) -> None:
        panel.fill_between(periods, band[1], band[2], color=style["color"], alpha=0.18, linewidth=0)
        panel.plot(periods, band[0], **style)

    return responses_figure(heading, seasons, titles, paths, draw)
