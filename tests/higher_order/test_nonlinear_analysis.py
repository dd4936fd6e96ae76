"""Simulation, means and generalised responses against plain loops over the definitions."""

import numpy as np
import pytest
from higher_order.polynomial_models import cubic_model, polynomial

from periodyn.errors import SolveError
from periodyn.runtime.analysis.nonlinear.means import second_order_means, stochastic_steady_state
from periodyn.runtime.analysis.nonlinear.responses import generalised_responses
from periodyn.runtime.analysis.nonlinear.simulation import simulate_nonlinear


def draws(shape, size=0.01):
    return size * np.random.default_rng(5).normal(size=shape)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("shape", [{}, {"states": ()}, {"m": 0}])
def test_unpruned_path_iterates_the_printed_rule(order, shape):
    rules = cubic_model(3, volatility=0.01, **shape).solve(order)
    shocks, y = draws((2, 7, rules.linear.impact.shape[2])), draws(4)
    path = simulate_nonlinear(rules, shocks, 2, False, y)[1]
    for period, season in enumerate((2 + np.arange(7)) % 3):
        y = polynomial(rules, season)(y[rules.linear.states], shocks[1, period])
        np.testing.assert_allclose(path[period], rules.linear.steady[season] + y, rtol=1e-12)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("shape", [{}, {"states": ()}, {"m": 0}])
def test_pruned_path_is_the_taylor_polynomial_of_the_unpruned_one(order, shape):
    def path(size, pruning):
        rules = cubic_model(3, volatility=size, **shape).solve(order)
        shocks = draws((2, 7, rules.linear.impact.shape[2]), size)
        return simulate_nonlinear(rules, shocks, 1, pruning, draws(4, size))

    gaps = [np.abs(path(size, True) - path(size, False)).max() for size in (1e-3, 5e-4)]
    assert gaps[1] <= 1e-15 + 1.1 * gaps[0] / 2 ** (order + 1)
    sizes = 0.1 * np.arange(1, order + 3)
    np.testing.assert_allclose(np.diff([path(size, True) for size in sizes], order + 1, axis=0), 0, atol=1e-10)


def test_explosion_is_reported_with_its_period_and_pruning_prevents_it():
    rules, shocks = cubic_model(3).solve(2), np.zeros((1, 200, 2))
    with pytest.raises(SolveError, match=r"explodes in period \d+") as caught:
        simulate_nonlinear(rules, shocks + 5, 0, False)
    assert "pruning" in caught.value.hint
    assert np.isfinite(simulate_nonlinear(rules, shocks + 5, 0, True)).all()


def exact_sample(linear, periods):
    """Paths of shocks whose first and second moments are exactly those of the model."""
    n_seasons, m, _ = linear.covariance.shape
    units = np.sqrt(periods * m) * np.eye(periods * m).reshape(-1, periods, m)
    factors = np.linalg.cholesky(linear.covariance)[np.arange(periods) % n_seasons]
    return np.einsum("tab,rtb->rta", factors, np.concatenate([units, -units]))


@pytest.mark.parametrize("shape", [{}, {"n_seasons": 1}, {"states": ()}])
def test_means_equal_the_average_over_an_exact_sample(shape):
    rules = cubic_model(4, volatility=0.1, **shape).solve(2)
    average = simulate_nonlinear(rules, exact_sample(rules.linear, 60), 0, True).mean(axis=0)
    np.testing.assert_allclose(second_order_means(rules), average[-len(rules.ghs2) :], atol=1e-10)


@pytest.mark.parametrize("order", [2, 3])
def test_stochastic_steady_state_is_where_a_path_without_shocks_settles(order):
    rules = cubic_model(4, volatility=0.1).solve(order)
    path = simulate_nonlinear(rules, np.zeros((1, 90, 2)), 0, True)[0]
    np.testing.assert_allclose(stochastic_steady_state(rules), path[-3:], atol=1e-12)


def test_only_the_variable_with_a_unit_root_lacks_a_mean():
    rules = cubic_model(4, volatility=0.1, unit_root=True).solve(2)
    average = simulate_nonlinear(rules, exact_sample(rules.linear, 60), 0, True).mean(axis=0)
    means = second_order_means(rules)
    assert np.isnan(means[:, 0]).all()
    assert np.isnan(stochastic_steady_state(rules)[:, 0]).all()
    np.testing.assert_allclose(means[:, 1:], average[-3:, 1:], atol=1e-10)


def test_pruned_second_order_response_is_exact_for_each_season_of_impact():
    rules, impulses = cubic_model(4, volatility=0.1).solve(2), draws((3, 2, 2), 0.3)
    found = generalised_responses(rules, impulses, 5, 4, 7, np.random.default_rng(0), True)
    for season in range(3):
        shocks = np.zeros((2, 5, 2))
        shocks[0, 0] = impulses[season, :, 1]
        disturbed, baseline = simulate_nonlinear(rules, shocks, season, True)
        np.testing.assert_allclose(found[season, 1], disturbed - baseline, atol=1e-12)


def test_third_order_response_averages_over_the_seasonal_shocks():
    rules, impulses = cubic_model(4, volatility=0.1).solve(3), draws((3, 2, 1), 0.1)
    found = generalised_responses(rules, impulses, 3, 40_000, 4, np.random.default_rng(0), True)
    shocks = exact_sample(rules.linear, 7)
    disturbed = shocks.copy()
    disturbed[:, 4] += impulses[1, :, 0]
    gap = simulate_nonlinear(rules, disturbed, 0, True) - simulate_nonlinear(rules, shocks, 0, True)
    expected = gap.mean(axis=0)[4:]
    np.testing.assert_allclose(found[1, 0], expected, atol=0.01 * np.abs(expected).max())
