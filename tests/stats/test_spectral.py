import numpy as np
import pytest
from statistics_models import moving_average_form, random_solution, solution_of

from periodyn.runtime.statistics.filters import (
    BandPass,
    HodrickPrescott,
    OneSidedHodrickPrescott,
    baxter_king,
    difference,
    shift,
)
from periodyn.runtime.statistics.spectral import filtered_autocovariances, filtered_variances_by_source

ALL = np.arange(3)


def with_random_walk(seasons):
    transition = [[0.9, 0, 0], [0.3, 0.5, 0], [0.5, 0, 1]]
    return solution_of([transition] * seasons, [[[1, 0], [0.2, 1], [0, 1]]] * seasons, [np.diag([1, 0.25])] * seasons)


@pytest.mark.parametrize("seasons", [1, 4])
@pytest.mark.parametrize(
    ("filter", "dynare"),
    [
        (HodrickPrescott(), [1.6469770404882105, 0.6810639980894799, 5.06656663859606]),
        (BandPass(), [1.385013448772945, 0.5751740763633666, 4.005256102468093]),
        (BandPass(2, 16), [0.8801164232765075, 0.36082235993985, 0.7278270114694941]),
    ],
)
def test_variances_are_those_of_dynare(filter, dynare, seasons):
    found = filtered_autocovariances(with_random_walk(seasons), ALL, filter, 0)[0]
    np.testing.assert_allclose(np.diagonal(found, axis1=1, axis2=2), [dynare] * seasons, rtol=1e-9)


@pytest.mark.parametrize("seasons", [1, 3, 4])
@pytest.mark.parametrize(
    "filter", [HodrickPrescott(50), OneSidedHodrickPrescott(50), baxter_king(3, 12, 8), difference(2), shift(0)]
)
def test_periodic_autocovariances_match_brute_force(filter, seasons):
    solution = random_solution(seasons)
    paths = filter.apply(moving_average_form(solution, 300))
    found = filtered_autocovariances(solution, ALL, filter, 5)
    for lag in (0, 1, 5):
        for t in range(180, 180 + seasons):
            np.testing.assert_allclose(found[lag, t % seasons], paths[:, t].T @ paths[:, t - lag], atol=1e-9)


@pytest.mark.parametrize("root", [0.9, 0.99999, -0.9999])
def test_persistence_costs_no_accuracy(root):
    found = filtered_autocovariances(solution_of([[[root]]], [[[1]]]), np.arange(1), shift(0), 40)
    np.testing.assert_allclose(found.ravel(), root ** np.arange(41) / (1 - root**2), rtol=1e-9)


@pytest.mark.parametrize(
    ("transition", "filter", "stationary"),
    [
        ([[[1, 0], [0, 0.5]]], shift(0), [False, True]),
        ([[[1, 0], [1e-5, 0.5]]], shift(0), [False, False]),
        ([[[0.9999999, 0], [0, 0.999]]], difference(1), [True, True]),
        ([[[1, 0], [1, 1]]], difference(1), [True, False]),
        ([[[1, 0], [1, 1]]], OneSidedHodrickPrescott(), [True, True]),
        ([[[-1, 0], [0, 1]]], HodrickPrescott(), [False, True]),
        ([[[1, 0], [2, 0]], [[1, 0], [3, 0]]], HodrickPrescott(), [True, False]),
        ([[[1, 0], [2, 0]], [[1, 0], [3, 0]]], difference(2), [True, True]),
        ([[[0.6, -0.8], [0.8, 0.6]]], difference(1), [False, False]),
    ],
)
def test_only_what_the_filter_makes_stationary_has_a_variance(transition, filter, stationary):
    solution = solution_of(transition, [np.eye(2)] * len(transition))
    found = filtered_autocovariances(solution, np.arange(2), filter, 0)
    assert np.isfinite(np.diagonal(found[0, 0])).tolist() == stationary


def test_a_unit_root_that_no_shock_reaches_is_harmless():
    solution = solution_of([[[1, 0], [1, 0.5]]], [[[0], [1]]])
    np.testing.assert_allclose(
        filtered_autocovariances(solution, np.arange(2), shift(0), 0)[0, 0], np.diag([0, 4 / 3]), atol=1e-12
    )


def test_a_model_without_states():
    solution = solution_of([[[0]]], [[[2]]])
    static = type(solution)(**{**vars(solution), "states": np.arange(0), "transition": np.zeros((1, 1, 0))})
    np.testing.assert_allclose(
        filtered_autocovariances(static, np.arange(1), difference(1), 2).ravel(), [8, -4, 0], atol=1e-12
    )


def test_sources_add_up():
    solution = random_solution(4)
    parts = filtered_variances_by_source(solution, ALL, HodrickPrescott(), np.linalg.cholesky(solution.covariance))
    whole = filtered_autocovariances(solution, ALL, HodrickPrescott(), 0)[0]
    np.testing.assert_allclose(parts.sum(axis=2), np.diagonal(whole, axis1=1, axis2=2))
    first = filtered_variances_by_source(
        solution, ALL, HodrickPrescott(), np.linalg.cholesky(solution.covariance)[:, :, :1]
    )
    np.testing.assert_allclose(parts[:, :, :1], first)
