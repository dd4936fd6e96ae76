"""What the smoother says about the sample: variables, shocks, and each variable split into its causes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from periodyn.features.estimation.reports.timeline import MOST_PANELS, mark_time, period_labels, period_table, positions
from periodyn.features.estimation.study import Study
from periodyn.output.progress import progress_bar
from periodyn.output.records import Plot, Table
from periodyn.results.selection import Selection, select_shocks
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.likelihood.paths import Paths, average, average_paths, paths_at
from periodyn.runtime.parallel import Executor

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Groups: TypeAlias = Mapping[str, Sequence[str]]

_DRAWS_IN_A_TASK = 20
_DEVIATIONS_IN_90_PERCENT = 1.6448536269514722
_MOST_SHOCKS_DRAWN = 6


@dataclass(frozen=True)
class Smoothing:
    study: Study
    variables: Selection
    paths: Paths

    @classmethod
    def at_start(cls, study: Study, variables: Selection) -> "Smoothing":
        return cls(study, variables, paths_at(study.problem, variables.positions, study.start))

    @classmethod
    def over(cls, study: Study, variables: Selection, vectors: Floats, executor: Executor) -> "Smoothing":
        """Averaged over the (N, p) vectors."""
        tasks = [vectors[at : at + _DRAWS_IN_A_TASK] for at in range(0, len(vectors), _DRAWS_IN_A_TASK)]
        with progress_bar("Smoothing") as progress:
            parts = executor.map(partial(average_paths, study.problem, variables.positions), tasks, progress=progress)
        return cls(study, variables, average(parts, [len(task) for task in tasks]))

    @property
    def shocks(self) -> Selection:
        return select_shocks(self.study.program)

    def tables(self) -> dict[str, Table]:
        paths, names, dataset = self.paths, self.variables.names, self.study.dataset
        steady = paths.baseline + paths.cycle
        contents = {
            "smoothed": ("Smoothed variables", names, paths.levels),
            "smoothed_std": ("Standard deviations of the smoothed variables", names, np.sqrt(paths.variances)),
            "seasonally_adjusted": ("Smoothed variables less their seasonal cycle", names, paths.levels - paths.cycle),
            "updated": ("Variables given the data up to each period", names, steady + paths.updated),
            "predicted": ("Variables given the data before each period", names, steady + paths.predicted),
            "shocks": ("Smoothed shocks", self.shocks.names, paths.shocks[:, self.shocks.positions]),
            "measurement_errors": ("Smoothed measurement errors", dataset.names, paths.errors),
        }
        return {
            name: period_table(name, title, dataset, columns, values)
            for name, (title, columns, values) in contents.items()
        }

    def parts(self, groups: Groups | None = None) -> tuple[list[str], Floats]:
        """Labels and (v, T, parts) values that add up to the smoothed variables."""
        paths, shocks = self.paths, self.shocks.names
        groups = dict({name: [name] for name in shocks} if groups is None else groups)
        if rest := [name for name in shocks if not any(name in members for members in groups.values())]:
            groups["other shocks"] = rest
        members = np.array([[name in group for group in groups.values()] for name in shocks], dtype=float)
        by_group = paths.contributions[..., self.shocks.positions] @ members.reshape(len(shocks), len(groups))
        others = (paths.deviations - by_group.sum(axis=2), paths.cycle, paths.baseline)
        values = np.concatenate([by_group, np.stack(others, axis=2)], axis=2).swapaxes(0, 1)
        return [*groups, "initial state", "seasonal cycle", "steady state"], values

    def decomposition_table(self, groups: Groups | None = None) -> Table:
        axes = {"variable": self.variables.names, "period": period_labels(self.study.dataset)}
        return Table.of("decomposition", "Historical decomposition", axes, *self.parts(groups))

    def variables_plot(self, adjusted: bool = False) -> Plot:
        if adjusted:
            return Plot("seasonally_adjusted", "Seasonally adjusted by the model", self._draw_adjusted)
        return Plot("smoothed", "Smoothed variables", self._draw_variables)

    def shocks_plot(self) -> Plot:
        return Plot("shocks", "Smoothed shocks", self._draw_shocks)

    def decomposition_plot(self, index: int, groups: Groups | None = None) -> Plot:
        title = f"Historical decomposition: {self.variables.titles[index]}"
        draw = partial(self._draw_decomposition, title, index, groups)
        return Plot(f"decomposition_{self.variables.names[index]}", title, draw)

    def _draw_variables(self) -> "Figure":
        from periodyn.output.style import COLOURS, legend_below, panels

        dataset, shown = self.study.dataset, self.variables.part(slice(MOST_PANELS))
        figure, axes = panels(shown.titles, "Smoothed variables", across=min(len(shown.names), 3))
        time, levels = positions(dataset), self.paths.levels
        margins = _DEVIATIONS_IN_90_PERCENT * np.sqrt(self.paths.variances)
        for panel, name, level, margin in zip(axes, shown.names, levels.T, margins.T, strict=False):
            panel.plot(time, level, linewidth=1, label="Smoothed")
            panel.fill_between(time, level - margin, level + margin, alpha=0.25, linewidth=0, label="90% band")
            data = dataset.values[:, dataset.names.index(name)] if name in dataset.names else level * np.nan
            panel.plot(time, data, ".", color=COLOURS[2], markersize=2, label="Data")
            mark_time(panel, dataset)
        legend_below(figure, axes[0])
        return figure

    def _draw_adjusted(self) -> "Figure":
        from periodyn.output.style import legend_below, panels

        dataset, shown = self.study.dataset, self.variables.part(slice(MOST_PANELS))
        figure, axes = panels(shown.titles, "Seasonally adjusted by the model", across=min(len(shown.names), 3))
        for panel, level, cycle in zip(axes, self.paths.levels.T, self.paths.cycle.T, strict=False):
            panel.plot(positions(dataset), level, color="0.7", linewidth=0.8, label="With the seasonal cycle")
            panel.plot(positions(dataset), level - cycle, linewidth=1.2, label="Without it")
            mark_time(panel, dataset)
        legend_below(figure, axes[0])
        return figure

    def _draw_shocks(self) -> "Figure":
        from periodyn.output.style import panels

        dataset, paths = self.study.dataset, self.paths
        series = list(zip(self.shocks.titles, paths.shocks.T[self.shocks.positions], strict=True))
        series += [(f"Error in {name}", path) for name, path in zip(dataset.names, paths.errors.T, strict=True)]
        series = [(title, path) for title, path in series if path.any()][:MOST_PANELS]
        figure, axes = panels([title for title, _ in series], "Smoothed shocks", across=min(len(series), 3))
        for panel, (_, path) in zip(axes, series, strict=True):
            panel.axhline(0, color="0.7", linewidth=0.7)
            panel.plot(positions(dataset), path, linewidth=1)
            mark_time(panel, dataset)
        return figure

    def _draw_decomposition(self, title: str, index: int, groups: Groups | None) -> "Figure":
        """With seasons, a second panel leaves their cycle out, as it usually dwarfs the shocks."""
        from periodyn.output.style import COLOURS, legend_below, panels

        labels, values = self.parts(groups)
        labels, parts = _largest_shocks(labels[:-3], values[index, :, :-3])
        labels += ["initial state", "seasonal cycle"]
        parts = np.hstack([parts, values[index, :, -3:-1]])
        colours = [*COLOURS[: len(labels) - 2], "0.45", "0.8"]
        views = {"With the seasonal cycle": parts} if np.abs(parts[:, -1]).max() > 1e-10 else {}
        views["Seasonally adjusted" if views else ""] = parts[:, :-1]
        figure, axes = panels(list(views), title, across=1)
        figure.set_size_inches(8, 1.2 + 2.4 * len(views))
        time = positions(self.study.dataset)
        width = 0.85 * np.diff(time).min() if len(time) > 1 else 0.85
        for panel, shown in zip(axes, views.values(), strict=True):
            above, below = shown.clip(min=0).cumsum(axis=1), shown.clip(max=0).cumsum(axis=1)
            bottoms = np.where(shown >= 0, above, below) - shown
            for heights, bottom, label, colour in zip(shown.T, bottoms.T, labels, colours, strict=False):
                panel.bar(time, heights, width, bottom, label=label, color=colour, linewidth=0)
            panel.plot(time, shown.sum(axis=1), color="black", linewidth=0.8, label="total")
            panel.use_sticky_edges = False
            mark_time(panel, self.study.dataset, 10)
        figure.supylabel("Deviation from the average steady state")
        legend_below(figure, axes[0])
        return figure


def _largest_shocks(labels: list[str], parts: Floats) -> tuple[list[str], Floats]:
    """As many as can be told apart by colour; the smallest are drawn together."""
    if len(labels) <= _MOST_SHOCKS_DRAWN:
        return labels, parts
    kept = np.sort(np.argsort(-(parts**2).sum(axis=0), kind="stable")[: _MOST_SHOCKS_DRAWN - 1])
    rest = np.delete(parts, kept, axis=1).sum(axis=1)
    return [*(labels[at] for at in kept), "smaller shocks"], np.column_stack([parts[:, kept], rest])
