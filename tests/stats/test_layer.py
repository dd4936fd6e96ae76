"""The same statistics on a model and on samples, each side checked by the other and by closed forms."""

import numpy as np
import pytest
from statistics_models import random_solution, simulate, solution_of

from periodyn.errors import DataError, SolveError
from periodyn.features.statistics.language import Translator
from periodyn.features.statistics.texts import labelled, parse
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.population import population_statistics
from periodyn.runtime.statistics.samples import Sample

SEASONS = ("1", "2", "3", "4")
MIXED = [
    "mean(x)[2] - mean(x)",
    "mean(demean(growth(y)))[3]",
    "std(x)",
    "std(deseason(x))",
    "std(x - deseason(x))",
    "var(y)[4]",
    "cv(z)",
    "relative_std(growth(x), diff(z, 4))",
    "corr(hp(deseason(log(x))), hp(deseason(log(y)))(-2))",
    "corr(hp(deseason(x), 10), z(+1))[1]",
    "cov(deseason(x), y)",
    "std(bandpass(z, 3, 8, 4))",
    "autocorr(bandpass(y, 3, 8, 4), 3)[2]",
    "std(one_sided_hp(deseason(x/y), 20))[3]",
    "demean(x)*demean(y(-1))",
    "mean(demean(x)^2*demean(y)^2)[1]",
]


def formulas(texts, seasons=SEASONS, **options):
    translator = Translator(["x", "y", "z"], seasons, **options)
    return [translator.statistic(written) for written in parse(labelled(texts), seasons)]


def exact(solution, texts):
    seasons = SEASONS[: len(solution.steady)]
    return population_statistics(solution, np.arange(solution.steady.shape[1]), formulas(texts, seasons))


@pytest.fixture(scope="module")
def quiet():
    """Shocks so small that linearising logs and ratios costs nothing measurable."""
    solution = random_solution(4, seed=2)
    return type(solution)(**{**vars(solution), "covariance": solution.covariance / 400})


@pytest.fixture(scope="module")
def samples(quiet):
    return simulate(quiet, 1202, replications=200)[:, 2:]


def test_exact_values_are_the_limits_of_sample_values(quiet, samples):
    values = Sample(samples, 4, 2).within(slice(40, 1160)).values(formulas(MIXED))
    # A sample's own means bias its second moments by about 1/T.
    allowed = 4 * values.std(axis=0) / np.sqrt(len(values)) + 2e-3 * np.abs(values.mean(axis=0))
    assert (np.abs(values.mean(axis=0) - exact(quiet, MIXED)) < allowed).all()


def test_standard_errors_match_the_spread_over_samples(samples):
    statistics = formulas(MIXED)
    spread = Sample(samples, 4, 2).values(statistics).std(axis=0)
    scores = [Sample(path[None], 4, 2).influence(statistics).scores for path in samples[:8]]
    variances = np.mean([np.diagonal(LongRun(lags=40).covariance(own, 4)) for own in scores], axis=0)
    np.testing.assert_allclose(np.sqrt(variances / 1200), spread, rtol=0.2)


def test_closed_forms_of_an_autoregression():
    solution = solution_of([[[0.8]]], [[[0.6]]], steady=[[5]])
    expected = {
        "mean(x)": 5,
        "std(x)": 1,
        "100*cv(x)": 20,
        "std(log(x))": 0.2,
        "var(diff(x))": 0.4,
        "autocorr(growth(x))": -0.1,
        "corr(x(+2), x(-1))": 0.512,
        "x*x(-1)": 25.8,
        "x^3": 140,
        "mean((x - 5)^4)/2": 1.5,
    }
    np.testing.assert_allclose(exact(solution, list(expected)), list(expected.values()))


def test_pooling_with_and_without_seasonal_means():
    solution = solution_of([[[0]], [[0]]], [[[1]], [[3]]], steady=[[10], [14]])
    np.testing.assert_allclose(exact(solution, ["var(x)", "var(deseason(x))", "var(x)[2]"]), [9, 5, 9])
    without = formulas(["var(x)", "cv(x)"], SEASONS[:2], seasonal_means=False)
    np.testing.assert_allclose(population_statistics(solution, np.arange(1), without), [5, 5**0.5 / 12])


def test_missing_values_drop_only_the_periods_that_need_them():
    paths = np.random.default_rng(0).normal(size=(1, 12, 3))
    paths[0, 5, 0] = np.nan
    x, y = paths[0, :, 0], paths[0, :, 1]
    pairs = np.delete([x[:-1], y[1:]], 5, axis=1)
    found = Sample(paths, 1, 0).values(formulas(["std(x)", "std(y)", "corr(x(-1), y)", "mean(x > 0)"], ("1",)))
    np.testing.assert_allclose(found[0], [np.nanstd(x), y.std(), np.corrcoef(pairs)[0, 1], (x > 0).sum() / 11])


def test_a_window_is_cut_after_filtering():
    paths = np.random.default_rng(0).normal(size=(1, 12, 3))
    found = Sample(paths, 1, 0).within(slice(6, 9)).values(formulas(["mean(diff(x))", "demean(x)^2"], ("1",)))
    np.testing.assert_allclose(found[0], [(paths[0, 8, 0] - paths[0, 5, 0]) / 3, paths[0, 6:9, 0].var()])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("std(x)", "unit root"),
        ("mean(x)", "unit root"),
        ("corr(y, z)", "constant"),
        ("std(log(y))", r"log\(0\) in the steady state"),
        ("std(y^2)", "zero in the steady state"),
        ("std(y*y(-1))", "zero in the steady state"),
        ("mean(abs(y))", "kink"),
        ("cv(y)", "/ 0"),
    ],
)
def test_what_has_no_exact_value_is_refused_by_name(text, words):
    solution = solution_of([np.diag([1, 0.5, 0.5])], [[[1], [1], [0]]], steady=[[1, 0, 1]])
    with pytest.raises(SolveError, match=words) as caught:
        exact(solution, ["std(hp(x))", text])
    assert f"cannot compute {text}" in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [("std(growth(x))", r"log\(-1\) in c"), ("corr(x, y)", "constant"), ("std(x(-5))", "0 observations")],
)
def test_what_a_sample_cannot_give_is_refused(text, words):
    paths = np.array([[[1, 0.1, 0], [2, 0.1, 0], [-1, 0.1, 0]]])
    with pytest.raises(DataError, match=words):
        Sample(paths, 1, 0, "abc").values(formulas([text], ("1",)))
