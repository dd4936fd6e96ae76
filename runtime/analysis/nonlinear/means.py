"""Where a model settles once risk is counted: its means, and its resting point when no shock comes."""

import numpy as np

from periodyn.runtime.analysis.stationary import Year, has_moments, split_year, state_covariances, unit_root_directions
from periodyn.runtime.analysis.units import in_units
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.higher_order.rules import DecisionRules
from periodyn.runtime.solve.records import LinearSolution

_NEGLIGIBLE_LOADING = 1e-9


def second_order_means(rules: DecisionRules) -> Floats:
    """(S, n) the means of the pruned second-order solution, in levels; NaN where a unit root leaves none.

    They solve μ_s = G_s μ_{s-1}[states] + (g_zz vec Var z_s + g_σσ) / 2, with Var z_s from the first order.
    The third-order terms have mean zero, so these are the means of order 3 as well.
    """
    linear, k = rules.linear, len(rules.linear.states)
    year = split_year(linear)
    variance = np.roll(state_covariances(linear, year), 1, axis=0)
    forcing = rules.ghs2 + np.einsum("siab,sab->si", rules.ghzz[:, :, :k, :k], variance)
    forcing += np.einsum("siab,sab->si", rules.ghzz[:, :, k:, k:], linear.covariance)
    means = linear.steady + _cycle(linear, year, forcing / 2)
    if year.unit_basis.size:
        means[~has_moments(linear, year) | _bent_by_trends(rules, year)] = np.nan
    return means


def stochastic_steady_state(rules: DecisionRules) -> Floats:
    """(S, n) the cycle on which the pruned solution settles when shocks are expected but none comes.

    It solves μ_s = G_s μ_{s-1}[states] + g_σσ / 2 at both orders. Variables with a unit root get NaN.
    """
    linear = rules.linear
    year = split_year(linear)
    levels = linear.steady + _cycle(linear, year, rules.ghs2 / 2)
    levels[~has_moments(linear, year)] = np.nan
    return levels


def _cycle(linear: LinearSolution, year: Year, forcing: Floats) -> Floats:
    """(S, n) the cycle of μ_s = G_s μ_{s-1}[states] + forcing_s, apart from the trends."""
    states, trends = linear.states, unit_root_directions(linear, year)
    G, forcing = in_units(linear, year.units).transition, forcing / year.units
    G = G - G @ trends @ trends.mT
    product, x = np.eye(len(states)), np.zeros(len(states))
    for step, added in zip(G[:, states], forcing[:, states], strict=True):
        product, x = step @ product, step @ x + added
    x[:] = np.linalg.solve(np.eye(len(states)) - product, x)
    cycle = np.empty_like(forcing)
    for season, added in enumerate(forcing):
        cycle[season] = G[season] @ x + added
        x = cycle[season, states]
    return cycle * year.units


def _bent_by_trends(rules: DecisionRules, year: Year) -> Bools:
    """(S, n) the variables that a quadratic term in a trend reaches, directly or through the states."""
    linear, k = rules.linear, len(rules.linear.states)
    drivers = np.append(year.units[linear.states], np.sqrt(linear.covariance.diagonal(0, 1, 2).max(axis=0)))
    ghzz = rules.ghzz * np.outer(drivers, drivers) / year.units[:, None, None]
    curvature = np.abs(ghzz[..., :k] @ unit_root_directions(linear, year)[:, None]).max(axis=(2, 3))
    reached: Bools = curvature > _NEGLIGIBLE_LOADING * np.abs(ghzz).max(axis=(2, 3), initial=1.0)
    G = np.abs(in_units(linear, year.units).transition)
    linked = _NEGLIGIBLE_LOADING * G.max(axis=2, initial=1.0, keepdims=True) < G
    while True:
        before = reached.sum()
        for season in range(len(reached)):
            reached[season] |= linked[season][:, reached[season - 1, linear.states]].any(axis=1)
        if reached.sum() == before:
            return reached
