"""A moment estimation in tables, words and a figure."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from periodyn.errors import counted, listing
from periodyn.features.statistics.matching.records import Fit
from periodyn.output.records import Plot, Table
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.estimation.moments.inference import ChiSquare

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PERIODS_PER_TARGET = 20
TEST_COLUMNS = ("statistic", "degrees_of_freedom", "p_value", "asymptotic_p_value")
UNCORRELATED = "the targets have no covariances, so standard errors and tests take them as uncorrelated"


def _table(name: str, title: str, level: str, rows: list[str], columns: dict[str, Floats]) -> Table:
    return Table.of(name, title, {level: rows}, list(columns), np.column_stack(list(columns.values())))


def estimates_table(fit: Fit) -> Table:
    found = fit.estimate
    columns = {"estimate": found.best.point}
    if found.covariance is not None and found.target_covariance is not None:
        columns["std_error"] = np.sqrt(np.diagonal(found.covariance))
        if fit.assumes_independence:
            # The largest that any correlations between the targets could make it.
            columns["worst_case_std_error"] = np.abs(found.local.loadings) @ np.sqrt(
                np.diagonal(found.target_covariance)
            )
    return _table("estimates", "Estimates", "parameter", fit.names, columns)


def moments_table(fit: Fit) -> Table:
    targets, covariance = fit.estimate.problem.targets, fit.uncertainty.covariance()
    columns = {"model": targets + fit.estimate.gaps, "target": targets}
    if covariance is not None:
        columns["std_error"] = np.sqrt(np.diagonal(covariance) / fit.uncertainty.inflation)
    return _table("moments", "Moments", "statistic", list(fit.uncertainty.labels), columns)


def starts_table(fit: Fit) -> Table:
    searches = fit.estimate.searches
    values = np.array([[found.distance, *found.point] for found in searches])
    return Table.of(
        "starts", "Where each start ends", {"start": range(1, len(searches) + 1)}, ["distance", *fit.names], values
    )


def row_of(test: ChiSquare) -> list[float]:
    return [test.statistic, test.degrees_of_freedom, test.p_value, test.asymptotic_p_value]


def j_table(fit: Fit) -> Table | None:
    if (test := fit.estimate.j_test) is None:
        return None
    values = np.array(row_of(test))
    return Table.of("j_test", "The J test", {"test": ["j_test"]}, TEST_COLUMNS, values)


def summary(fit: Fit) -> tuple[str, ...]:
    trial, test = fit.trial, fit.estimate.j_test
    kind = f"means over {counted(trial.design.count, 'simulated sample')}" if trial.design else "exact"
    weights = fit.weights if isinstance(fit.weights, str) else "given"
    lines = [
        f"{counted(len(fit.names), 'parameter')} from {counted(len(trial.statistics), 'target')}, "
        f"with {weights} weights; the distance is {fit.estimate.best.distance:.5g}.",
        f"Model moments: {kind}, at order {trial.order}.",
        f"Targets: {fit.source.describe() if fit.source else 'given'}.",
    ]
    if test:
        freedom = f"{counted(test.degrees_of_freedom, 'degree')} of freedom"
        drawn = "" if test.draws is None else f"{test.p_value:.3f} by bootstrap, "
        lines.append(
            f"J = {test.statistic:.4g} with {freedom}: p = {drawn}{test.asymptotic_p_value:.4f} by chi-square."
        )
    return tuple(lines)


def cautions(fit: Fit) -> list[str]:
    """What a reader of the estimates must know."""
    found, notes = fit.estimate, []

    def named(chosen: Bools) -> str:
        return listing(fit.names[position] for position in np.flatnonzero(chosen))

    if not found.best.converged:
        notes.append("the search did not converge; try other starting values or more starts")
    ends = [search.distance for search in found.searches]
    if worse := sum(end > min(ends) * 1.001 + 1e-9 for end in ends):
        notes.append(f"{worse} of {len(ends)} starts ended at worse local minima; the best is reported")
    if found.local.on_bound.any():
        notes.append(f"on a bound, so without a standard error and taken as known: {named(found.local.on_bound)}")
    if found.on_edge:
        notes.append("the estimates lie at the edge of the values with a unique solution, where tests do not hold")
    if found.local.unidentified.any():
        idle = (found.local.unidentified & ~found.local.slopes.any(axis=0)).any()
        hint = "; for the size of a shock, estimate 'stderr NAME'" if idle else ""
        notes.append(f"not identified, as other values fit equally well: {named(found.local.unidentified)}{hint}")
    if found.weak.any():
        notes.append(f"weakly identified, so standard errors and tests may mislead: {named(found.weak)}")
    if fit.source and len(fit.source.periods) < _PERIODS_PER_TARGET * len(found.gaps):
        notes.append("with so few periods for each target, standard errors and asymptotic p-values are too small")
    if fit.source and found.j_test and found.j_test.draws is None:
        notes.append("J's p-value is asymptotic, as some bootstrap samples do not give the targets or their covariance")
    if fit.assumes_independence:
        notes.append(UNCORRELATED)
    if found.covariance is not None and found.j_test is None and len(found.gaps) > found.local.rank:
        notes.append("there is no J test, as the covariance of the targets is singular")
    return notes


def moments_plot(fit: Fit) -> Plot:
    return Plot("moments", "The model against its targets", partial(_draw_moments, moments_table(fit)))


def _draw_moments(table: Table) -> "Figure":
    from periodyn.output.style import COLOURS, panels

    figure, (panel,) = panels(["The model against its targets"])
    figure.set_size_inches(7, 1.2 + 0.24 * min(len(table.rows), 100))
    gaps, has_errors = table.values[:, 0] - table.values[:, 1], len(table.columns) > 2
    if has_errors:
        gaps = np.divide(gaps, table.values[:, 2], out=np.full(len(gaps), np.nan), where=table.values[:, 2] > 0)
        panel.axvspan(-1.96, 1.96, color="0.92")
    panel.axvline(0, color="0.6", linewidth=0.7)
    panel.plot(gaps, np.arange(len(gaps)), "o", color=COLOURS[0])
    panel.set_yticks(np.arange(len(gaps)), [str(label)[:50] for (label,) in table.rows])
    panel.invert_yaxis()
    panel.set_xlabel("Model less target" + (", in standard errors (shaded: 95%)" if has_errors else ""))
    return figure
