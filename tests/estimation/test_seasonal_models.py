"""Seasonal models from their text, against closed forms and known parameters."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal

import periodyn

LEVEL, RHO, SIZE, NOISE = np.array([[1, 2, 0, -1], [0.5, 1.2, -0.4, 0.8], [1, 0.5, 0.7, 2], [0.3, 0.3, 0, 0.6]])
MODEL = """
seasons winter spring summer fall;
var y; varexo e;
parameters(seasonal) level rho; parameters twice;
level = [1, 2, 0, -1]; rho = [0.5, 1.2, -0.4, 0.8]; twice = 2*rho[2];
model(linear); y = level + rho*(y(-1) - level(-1)) + e; end;
shocks; var e; stderr [1, 0.5, 0.7, 2]; var y; stderr [0.3, 0.3, 0, 0.6]; end;
varobs y;
"""


def joint(first_season, periods):
    """The mean and covariance of y, from a long run of its shocks."""
    seasons = (first_season + np.arange(-200, periods)) % 4
    weights = np.diag(SIZE[seasons])
    for t in range(1, len(seasons)):
        weights[t] += RHO[seasons[t]] * weights[t - 1]
    return LEVEL[seasons[200:]], weights[200:] @ weights[200:].T, NOISE[seasons[200:]] ** 2


def simulated(periods, seed=0):
    mean, covariance, noise = joint(2, periods)
    shocks = np.random.default_rng(seed).standard_normal(periods)
    values = mean + np.linalg.cholesky(covariance + np.diag(noise)) @ shocks
    return pd.DataFrame({"y": values}, pd.period_range("1900Q3", periods=periods, freq="Q"))


@pytest.fixture(scope="module")
def model():
    return periodyn.loads(MODEL)


@pytest.fixture
def data():
    frame = simulated(41)
    frame.iloc[[0, 7, 8, 22]] = np.nan
    return frame


def test_likelihood_with_gaps_from_mid_year_is_the_joint_density(cli, model, data):
    mean, covariance, noise = joint(2, len(data))
    seen = data.y.notna().to_numpy()
    expected = multivariate_normal(mean[seen], (covariance + np.diag(noise))[seen][:, seen]).logpdf(data.y[seen])
    assert periodyn.log_likelihood(model, data) == pytest.approx(expected, abs=1e-8, rel=0)
    with open("model.mod", "w", encoding="utf-8") as file:
        file.write(MODEL.replace("varobs", "stoch_simul(order=1); varobs"))
    data.to_csv("dated.csv")
    data.to_csv("undated.csv", index=False, na_rep="NaN")
    for words in (["dated.csv"], ["undated.csv", "--first-season", "summer"]):
        found = cli("likelihood", "model.mod", "--json", "--data", *words).json
        assert found["log_likelihood"] == pytest.approx(expected, abs=1e-8, rel=0)
    assert "state the first season" in cli("likelihood", "model.mod", "--data", "undated.csv").err


def test_history_and_forecast_are_the_conditional_distribution(model, data):
    mean, covariance, noise = joint(2, len(data) + 6)
    seen = np.flatnonzero(data.y.notna())
    gain = np.linalg.solve((covariance + np.diag(noise))[seen][:, seen], covariance[seen]).T
    expected = mean + gain @ (data.y.dropna() - mean[seen])
    deviations = np.sqrt((covariance - gain @ covariance[seen]).diagonal().clip(0))
    history, ahead = periodyn.smooth(model, data), periodyn.forecast(model, data, periods=6)
    np.testing.assert_allclose([*history.variables.y, *ahead.mean.y], expected, atol=1e-10)
    np.testing.assert_allclose([*history.std.y, *ahead.std.y], deviations, atol=1e-6)
    np.testing.assert_allclose(ahead.quantile(0.975).y, (expected + 1.959963985 * deviations)[-6:], atol=1e-7)
    assert ahead.mean.index[0] == data.index[-1] + 1
    parts = history.decomposition("y")
    np.testing.assert_allclose(parts.sum(axis=1), history.variables.y, atol=1e-12)
    np.testing.assert_allclose(parts["seasonal cycle"], mean[:-6] - LEVEL.mean(), atol=1e-12)
    np.testing.assert_allclose(history.seasonally_adjusted.y, (expected - mean)[:-6] + LEVEL.mean(), atol=1e-10)
    assert np.abs(parts["initial state"].iloc[-1]) < 1e-6


def test_maximum_likelihood_recovers_seasonal_parameters(model):
    truth = {"rho[spring]": 1.2, "rho[summer]": -0.4, "level[winter]": 1, "stderr e[fall]": 2, "stderr e[spring]": 0.5}
    starts = {"rho[2]": 0.3, "rho[summer]": (0, -2, 2), "level[1]": 0, "stderr e[4]": 1, "stderr e[2]": 1}
    data = simulated(1200)
    fit = periodyn.estimate(model, data, estimated=starts)
    assert fit.converged and list(fit.table.index) == list(truth)
    assert (abs(fit.mode - pd.Series(truth)) < 3 * fit.table.std_error).all()
    assert (fit.table.std_error < 0.1).all()
    assert periodyn.log_likelihood(fit.model, data) == pytest.approx(fit.log_likelihood, abs=1e-9)
    assert fit.model.parameters.loc["spring", ["rho", "twice"]].tolist() == [fit.mode["rho[spring]"], 2.4]


def test_a_seasonal_random_walk_has_the_likelihood_of_its_yearly_changes():
    model = periodyn.loads("var y; varexo e; model(linear); y = y(-4) + e; end; shocks; var e = 4; end; varobs y;")
    values = np.random.default_rng(1).normal(size=30).cumsum() + 100
    expected = multivariate_normal(0, 4).logpdf(values[4:] - values[:-4]).sum() - 2 * np.log(2 * np.pi)
    with pytest.warns(periodyn.PeriodynWarning, match="4 unit roots, so the filter has a diffuse start"):
        assert periodyn.log_likelihood(model, {"y": values}) == pytest.approx(expected, abs=1e-9)


def test_forecast_command_from_histval_with_a_foreseen_shock():
    text = """seasons 2; var y p; varexo e; varexo_det tax; parameters(seasonal) rho; rho = [0.5, 0.8];
    model(linear); y = rho*y(-1) + e; p = rho*p(+1) + tax; end;
    shocks; var e; stderr [1, 2]; var tax; periods 4; values 10; end;
    histval; y(0) = 2; end;
    forecast(periods=3);"""
    tables = periodyn.loads(text).run()[0].tables
    np.testing.assert_allclose(tables["forecast"], [[1, 2], [0.8, 4], [0.4, 5]])
    np.testing.assert_allclose(tables["forecast_std"].y ** 2, [1, 4.64, 2.16])


@pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")
def test_commands_write_every_table_and_figure(cli, data):
    data.to_csv("data.csv")
    with open("model.mod", "w", encoding="utf-8") as file:
        file.write(
            f"""{MODEL} estimated_params; rho[spring], normal_pdf, 1, 0.5; end;
            estimation(datafile=data, mh_replic=50, sub_draws=3, smoother, forecast=4,
                       bayesian_irf, mode_check);
            shock_groups; 'all shocks' = e; end;
            shock_decomposition(use_shock_groups) y;
            calib_smoother(parameter_set=prior_mean, nograph);"""
        )
    found = cli("run", "model.mod", "--json", "--out", "out", "--figures", "svg").json["commands"]
    assert found[1]["tables"]["decomposition"]["columns"][0] == "all shocks"
    at_prior = periodyn.log_likelihood(periodyn.loads(MODEL).set(**{"rho[2]": 1}), data)
    assert found[2]["log_likelihood"] == pytest.approx(at_prior)
    for name in (
        "posteriors",
        "chains",
        "mode_check",
        "smoothed",
        "shocks",
        "seasonally_adjusted",
        "forecast",
        "irf_e",
    ):
        with open(f"out/estimation_{name}.svg", encoding="utf-8") as file:
            assert "<path" in file.read()
    with open("again.mod", "w", encoding="utf-8") as file:
        file.write(
            f"""{MODEL} estimated_params; rho[spring], normal_pdf, 1, 0.5; end;
            estimation(datafile=data, mh_replic=0, mode_compute=0,
                       mode_file='out/estimation_estimates.csv');"""
        )
    (again,) = cli("run", "again.mod", "--json").json["commands"]
    assert again["laplace_density"] == pytest.approx(found[0]["laplace_density"], abs=1e-6)


def test_the_shipped_gdp_model_finds_the_cycle_of_its_own_simulation():
    model = periodyn.load("seasonal_gdp")
    growth = model.set(productivity=[-4, -1, -1, 0]).solve().simulate(200, seed=3).growth.to_numpy()
    fit = periodyn.estimate(model, {"growth": growth}, first_season="Q1", estimated={"productivity[Q1]": -1})
    assert fit.table.std_error.item() < 0.1
    assert fit.mode.item() == pytest.approx(-4, abs=0.2)
