"""The estimates and tests of a VAR as tables."""

import numpy as np

from periodyn.errors import counted, listing
from periodyn.output.records import Label, Table, season_labels
from periodyn.results.var.estimate import EstimatedVar
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var import diagnostics
from periodyn.runtime.estimation.var.fit import largest_root, orthogonal_shocks

_EXPLOSIVE = 1.01


def summary(var: EstimatedVar) -> tuple[str, ...]:
    data, specification, length = var.data, var.specification, len(var.fit.residuals)
    lags = counted(specification.lags, "lag") + (f" (chosen by {var.criterion.upper()})" if var.criterion else "")
    bound, root = specification.huber_bound, largest_root(var.fit)
    method = "Least squares" if bound is None else f"Huber's estimator (bound {bound:g})"
    sentences = [
        f"VAR of {listing(data.names, 20)} with {lags}, {counted(len(var.seasons), 'season')} "
        f"and {'a' if specification.trend else 'no'} trend.",
        f"{method} on {counted(length, 'observation')}, {data.label(specification.lags)} to "
        f"{data.label(len(data) - 1)}, with {length - var.fit.freedom} coefficients an equation.",
        f"Its largest root has modulus {root:.4f} a period" + (": it is explosive." if root > _EXPLOSIVE else "."),
    ]
    if var.logged:
        sentences.insert(1, f"In 100 times logs, so that changes are in percent: {listing(var.logged, 20)}.")
    return tuple(sentences)


def coefficients_table(var: EstimatedVar) -> Table:
    fit, names = var.fit, var.data.names
    terms = ["intercept", *(f"{name}(-{lag + 1})" for lag in range(var.specification.lags) for name in names)]
    blocks = [fit.intercepts[:, None], fit.slopes]
    if var.specification.trend:
        terms.append("trend")
        blocks.append(np.broadcast_to(fit.trend, blocks[0].shape))
    axes: dict[str, list[Label]] = {"season": season_labels(var.seasons), "term": [*terms]}
    return Table.of("coefficients", "Coefficients", axes, names, np.concatenate(blocks, axis=1))


def covariance_table(var: EstimatedVar) -> Table:
    names = var.data.names
    return Table.of("covariance", "Covariance of the residuals", {"variable": names}, names, var.fit.covariance)


def series_table(var: EstimatedVar, name: str, values: Floats) -> Table:
    """Residuals or shocks (T, n) by date."""
    dates = {"date" if var.data.calendar else "period": var.data.labels[var.specification.lags :]}
    return Table.of(name, name.capitalize(), dates, var.data.names, values)


def f_table(var: EstimatedVar) -> Table:
    """A row for each equation; none if there is one season."""
    title = "F-tests against no seasonal terms (p_value_lags: against seasonal intercepts alone)"
    columns = ("F", "restrictions", "freedom", "p_value", "p_value_lags")
    if len(var.seasons) == 1:
        return Table("f_tests", title, ("equation",), [], columns, np.empty((0, len(columns))))
    full = diagnostics.f_tests(var.data.values, var.specification, "nothing")
    lags = diagnostics.f_tests(var.data.values, var.specification, "intercepts")
    parts = (full.statistics, full.restrictions, full.freedom, full.p_values, lags.p_values)
    return Table.of("f_tests", title, {"equation": var.data.names}, columns, np.stack(np.broadcast_arrays(*parts), 1))


def ks_table(var: EstimatedVar, position: int) -> Table:
    shocks = orthogonal_shocks(var.fit)
    tests, labels = diagnostics.ks_tests(shocks[:, position], var.specification), season_labels(var.seasons)
    return Table(
        "ks_tests",
        f"Kolmogorov-Smirnov tests that the shock to {var.data.names[position]} is alike in two seasons",
        ("season", "other_season"),
        [(labels[one], labels[other]) for one, other in tests],
        ("statistic", "p_value"),
        np.array([*tests.values()]).reshape(-1, 2),
        decimals=4,
    )


def lags_table(var: EstimatedVar) -> Table:
    longest = var.specification._replace(lags=var.most_lags)
    diagnostics.check_estimable(var.data.values, longest, var.data.names)
    criteria = diagnostics.information_criteria(var.data.values, longest)
    axes = {"lags": range(1, var.most_lags + 1)}
    return Table.of("lag_selection", "Lag criteria (least is best)", axes, diagnostics.CRITERIA, criteria)
