"""The roots of a model and the verdict that follows from them."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.errors import counted
from periodyn.output.records import Plot, Table
from periodyn.runtime.arrays import Complexes
from periodyn.runtime.solve.records import LinearSolution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def roots_table(roots: Complexes, seasons: int) -> Table:
    columns = {"modulus": np.abs(roots), "real": roots.real, "imaginary": roots.imag}
    if seasons > 1:
        columns["modulus per period"] = np.abs(roots) ** (1 / seasons)
    title = "Floquet roots (growth over a year)" if seasons > 1 else "Roots"
    values = np.column_stack(list(columns.values()))
    return Table.of("roots", title, {"root": range(1, len(roots) + 1)}, list(columns), values)


def nearest_to_one(table: Table, count: int = 8) -> Table:
    with np.errstate(divide="ignore"):
        distances = np.abs(np.log(table.values[:, 0]))
    kept = np.sort(np.argsort(distances, kind="stable")[: min(count, (distances < 20).sum())])
    title = table.title if len(kept) == len(table.rows) else f"{table.title}: those nearest to one"
    return Table(table.name, title, table.levels, [table.rows[i] for i in kept], table.columns, table.values[kept])


def unit_root_count(solution: LinearSolution) -> int:
    stable = np.abs(solution.roots[: len(solution.states)])
    return int((stable > solution.largest_stationary_root).sum())


def verdict(solution: LinearSolution) -> str:
    k, yearly = len(solution.states), " a year" if len(solution.steady) > 1 else ""
    text = "There is exactly one stable solution."
    if units := unit_root_count(solution):
        return f"{text} It has {counted(units, 'unit root')}."
    return f"{text} Its largest root is {abs(solution.roots[k - 1]):.4g}{yearly}." if k else text


def roots_plot(roots: Complexes) -> Plot:
    return Plot("roots", "Roots", partial(_draw_roots, roots[np.abs(roots) < 3]))


def _draw_roots(roots: Complexes) -> "Figure":
    from periodyn.output.style import panels

    figure, (panel,) = panels(["Roots of modulus below 3, and the unit circle"])
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    panel.plot(circle.real, circle.imag, color="0.6", linewidth=0.8)
    panel.plot(roots.real, roots.imag, "o", markersize=4)
    panel.set(aspect="equal", xlabel="Real part", ylabel="Imaginary part")
    return figure
