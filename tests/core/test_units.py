"""A change of the variables' units changes no result, even with unit roots."""

import numpy as np
import pandas as pd
import pytest

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")

COINTEGRATED = """
seasons 4; var a b c g i p; varexo e u v; parameters A B C G I P; parameters(seasonal) pull;
pull = [0.1, 0.4, 0, 0.2]; A = 1; B = 1; C = 1; G = 1; I = 1; P = 1;
model;
  a/A = a(-1)/A - pull*(a(-1)/A - b(-1)/B) + 0.2*c(-1)/C + e;
  b/B = b(-1)/B + 0.1*(a(-1)/A - b(-1)/B) + u;
  c/C = 0.4*c(+1)/C + 0.3*c(-1)/C + 0.2*g/G + 0.1*(c(-1)/C)^2 + v;
  g/G = a/A - b/B;
  i/I = 0.5*i(-1)/I + c/C;
  p/P = p(-1)/P + i/I;
end;
shocks; var e; stderr [0.01, 0.02, 0.01, 0.03]; var u; stderr 0.01; var v; stderr 0.02; end;
varobs a b p;
"""


def results_in(exponents):
    units = pd.Series(10.0 ** np.array(exponents), list("abcgip"))
    plain = periodyn.loads(COINTEGRATED)
    model, data = plain.set(**units.rename(str.upper)), plain.solve().simulate(20, seed=1) * units
    moments, history = model.solve(order=2).moments(), periodyn.smooth(model, data)
    with pytest.raises(periodyn.PeriodynError, match="unit root"):
        periodyn.statistics(model, "std(a)")
    return [
        moments.loc["std"] / units,
        moments.loc["mean"] / units,
        periodyn.statistics(model, [f"std(hp({name}))" for name in units.index]).value / units.to_numpy(),
        periodyn.log_likelihood(model, data, presample=3) + 17 * np.log(units[["a", "b", "p"]]).sum(),
        history.variables / units,
        (history.std / units) ** 2,
    ]


@pytest.mark.parametrize(
    "exponents",
    [(6, -1, 0, 0, 6, -2), (0, 4, -2, 0, 0, 4), (-1, 9, 9, 0, -2, 9), (0, 0, -1, 12, 12, 12), (12, 0, 12, -1, 0, 0)],
)
def test_results_do_not_depend_on_units(exponents):
    for found, expected in zip(results_in(exponents), results_in([0] * 6), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-13)


def test_output_in_millions_does_not_make_a_rate_constant_at_order_two():
    solution = periodyn.loads("""
        seasons 2; var y r; varexo e u;
        model; y = 1e9 + 0.5*(y(-1) - 1e9) + 1e7*e; r = 0.5*r(-1) + u; end;
        initval; y = 1e9; end; shocks; var e; stderr [1, 2]; var u; stderr 0.001; end;""").solve(order=2)
    assert periodyn.statistics(solution, "autocorr(r)").value.item() == pytest.approx(0.5)


@pytest.mark.parametrize("growth", [1.1, 1.9])
def test_rounding_that_swells_in_the_middle_of_a_long_year_is_not_passed_on(growth):
    """y = a*y(-1) + e solves the model, but an error in that rule grows by a^2 a season for half the year."""
    factors = [0.9 / growth] * 26 + [growth] * 26
    model = periodyn.loads(f"""
        seasons 52; var y; varexo e; parameters(seasonal) a; a = {factors[::-1]};
        model(linear); y - a*y(-1) = a*(y(+1) - a(+1)*y) + e; end;""")
    try:
        rules = model.solve().decision_rules
    except periodyn.PeriodynError as error:
        assert growth > 1.5 and "too inaccurate" in str(error)
    else:
        np.testing.assert_allclose(rules["y"].xs("y(-1)", level="term"), factors[::-1], rtol=1e-6)


IN_LEVELS = """
seasons 4; var c k y r lam; varexo e; parameters N; parameters(seasonal) A; A = [0.9, 1, 1.05, 1.05]; N = 1;
model;
  lam = c^-2; lam = 0.99*lam(+1)*(1 + r(+1)); r = 0.33*y/k(-1) - 0.025;
  y = A*exp(e)*k(-1)^0.33*N^0.67; k = 0.975*k(-1) + y - c;
end;
initval; k = 28*N; c = 2.3*N; y = 3*N; r = 0.01; lam = c^-2; end;
"""


@pytest.mark.parametrize("people", [1e-13, 1e-9, 1e-6, 1e4, 1e6, 1e7, 1e10, 1e13])
def test_a_model_in_levels_has_the_steady_state_and_paths_of_one_per_head(people):
    per_head, units = periodyn.loads(IN_LEVELS), [people, people, people, 1, people**-2]
    whole = per_head.set(N=people)
    np.testing.assert_allclose(whole.solve().steady_state / units, per_head.solve().steady_state, rtol=1e-9)
    found, expected = (
        periodyn.foresight(m, 60, shocks={"e": [0.3, -0.2]})[list(m.variables)] for m in (whole, per_head)
    )
    np.testing.assert_allclose(found / units, expected, rtol=1e-8)


@pytest.mark.parametrize("gap", [3e-12, 2e-11, 1e-9])
def test_rounding_in_a_steady_state_near_zero_is_not_taken_for_an_error(gap):
    model = periodyn.loads(f"""
        var x w z; model; exp(x) = 1 + {gap}; exp(w) - 1 = x + 0.5*w(-1); z = 0.9*z(-1) + w - x; end;
        initval; x = 0.1; w = 0.3; z = 1; end;""")
    np.testing.assert_allclose(model.solve().steady_state.iloc[0] / gap, [1, 2, 10], rtol=1e-3)
