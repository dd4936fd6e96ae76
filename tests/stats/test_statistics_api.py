import numpy as np
import pandas as pd
import pytest

import periodyn

MODEL = """
seasons winter spring summer fall;
var x y level; varexo e;
parameters(seasonal) mu; parameters rho;
mu = [0, 0.2, 0.1, 0.5]; rho = 0.6;
model;
  x = rho*x(-1) + e;
  log(y) = mu + x;
  level = level(-1) + e;
end;
initval; y = 1; end;
shocks; var e; stderr 0.08; end;
"""
QUADRATIC = """
seasons 2;
var x y; varexo e; parameters(seasonal) a; a = [0.5, 1.5];
model; x = 0.5*x(-1) + e; y = 0.3*y(-1) + a*x^2 + x + e*x(-1); end;
shocks; var e; stderr [1, 0.5]; end;
"""
MU = np.array([0, 0.2, 0.1, 0.5])
pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")


@pytest.fixture(scope="module")
def solution():
    return periodyn.loads(MODEL).solve()


@pytest.fixture(scope="module")
def data():
    values = np.exp(np.random.default_rng(0).normal(size=(43, 2)).cumsum(axis=0) / 50)
    return pd.DataFrame(values, pd.period_range("1990Q3", periods=43, freq="Q"), ["y", "c"])


def test_by_season_and_pooled(solution):
    texts = {"s": "std(log(y))", "gap": "mean(log(y) - mu(+1)) + rho", "one": "std(y/steady_state(y))[fall]"}
    table = periodyn.statistics(solution, texts, by_season=True).value
    assert table["s"].index.tolist() == ["winter", "spring", "summer", "fall", "pooled with seasonal means"]
    np.testing.assert_allclose(table["s"], [0.1] * 4 + [np.sqrt(0.01 + MU.var())])
    np.testing.assert_allclose(table["gap"], [*(MU - np.roll(MU, -1) + 0.6), 0.6])
    np.testing.assert_allclose(table["one"], 0.1)
    assert periodyn.statistics(solution, "std(log(y))", seasonal_means=False).value.item() == pytest.approx(0.1)


def test_replications_are_the_statistics_of_simulated_paths(solution):
    texts = ["std(hp(level))", "corr(y, x(-1))[2]", "mean(x > 0)"]
    design = {"replications": 30, "burn_in": 7, "seed": 4, "first_season": "summer"}
    found = periodyn.statistics(solution, texts, periods=41, **design)
    paths = solution.simulate(41, **design)
    seasons = solution.model.seasons
    pd.testing.assert_frame_equal(found, periodyn.statistics(paths, texts, seasons=seasons))
    each = [periodyn.statistics(paths.loc[run], texts, seasons=seasons).value for run in range(1, 31)]
    np.testing.assert_allclose(found, np.column_stack([np.mean(each, axis=0), np.std(each, axis=0, ddof=1)]))


def test_exact_second_order_moments_are_the_limit_of_pruned_simulations():
    solution = periodyn.loads(QUADRATIC).solve(order=2)
    texts = ["mean(y)[1]", "std(y)[1]", "std(y)[2]", "autocorr(y)[2]", "std(bandpass(y, 2, 8, 3))", "x*y(+1)"]
    exact = periodyn.statistics(solution, texts).value
    simulated = periodyn.statistics(solution, texts, periods=4000, replications=100, burn_in=20)
    assert (abs(simulated.value - exact) < 0.4 * simulated.spread).all()
    for text, order in (("std(exp(y))", 2), ("y^3", 2), ("std(y)", 3)):
        with pytest.raises(periodyn.SolveError, match="simulations"):
            periodyn.statistics(solution.model.solve(order), text)


def test_data_agree_with_pandas_and_dates_fix_the_season(data):
    growth = np.log(data).diff()
    texts = ["std(growth(y))", "corr(growth(y), growth(c(-2)))", "mean(growth(c))[1]"]
    expected = [growth.y.std(ddof=0), growth.y.corr(growth.c.shift(2)), growth.c[data.index.quarter == 1].mean()]
    np.testing.assert_allclose(periodyn.statistics(data, texts).value, expected)
    undated = periodyn.statistics(data.reset_index(drop=True), texts, seasons=4, first_season=3)
    np.testing.assert_allclose(undated.value, expected)
    later = periodyn.statistics(data, "mean(growth(y))", window=("1995Q1", "1999Q4"))
    assert later.value.item() == pytest.approx(growth.y["1995Q1":"1999Q4"].mean())
    pd.testing.assert_series_equal(periodyn.transform(data, {"y": "growth(y)"}).y, growth.y, check_names=False)


def test_seasonal_patterns_are_a_regression_on_dummies_with_newey_west_errors(data):
    growth = 100 * np.log(data.y).diff().dropna()
    dummies = np.eye(4)[growth.index.quarter - 1]
    bread = np.linalg.inv(dummies.T @ dummies)
    coefficients = bread @ dummies.T @ growth.to_numpy()
    residuals = growth.to_numpy() - dummies @ coefficients
    kernel = np.maximum(1 - np.abs(np.subtract.outer(np.arange(42), np.arange(42))) / 4, 0)
    covariance = bread @ (dummies.T * residuals) @ kernel @ (dummies.T * residuals).T @ bread
    contrast = np.vstack([np.eye(4) - 0.25, np.full(4, 0.25)])
    table = periodyn.seasonal_patterns(data, "y", hac_lags=3)
    np.testing.assert_allclose(table.value[:5], contrast @ coefficients)
    np.testing.assert_allclose(table.std_error[:5], np.sqrt(np.diag(contrast @ covariance @ contrast.T)))
    assert table.value["y", "r_squared"] == pytest.approx(1 - residuals.var() / growth.var(ddof=0))
    assert len(table.plot().axes) == 1


