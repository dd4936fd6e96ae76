"""Impulse responses by season of impact."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.api.arguments import finite_number
from periodyn.errors import listing
from periodyn.output.records import Plot, Table, season_labels
from periodyn.results.selection import Selection
from periodyn.runtime.analysis.shocks import orthogonal_impulses
from periodyn.runtime.analysis.simulation import impulse_responses
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory
from periodyn.runtime.solve.perturbation import Perturbation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS_PER_FIGURE = 12
_MOST_FIGURES = 12
"""Drawing is slow. Every shock gets one, and further ones only while there is room."""


@dataclass(frozen=True)
class Averaging:
    """How generalised responses are averaged above first order."""

    rng: np.random.Generator
    replications: int = 50
    burn_in: int = 100
    pruning: bool = True


def impulses_of(solution: Perturbation, shocks: Selection, size: float | None = None) -> Floats:
    """(S, m, j): each orthogonalised shock, of one standard deviation or scaled to `size` in its own units."""
    impulses = orthogonal_impulses(solution.linear.covariance)[..., shocks.positions]
    if size is None:
        return impulses
    own = (slice(None), shocks.positions, np.arange(len(shocks.names)))
    impulses[own] = np.where(impulses[own] == 0, 1, impulses[own])
    return np.asarray(finite_number("size", size) * impulses / impulses[own][:, None, :])


def compute_responses(solution: Perturbation, impulses: Floats, periods: int, averaging: Averaging) -> Floats:
    """(S, j, T, n)"""
    require_memory(
        24 * impulses[:, 0].size * periods * solution.model.size if impulses.size else 0, "computing the responses"
    )
    if solution.rules is None:
        return impulse_responses(solution.linear, impulses, periods)
    from periodyn.runtime.analysis.nonlinear.responses import generalised_responses

    settings = (averaging.replications, averaging.burn_in, averaging.rng, averaging.pruning)
    return generalised_responses(solution.rules, impulses, periods, *settings)


def responses_table(seasons: Sequence[str], shocks: Selection, variables: Selection, responses: Floats) -> Table:
    """Period 1 is the period of impact, and `season` is its season."""
    axes = {"shock": shocks.names, "season": season_labels(seasons), "period": range(1, responses.shape[2] + 1)}
    values = responses[..., variables.positions].swapaxes(0, 1)
    return Table.of("irf", "Impulse responses", axes, variables.names, values)


def responses_plots(
    seasons: Sequence[str], shocks: Selection, variables: Selection, responses: Floats, threshold: float = 1e-10
) -> list[Plot]:
    """For each shock, figures of the first variables that move."""
    plots, pages = [], max(1, _MOST_FIGURES // len(shocks.names))
    for index, (name, title) in enumerate(zip(shocks.names, shocks.titles, strict=True)):
        own, heading = responses[:, index], f"Responses to {title}"
        moving = np.flatnonzero(np.abs(own[..., variables.positions]).max(axis=(0, 1)) > threshold)
        for page, start in enumerate(range(0, len(moving), _PANELS_PER_FIGURE)[:pages], 1):
            shown = variables.part(moving[start : start + _PANELS_PER_FIGURE])
            draw = partial(draw_responses, heading, seasons, shown.titles, own[..., shown.positions])
            plots.append(Plot(f"irf_{name}" + (f"_{page}" if page > 1 else ""), heading, draw))
    return plots


def responses_overview(seasons: Sequence[str], shocks: Selection, variables: Selection, responses: Floats) -> Plot:
    """One figure: for several shocks, a row for each. Its heading says what there is no room for."""
    is_single = len(shocks.names) == 1
    most = 16 if is_single else 6 if len(variables.names) <= 6 else 4
    shown, impulses = variables.part(slice(most)), shocks.names[:6]
    cuts = [
        f"{len(kept)} of {len(asked)} {noun}"
        for kept, asked, noun in ((shown.names, variables.names, "variables"), (impulses, shocks.names, "shocks"))
        if len(kept) < len(asked)
    ]
    heading = f"Responses to {shocks.titles[0]}" if is_single else "Responses"
    heading += f" (the first {listing(cuts)})" if cuts else ""
    titles = shown.titles if is_single else [f"{name} after {shock}" for shock in impulses for name in shown.names]
    chosen = responses[:, : len(impulses)][..., shown.positions]
    paths = chosen.swapaxes(1, 2).reshape(len(seasons), responses.shape[2], len(titles))
    across = 0 if is_single else len(shown.names)
    return Plot("irf", heading, partial(draw_responses, heading, seasons, titles, paths, across))


def draw_responses(
    heading: str, seasons: Sequence[str], titles: Sequence[str], paths: Floats, across: int = 0
) -> "Figure":
    """`paths` is (S, T, panels)."""
    from matplotlib.ticker import MaxNLocator

    from periodyn.output.style import legend_below, panels, season_line

    figure, axes = panels(titles, heading, across)
    periods = np.arange(1, paths.shape[1] + 1)
    for index, panel in enumerate(axes):
        panel.axhline(0, color="0.7", linewidth=0.7)
        for season, label in enumerate(seasons):
            panel.plot(periods, paths[season, :, index], label=label, **season_line(season, len(seasons)))
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))
        if panel.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            panel.set_xlabel("Period (1 = impact)")
    figure.supylabel("Deviation")
    if len(seasons) > 1 and axes:
        legend_below(figure, axes[0], "Season of impact")
    return figure
