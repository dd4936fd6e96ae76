"""Tests of the VAR's seasonal terms and shocks, the choice of lags, and checks that it can be estimated."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from periodyn.errors import DataError, counted
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var.fit import Seasonal, Specification, design_of, fit_var
from periodyn.runtime.estimation.var.regression import Design, huber, least_squares, triangular_factor

CRITERIA = ("aic", "bic", "hq")
_COLLINEAR = 1e-9


class FTests(NamedTuple):
    """One test for each equation."""

    statistics: Floats
    p_values: Floats
    restrictions: int
    freedom: int


def f_tests(series: Floats, specification: Specification, null: Seasonal) -> FTests:
    """Test each equation against the VAR in which only `null` depends on the season."""
    from scipy.special import fdtrc

    y = series[specification.lags :]
    full, restricted = (design_of(series, specification), design_of(series, specification._replace(seasonal=null)))
    restrictions = full.coefficient_count - restricted.coefficient_count
    freedom = len(y) - full.coefficient_count
    if specification.huber_bound is None:
        small, large = ((least_squares(design, y).residuals ** 2).sum(axis=0) for design in (full, restricted))
        gain, variance = large - small, small / freedom
    else:
        gain, variance = _huber_gain(full, restricted, y, specification.huber_bound)
    statistics = np.maximum(gain, 0) / restrictions / variance
    return FTests(statistics, fdtrc(restrictions, freedom, statistics), restrictions, freedom)


def _huber_gain(full: Design, restricted: Design, y: Floats, bound: float) -> tuple[Floats, Floats]:
    """The fall in Huber's loss at the full model's scale, and the variance that makes their ratio an F.

    This is Schrader and Hettmansperger's test. An F-test on the weighted data would reject far too often.
    """
    regression, scale = huber(full, y, bound)
    small = np.abs(regression.residuals) / scale
    large = np.abs(huber(restricted, y, bound, scale)[0].residuals) / scale
    losses = [(u**2 - np.maximum(u - bound, 0) ** 2).sum(axis=0) for u in (large, small)]
    clipped = (np.minimum(small, bound) ** 2).sum(axis=0) / (len(y) - full.coefficient_count)
    inside = (small <= bound).mean(axis=0)
    correction = 1 + full.coefficient_count / len(y) * (1 - inside) / inside
    return losses[0] - losses[1], correction * clipped / inside


def ks_tests(shocks: Floats, specification: Specification) -> dict[tuple[int, int], tuple[float, float]]:
    """The Kolmogorov-Smirnov statistic and p-value of a shock's series (T,), for each pair of seasons."""
    from scipy.stats import ks_2samp

    count = specification.seasons
    samples = {specification.season_of_residual(row): shocks[row::count] for row in range(count)}
    tests = {(a, b): ks_2samp(samples[a], samples[b]) for a, b in combinations(range(count), 2)}
    return {pair: (float(test.statistic), float(test.pvalue)) for pair, test in tests.items()}


def information_criteria(series: Floats, specification: Specification) -> Floats:
    """The `CRITERIA` (p, 3) of least-squares fits with 1 to p lags, all to the sample that p lags leave."""
    most, count = specification.lags, series.shape[1]
    length = len(series) - most
    penalties = np.array([2, np.log(length), 2 * np.log(np.log(length))]) / length
    criteria = []
    for lags in range(1, most + 1):
        fit = fit_var(series[most - lags :], specification._replace(lags=lags, huber_bound=None))
        log_determinant = np.linalg.slogdet(fit.residuals.T @ fit.residuals / length)[1]
        criteria.append(log_determinant + penalties * count * (length - fit.freedom))
    return np.array(criteria)


def usual_most_lags(rows: int, count: int, seasons: int) -> int:
    """Up to 8 lags or a year, while each season keeps two observations for each of its coefficients."""
    lags = range(1, max(8, seasons) + 1)
    return max((p for p in lags if (rows - p) // seasons >= 2 * (1 + count * p)), default=1)


def check_estimable(series: Floats, specification: Specification, names: Sequence[str]) -> None:
    """Refuse a sample that is too short, and series that follow exactly from the others or from the past."""
    lags, seasons, count = specification.lags, specification.seasons, len(names)
    own = 1 + count * lags
    needed = lags + max(seasons * (own + 1), seasons * own + count + specification.trend)
    if len(series) < needed:
        raise DataError(
            f"a VAR of {counted(count, 'variable')} with {counted(lags, 'lag')} and "
            f"{counted(seasons, 'season')} needs at least {needed} observations, but there are {len(series)}",
            hint="use fewer lags or variables, or a longer sample",
        )
    design = design_of(series, specification)
    left_over = []
    for group in range(seasons):
        block = design.own[group::seasons]
        if (column := _first_dependent(block, block)) is not None:
            season = f" in season {specification.season_of_residual(group) + 1}" if seasons > 1 else ""
            raise _collinear(f"'{names[(column - 1) % count]}' at lag {(column - 1) // count + 1}{season}")
        rest = np.hstack([design.common, series[lags:]])[group::seasons]
        basis = np.linalg.qr(block)[0]
        left_over.append(rest - basis @ (basis.T @ rest))
    column = _first_dependent(np.vstack(left_over), np.hstack([design.common, series[lags:]]))
    if column is not None:
        raise _collinear((["the trend"] * specification.trend + [f"'{name}'" for name in names])[column])


def _first_dependent(columns: Floats, original: Floats) -> int | None:
    new_parts = np.abs(np.diag(triangular_factor(columns)))
    dependent = np.flatnonzero(new_parts <= _COLLINEAR * np.linalg.norm(original, axis=0))
    return int(dependent[0]) if len(dependent) else None


def _collinear(what: str) -> DataError:
    return DataError(
        f"{what} is an exact combination of the other terms of the VAR",
        hint="leave out series that are constant, a pure trend, or a sum or lag of others",
    )
