"""Diffuse starts that the first observations say little about, against generalised least squares."""

import numpy as np
import pandas as pd
import pytest

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")


def assert_least_squares(model, regressors, covariance, **calendar):
    """`y` is the regressors times unknown levels plus noise, and `signal` is y less an error of variance 1."""
    y = np.random.default_rng(0).normal(size=len(covariance)).cumsum()
    weighted = np.linalg.solve(covariance, regressors)
    precision = regressors.T @ weighted
    projection = np.linalg.inv(covariance) - weighted @ np.linalg.solve(precision, weighted.T)
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(precision)[1]
    expected = -(len(y) * np.log(2 * np.pi) + determinants + y @ projection @ y) / 2
    data = pd.DataFrame({"y": y})
    assert periodyn.log_likelihood(model, data, **calendar) == pytest.approx(expected, abs=1e-8, rel=0)
    history = periodyn.smooth(model, data, **calendar)
    np.testing.assert_allclose(history.variables["signal"], y - projection @ y, atol=1e-9)
    np.testing.assert_allclose(history.std["signal"] ** 2, 1 - projection.diagonal(), atol=1e-9)
    return history


def test_a_first_season_with_a_tiny_loading():
    model = periodyn.loads("""
        seasons 3; var trend signal y; varexo e u; parameters(seasonal) load; load = [1, 1e-5, 2];
        model(linear); trend = trend(-1) + e; signal = load*trend; y = signal + u; end;
        shocks; var e = 1; var u = 1; end; varobs y;""")
    loads, steps = np.resize([1e-5, 2, 1], 20), np.arange(1, 21)
    covariance = np.outer(loads, loads) * np.minimum.outer(steps, steps) + np.eye(20)
    history = assert_least_squares(model, loads[:, None], covariance, first_season=2)
    assert history.std["trend"].iloc[0] == pytest.approx(np.hypot(1, history.std["trend"].iloc[1]), rel=1e-6)


def test_weekly_harmonics_that_look_alike_at_first():
    harmonics = range(1, 5)
    rotations = "".join(
        f"a{j} = cos({j}*w)*a{j}(-1) + sin({j}*w)*b{j}(-1); b{j} = cos({j}*w)*b{j}(-1) - sin({j}*w)*a{j}(-1);"
        for j in harmonics
    )
    model = periodyn.loads(f"""
        var level signal y a1 b1 a2 b2 a3 b3 a4 b4; varexo e u; parameters w; w = {2 * np.pi / 52};
        model(linear); {rotations} level = level(-1) + e; signal = level + a1 + a2 + a3 + a4; y = signal + u; end;
        shocks; var e = 0.01; var u = 1; end; varobs y;""")
    steps = np.arange(1, 105)
    angles = np.outer(steps, harmonics) * 2 * np.pi / 52
    regressors = np.column_stack([np.ones(104), np.cos(angles), np.sin(angles)])
    assert_least_squares(model, regressors, 0.01 * np.minimum.outer(steps, steps) + np.eye(104))


def test_a_slope_that_hardly_moves_is_still_unknown():
    model = periodyn.loads("""
        var signal slope y; varexo e u;
        model(linear); signal = signal(-1) + slope(-1); slope = slope(-1) + e; y = signal + u; end;
        shocks; var e; stderr 1e-10; var u = 1; end; varobs y;""")
    assert_least_squares(model, np.column_stack([np.ones(30), np.arange(1, 31)]), np.eye(30))
