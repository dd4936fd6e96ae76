"""Welfare and consumption equivalents against sums that can be written down."""

import numpy as np
import pytest

import periodyn

ENDOWMENT = """
seasons winter spring summer;
var c z lc welfare;
varexo e;
parameters rho size unset;
parameters(seasonal) level beta;
rho = 0.8; size = 1; level = [1, 1.5, 0.8]; beta = [0.9, 1.01, 0.95];
model;
  # felicity = -1/c;
  c = level*exp(z); z = rho*z(-1) + e; lc = log(c); welfare = 0;
end;
initval; c = 1; end;
shocks; var e; stderr size*[0.01, 0.05, 0.02]; end;
"""
LEVEL, BETA, VOLATILITY = np.array([[1, 1.5, 0.8], [0.9, 1.01, 0.95], [0.01, 0.05, 0.02]])


@pytest.fixture(scope="module")
def model():
    return periodyn.loads(ENDOWMENT)


def summed_welfare(season, variance, size=1):
    """Of the utility -1/c to second order, given the variance of z in the first period."""
    total, weight = 0, 1
    for now in (season + np.arange(900)) % 3:
        total -= weight * (1 + variance / 2) / LEVEL[now]
        weight, variance = weight * BETA[now], 0.64 * variance + (size * VOLATILITY[(now + 1) % 3]) ** 2
    return total


def test_each_measure_equals_its_discounted_sum(model):
    found = periodyn.welfare(model, utility="-1/c", discount="beta")
    variances = [sum(0.64**lag * VOLATILITY[(s - lag) % 3] ** 2 for lag in range(99)) for s in range(3)]
    assert list(found.index) == ["winter", "spring", "summer"]
    np.testing.assert_allclose(found.steady_state, [summed_welfare(s, 0, 0) for s in range(3)], rtol=1e-12)
    np.testing.assert_allclose(found.conditional, [summed_welfare(s, 0) for s in range(3)], rtol=1e-12)
    np.testing.assert_allclose(found.unconditional, list(map(summed_welfare, range(3), variances)), rtol=1e-12)


def test_order_zero_leaves_risk_out(model):
    found = periodyn.welfare(model, utility="felicity", discount="beta", order=0)
    np.testing.assert_allclose(found, [[summed_welfare(s, 0, 0)] * 3 for s in range(3)], rtol=1e-12)


def test_quadratic_loss_of_a_linear_model():
    text = "var x; varexo e; model(linear); x = 0.5*x(-1) + e; end; shocks; var e = 3; end;"
    found = periodyn.welfare(periodyn.loads(text), utility="-x^2", discount=0.9)
    assert found.unconditional[1] == pytest.approx(-4 / 0.1)
    assert found.conditional[1] == pytest.approx(-4 * (1 / 0.1 - 1 / (1 - 0.9 * 0.25)))


@pytest.mark.parametrize(
    ("utility", "consumption"),
    [("-1/c", "c"), ("felicity", "c"), ("-exp(-lc)", "exp(lc)"), ("log(c - 0.3*c(-2)) - c^-4", ["c"])],
)
@pytest.mark.parametrize("gain", [0, 0.02, -0.6, 2])
def test_equivalent_of_a_richer_economy_is_its_extra_consumption(model, utility, consumption, gain):
    richer = model.set(level=LEVEL * (1 + gain))
    found = periodyn.consumption_equivalent(model, richer, utility=utility, discount=0.9, consumption=consumption)
    np.testing.assert_allclose(found, gain, atol=1e-10)


def test_cost_of_fluctuations_differs_by_season_and_measure(model):
    valued = {"utility": "-1/c", "discount": "beta"}
    found = periodyn.consumption_equivalent(model, model.set(size=0), consumption="c", **valued)
    expected = periodyn.welfare(model, **valued) / periodyn.welfare(model.set(size=0), **valued) - 1
    np.testing.assert_allclose(found, expected, atol=1e-12)
    assert (found.unconditional > found.conditional).all()


def test_unit_root_leaves_only_conditional_welfare(model):
    with pytest.warns(periodyn.PeriodynWarning) as warned:
        found = periodyn.welfare(model.set(rho=1), utility="-(z - steady_state(z))^2", discount=0.5)
    assert any("unconditional welfare does not exist" in str(warning.message) for warning in warned)
    assert found.unconditional.isna().all()
    assert found.conditional["summer"] == pytest.approx(-2 * (VOLATILITY**2 @ [4, 2, 1]) / 7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"utility": "log(cc)"}, "cc"),
        ({"utility": "log(c - 1.2)"}, "not finite in the steady state in season winter"),
        ({"utility": "unset*c"}, "unset"),
        ({"discount": 1.0}, "product over a year must be below 1"),
        ({"order": 1}, "first order leaves out the cost of risk"),
        ({"consumption": "z"}, "does not hold 'z'"),
        ({"consumption": "2*c"}, "must be a variable"),
        ({"utility": "-c"}, "does not rise"),
        ({"utility": "-1/c + 1000*size"}, "no proportional change"),
    ],
)
def test_refusals(model, arguments, message):
    stated = {"utility": "log(c)", "discount": 0.9, "consumption": "c", **arguments}
    with pytest.raises(periodyn.PeriodynError, match=message):
        periodyn.consumption_equivalent(model, model.set(size=2), **stated)


def test_utility_with_a_trend_is_refused():
    text = "trend_var(growth_factor=1.02) A; var(deflator=A) c; model; # u = log(c); c = A; end;"
    with pytest.raises(periodyn.ModelError, match="'u', which has a trend"):
        periodyn.welfare(periodyn.loads(text), utility="u", discount=0.9)
