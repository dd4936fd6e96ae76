"""The VAR against one big regression on seasonal dummies, brute-force simulation and Monte Carlo."""

import numpy as np
import pytest
from scipy import optimize, stats

from periodyn.errors import DataError
from periodyn.runtime.estimation.var.bootstrap import Resampling, d_test, response_draws
from periodyn.runtime.estimation.var.diagnostics import check_estimable, f_tests, information_criteria
from periodyn.runtime.estimation.var.fit import (
    Impulse,
    Specification,
    fit_var,
    generate,
    largest_root,
    orthogonal_shocks,
    responses,
)
from periodyn.runtime.parallel import Executor


def wander(rows=90, count=3, seed=0):
    noise = np.random.default_rng(seed).normal(size=(rows, count))
    return noise + 0.3 * noise.cumsum(axis=0) + 0.5 * noise[:, :1]


def dummy_design(y, spec):
    rows = []
    for t in range(spec.lags, len(y)):
        dummies = np.eye(spec.seasons)[(spec.first_season + t) % spec.seasons]
        past = np.concatenate([y[t - k] for k in range(1, spec.lags + 1)])
        terms = {"all": np.kron(dummies, [1, *past]), "intercepts": [*dummies, *past], "nothing": [1, *past]}
        rows.append([*terms[spec.seasonal], *[t + 1] * spec.trend])
    return np.array(rows)


def dummy_regression(y, spec):
    x = dummy_design(y, spec)
    coefficients = np.linalg.lstsq(x, y[spec.lags :])[0]
    return coefficients, y[spec.lags :] - x @ coefficients


@pytest.mark.parametrize("trend", [False, True])
@pytest.mark.parametrize(("seasons", "first"), [(1, 0), (3, 2), (4, 1)])
def test_coefficients_are_those_of_a_regression_on_dummies(seasons, first, trend):
    y, spec = wander(), Specification(2, seasons, first, trend)
    fit, (coefficients, _) = fit_var(y, spec), dummy_regression(y, spec)
    by_season = coefficients[: 7 * seasons].reshape(seasons, 7, 3)
    np.testing.assert_allclose(fit.intercepts, by_season[:, 0], atol=1e-10)
    np.testing.assert_allclose(fit.slopes, by_season[:, 1:], atol=1e-10)
    np.testing.assert_allclose(fit.trend, coefficients[-1] * trend, atol=1e-10)


@pytest.mark.parametrize("seasonal", ["all", "intercepts", "nothing"])
@pytest.mark.parametrize("bound", [None, 1.2])
def test_a_fit_and_its_residuals_give_the_data_back(seasonal, bound):
    y = wander()
    fit = fit_var(y, Specification(2, 4, 3, True, bound, seasonal))
    np.testing.assert_allclose(generate(fit, y[:2], fit.residuals[None])[0], y, atol=1e-8)


@pytest.mark.parametrize("null", ["nothing", "intercepts"])
def test_f_tests_are_those_of_the_two_regressions(null):
    y, spec = wander(), Specification(2, 4, 1, trend=True)
    small, large = ((dummy_regression(y, s)[1] ** 2).sum(0) for s in (spec, spec._replace(seasonal=null)))
    restrictions, freedom = {"nothing": 21, "intercepts": 18}[null], 88 - 29
    truth = stats.f.sf((large - small) / restrictions / (small / freedom), restrictions, freedom)
    np.testing.assert_allclose(f_tests(y, spec, null).p_values, truth, rtol=1e-9)
    np.testing.assert_allclose(f_tests(y, spec._replace(huber_bound=50), null).p_values, truth, rtol=1e-9)


def test_a_response_is_the_difference_between_two_simulations():
    y = wander()
    fit = fit_var(y, Specification(2, 4, 0, trend=True))
    factor = np.linalg.cholesky(fit.covariance)
    paths = responses(fit, Impulse(variable=1, size=-0.25, periods=9))
    for row in range(4):
        innovations = np.zeros((2, row + 9, 3))
        innovations[1, row] = -0.25 * factor[:, 1] / factor[1, 1]
        calm, shocked = generate(fit, y[:2], innovations)
        np.testing.assert_allclose(paths[(2 + row) % 4], (shocked - calm)[2 + row :], atol=1e-12)


def test_the_last_shock_is_what_the_other_residuals_leave_unexplained():
    fit = fit_var(wander(), Specification(1, 2, 0))
    others, last = fit.residuals[:, :2], fit.residuals[:, 2]
    np.testing.assert_allclose(orthogonal_shocks(fit)[:, 2], last - others @ np.linalg.lstsq(others, last)[0])


