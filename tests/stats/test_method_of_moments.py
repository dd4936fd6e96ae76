import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.signal import lfilter

import periodyn

MODEL = """
var x y z; varexo e u; parameters rho b mu idle;
rho = 0.7; b = 0.5; mu = 1; idle = 1;
model;
  x = rho*x(-1) + e;
  y = mu + b*x + 0.1*x^2 + u;
  z = 0.5*z(+1) + x;
end;
steady_state_model; x = 0; y = mu; z = 0; end;
shocks; var e; stderr 1; var u; stderr 0.5; end;
"""
PRODUCTS = """
varobs x y;
matched_moments; y; x*x; y*y; x*y; x*x(-1); y*y(-1); y*x(-1); x(+1)*x; end;
estimated_params;
  rho, 0.6, -0.99, 0.99; b, 0.4; mu, 0.9; stderr e, 0.9, 0.01, 5; stderr u, 0.6, 0.01, 5;
end;
"""
AR = {"rho": (0.3, -0.99, 0.99), "stderr e": 0.5}
pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")


@pytest.fixture(scope="module")
def model():
    return periodyn.loads(MODEL)


@pytest.fixture(scope="module")
def data():
    e, u = np.random.default_rng(0).normal(size=(2, 400))
    x = lfilter([1], [1, -0.7], e)
    return pd.DataFrame(
        {"x": x, "y": 1 + 0.5 * x + 0.1 * x**2 + 0.5 * u}, pd.period_range("1900Q1", periods=400, freq="Q")
    )


@pytest.fixture
def run(data, tmp_path):
    data.to_csv(tmp_path / "d.csv")

    def run_file(text):
        (tmp_path / "m.mod").write_text(MODEL + text, encoding="utf-8")
        return periodyn.load(tmp_path / "m.mod").run()

    return run_file


@pytest.mark.parametrize(
    ("order", "estimates", "errors", "j"),
    [
        (1, [0.6812, 0.5673, 1.1919, 0.9958, 0.5564], [0.0413, 0.0473, 0.0434, 0.0449, 0.0432], 1.6278),
        (2, [0.6861, 0.5445, 0.9946, 0.9983, 0.5252], [0.0408, 0.0474, 0.0277, 0.0452, 0.0431], 1.2996),
    ],
)
def test_gmm_is_dynares_but_for_the_first_period_of_lagged_products(run, order, estimates, errors, j):
    command = f"method_of_moments(mom_method=GMM, datafile=d, order={order}, bartlett_kernel_lag=5); steady;"
    with pytest.warns(periodyn.PeriodynWarning, match=r"x\(\+1\)\*x is left out"):
        result, steady = run(PRODUCTS + command)
    table = result.tables["estimates"]
    np.testing.assert_allclose(table.estimate, estimates, atol=3e-4)
    np.testing.assert_allclose(table.std_error, errors, rtol=0.01)
    assert result.tables["j_test"].statistic.item() == pytest.approx(j, rel=0.01)
    assert steady.tables["steady_state"].y.item() == pytest.approx(table.estimate["mu"])


def test_the_api_follows_the_file_when_given_no_targets(run, data, tmp_path):
    savemat(tmp_path / "w.mat", {"weighting_matrix": np.diag([1.0, 2, 3])})
    (result,) = run(
        """matched_moments; x^2; x*x(-1); x*x(-2); end; estimated_params; rho; stderr e; end;
        method_of_moments(datafile=d, prefilter=1, weighting_matrix=['w.mat'], first_obs=101, nobs=200);"""
    )
    fit = periodyn.method_of_moments(periodyn.load(tmp_path / "m.mod"))
    pd.testing.assert_frame_equal(fit.estimates, result.tables["estimates"])
    assert fit.moments.target["x^2"] == pytest.approx(data.x[100:300].var(ddof=0))
    assert fit.distance == pytest.approx((fit.moments.model - fit.moments.target) ** 2 @ [1, 2, 3])


def test_just_identified_estimates_invert_the_moments(model, data):
    fit = periodyn.method_of_moments(model, ["std(x)", "autocorr(x)"], data=data, estimated=AR)
    rho = data.x.autocorr()
    np.testing.assert_allclose(fit.estimates.estimate, [rho, data.x.std(ddof=0) * np.sqrt(1 - rho**2)], rtol=1e-6)
    assert fit.estimates.std_error["rho"] == pytest.approx(
        periodyn.statistics(data, "autocorr(x)", seasons=1).std_error.item()
    )
    assert fit.j_test is None and len(fit.plot().axes) == 1
    assert periodyn.statistics(fit.solution, "autocorr(x)").value.item() == pytest.approx(rho)


