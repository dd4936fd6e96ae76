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