def test_the_root_of_one_series_is_the_geometric_mean_of_its_slopes():
    fit = fit_var(wander(count=1), Specification(1, 3, 0))
    assert largest_root(fit) == pytest.approx(abs(fit.slopes.prod()) ** (1 / 3))


def test_huber_solves_its_estimating_equations_and_resists_an_outlier():
    y, spec = wander(count=2), Specification(1, 2, 0, True, huber_bound=1.345)
    clean = fit_var(y, spec._replace(huber_bound=None))
    y[-1] += 200
    fit = fit_var(y, spec)
    expected = stats.norm.expect(lambda z: min(z * z, 1.345**2))
    for u in fit.residuals.T:

        def psi(scale, u=u):
            return np.clip(u / scale, -1.345, 1.345)

        scale = optimize.brentq(lambda s: (psi(s) ** 2).sum() - fit.freedom * expected, 0.01, 100)
        np.testing.assert_allclose(dummy_design(y, spec).T @ psi(scale), 0, atol=1e-3)
    assert np.abs(fit.slopes - clean.slopes).max() < 0.2
    assert np.abs(fit_var(y, clean.specification).slopes - clean.slopes).max() > 1


def test_draws_are_estimated_together_as_they_are_alone():
    spec, samples = Specification(1, 2, 1, huber_bound=1.0), np.stack([wander(seed=k) for k in range(3)])
    alone = [fit_var(sample, spec).slopes for sample in samples]
    np.testing.assert_allclose(fit_var(samples, spec).slopes, alone, atol=1e-12)


def test_the_huber_test_has_its_nominal_size_under_fat_tails():
    generator, spec = np.random.default_rng(0), Specification(2, 4, 0, huber_bound=1.345)
    p = np.array([f_tests(generator.standard_t(3, (120, 4)), spec, "nothing").p_values for _ in range(60)])
    assert 0.05 < (p < 0.1).mean() < 0.15


def autoregression(slopes, rows, seed):
    y = np.random.default_rng(seed).normal(size=(rows, 1))
    for t in range(1, rows):
        y[t] += slopes[t % len(slopes)] * y[t - 1]
    return y


def test_bands_cover_the_true_response_about_as_often_as_they_claim():
    spec, impulse, covered = Specification(1, 2, 0), Impulse(0, 1.0, 2), []
    for seed in range(150):
        y = autoregression([0.2, 0.8], 100, seed)
        draws = response_draws(y, fit_var(y, spec), impulse, Resampling(100, seed, Executor(1)))
        low, high = np.quantile(draws[:, :, 1, 0], [0.1, 0.9], axis=0)
        covered.append((low < [0.8, 0.2]) & (high > [0.8, 0.2]))
    assert 0.72 < np.mean(covered) < 0.87


def test_the_d_test_has_size_and_power():
    def p_value(slopes, seed):
        y, spec = autoregression(slopes, 100, seed), Specification(1, 2, 0)
        fits = fit_var(y, spec), fit_var(y, spec._replace(seasonal="nothing"))
        return d_test(y, *fits, Impulse(0, 1.0, 8), Resampling(50, seed, Executor(1)))[1][0, 0]

    assert 0.12 < np.mean([p_value([0.5], seed) < 0.2 for seed in range(150)]) < 0.28
    assert p_value([-0.3, 0.9], 0) == 0


def test_the_criteria_share_one_sample_and_find_the_true_lags():
    y = np.random.default_rng(1).normal(size=(400, 2))
    for t in range(2, 400):
        y[t] += (0.3, 0.8)[t % 2] * y[t - 2]
    criteria = information_criteria(y, Specification(4, 2, 0))
    residuals = dummy_regression(y[3:], Specification(1, 2, 1))[1]
    assert criteria[0, 0] == pytest.approx(np.log(np.linalg.det(residuals.T @ residuals / 396)) + 2 * 12 / 396)
    assert criteria.argmin(axis=0).tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("third", "message"),
    [
        (lambda y: np.full(len(y), 7.0), "'c' at lag 1 in season 2 is an exact combination"),
        (lambda y: y[:, 0] - 2 * y[:, 1], "'c' at lag 1"),
        (lambda y: np.roll(y[:, 0], 1), "'c' is an exact combination"),
        (lambda y: np.arange(len(y)), "the trend is an exact combination"),
    ],
)
def test_dependent_series_are_named(third, message):
    y = wander()
    y[:, 2] = third(y)
    with pytest.raises(DataError, match=message):
        check_estimable(y, Specification(1, 2, 0, trend=True), "abc")


def test_a_short_sample_is_refused():
    check_estimable(wander(34), Specification(2, 4, 0), "abc")
    with pytest.raises(DataError, match="needs at least 34 observations, but there are 33"):
        check_estimable(wander(33), Specification(2, 4, 0), "abc")
