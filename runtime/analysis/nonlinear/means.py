"""Where a model settles once risk is counted: its means, and its resting point when no shock comes."""

import numpy as np
import scipy.linalg

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.higher_order.rules import DecisionRules
from periodyn.runtime.solve.records import LinearSolution

_UNIT_ROOT_MARGIN = 1e-6
_NEGLIGIBLE_LOADING = 1e-9


def second_order_means(rules: DecisionRules) -> Floats:
    """(S, n) the means of the pruned second-order solution, in levels; NaN where a unit root leaves none.

    They solve μ_s = G_s μ_{s-1}[states] + (g_zz vec Var z_s + g_σσ) / 2, with Var z_s from the first order.
    The third-order terms have mean zero, so these are the means of order 3 as well.
    """
    linear, k = rules.linear, len(rules.linear.states)
    trends = _trend_directions(linear)
    keep = np.eye(k) - trends @ trends.mT
    variance = _lagged_state_variance(linear, keep)
    forcing = rules.ghs2 + np.einsum("siab,sab->si", rules.ghzz[:, :, :k, :k], variance)
    forcing += np.einsum("siab,sab->si", rules.ghzz[:, :, k:, k:], linear.covariance)
    means = linear.steady + _cycle(linear, keep, forcing / 2)
    if trends.size:
        means[_loads_on(linear, trends) | _bent_by_trends(rules, trends)] = np.nan
    return means


def stochastic_steady_state(rules: DecisionRules) -> Floats:
    """(S, n) the cycle on which the pruned solution settles when shocks are expected but none comes.

    It solves μ_s = G_s μ_{s-1}[states] + g_σσ / 2 at both orders. Variables with a unit root get NaN.
    """
    linear = rules.linear
    trends = _trend_directions(linear)
    levels = linear.steady + _cycle(linear, np.eye(len(linear.states)) - trends @ trends.mT, rules.ghs2 / 2)
    levels[_loads_on(linear, trends)] = np.nan
    return levels


def _trend_directions(linear: LinearSolution) -> Floats:
    """(S, k, r) orthonormal bases of the unit roots' subspace, for the states that enter each season."""
    h = linear.transition[:, linear.states]
    n_seasons, k, _ = h.shape
    if k == 0:
        return np.zeros((n_seasons, 0, 0))
    year = np.eye(k)
    for step in h:
        year = step @ year
    threshold = (1 - _UNIT_ROOT_MARGIN) ** n_seasons
    _, vectors, count = scipy.linalg.schur(year, sort=lambda real, imag: abs(complex(real, imag)) > threshold)
    bases = [vectors[:, :count]]
    for step in h[:-1]:
        bases.append(np.linalg.qr(step @ bases[-1])[0])
    return np.stack(bases)


def _lagged_state_variance(linear: LinearSolution, keep: Floats) -> Floats:
    """(S, k, k) the variance of the stationary part of the states that enter each season."""
    keep_after = np.roll(keep, -1, axis=0)
    h, impact = keep_after @ linear.transition[:, linear.states], keep_after @ linear.impact[:, linear.states]
    noise = impact @ linear.covariance @ impact.mT
    year, variance = np.eye(h.shape[1]), np.zeros_like(noise[0])
    for step, added in zip(h, noise, strict=True):
        year, variance = step @ year, step @ variance @ step.T + added
    variances = [scipy.linalg.solve_discrete_lyapunov(year, variance) if year.size else variance]
    for step, added in zip(h[:-1], noise[:-1], strict=True):
        variances.append(step @ variances[-1] @ step.T + added)
    return np.stack(variances)


def _cycle(linear: LinearSolution, keep: Floats, forcing: Floats) -> Floats:
    """(S, n) the periodic solution of μ_s = G_s keep_s μ_{s-1}[states] + forcing_s."""
    states, G = linear.states, linear.transition @ keep
    year, x = np.eye(len(states)), np.zeros(len(states))
    for step, added in zip(G[:, states], forcing[:, states], strict=True):
        year, x = step @ year, step @ x + added
    x = np.linalg.solve(np.eye(len(states)) - year, x)
    cycle = np.empty_like(forcing)
    for season, added in enumerate(forcing):
        cycle[season] = G[season] @ x + added
        x = cycle[season, states]
    return cycle


def _loads_on(linear: LinearSolution, directions: Floats) -> Bools:
    """(S, n) which variables respond to the states along `directions` (S, k, r)."""
    loading = np.abs(linear.transition @ directions).max(axis=2, initial=0.0)
    size = np.abs(linear.transition).max(axis=2, initial=1.0)
    return loading > _NEGLIGIBLE_LOADING * size  # type: ignore[no-any-return]


def _bent_by_trends(rules: DecisionRules, trends: Floats) -> Bools:
    """(S, n) the variables that a quadratic term in a trend reaches, directly or through the states."""
    linear, k = rules.linear, len(rules.linear.states)
    curvature = np.abs(rules.ghzz[..., :k] @ trends[:, None]).max(axis=(2, 3))
    size = np.abs(rules.ghzz).max(axis=(2, 3), initial=1.0)
    reached: Bools = curvature > _NEGLIGIBLE_LOADING * size
    G = np.abs(linear.transition)
    linked = _NEGLIGIBLE_LOADING * G.max(axis=2, initial=1.0, keepdims=True) < G
    while True:
        before = reached.sum()
        for season in range(len(reached)):
            reached[season] |= linked[season][:, reached[season - 1, linear.states]].any(axis=1)
        if reached.sum() == before:
            return reached
