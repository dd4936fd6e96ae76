import numpy as np
import pytest
from scipy.signal import lfilter

from periodyn.runtime.statistics.long_run import LongRun, newey_west


def test_newey_west_is_the_bartlett_quadratic_form():
    scores = np.random.default_rng(0).normal(size=(30, 2))
    kernel = np.maximum(1 - np.abs(np.subtract.outer(np.arange(30), np.arange(30))) / 5, 0)
    np.testing.assert_allclose(newey_west(scores, 4), scores.T @ kernel @ scores / 30)


@pytest.mark.parametrize("estimator", [LongRun("varhac", 4), LongRun("newey-west", 150)])
def test_both_estimators_find_the_long_run_covariance(estimator):
    noise = np.random.default_rng(1).normal(size=(60_000, 2))
    first = lfilter([1], [1, -0.5, -0.2], noise[:, 0])
    scores = np.column_stack([first, 1e-6 * (np.roll(first, 1) + noise[:, 1])])
    variance = 1 / 0.3**2
    expected = [[variance, 1e-6 * variance], [1e-6 * variance, 1e-12 * (variance + 1)]]
    np.testing.assert_allclose(estimator.covariance(scores, 1), expected, rtol=0.15)
