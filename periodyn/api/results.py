"""What `Model.run` gives for each command."""

from typing import TYPE_CHECKING

from periodyn.output.frames import frame_of
from periodyn.output.records import Outcome

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Figures(dict[str, "Figure"]):
    def _repr_html_(self) -> str:
        from periodyn.report.notebook import figures_html

        return figures_html(self)


class CommandResult:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.command = outcome.command
        self.line = outcome.location.line if outcome.location else None
        self.summary = "\n".join(outcome.summary)
        self.tables: dict[str, pd.DataFrame] = {table.name: frame_of(table) for table in outcome.tables}

    def __repr__(self) -> str:
        return f"<Result of {self.command} (line {self.line}): {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        from periodyn.report.notebook import outcome_html

        return outcome_html(self._outcome)

    def plot(self) -> Figures:
        """The command's figures, by name."""
        from periodyn.output.style import drawn

        return Figures({plot.name: drawn(plot) for plot in self._outcome.plots})


class CommandResults(list[CommandResult]):
    def _repr_html_(self) -> str:
        from periodyn.report.notebook import outcomes_html

        return outcomes_html(result._outcome for result in self)
