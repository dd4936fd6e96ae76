import numpy as np
import pandas as pd
import pytest
from scipy import stats

import periodyn
from periodyn import DataError, UsageError

MODEL = """
seasons 4;
var y r; varexo demand policy;
parameters(seasonal) effect; effect = [0, 0, -0.8, 0];
model(linear);
  y = 0.5*y(-1) + effect*r(-1) + demand;
  r = 0.4*y + 0.3*r(-1) + policy;
end;
shocks; var demand; stderr 1; var policy; stderr 2; end;
"""


@pytest.fixture(scope="module")
def solution():
    return periodyn.loads(MODEL).solve()


@pytest.fixture(scope="module")
def long_sample(solution):
    return solution.simulate(8000, first_season=2)


@pytest.fixture(scope="module")
def data(long_sample):
    return long_sample[:160].set_axis(pd.period_range("1970Q2", periods=160, freq="Q"))


def test_the_var_recovers_a_seasonal_model(solution, long_sample):
    fit = periodyn.var(long_sample, "bic")
    assert fit.lags == 1
    assert fit.coefficients.loc[(3, "r(-1)"), "y"] == pytest.approx(-0.8, abs=0.04)
    assert fit.shocks.std().tolist() == pytest.approx([1, 2], rel=0.03)
    for variable, shock in (("r", "policy"), ("y", "demand")):
        truth = solution.irf(shock, 6, size=-0.5).loc[shock]
        pd.testing.assert_frame_equal(
            fit.responses(variable, size=-0.5, periods=6).irf, truth, atol=0.03, check_frame_type=False
        )


def test_the_tests_find_the_seasonal_effect(data):
    fit = periodyn.var(data, 1)
    assert (fit.f_tests[["p_value", "p_value_lags"]].loc["y"] < 1e-6).all()
    assert fit.responses(draws=100).d_tests.loc[("y", 2), "p_value"] == 0
    shocks = fit.shocks["r"]
    truth = stats.ks_2samp(shocks[shocks.index.quarter == 1], shocks[shocks.index.quarter == 3])
    assert fit.ks_tests().loc[(1, 3), "p_value"] == truth.pvalue


def test_a_stated_season_does_what_dates_do(data):
    undated = data.reset_index(drop=True)
    stated = periodyn.var(undated, 2, trend=True, seasons=4, first_season=2, start=3)
    pd.testing.assert_frame_equal(stated.coefficients, periodyn.var(data, 2, trend=True, start="1970Q4").coefficients)
    with pytest.raises(DataError, match="how many seasons"):
        periodyn.var(undated, 1)
    with pytest.raises(DataError, match="state the first season"):
        periodyn.var(undated, 1, seasons=4)


def test_one_season_is_the_ordinary_var(data):
    ordinary = periodyn.var(data, 1, seasons=1)
    truth = np.linalg.lstsq(np.column_stack([np.ones(159), data[:-1]]), data[1:])[0]
    np.testing.assert_allclose(ordinary.coefficients, truth)
    assert ordinary.f_tests.empty
    common = periodyn.var(data, 1).responses(size=1).irf_without_seasons
    np.testing.assert_allclose(ordinary.responses(size=1).irf, common)


def test_logs_are_in_percent(data):
    fit = periodyn.var(data.assign(y=np.exp(data["y"] / 100)), 1, log="Y")
    np.testing.assert_allclose(fit.coefficients, periodyn.var(data, 1).coefficients, atol=1e-9)


def test_bands_do_not_depend_on_the_workers(data):
    fit = periodyn.var(data, 1, huber=True)
    serial, spread = (fit.responses(periods=4, draws=120, workers=workers).band() for workers in (1, 2))
    assert serial.equals(spread)
    assert (serial.loc["lower"] <= fit.responses(periods=4).irf + 1e-12).all(axis=None)
    assert not serial.equals(fit.responses(periods=4, draws=120, seed=1).band())


def test_the_plot_puts_the_model_beside_the_var_of_the_same_season(solution, data):
    responses = periodyn.var(data, 1).responses(size=1, periods=5, draws=50)
    model = solution.irf("policy", 8, size=1)[["y"]]
    figure = responses.plot(model=model.sort_index(level="season", ascending=False, sort_remaining=False))
    assert [panel.get_title() for panel in figure.axes] == [f"y, shock in Q{k}" for k in range(1, 5)]
    lines = {line.get_label(): line.get_ydata() for line in figure.axes[1].lines}
    np.testing.assert_allclose(lines["Model"], model.loc[("policy", 2), "y"][:5])
    np.testing.assert_allclose(lines["VAR"], responses.irf.loc[2, "y"])
    with pytest.raises(UsageError, match="responses are to demand and policy"):
        responses.plot(model=solution.irf())
    with pytest.raises(UsageError, match="rename its columns"):
        responses.plot(model=model.rename(columns={"y": "output"}))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"lags": 0}, UsageError, "at least 1"),
        ({"lags": "best"}, UsageError, "unknown lag criterion"),
        ({"lags": 30}, DataError, "needs at least 278 observations"),
        ({"lags": 1, "log": ["y"]}, DataError, "which has no logarithm"),
        ({"lags": 1, "log": ["z"]}, UsageError, "no variable 'z'"),
        ({"lags": 1, "seasons": 12}, DataError, "wrong frequency"),
        ({"lags": 1, "huber": -1}, UsageError, "Huber's bound"),
    ],
)
def test_a_wrong_call_is_refused(data, arguments, error, message):
    with pytest.raises(error, match=message):
        periodyn.var(data, **arguments)


def test_a_missing_value_is_refused_with_the_sample_that_would_do(data):
    holed = data.copy()
    holed.iloc[[3, 150], 0] = np.nan
    with pytest.raises(DataError, match=r"(?s)row 4: 'y' is missing in 1971Q1.*start at 1971Q2 and end at 2007Q3"):
        periodyn.var(holed, 1)


def test_the_command_line(cli, data, tmp_path):
    data.to_csv("data.csv")
    fit = periodyn.var(data, 2, trend=True)
    found = cli("var", "data.csv", "--lags", 2, "--trend", "--draws", 50, "--size", -1, "--json").json
    assert found["f_tests"] == pytest.approx(fit.f_tests["p_value"].to_dict(), rel=1e-6)
    responses = fit.responses(size=-1, draws=50)
    np.testing.assert_allclose(found["irf"]["y"][1], responses.irf.loc[2, "y"])
    np.testing.assert_allclose(found["bands"]["95"]["r"][1][2], responses.band().loc[("upper", 3), "r"])
    assert found["d_tests"]["y"] == responses.d_tests.loc["y", "p_value"].tolist()

    shown = cli("var", "data.csv", "--lags", "hq", "--columns", "y", "--seasons", 1, "--draws", 50, "--out", "out")
    assert "chosen by HQ" in shown.out
    assert {"bands.png", "irf.png", "band_95.csv"} <= {path.name for path in tmp_path.glob("out/*")}
    assert cli("var", "data.csv", "--lags", 1, "--shock", "z").status == 2
    assert cli("var", "absent.csv", "--lags", 1).status == 1
