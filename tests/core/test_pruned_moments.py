"""Exact moments with `pruning`, against Hermite expansions, Dynare 5.3 and the exported model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

GROWTH = """
var c k y z; varexo e u;
model;
  1/c = 0.99/c(+1)*(0.33*y(+1)/k + 0.975);
  y = z*k(-1)^0.33;
  k = y - c*exp(u) + 0.975*k(-1);
  log(z) = 0.9*log(z(-1)) + e;
end;
initval; k = 28; c = 2.3; y = 3; z = 1; end;
shocks; var e; stderr 0.1; var u; stderr 0.05; end;
"""
SEASONAL = """
seasons 3; var x y; varexo e u; parameters(seasonal) a; a = [0.9, 0, -1.2];
model; x = a*x(-1) + 0.2*x(-1)*y(-1) + e*exp(u); y = 0.5*y(+1) + exp(a(+1)*x) - 1 + u; end;
shocks; var e; stderr [0.1, 0.2, 0]; var u = 0.02; corr e, u = 0.4; end;
"""


def moments(text, order):
    *_, result = periodyn.loads(f"{text} stoch_simul(order={order}, pruning, irf=0);").run()
    return result.tables["moments"]


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize(("rho", "dynamics"), [(0.9, "0.9*x(-1) +"), (0, "")])
def test_the_exponential_of_a_gaussian_autoregression(order, rho, dynamics):
    text = f"var x y; varexo e; model; x = {dynamics} e; y = exp(x); end; shocks; var e = 0.04; end;"
    found, v = moments(text, order).xs(1, level="season")["y"], 0.04 / (1 - rho**2)
    parts = np.array([v, v**2 / 2, 0] if order == 2 else [v * (1 + v / 2) ** 2, v**2 / 2, v**3 / 6])
    assert_allclose(found[["mean", "variance"]], [1 + v / 2, parts.sum()])
    assert_allclose(found["autocorrelation 2"], parts @ rho ** np.array([2, 4, 6]) / parts.sum(), atol=1e-14)


@pytest.mark.parametrize(
    ("order", "dynare"),
    [
        (2, [0.204418552, 63.7984929, 0.771681021, 0.0540166205]),
        (3, [0.220039975, 72.2708599, 0.852762371, 0.056847451]),
    ],
)
def test_variances_are_dynares(order, dynare):
    assert_allclose(moments(GROWTH, order).loc["variance", 1], dynare, rtol=2e-5)


@pytest.mark.parametrize("order", [2, 3])
def test_seasons_agree_with_one_copy_of_the_model_for_each(order):
    exported = periodyn.loads(SEASONAL).to_dynare().partition("stoch_simul")[0]
    ours, plain = moments(SEASONAL, order), moments(exported, order)
    for season in (1, 2, 3):
        assert_allclose(ours.loc["variance", season], plain.loc[("variance", 1), [f"x_s{season}", f"y_s{season}"]])


@pytest.mark.parametrize(("lag", "words"), [("x(-1)", "has a unit root"), ("0.5*x(-25)", "the limit is 3,000")])
def test_where_there_is_no_pruned_state_space_a_warning_says_so(lag, words):
    text = f"var x y; varexo e; model; x = {lag} + e; y = exp(e); end; shocks; var e = 0.04; end;"
    with pytest.warns(periodyn.PeriodynWarning) as caught:
        found = moments(text, 3)
    assert any(words in str(warning.message) for warning in caught)
    assert found.loc[("variance", 1), "y"] == pytest.approx(0.04)
