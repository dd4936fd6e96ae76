import math

import numpy as np
import pytest

from periodyn.runtime.estimation.bayes import diagnostics
from periodyn.runtime.estimation.bayes.mode import Mode
from periodyn.runtime.estimation.bayes.sampler import Tuning, advance, first_state

COVARIANCE = np.array([[4.0, 0.19], [0.19, 0.01]])
PRECISION = np.linalg.inv(COVARIANCE)
TUNING = Tuning(np.zeros(2), np.eye(2), scale=5.0, spread=2.0, acceptance=0.3, warmup=3000, seed=1)


def gaussian(point):
    return -point @ PRECISION @ point / 2


def test_a_badly_tuned_chain_learns_its_target():
    _, rows = advance(gaussian, TUNING, 0, first_state(gaussian, TUNING, 0), range(800))
    points, kernels, accepted = rows[3000:, :2], rows[3000:, 2], rows[3000:, 3]
    np.testing.assert_allclose(np.cov(points.T), COVARIANCE, rtol=0.1)
    assert accepted.mean() == pytest.approx(0.3, abs=0.07)
    volume = math.log(2 * math.pi) + np.linalg.slogdet(COVARIANCE)[1] / 2
    assert diagnostics.harmonic_mean_density(points, kernels) == pytest.approx(volume, abs=0.06)


def test_draws_do_not_depend_on_where_the_chain_is_cut():
    start = first_state(gaussian, TUNING, 1)
    middle, early = advance(gaussian, TUNING, 1, start, range(7))
    late = advance(gaussian, TUNING, 1, middle, range(7, 20))[1]
    np.testing.assert_array_equal(np.vstack([early, late]), advance(gaussian, TUNING, 1, start, range(20))[1])


def autoregression(persistence, chains, length):
    draws = np.random.default_rng(5).standard_normal((chains, length))
    for t in range(1, length):
        draws[:, t] += persistence * draws[:, t - 1]
    return draws


def test_effective_size_of_an_autoregression():
    assert diagnostics.bulk_size(autoregression(0.8, 4, 20000)) == pytest.approx(80000 * 0.2 / 1.8, rel=0.07)


def test_r_hat_sees_chains_that_differ_in_place_or_in_spread():
    draws = autoregression(0.0, 2, 2000)
    assert diagnostics.r_hat(draws) < 1.005
    assert diagnostics.r_hat(draws + np.array([[0], [1]])) > 1.1
    assert diagnostics.r_hat(draws * np.array([[1], [3]])) > 1.1
    assert math.isnan(diagnostics.r_hat(np.ones((2, 100))))


def test_shortest_interval_of_an_exponential_starts_at_zero():
    draws = -np.log(np.linspace(1e-5, 1, 100000))
    assert diagnostics.shortest_interval(draws, 0.9) == pytest.approx((0, math.log(10)), abs=1e-3)


def test_a_ridge_is_named_and_gives_no_standard_errors():
    hessian = np.array([[1.0, 0, 2], [0, 5, 0], [2, 0, 4]])
    mode = Mode(np.ones(3), 0.0, hessian, np.zeros(3, bool), True)
    assert mode.flat.tolist() == [True, False, True]
    assert np.isnan(mode.covariance).all() and math.isnan(mode.laplace_density)
    assert np.linalg.eigvalsh(mode.proposal_covariance(np.ones(3))).min() > 0


def test_diagnostics_equal_those_of_arviz():
    draws = autoregression(0.8, 4, 500)
    found = [measure(draws) for measure in (diagnostics.r_hat, diagnostics.bulk_size, diagnostics.tail_size)]
    assert found == pytest.approx([1.0083839247146111, 182.82948553886766, 448.5115217559391])
