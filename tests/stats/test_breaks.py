import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

from periodyn.runtime.estimation.moments.breaks import break_paths, supremum_critical_value, supremum_p_value
from periodyn.runtime.statistics.formulas import Column, Moment, Statistic
from periodyn.runtime.statistics.long_run import LongRun
from periodyn.runtime.statistics.samples import Sample

MEAN = [Statistic(Moment("mean", (Column(0),), None), "mean")]


def paths_of(series, long_run, trim=0.15):
    sample = Sample(series[None, :, None], 1, 0)
    return break_paths(
        lambda part: sample.within(part).influence(MEAN), range(len(series)), ["mean"], trim, long_run, 1
    )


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
        assert (suprema > value).mean() == pytest.approx(
            chance, abs=3 * np.sqrt(chance * (1 - chance) / 2000)
        )


@pytest.mark.parametrize("count", [1, 9, 60])
def test_p_values_fall_steadily_from_one_and_exceed_those_of_a_known_date(count):
    values = np.linspace(0, 3 * count + 80, 25)
    found = np.array([supremum_p_value(value, count, 0.15) for value in values])
    assert (
        found[0] == 1 and (np.diff(found) <= 1e-9).all() and (found >= chi2.sf(values, count) - 1e-12).all()
    )


def test_for_a_mean_the_statistics_are_squared_t_ratios():
    series = np.random.default_rng(2).normal(size=100) + 2 * (np.arange(100) >= 60)
    paths = paths_of(series, LongRun(lags=0))
    assert (paths.ends[0], paths.ends[-1]) == (14, 84)
    assert paths.ends[paths.statistics.argmax(axis=0)].tolist() == [59] * 3
    before, after = series[:60], series[60:]
    change = (before.mean() - after.mean()) ** 2
    pooled = change / (series.var() * (1 / 60 + 1 / 40))
    np.testing.assert_allclose(
        paths.statistics[59 - 14], [change / (before.var() / 60 + after.var() / 40), pooled, pooled]
    )


def test_the_lm_test_has_about_its_nominal_size():
    noise = np.random.default_rng(3).normal(size=(150, 120))
    critical = supremum_critical_value(0.1, 1, 0.35)
    suprema = [
        paths_of(lfilter([1], [1, -0.4], row), LongRun("varhac", 1), 0.35).statistics[:, 1].max()
        for row in noise
    ]
    assert 0.03 < np.mean(np.array(suprema) > critical) < 0.17
