"""Lucas' experiment: a rule changes, but decisions stay as they were solved under the old one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from periodyn.errors import ModelError, counted, listing
from periodyn.output.records import Label, Plot, Table, season_labels
from periodyn.results.responses import impulses_of
from periodyn.results.selection import Selection
from periodyn.runtime.analysis.rule_change import misused_solution, own_shocks, unmet_equations
from periodyn.runtime.analysis.simulation import impulse_responses
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.derivatives import linearise
from periodyn.runtime.solve.perturbation import Perturbation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Misuse:
    proper: Perturbation
    misused: Perturbation
    rules: tuple[str, ...]
    """The equations that changed, in words."""
    shocks: tuple[str, ...]

    def describe(self) -> str:
        if not self.rules:
            return "No equation changes, so the old decisions are still the right ones."
        return f"Agents take the change of {listing(self.rules)} for surprises in {listing(self.shocks)}."

    def responses(
        self, shocks: Selection, variables: Selection, periods: int, size: float | None
    ) -> tuple[Table, list[Plot]]:
        """One table, and a figure for each shock."""
        impulses, seasons = impulses_of(self.proper, shocks, size), self.proper.model.seasons
        both = [impulse_responses(own.linear, impulses, periods) for own in (self.proper, self.misused)]
        values = np.swapaxes(both, 1, 2)[..., variables.positions]
        axes: dict[str, Sequence[Label]] = {"solution": ["proper", "misused"], "shock": shocks.names}
        axes |= {"season": season_labels(seasons), "period": range(1, periods + 1)}
        plots = [
            Plot(
                f"lucas_{name}",
                f"Responses to {title}",
                partial(_draw, title, seasons, variables.titles, values[:, at]),
            )
            for at, (name, title) in enumerate(zip(shocks.names, shocks.titles, strict=True))
        ]
        return Table.of(
            "irf", "Responses, properly solved and with the old decisions", axes, variables.names, values
        ), plots


def misuse(old: Perturbation, new: Perturbation, shocks: Selection | None = None) -> Misuse:
    _require_comparable(old, new)
    model = new.model
    with np.errstate(all="ignore"):
        equations = linearise(model, new.steady.point)
    rules = unmet_equations(old.linear, equations)
    carriers = own_shocks(equations, rules)
    if shocks is not None:
        carriers &= np.isin(np.arange(len(model.shocks)), shocks.positions)
    for season in range(len(rules)):
        _require_one_each(model, season, rules[season], carriers[season], equations.shock[season] != 0)
    linear = misused_solution(old.linear, equations, new.linear.covariance, rules, carriers)
    changed = tuple(map(model.describe_equation, np.unique(model.dynamic_rows[rules])))
    names = tuple(model.shocks[shock] for shock in np.flatnonzero(carriers.any(axis=0)))
    return Misuse(new, replace(new, linear=linear), changed, names)


def _require_comparable(old: Perturbation, new: Perturbation) -> None:
    if max(old.order, new.order) > 1:
        raise ModelError("the experiment works at order 1 only", hint="solve both models with order=1")
    for part in ("seasons", "variables", "shocks"):
        if getattr(old.model, part) != getattr(new.model, part):
            raise ModelError(f"the two models must declare the same {part}, in the same order")
    if old.model.labels != new.model.labels:
        hint = "give both the same leads and lags beyond one, with coefficients of zero where they are absent"
        raise ModelError("the two models have different long leads or lags", hint=hint)
    moved = ~np.isclose(old.linear.steady, new.linear.steady, rtol=1e-7, atol=1e-9).all(axis=0)
    if moved.any():
        raise ModelError(
            f"the change moves the steady state of {new.model.describe_variables(np.flatnonzero(moved))}",
            hint="the old decisions hold near the old steady state: write the rule in deviations from it",
        )


def _require_one_each(model: CompiledModel, season: int, rules: Bools, shocks: Bools, enters: Bools) -> None:
    where = model.in_season(season)
    for row in np.flatnonzero(rules & ~enters[:, shocks].any(axis=1)):
        equation = model.dynamic_rows[season, row]
        raise ModelError(
            f"{model.describe_equation(equation)} changes{where}, but has no shock of its own",
            model.location(equation),
            "agents must be able to take the change for a surprise: add a shock to the rule itself, "
            "with no variance if you like",
        )
    if rules.sum() != shocks.sum():
        names = listing(name for name, used in zip(model.shocks, shocks, strict=True) if used)
        raise ModelError(
            f"the change of {counted(int(rules.sum()), 'rule')}{where} would be carried by {names}",
            hint="each rule needs one shock: choose them with the option 'shocks'",
        )


def _draw(shock: str, seasons: Sequence[str], titles: Sequence[str], paths: Floats) -> "Figure":
    from periodyn.features.statistics.figures import responses_figure

    def draw(panel: "Axes", periods: Ints, both: Floats, style: dict[str, Any]) -> None:
        style["linestyle"] = "-"
        panel.plot(periods, both[0], **style)
        panel.plot(periods, both[1], color=style["color"], linestyle="--")

    heading = f"The new rule (dashed: with the old decisions). Responses to {shock}"
    return responses_figure(heading, seasons, titles, paths, draw)
