"""Rules of order 2 and 3 against their defining property and against brute force."""

from functools import reduce
from itertools import product

import numpy as np
import pytest
from higher_order.polynomial_models import cubic_model, polynomial

from periodyn.errors import SolveError
from periodyn.runtime import memory
from periodyn.runtime.solve.higher_order.sylvester import solve_cyclic_sylvester

SHAPES = {
    "seasonal": {},
    "one season": {"n_seasons": 1},
    "no states": {"states": ()},
    "no shocks": {"m": 0},
    "no leads": {"forward": ()},
    "unit root": {"unit_root": True},
}


def largest_expected_error(shape, order, size):
    model = cubic_model(1, volatility=size, **shape)
    rules, linear = model.solve(order), model.linear
    n_seasons, n, m = linear.impact.shape
    nodes, weights = np.polynomial.hermite_e.hermegauss(3)
    rng, errors = np.random.default_rng(2), []
    for season in range(n_seasons):
        following = (season + 1) % n_seasons
        before, shocks = size * rng.normal(size=n), size * rng.normal(size=m)
        now = polynomial(rules, season)(before[linear.states], shocks)
        rule, factor = polynomial(rules, following), np.linalg.cholesky(linear.covariance[following])
        expected = 0
        for point in map(list, product(range(3), repeat=m)):
            after = rule(now[linear.states], factor @ nodes[point])
            weight = (weights[point] / weights.sum()).prod()
            expected += weight * model.residuals(season, before, now, after, shocks)
        errors.append(np.abs(expected).max())
    return max(errors)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_error_is_of_the_next_order(shape, order):
    rate = np.log2(largest_expected_error(shape, order, 2e-4) / largest_expected_error(shape, order, 1e-4))
    assert rate == pytest.approx(order + 1, abs=0.05)


def test_rules_with_neither_states_nor_shocks_are_constant():
    rules = cubic_model(0, states=(), m=0).solve(3)
    assert rules.ghzzz.shape == (3, 4, 0, 0, 0)
    assert not rules.ghs2.any()


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_sylvester_solution_equals_that_of_the_stacked_system(degree):
    rng, (n_seasons, f, k) = np.random.default_rng(degree), (3, 2, 3)
    left = 0.999 * np.linalg.qr(rng.normal(size=(n_seasons, f, f)))[0]
    right = np.linalg.qr(rng.normal(size=(n_seasons, k, k)))[0]
    constant = rng.normal(size=(n_seasons, f, *[k] * degree))
    size = f * k**degree
    stacked = np.eye(n_seasons * size).reshape(n_seasons, size, n_seasons, size)
    for s in range(n_seasons):
        stacked[s, :, (s + 1) % n_seasons] -= reduce(np.kron, [left[s], *[right[s].T] * degree])
    expected = np.linalg.solve(stacked.reshape(n_seasons * size, -1), constant.ravel())
    np.testing.assert_allclose(solve_cyclic_sylvester(left, right, constant).ravel(), expected, atol=1e-9)


def test_diverging_expectations_are_refused():
    with pytest.raises(SolveError, match="no solution above first order"), np.errstate(all="ignore"):
        solve_cyclic_sylvester(np.full((1, 1, 1), 0.9), np.full((1, 1, 1), 1.1), np.ones((1, 1, 1, 1)))


def test_request_beyond_memory_is_refused_with_its_size():
    with pytest.raises(SolveError, match=r"a cube needs about 8 PB of memory, and .*B is available"):
        memory.require_memory(8e15, "a cube")
