from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

from periodyn.features.statistics.language import Translator
from periodyn.features.statistics.texts import labelled, parse
from periodyn.runtime.estimation.moments.breaks import BreakSearch, supremum_critical_value, supremum_p_value
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.resampling import Bootstrap
from periodyn.runtime.statistics.samples import Sample

SEASONS = tuple("1234")


def statistics_of(*texts):
    return [Translator(["x"], SEASONS).statistic(own) for own in parse(labelled(texts), SEASONS)]


def test_critical_values_are_those_that_collard_feve_and_langot_quote():
    found = [supremum_critical_value(level, 9, 0.25) for level in (0.1, 0.05, 0.01)]
    # The quoted values were simulated on a grid of dates, which lowers a supremum a little.
    np.testing.assert_allclose(found, [21.93, 24.31, 29.23], rtol=0.012)


def test_p_values_match_simulated_brownian_bridges():
    steps = np.random.default_rng(0).normal(size=(2, 2000, 1000))
    share = np.arange(1, 1001) / 1000
    bridges = (steps - steps.mean(axis=2, keepdims=True)).cumsum(axis=2) / np.sqrt(1000)
    suprema = ((bridges**2).sum(axis=0)[:, 199:800] / (share * (1 - share))[199:800]).max(axis=1)
    # Siegmund's correction for looking only at a grid of dates.
    suprema = (np.sqrt(suprema) + 0.5826 / np.sqrt(1000 * 0.22)) ** 2
    for value in (4, 8, 12):
        chance = supremum_p_value(value, 2, 0.2)
        assert (suprema > value).mean() == pytest.approx(chance, abs=3 * np.sqrt(chance * (1 - chance) / 2000))


@pytest.mark.parametrize("count", [1, 9, 60])
def test_p_values_fall_steadily_from_one_and_exceed_those_of_a_known_date(count):
    values = np.linspace(0, 3 * count + 80, 25)
    found = np.array([supremum_p_value(value, count, 0.15) for value in values])
    assert found[0] == 1 and (np.diff(found) <= 1e-9).all() and (found >= chi2.sf(values, count) - 1e-12).all()


def test_for_a_mean_the_statistics_are_squared_t_ratios():
    series = np.random.default_rng(2).normal(size=100) + 2 * (np.arange(100) >= 60)
    search = BreakSearch(range(100), 0.15, LongRun(lags=0), np.eye(1), ["mean"])
    paths = search.observed(Sample(series[None, :, None], 1, 0), statistics_of("mean(x)"))
    assert (search.ends[0], search.ends[-1]) == (14, 84)
    assert paths.argmax(axis=0).tolist() == [59 - 14] * 3
    before, after = series[:60], series[60:]
    change = (before.mean() - after.mean()) ** 2
    pooled = change / (series.var() * (1 / 60 + 1 / 40))
    np.testing.assert_allclose(paths[59 - 14], [change / (before.var() / 60 + after.var() / 40), pooled, pooled])


def test_the_bootstrap_gives_the_break_tests_their_size_where_the_limit_does_not():
    rng, statistics = np.random.default_rng(3), statistics_of("mean(x)", "var(x)")
    search = BreakSearch(range(60), 0.4, LongRun(), np.eye(2), ["mean", "var"])
    beyond_all, beyond_limit = [], []
    for series in lfilter([1], [1, -0.7], rng.normal(size=(150, 100)))[:, 40:]:
        sample = Sample(series[None, :, None], 1, 0)
        paths = search.observed(sample, statistics)
        peaks = search.drawn_peaks(Bootstrap.of(sample, statistics, search.span), paths, 9, rng)
        beyond_all.append(paths.max(axis=0) > peaks.max(axis=0))
        beyond_limit.append(paths[:, 0].max() > supremum_critical_value(0.1, 2, 0.4))
    # The largest of ten is a test at 10%; the margin is three standard errors of 150 trials.
    np.testing.assert_allclose(np.mean(beyond_all, axis=0), 0.1, atol=0.074)
    assert np.mean(beyond_limit) > 0.25


def test_draws_keep_the_seasons_the_gaps_and_the_persistence():
    rng, sizes = np.random.default_rng(4), np.resize([1, 1, 4, 1], 2001)
    series = lfilter([1], [1, -0.8], sizes * rng.normal(size=2001)) + np.resize([5, 0, 0, -9], 2001)
    series[[7, 300, 301]] = np.nan
    statistics = statistics_of("mean(x)[2]", "mean(x)[1]", "std(x)[3]", "std(x)[4]", "autocorr(x)[1]")
    sample = Sample(series[None, :, None], 4, 1)
    bootstrap = Bootstrap.of(sample, statistics, range(2, 2001))
    batch = next(bootstrap.draws(15, rng))
    assert (np.isnan(batch.paths[:, :, 0]) == np.isnan(series[2:])).all()
    np.testing.assert_allclose(bootstrap.population(batch), sample.values(statistics)[0], rtol=0.04)


@pytest.mark.parametrize("method", ["newey-west", "varhac"])
def test_many_paths_at_once_give_what_each_gives_alone(method):
    sample = Sample(np.random.default_rng(5).normal(size=(3, 50, 1)).cumsum(axis=1), 4, 2, window=slice(3, 47))
    statistics = statistics_of("std(x)[2]", "autocorr(deseason(x))", "demean(x)^3")
    together = LongRun(method).covariance(sample.influences(statistics).scores, 4)
    for path, covariance in zip(sample.paths, together, strict=True):
        scores = replace(sample, paths=path[None], computed={}).influence(statistics).scores
        np.testing.assert_allclose(covariance, LongRun(method).covariance(scores, 4), rtol=1e-6)
