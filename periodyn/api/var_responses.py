"""The responses of an estimated VAR to one shock."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from periodyn.data.dataset import season_index
from periodyn.errors import UsageError, counted, listing
from periodyn.output.frames import frame_of
from periodyn.results.var.figures import COVERAGES, overview_plot, responses_plot
from periodyn.results.var.responses import Experiment
from periodyn.runtime.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class VarResponses:
    """Period 1 is the period of impact, and `season` is its season, as in a model's responses."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment

    def __repr__(self) -> str:
        peaks = self._experiment.peaks_table()
        return f"{peaks.title}\n{frame_of(peaks)}"

    @property
    def irf(self) -> pd.DataFrame:
        """By season and period. Its `.plot()` lays the seasons over one another."""
        return frame_of(self._experiment.table(), overview_plot(self._experiment))

    @property
    def irf_without_seasons(self) -> pd.DataFrame:
        """By period: the responses of the VAR with no seasonal terms, estimated on the same sample."""
        return frame_of(self._experiment.common_table())

    @property
    def d_tests(self) -> pd.DataFrame:
        """By variable and season: the largest gap between the two responses, and its bootstrap p-value."""
        return frame_of(self._experiment.d_table)

    def band(self, coverage: float = 0.95) -> pd.DataFrame:
        """A pointwise bootstrap band: `.loc["lower"]` and `.loc["upper"]` are shaped like `irf`."""
        return frame_of(self._experiment.band_table(coverage))

    def plot(
        self,
        *,
        model: pd.DataFrame | None = None,
        variables: Sequence[str] | None = None,
        seasons: Sequence[int | str] | None = None,
        coverage: float | Sequence[float] = COVERAGES,
    ) -> "Figure":
        """Draw the responses with their bands, a row for each variable and a column for each season.

        Args:
            model: A model's responses to one shock, as `Solution.irf` gives them, to draw beside the VAR's.
                Rename its columns to the VAR's variables, and scale them to the same units.
            variables: Those to show; by default all, or those that `model` has.
            seasons: The seasons of impact to show; by default all.
            coverage: That of each band.
        """
        from periodyn.output.style import drawn

        var = self._experiment.var
        paths = {} if model is None else self._model_paths(model)
        rows = [var.position(name) for name in _listed(variables)] or [*(paths or range(len(var.data.names)))]
        columns = [season_index(season, var.seasons) for season in _listed(seasons) or var.seasons]
        return drawn(responses_plot(self._experiment, rows, columns, _listed(coverage), paths))

    def _model_paths(self, model: pd.DataFrame) -> dict[int, Floats]:
        """(S, T) for each variable of the VAR that the model has. A model without seasons serves for all."""
        var = self._experiment.var
        if not isinstance(model, pd.DataFrame) or "period" not in model.index.names:
            raise UsageError("model must be a table of responses", hint="give solution.irf(shock, size=...)")
        labels = model.index.to_frame(index=False)
        if "shock" in labels and labels["shock"].nunique() > 1:
            hint = "choose the one that matches the VAR's, as in solution.irf(shock)"
            raise UsageError(f"the model's responses are to {listing(labels['shock'].unique())}", hint=hint)
        seasons = labels["season"].nunique() if "season" in labels else 1
        if seasons not in (1, len(var.seasons)):
            raise UsageError(f"the model has {counted(seasons, 'season')}, but the VAR has {len(var.seasons)}")
        if labels["period"].tolist() != [*range(1, len(labels) // seasons + 1)] * seasons:
            raise UsageError("the model's responses must run from period 1, in order, for each season in turn")
        shared = {position: name for position, name in enumerate(var.data.names) if name in model.columns}
        if not shared:
            hint = f"rename its columns, as in .rename(columns={{'{model.columns[0]}': '{var.data.names[0]}'}})"
            raise UsageError(f"the model's responses have none of {listing(var.data.names)}", hint=hint)
        own = [str(season) for season in labels["season"].unique()] if seasons > 1 else []
        order = [own.index(name) if {*own} == {*var.seasons} else k % seasons for k, name in enumerate(var.seasons)]
        return {k: model[name].to_numpy(float).reshape(seasons, -1)[order] for k, name in shared.items()}


def _listed(values: object) -> list[Any]:
    """One value, several or None."""
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [] if values is None else [values]