def test_typed_targets_in_the_file_and_their_worst_case(run):
    (result,) = run(
        """matched_moments; autocorr(x), 0.5, 0.1; corr(x, x(-1))*1, 0.7, 0.1; end;
        estimated_params; rho; end; method_of_moments;"""
    )
    np.testing.assert_allclose(result.tables["estimates"].loc["rho"], [0.6, 0.1 / 2**0.5, 0.1], rtol=1e-6)
    assert result.tables["j_test"].statistic.item() == pytest.approx(2)


def test_seasonal_parameters_from_targets_by_season():
    model = periodyn.loads(
        "seasons 2; var x; varexo e; parameters(seasonal) rho; rho = 0.5;"
        "model(linear); x = rho*x(-1) + e; end; shocks; var e; stderr 1; end;"
    )
    targets = {"var(x)[1]": 2, "var(x)[2]": 1, "cov(x, x(-1))[1]": 0.9, "cov(x, x(-1))[2]": 0.4}
    estimated = {"rho[1]": 0.5, "rho[2]": 0.5, "stderr e[1]": 1, "stderr e[2]": 1}
    fit = periodyn.method_of_moments(model, targets, estimated=estimated)
    np.testing.assert_allclose(fit.estimates.estimate, [0.9, 0.2, 1.19**0.5, 0.92**0.5], rtol=1e-6)


def test_simulated_moments_repeat_by_seed_and_widen_the_errors(model, data):
    arguments = {"data": data, "estimated": AR, "burn_in": 30, "replications": 4}
    texts = ["std(x)", "autocorr(x)"]
    exact = periodyn.method_of_moments(model, texts, data=data, estimated=AR).estimates
    first, again = (periodyn.method_of_moments(model, texts, **arguments).estimates for _ in range(2))
    pd.testing.assert_frame_equal(first, again)
    assert 0 < (abs(first.estimate - exact.estimate) / exact.std_error).max() < 2
    np.testing.assert_allclose(first.std_error / exact.std_error, 1.25**0.5, rtol=0.1)


def test_explosive_values_are_rejected_and_the_edge_is_reported(model):
    with pytest.warns(periodyn.PeriodynWarning, match="edge of the values"):
        fit = periodyn.method_of_moments(model, {"autocorr(x)": 1.5}, estimated={"rho": 0.5}, workers=1)
    assert 0.999 < fit.estimates.estimate.item() < 1


def test_a_parameter_without_effect_is_named(model):
    with pytest.warns(periodyn.PeriodynWarning, match="not identified.*: idle"):
        fit = periodyn.method_of_moments(
            model, {"std(x)": (2, 0.1), "std(y)": (1, 0.1)}, estimated={"rho": 0.5, "idle": 1}
        )
    assert fit.estimates.std_error.isna().tolist() == [False, True]
    with pytest.raises(periodyn.SolveError, match="do not identify idle"):
        fit.irf()


def test_bands_are_the_quantiles_of_the_estimates_distribution(model):
    fit = periodyn.method_of_moments(model, {"autocorr(x)": (0.5, 0.05)}, estimated={"rho": 0.3})
    bands = fit.irf("e", 3, variables="x", coverage=0.8, draws=600)
    rho = 0.5 + 0.05 * np.array([0, -1.2816, 1.2816])
    np.testing.assert_allclose(bands.x.to_numpy().reshape(3, 3), rho[:, None] ** np.arange(3), atol=0.01)
    assert len(bands.plot().axes) == 1


def test_a_break_is_found_dated_and_traced_to_its_parameter(model, data):
    broken = data.mul(np.where(np.arange(400) < 240, 1, 2.5), axis=0)
    texts = ["std(x)", "autocorr(x)", "autocorr(x, 2)"]
    test = periodyn.break_test(broken, texts, trim=0.35, draws=99)
    assert (test.table.p_value == 0.01).all() and (test.table.statistic > test.table.critical_1).all()
    assert (test.table.asymptotic_p_value < 0.001).all() and len(test.plot().axes) == 1
    assert abs((pd.Period(test.table.break_after["lm"]) - pd.Period("1959Q4")).n) < 8
    assert periodyn.break_test(data, texts, trim=0.45, draws=99).table.p_value.min() > 0.05
    whole, early, late = (
        periodyn.method_of_moments(model, texts, data=broken, estimated=AR, window=window)
        for window in (None, (None, "1959Q4"), ("1960Q1", None))
    )
    assert whole.break_test(trim=0.39, draws=0).table.p_value.max() < 0.001
    tests = periodyn.stability_tests(early, late)
    assert (tests.p_value["stderr e"] == 0.001).all() and (tests.p_value["rho"] > 0.01).all()
    np.testing.assert_allclose(tests.statistic["rho"], tests.statistic["rho", "wald"], rtol=0.1)
    assert tests.statistic.iloc[-1] == pytest.approx(early.j_test.statistic + late.j_test.statistic)
    with pytest.raises(periodyn.UsageError, match="overlap"):
        periodyn.stability_tests(whole, late)


