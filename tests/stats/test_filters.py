import numpy as np
import pytest

from periodyn.runtime.statistics.filters import (
    BandPass,
    HodrickPrescott,
    OneSidedHodrickPrescott,
    baxter_king,
    difference,
    shift,
)

WALKS = np.random.default_rng(0).normal(size=(2, 60, 3)).cumsum(axis=1) + 500


def dense_cycle(series, smoothing):
    weight = np.diag(~np.isnan(series)).astype(float)
    second = np.diff(np.eye(len(series)), 2, axis=0)
    return series - np.linalg.solve(weight + smoothing * second.T @ second, np.nan_to_num(series))


@pytest.mark.parametrize("missing", [[], [0, 1, 59], [1, 20, 21]])
def test_hp_filters_solve_their_least_squares_problems(missing):
    paths = WALKS.copy()
    paths[:, missing] = np.nan
    series = paths[1, :, 2]
    np.testing.assert_allclose(HodrickPrescott(400).apply(paths)[1, :, 2], dense_cycle(series, 400), atol=1e-7)
    to_date = [dense_cycle(series[: t + 1], 400)[-1] for t in range(4, 60)]
    np.testing.assert_allclose(OneSidedHodrickPrescott(400).apply(paths)[1, 4:, 2], to_date, atol=1e-7)


@pytest.mark.parametrize(
    "filter", [HodrickPrescott(), OneSidedHodrickPrescott(), baxter_king(6, 32, 12), difference(4), shift(-2)]
)
def test_a_long_wave_comes_out_as_the_response_says(filter):
    wave = np.exp(0.3j * np.arange(900))
    expected = (filter.response(np.array([0.3 + 0j])) * wave).real
    np.testing.assert_allclose(filter.apply(wave.real[:, None])[400:500, 0], expected[400:500], atol=1e-9)


def test_band_pass_has_the_weights_that_baxter_and_king_define():
    lags = np.arange(1, 13)
    side = (np.sin(lags * np.pi / 3) - np.sin(lags * np.pi / 16)) / (np.pi * lags)
    ideal = np.concatenate([side[::-1], [1 / 3 - 1 / 16], side])
    filtered = BandPass().apply(WALKS)[0, :, 0]
    np.testing.assert_allclose(filtered[12:-12], np.convolve(WALKS[0, :, 0], ideal - ideal.mean(), "valid"))
    assert np.isnan(filtered[:12]).all() and np.isnan(filtered[-12:]).all()


@pytest.mark.parametrize("filter", [HodrickPrescott(), BandPass(), difference(3)])
def test_too_short_a_sample_leaves_nothing(filter):
    assert np.isnan(filter.apply(WALKS[:, :2])).all()


def test_endless_smoothing_leaves_the_residuals_from_a_line():
    series, time = WALKS[0, :, 0], np.arange(60)
    residuals = series - np.polyval(np.polyfit(time, series, 1), time)
    np.testing.assert_allclose(HodrickPrescott(1e12).apply(series[:, None])[:, 0], residuals, atol=1e-6)
