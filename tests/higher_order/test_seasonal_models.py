"""Orders 2 and 3 from a model's text to its paths."""

import numpy as np
import pandas as pd
import pytest

import periodyn

GROWTH = """
seasons 3;
var c k z;
varexo e;
parameters beta size;
parameters(seasonal) A alpha taste;
beta = 0.96; size = 0.01;
A = [0.9, 1.2, 1.0]; alpha = [0.3, 0.4, 0.35]; taste = [1, 1.3, 0.9];
model;
  taste/c^3 = beta*taste(+1)/c(+1)^3*(alpha(+1)*A(+1)*exp(z(+1))*k^(alpha(+1) - 1) + 0.8);
  c + k = A*exp(z)*k(-1)^alpha + 0.8*k(-1);
  z = 0.7*z(-1) + e;
end;
initval; k = 2; c = 1; end;
shocks; var e; stderr size*[1, 3, 2]; end;
"""
A, ALPHA, TASTE, VOLATILITY = np.array([[0.9, 1.2, 1.0], [0.3, 0.4, 0.35], [1, 1.3, 0.9], [1, 3, 2]])


def largest_error(order, size):
    """Of the equations, written out again here, along a path and with the expectation taken by quadrature."""
    solution = periodyn.loads(GROWTH).set(size=size).solve(order)
    nodes, weights = np.polynomial.hermite_e.hermegauss(3)
    shocks, errors = size * np.array([1.5, -2.0, 1.0, 2.5]), []
    for period in range(1, 4):
        now, ahead, expected = period % 3, (period + 1) % 3, 0
        for node, weight in zip(nodes, weights / weights.sum(), strict=True):
            table = pd.DataFrame({"e": [*shocks[: period + 1], size * VOLATILITY[ahead] * node]})
            c, k, z = solution.simulate(shocks=table, pruning=False).to_numpy()[-3:].T
            gross_return = ALPHA[ahead] * A[ahead] * np.exp(z[2]) * k[1] ** (ALPHA[ahead] - 1) + 0.8
            expected += weight * 0.96 * TASTE[ahead] / c[2] ** 3 * gross_return
        errors.append(TASTE[now] / c[1] ** 3 - expected)
        errors.append(c[1] + k[1] - A[now] * np.exp(z[1]) * k[0] ** ALPHA[now] - 0.8 * k[0])
    return np.abs(errors).max()


@pytest.mark.parametrize("order", [1, 2, 3])
def test_error_shrinks_at_the_promised_rate(order):
    rate = np.log2(largest_error(order, 0.004) / largest_error(order, 0.002))
    assert rate == pytest.approx(order + 1, abs=0.05)


def test_risk_comes_from_the_shocks_of_the_seasons_ahead():
    text = """
    seasons 4; var near far; varexo e;
    model; near = exp(e(+1)); far = exp(e(+1) + 2*e(+2)); end;
    shocks; var e; stderr [0.1, 0.2, 0.3, 0.4]; end;
    """
    variance = np.array([0.1, 0.2, 0.3, 0.4]) ** 2
    levels = periodyn.loads(text).solve(2).stochastic_steady_state
    np.testing.assert_allclose(levels["near"], 1 + np.roll(variance, -1) / 2)
    np.testing.assert_allclose(levels["far"], 1 + (np.roll(variance, -1) + 4 * np.roll(variance, -2)) / 2)


def test_stoch_simul_defaults_to_order_two_and_refuses_order_four(cli, tmp_path):
    (tmp_path / "two.mod").write_text(GROWTH + "stoch_simul(irf=3);")
    (tmp_path / "four.mod").write_text(GROWTH + "stoch_simul(order=4);")
    assert cli("run", "two.mod", "--json").json["commands"][0]["order"] == 2
    refused = cli("run", "four.mod")
    assert refused.status == 1
    assert "up to order 3" in refused.err


def test_solution_that_cannot_fit_is_refused_beforehand(monkeypatch):
    monkeypatch.setattr("periodyn.runtime.memory.available_memory", lambda: 10**8)
    names = [f"x{index}" for index in range(60)]
    equations = "".join(f"{name} = 0.5*{name}(-1) + e;" for name in names)
    model = periodyn.loads(f"var {' '.join(names)}; varexo e; model; {equations} end;")
    with pytest.raises(periodyn.SolveError, match=r"order 3 \(60 variables.* needs about 435.8 MB of memory"):
        model.solve(3)