def test_the_model_of_the_solution_holds_the_estimates(model, data):
    fit = periodyn.method_of_moments(model.set(rho=0.1), ["std(x)", "autocorr(x)"], data=data, estimated=AR)
    again = periodyn.statistics(fit.solution.model.set(mu=3), ["std(x)", "autocorr(x)", "mean(y)"]).value
    np.testing.assert_allclose(again, [*fit.moments.target, 3], rtol=1e-6)


def test_a_labelled_covariance_is_put_in_the_order_of_the_targets(model):
    targets, labels = {"std(x)": 1.4, "autocorr(x)": 0.7}, ["autocorr(x)", "std(x)"]
    covariance = pd.DataFrame(np.diag([0.01, 0.04]), labels, labels)
    fit = periodyn.method_of_moments(model, targets, covariance=covariance, estimated=AR)
    np.testing.assert_allclose(fit.moments.std_error, [0.2, 0.1])


def test_a_pooled_target_needs_data_in_every_season(data):
    model, yearly = periodyn.loads("seasons 4;" + MODEL), data.assign(x=data.x[data.index.quarter == 4])
    with pytest.raises(periodyn.DataError, match=r"std\(x\) pools the seasons.* 1, 2 and 3"):
        periodyn.method_of_moments(model, ["std(x)", "std(y)"], data=yearly, estimated=AR)
    targets = ["std(x)[4]", "autocorr(x, 4)[4]", "autocorr(x, 8)[4]"]
    assert periodyn.method_of_moments(model, targets, data=yearly, estimated=AR).j_test.p_value > 0.01


def test_the_command_offers_the_tests_and_bands(run):
    (result,) = run(
        """matched_moments; std(x); autocorr(x); end; estimated_params; rho; stderr e; end;
        method_of_moments(datafile=d, hac=varhac, break_test, break_trim=0.48, break_after=1949Q4, irf=2);"""
    )
    tables = result.tables
    before, after = (tables[f"estimates_{side}"].loc["rho"] for side in ("before", "after"))
    wald = (before.estimate - after.estimate) ** 2 / (before.std_error**2 + after.std_error**2)
    assert tables["stability"].statistic["rho", "wald"] == pytest.approx(wald)
    assert "1949Q4" in tables["break_paths"].index
    assert tables["irf"].x["estimate", "e", 1, 1] == pytest.approx(tables["estimates"].estimate["stderr e"])


@pytest.mark.parametrize(
    ("targets", "options", "words"),
    [
        ({"std(x)": 1}, {"estimated": AR}, "1 target cannot determine 2 parameters"),
        ({"std(x)": 1}, {"estimated": None}, "nothing is estimated"),
        ({"std(x)": 1}, {"weights": "optimal"}, "need the targets' sampling errors"),
        ({"std(x)": 1}, {"weights": [[-1]]}, "positive definite"),
        ({"std(x)": (1, 0)}, {}, "must be positive"),
        ({"std(x)": np.nan}, {}, "not a finite number"),
        ({"std(x)": 1}, {"estimated": {"rho": 1.5}}, "at the starting values"),
        ({"std(x)": 1}, {"estimated": {"stderr y": 1}}, "measurement errors"),
        ({"std(x)": 1}, {"replications": 3}, "give periods"),
        ({"std(x)": 1}, {"hac": "varhac"}, "'hac' needs data"),
        ({"std(rho*x)": 1}, {}, "no series 'rho'"),
        (["std(x)"], {}, "no values"),
    ],
)
def test_a_wrong_request_is_explained(model, targets, options, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        periodyn.method_of_moments(model, targets, **{"estimated": {"rho": 0.5}, **options})


def test_calibrated_parameters_keep_their_values_during_and_after_estimation():
    text = """
    var y; varexo e; parameters rho c; rho = 0.5; c = 1;
    model; y = c + rho*y(-1) + e; end;
    calibration; parameters c; y = 4; end;
    shocks; var e; stderr 1; end;
    matched_moments; mean(y), 10; end; estimated_params; rho, 0.6, 0, 0.99; end;
    method_of_moments; steady;
    """
    *_, fit, steady = (own for own in periodyn.loads(text).run() if own.command != "calibration")
    assert fit.tables["estimates"].estimate.item() == pytest.approx(0.8)
    assert steady.tables["steady_state"].y.item() == pytest.approx(10)
