"""A static economy with closed forms: utility log(c) - n, c = (1 - tax) A n, and the revenue thrown away."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

ECONOMY = """
seasons 2;
var c n tax z; varexo e; parameters A beta rate; parameters(seasonal) need;
A = 1; beta = 0.9; rate = 0.2; need = [1, 3];
model;
  [name='work'] n = need;
  [name='budget'] c = (1 - tax)*A*n*exp(z);
  [name='policy'] tax = rate;
  z = 0.5*z(-1) + e;
end;
initval; c = 1; n = 1; end;
shocks; var e; stderr 0.1; end;
"""
REVENUE = "sum(tax*A*n)"
LOG_GAP = (np.log(0.8) + 0.9 * np.log(0.8 / (1 - 0.8 / 3))) / 1.9
WELFARE = {"utility": "log(c) - n", "discount": "beta", "consumption": "c"}


@pytest.fixture(scope="module")
def flat():
    return periodyn.loads(ECONOMY)


@pytest.fixture(scope="module")
def comparison(flat):
    text = "[season='1'] tax = 0; [season='2'] tax = peak + z"
    peak = periodyn.replace_equations(flat, {"policy": text}, parameters={"peak": 0.1})
    return periodyn.compare_policies(
        {"flat": flat, "peak": peak},
        equal=REVENUE,
        instruments={"peak": "peak"},
        statistics={"risk": "std(tax)[2]"},
        order=0,
        **WELFARE,
    )


def test_the_instrument_raises_the_baselines_revenue(comparison):
    table = comparison.table
    assert table.loc["parameter"].index.tolist() == ["peak"]
    assert_allclose(table.loc["parameter", "peak"], [np.nan, 0.8 / 3])
    assert_allclose(table.loc["steady state", REVENUE], 0.8)
    assert_allclose(table.loc["statistic", "risk"], [0, 0.1 / 0.75**0.5])
    assert_allclose(comparison.steady_state("tax").tax, [0.2, 0.2, 0, 0.8 / 3], atol=1e-14)


def test_the_loss_is_the_discounted_mean_of_log_consumption_gaps(comparison):
    assert_allclose(comparison.table.loc["loss", "steady_state"], [0, np.expm1(LOG_GAP)], atol=1e-10)


def test_responses_are_those_of_the_season_of_impact(comparison):
    found = comparison.irf("e", 3, variables="tax", season=2)
    assert_allclose(found.tax.unstack(), [[0, 0, 0], [0.1, 0, 0.025]], atol=1e-14)
    assert [line.get_label() for line in found.plot().axes[0].lines] == ["flat", "peak"]


@pytest.mark.parametrize(("recalibrate", "productivity"), [(False, 2.5), (True, 4)])
def test_variants_keep_the_baselines_calibration(flat, recalibrate, productivity):
    model = periodyn.calibrate(flat, free="A", targets="mean(c) = 4")
    policies = {"low": model, "high": model.set(rate=0.5)}
    found = periodyn.compare_policies(policies, recalibrate=recalibrate).models
    assert_allclose([found[name].parameters.A[1] for name in policies], [2.5, productivity])


def test_a_variants_own_calibration_is_kept(flat):
    low, high = (periodyn.calibrate(flat, free="rate", targets={REVENUE: value}) for value in (0.4, 2))
    assert_allclose(periodyn.compare_policies({"low": low, "high": high}).table.loc["parameter", "rate"], [0.1, 0.5])


@pytest.mark.parametrize(
    ("equations", "parameters", "words"),
    [
        ({"polcy": "tax = 0"}, {}, "did you mean 'policy'"),
        ({"policy": "tax = level"}, {}, "unknown name 'level'"),
        ({"policy": "[season='1'] tax = 0"}, {}, "in season 2"),
        ({"policy": ""}, {}, "expected an equation"),
        ({"policy": "tax = n"}, {"n": 1}, "cannot be a new parameter"),
    ],
)
def test_a_faulty_replacement_is_refused(flat, equations, parameters, words):
    with pytest.raises(periodyn.ModelError, match=words):
        periodyn.replace_equations(flat, equations, parameters=parameters)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"instruments": {"new": "rate"}}, "something to hold equal"),
        ({"instruments": {"old": "rate"}, "equal": REVENUE}, "is the baseline"),
        ({"reference": "nw"}, "did you mean 'new'"),
        ({"utility": "log(c)"}, "both utility and discount"),
        ({"equal": "sum(c) = 2"}, "not equations"),
        ({"instruments": {"new": "beta"}, "equal": REVENUE}, "under the policy 'new', the calibration targets do not"),
    ],
)
def test_a_faulty_comparison_is_refused(flat, options, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        periodyn.compare_policies({"old": flat, "new": flat.set(rate=0.3)}, **options)


def test_the_command_line_compares_the_values_of_a_macro(cli, tmp_path):
    variant = """
    @#if policy == "peak"
    model_replace('policy'); tax = rate*(need > 2); end;
    @#endif
    """
    (tmp_path / "m.mod").write_text(ECONOMY + variant)
    options = ["--equal", REVENUE, "--instrument", "peak=rate", *(f"--{k}={v}" for k, v in WELFARE.items())]
    found = cli("compare", "m.mod", "--over", "policy=flat,peak", "--json", *options).json["policies"]
    assert_allclose(found["peak"]["parameter"]["rate"], 0.8 / 3)
    assert_allclose(found["peak"]["loss"]["conditional"], np.expm1(LOG_GAP))
    assert "do not give different models" in cli("compare", "m.mod", "--over", "policy=flat,pek").err
