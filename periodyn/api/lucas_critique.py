"""`periodyn.lucas_critique`: what a change of rule would do if decisions did not adapt to it."""

from typing import TYPE_CHECKING

from periodyn.api.arguments import whole_number
from periodyn.api.model import Model
from periodyn.api.solution import Names, Solution
from periodyn.errors import UsageError
from periodyn.features.statistics.misuse import Misuse, misuse
from periodyn.results.selection import select_shocks, select_variables

if TYPE_CHECKING:
    import pandas as pd


class LucasCritique:
    """The new rule under two solutions: `proper`, solved for it, and `misused`, with the old decisions."""

    def __init__(self, proper: Solution, experiment: Misuse) -> None:
        self.proper = proper
        self.misused: Solution = _MisusedSolution(proper.model, proper._program, experiment.misused)
        self._experiment = experiment

    def __repr__(self) -> str:
        return f"<LucasCritique. {self._experiment.describe()}>"

    def irf(
        self, shocks: Names = None, periods: int = 40, *, variables: Names = None, size: float | None = None
    ) -> "pd.DataFrame":
        """`Solution.irf` of both, by (solution, shock, season, period). `.plot()` draws the first shock."""
        from periodyn.output.frames import frame_of

        program = self.proper._program
        chosen = select_shocks(program, shocks), select_variables(program, variables)
        table, plots = self._experiment.responses(*chosen, whole_number("periods", periods, 1), size)
        return frame_of(table, next(iter(plots), None))


class _MisusedSolution(Solution):
    def __repr__(self) -> str:
        return "<Solution at order 1 with a new rule and the old rule's decisions; not an equilibrium>"


def lucas_critique(old: Model | Solution, new: Model | Solution, *, shocks: Names = None) -> LucasCritique:
    """Put the rules of `new` into the decisions of `old`, at first order.

    The rules are the equations that differ between the two models, which must share their steady state.
    Agents take the gap between the rules for a fresh surprise in each rule's shock. Shocks have the
    variances of `new`.

    Args:
        old: The model under which decisions are solved.
        new: The model whose rules are followed, such as `old.set(phi=2)`.
        shocks: The shocks that carry the surprises, where a rule has several.
    """
    if not isinstance(old, Model | Solution) or not isinstance(new, Model | Solution):
        raise UsageError(
            "lucas_critique compares two models or solutions", hint="as in lucas_critique(m, m.set(phi=2))"
        )
    before, after = (own.solve() if isinstance(own, Model) else own for own in (old, new))
    carriers = None if shocks is None else select_shocks(after._program, shocks)
    return LucasCritique(after, misuse(before._perturbation, after._perturbation, carriers))
