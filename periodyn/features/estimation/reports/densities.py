"""Figures with a panel for each quantity: priors and posteriors, chains, and slices through the mode."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from periodyn.features.estimation.fitting import Fit
from periodyn.output.records import Plot
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.differences import moved

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Painter: TypeAlias = Callable[["Axes", Fit, int], None]

_GRID = 300
_SLICE_POINTS = 31
_POINTS_IN_A_TRACE = 1000


def posterior_plot(fit: Fit) -> Plot:
    return _plot("posteriors", "Priors and posteriors", _paint_posterior, fit)


def trace_plot(fit: Fit) -> Plot:
    return _plot("chains", "The chains", _paint_trace, fit)


def slices_plot(fit: Fit) -> Plot:
    return _plot("mode_check", "Slices through the mode, relative to their value there", _paint_slice, fit)


def _plot(name: str, title: str, paint: _Painter, fit: Fit) -> Plot:
    return Plot(name, title, partial(_draw, title, paint, fit))


def _draw(title: str, paint: _Painter, fit: Fit) -> "Figure":
    from periodyn.output.style import legend_below, panels

    titles = [quantity.name for quantity in fit.quantities]
    figure, axes = panels(titles, title, across=6 if len(titles) > 20 else 0)
    for index, panel in enumerate(axes):
        paint(panel, fit, index)
        panel.locator_params(axis="x", nbins=4)
    legend_below(figure, axes[0])
    return figure


def _paint_posterior(panel: "Axes", fit: Fit, index: int) -> None:
    prior, mode = fit.quantities[index].prior, fit.mode.point[index]
    assert prior
    error, draws = math.sqrt(fit.mode.covariance[index, index]), fit.draws[:, index]
    span = mode + np.array([-3.5, 3.5]) * error
    if fit.rows is not None:
        span = np.quantile(draws, [0.001, 0.999]) + np.array([-1, 1]) * draws.std()
    low, high = prior.quantile(0.01), prior.quantile(0.95)
    if (width := span[1] - span[0]) > 0:  # A wide prior must not squeeze the posterior into a line.
        low, high = np.clip([low, high], span + np.array([-width, 0]), span + np.array([0, width]))
    low, high = min(low, mode), max(high, mode)
    grid = np.linspace(max(low, prior.lower), min(high, prior.upper), _GRID)[1:-1]
    panel.plot(grid, np.exp([prior.log_density(value) for value in grid]), color="0.55", label="Prior")
    if width > 0:
        grid = np.linspace(max(span[0], prior.lower), min(span[1], prior.upper), _GRID)
        if fit.rows is None:
            normal = np.exp(-(((grid - mode) / error) ** 2) / 2) / (error * math.sqrt(2 * math.pi))
            panel.plot(grid, normal, label="Posterior (normal approximation)")
        else:
            panel.plot(grid, _smoothed_histogram(draws, grid), label="Posterior")
    panel.axvline(mode, color="black", linestyle=":", linewidth=1, label="Mode")
    panel.set_ylim(bottom=0)
    panel.set_yticks([])


def _smoothed_histogram(draws: Floats, grid: Floats) -> Floats:
    """A Gaussian kernel reflected at the ends. Repeated draws count once in Silverman's bandwidth."""
    from scipy.ndimage import gaussian_filter1d

    counts, edges = np.histogram(draws, len(grid), (grid[0], grid[-1]))
    width = 1.06 * min(draws.std(), (grid[-1] - grid[0]) / 8) * len(np.unique(draws)) ** -0.2
    step = edges[1] - edges[0]
    return np.asarray(gaussian_filter1d(counts / (len(draws) * step), width / step))


def _paint_trace(panel: "Axes", fit: Fit, index: int) -> None:
    assert fit.rows is not None
    shown = np.arange(0, fit.rows.shape[1], math.ceil(fit.rows.shape[1] / _POINTS_IN_A_TRACE))
    for number, rows in enumerate(fit.rows, 1):
        panel.plot(shown + 1, rows[shown, index], linewidth=0.5, alpha=0.8, label=f"Chain {number}")


def _paint_slice(panel: "Axes", fit: Fit, index: int) -> None:
    """Three standard deviations each way, with the other quantities held; a gap has no solution."""
    problem, mode, curvature = fit.study.problem, fit.mode, fit.mode.hessian[index, index]
    size = max(abs(mode.point[index]), 0.1)
    steps = np.linspace(-1, 1, _SLICE_POINTS) * (min(3 / math.sqrt(curvature), 3 * size) if curvature > 0 else size / 2)
    points = [moved(mode.point, index, step) for step in steps]
    kernels = np.array([problem.log_kernel(point) for point in points]) - mode.log_kernel
    kernels[~np.isfinite(kernels)] = np.nan
    grid = mode.point[index] + steps
    if fit.is_bayesian:
        panel.plot(grid, kernels, label="Log posterior")
        kernels = kernels - [problem.log_prior(point) - problem.log_prior(mode.point) for point in points]
    panel.plot(grid, kernels, "--" if fit.is_bayesian else "-", label="Log-likelihood")
    panel.axvline(mode.point[index], color="black", linestyle=":", linewidth=1, label="Mode")
