"""Inference on moments that are simple functions of the parameters, where the answers are known."""

import numpy as np
import pytest

from periodyn.errors import DataError, SolveError
from periodyn.features.statistics.language import Translator
from periodyn.features.statistics.texts import labelled, parse
from periodyn.runtime.estimation.moments import estimator
from periodyn.runtime.estimation.moments.distance import Problem, draw_starts, search, whitener
from periodyn.runtime.estimation.moments.estimator import Uncertainty, estimate
from periodyn.runtime.estimation.moments.stability import Subsample, equality_tests, hall_sen
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.resampling import Bootstrap
from periodyn.runtime.statistics.samples import Sample

RNG = np.random.default_rng(0)
DESIGN, FACTOR = RNG.normal(size=(5, 2)), RNG.normal(size=(5, 5))
COVARIANCE = (FACTOR @ FACTOR.T + np.eye(5)) / 100
TARGETS = DESIGN @ [1, 2] + RNG.multivariate_normal(np.zeros(5), COVARIANCE, 2)
LABELS = tuple("abcde")
FREE = np.full(2, -np.inf), np.full(2, np.inf)


def fit(moments, weights="optimal", bounds=FREE, targets=TARGETS[0], **options):
    problem = Problem(moments, targets, *map(np.array, bounds))
    return estimate(problem, Uncertainty(LABELS, COVARIANCE), [weights], [np.full(2, 0.5)], **options)


@pytest.mark.parametrize("method", ["quasi-newton", "evolution"])
@pytest.mark.parametrize(
    ("weights", "matrix"),
    [
        ("identity", np.eye(5)),
        ("diagonal", np.diag(1 / np.diag(COVARIANCE))),
        ("optimal", np.linalg.inv(COVARIANCE)),
        (FACTOR.T @ FACTOR, FACTOR.T @ FACTOR),
    ],
)
def test_linear_moments_give_weighted_least_squares_and_one_j(weights, matrix, method):
    found = fit(DESIGN.__matmul__, weights, method=method)
    loadings = np.linalg.solve(DESIGN.T @ matrix @ DESIGN, DESIGN.T @ matrix)
    np.testing.assert_allclose(found.best.point, loadings @ TARGETS[0], rtol=1e-5)
    np.testing.assert_allclose(found.covariance, loadings @ COVARIANCE @ loadings.T, rtol=1e-6)
    assert found.j_test.statistic == pytest.approx(fit(DESIGN.__matmul__).best.distance)
    assert found.j_test.degrees_of_freedom == 3 and not found.weak.any()


def test_a_parameter_on_its_bound_counts_as_fixed():
    found = fit(DESIGN.__matmul__, bounds=([0, 0], [5, 1.5]))
    assert found.local.on_bound.tolist() == [False, True] and found.j_test.degrees_of_freedom == 4
    assert found.covariance[0, 0] == pytest.approx(1 / (DESIGN[:, 0] @ np.linalg.solve(COVARIANCE, DESIGN[:, 0])))


@pytest.mark.parametrize(
    ("moments", "unidentified", "weak"),
    [
        (lambda p: DESIGN @ [p[0] * p[1], 2], [True, True], [False, False]),
        (lambda p: DESIGN @ [p[0], 2], [False, True], [False, False]),
        (lambda p: DESIGN @ [p[0] + p[1], 2 + 0.01 * p[1]], [False, False], [True, True]),
    ],
)
def test_identification_is_judged_parameter_by_parameter(moments, unidentified, weak):
    found = fit(moments)
    assert found.local.unidentified.tolist() == unidentified and found.weak.tolist() == weak
    assert np.isnan(np.diagonal(found.covariance)).tolist() == unidentified


def test_moments_that_level_off_identify_weakly():
    found = fit(lambda p: DESIGN @ [p[0], 2 + 0.02 * np.tanh(p[1])], targets=DESIGN @ [1, 2.0])
    assert found.weak.tolist() == [False, True]


def test_the_search_slides_along_the_edge_of_rejected_points():
    def moments(point):
        if point.sum() > 2:
            raise SolveError("indeterminate")
        return point

    found = search(Problem(moments, np.array([1.0, 2.0]), *FREE), np.eye(2), np.zeros(2))
    np.testing.assert_allclose(found.point, [0.5, 1.5], atol=1e-3)