def test_seasonal_patterns_of_a_model(solution):
    table = periodyn.seasonal_patterns(solution, "y").value["y"]
    pattern, noise = 100 * (MU - np.roll(MU, 1)), 2 * 0.4 * 10**2
    expected = [*pattern, 0, pattern.std(), noise**0.5, pattern.var() / (pattern.var() + noise)]
    np.testing.assert_allclose(table, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("std(levl)", "did you mean 'level'"),
        ("stdev(y)", "did you mean 'std'"),
        ("std(y) + y", "gives a series where a number is needed"),
        ("std(y - mean(y))", r"demean\(x\)"),
        ("corr(y)", r"write corr\(x, y\)"),
        ("std(hp(y, -3))", "'smoothing' of hp"),
        ("std(diff(y, 1.5))", "whole number"),
        ("std(bandpass(y, 32, 6))", "shorter than the longest"),
        ("std(y[2])", "a season belongs to a statistic"),
        ("std(y)[5]", "no season '5'"),
        ("mu*std(y)", "differs by season"),
        ("rho", "names no series"),
        ("std(level)", "unit root"),
        ("__import__('os')", "error"),
    ],
)
def test_a_wrong_statistic_is_explained(solution, text, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        periodyn.statistics(solution, text)


def test_arguments_without_meaning_are_refused(solution, data):
    for source, options in ((solution, {"seed": 1}), (solution, {"hac": "varhac"}), (data, {"periods": 9})):
        with pytest.raises(periodyn.UsageError, match="has no meaning"):
            periodyn.statistics(source, "std(y)", **options)


def test_quarterly_defaults_are_not_applied_to_months(data):
    with pytest.raises(periodyn.ModelError, match="129600"):
        periodyn.statistics(data.set_axis(pd.period_range("1990-01", periods=43, freq="M")), "std(hp(y))")


def test_the_commands_put_the_model_beside_data(data, tmp_path):
    data.to_csv(tmp_path / "us.csv")
    commands = """
    statistics(datafile=us, by_season, seasonal_means=false); std(log(y)); end;
    statistics(periods=40, replications=5, order=2); std(x); end;
    seasonal_patterns(datafile=us, hac=varhac) y;
    """
    (tmp_path / "m.mod").write_text(MODEL + commands, encoding="utf-8")
    beside, simulated, patterns = periodyn.load(tmp_path / "m.mod").run()
    table = beside.tables["statistics"]
    np.testing.assert_allclose(table.model, 0.1)
    assert table.data["std(log(y))", "winter"] == pytest.approx(np.log(data.y[data.index.quarter == 1]).std(ddof=0))
    assert list(simulated.tables["statistics"]) == ["model", "spread"]
    expected = periodyn.seasonal_patterns(data, "y", hac="varhac")
    np.testing.assert_allclose(patterns.tables["seasonal_patterns"][["data", "std_error"]], expected)


def test_a_seasons_number_is_refused_where_data_do_not_say_which_name_is_first(solution):
    path = solution.simulate(20, first_season="summer")
    assert periodyn.statistics(path, "mean(y)[spring]").value.item() == pytest.approx(path.y[3::4].mean())
    with pytest.raises(periodyn.UsageError, match="which is the first"):
        periodyn.statistics(path, "mean(y)[2]")


def test_given_paths_may_be_a_list_or_interleaved_but_must_be_alike(solution, data):
    listed = periodyn.statistics([data, 3 * data], "mean(y)[2]")
    assert listed.value.item() == pytest.approx(2 * data.y[data.index.quarter == 2].mean())
    paths = solution.simulate(9, replications=3)
    interleaved = paths.sort_index(level="period", sort_remaining=False)
    pd.testing.assert_frame_equal(*(periodyn.statistics(own, "autocorr(y)") for own in (paths, interleaved)))
    for unlike in ([data, data[1:]], [data[:-1], data[1:]], [data, data[["c"]]]):
        with pytest.raises(periodyn.DataError, match="the paths"):
            periodyn.statistics(unlike, "mean(y)")


SPRING_WAGES = """
seasons winter spring summer; var y w; varexo e;
model; y = 0.7*y(-1) - 0.3*w + e; [season='spring'] w = 0.3*y(+1) + y/7; [season='summer:winter'] w = w(-1); end;
shocks; var e; stderr 1; end;
"""


@pytest.mark.parametrize("source", ["exact", "simulated", "data"])
def test_a_series_that_is_constant_in_some_seasons(source):
    solution = periodyn.loads(SPRING_WAGES).solve()
    subject = solution.simulate(60) if source == "data" else solution
    options = {"simulated": {"periods": 60, "replications": 3}, "data": {"hac": "varhac"}}.get(source, {})
    for text in ("corr(demean(y), diff(w))", "relative_std(y, diff(w))"):
        with pytest.warns(periodyn.PeriodynWarning, match="no value in season winter and summer"):
            table = periodyn.statistics(subject, text, by_season=True, **options).loc[text]
        assert table.isna().all(axis=1).tolist() == [True, False, True, False]
        alone = periodyn.statistics(subject, f"{text}[spring]", **options)
        assert table.loc["spring"].tolist() == pytest.approx(alone.iloc[0].tolist())
        with pytest.raises(periodyn.PeriodynError, match="constant"):
            periodyn.statistics(subject, f"{text}[summer]", **options)