def test_several_starts_find_the_lower_minimum():
    problem = Problem(lambda p: np.array([p[0] ** 2, p[0] / 5]), np.array([1, -0.2]), -np.full(1, 3), np.full(1, 3))
    starts = draw_starts(problem, np.ones(1), 6, seed=0)
    found = estimate(problem, Uncertainty(("a", "b")), ["identity"], starts)
    assert found.searches[0].point > 0.9 and found.best.point == pytest.approx(-1)


def test_statistics_that_repeat_each_other_are_named():
    scores = RNG.normal(size=(50, 3)) @ [[1, 0, 2], [0, 1, 0], [0, 0, 0]]
    with pytest.raises(DataError, match="a and c determine each other"):
        whitener(scores.T @ scores, "abc")


@pytest.mark.parametrize("common", [[0], [1], [0, 1]])
def test_wald_lm_and_lr_agree_when_moments_are_linear(common):
    fits = [fit(DESIGN.__matmul__, targets=targets) for targets in TARGETS]
    samples = [Subsample(own.problem, whitener(COVARIANCE, LABELS), own.best.point) for own in fits]
    change = (fits[0].best.point - fits[1].best.point)[common]
    expected = change @ np.linalg.solve(2 * fits[0].covariance[np.ix_(common, common)], change)
    tests = equality_tests(samples, np.array(common))
    for test in (tests.wald, tests.lm, tests.lr):
        assert (test.statistic, test.degrees_of_freedom) == (pytest.approx(expected, rel=1e-5), len(common))
    both = hall_sen(samples)
    assert (both.statistic, both.degrees_of_freedom) == (pytest.approx(sum(f.best.distance for f in fits)), 6)


def test_the_j_test_and_the_standard_errors_have_about_their_nominal_size():
    texts = labelled(["std(x)", "autocorr(x)", "autocorr(x, 2)", "autocorr(x, 3)"])
    statistics = [Translator(["x"], ("1",)).statistic(written) for written in parse(texts, ("1",))]
    rejected, covered = [], []
    for noise in np.random.default_rng(1).normal(size=(150, 801)):
        sample = Sample((noise[1:] + 0.4 * noise[:-1])[None, :, None], 1, 0).influence(statistics)
        problem = Problem(
            lambda p: np.array([p[1] * np.hypot(1, p[0]), p[0] / (1 + p[0] ** 2), 0, 0]), sample.values, *FREE
        )
        uncertainty = Uncertainty(tuple(texts), scores=sample.scores, long_run=LongRun(lags=8))
        found = estimate(problem, uncertainty, ["optimal"], [np.array([0.3, 1])])
        rejected.append(found.j_test.p_value < 0.1)
        covered.append(np.abs(found.best.point - [0.4, 1]) < 1.645 * np.sqrt(np.diagonal(found.covariance)))
    assert 0.04 < np.mean(rejected) < 0.17
    np.testing.assert_allclose(np.mean(covered, axis=0), 0.9, atol=0.07)


@pytest.mark.parametrize("stages", [["optimal"], ["optimal diagonal", "optimal"]])
def test_the_bootstrap_gives_j_its_size_with_many_targets_on_few_periods(stages, monkeypatch):
    monkeypatch.setattr(estimator, "REPLICAS", 9)
    texts = labelled(["var(x)", *(f"autocorr(x, {lag})" for lag in range(1, 8))])
    statistics = [Translator(["x"], ("1",)).statistic(written) for written in parse(texts, ("1",))]
    tests = []
    for seed, noise in enumerate(np.random.default_rng(2).normal(size=(100, 70))):
        sample = Sample(noise[None, :, None], 1, 0)
        found, bootstrap = sample.influence(statistics), Bootstrap.of(sample, statistics, range(70))
        problem = Problem(np.eye(8, 2).__matmul__, found.values, *FREE)
        uncertainty = Uncertainty(tuple(texts), None, found.scores, LongRun(lags=8), bootstrap=bootstrap, seed=seed)
        tests.append(estimate(problem, uncertainty, stages, [np.ones(2)]).j_test)
    # The margin is three standard errors of 100 trials.
    assert np.mean([test.p_value <= 0.2 for test in tests]) == pytest.approx(0.2, abs=0.12)
    assert abs(np.mean([test.asymptotic_p_value <= 0.2 for test in tests]) - 0.2) > 0.12
