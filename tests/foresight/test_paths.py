"""Perfect-foresight paths against closed forms and first-order responses."""

import numpy as np
import pytest

import periodyn

GROWTH = """
seasons 4;
var c k z; varexo e; parameters beta; parameters(seasonal) A alpha;
beta = 0.99; A = [0.90, 1.05, 1.00, 1.10]; alpha = [0.30, 0.33, 0.36, 0.30];
model;
  1/c = beta/c(+1)*alpha(+1)*A(+1)*exp(z(+1))*k^(alpha(+1) - 1);
  c + k = A*exp(z)*k(-1)^alpha;
  z = 0.9*z(-1) + e;
end;
initval; k = 0.2; c = 0.4; end;
"""
A, ALPHA = np.array([[0.90, 1.05, 1.00, 1.10], [0.30, 0.33, 0.36, 0.30]])


@pytest.fixture(scope="module")
def growth():
    return periodyn.loads(GROWTH)


def exact_capital(capital, z, first_season, beta=0.99):
    """With log utility and full depreciation, the saving rate depends on the season alone."""
    saving = np.zeros(4)
    for _ in range(200):
        ahead = beta * np.roll(ALPHA, -1)
        saving = ahead / (1 - np.roll(saving, -1) + ahead)
    path = []
    for season, level in zip((first_season + np.arange(len(z))) % 4, z, strict=True):
        path.append(capital := saving[season] * A[season] * np.exp(level) * capital ** ALPHA[season])
    return path


@pytest.mark.parametrize("season", [1, 2, 3, 4])
def test_large_transition_follows_the_closed_form(growth, season):
    found = periodyn.foresight(growth, 300, shocks={"e": {3: 1.5}}, initial={"k": 1e-3}, first_season=season)
    z = np.append([0, 0], 1.5 * 0.9 ** np.arange(298))
    np.testing.assert_allclose(found["k"], exact_capital(1e-3, z, season - 1), rtol=1e-9)
    assert found.index[0] == (1, season)


def test_permanent_change_ends_on_the_new_cycle(growth):
    found = periodyn.foresight(growth, 300, permanent={"e": 0.05})
    start = growth.solve().steady_state["k"][4]
    np.testing.assert_allclose(found["k"], exact_capital(start, 0.5 * (1 - 0.9 ** np.arange(1, 301)), 0), rtol=1e-9)


def test_reform_starts_from_the_old_steady_state(growth):
    found = periodyn.foresight(growth.set(beta=0.7), 40, initial=growth, first_season=3)
    start = growth.solve().steady_state["k"][2]
    np.testing.assert_allclose(found["k"], exact_capital(start, np.zeros(40), 2, beta=0.7), rtol=1e-9)


@pytest.mark.parametrize(("name", "periods"), [("olivei_tenreyro", 1600), ("liu1996", 400)])
def test_small_shocks_reproduce_the_first_order_responses_of_each_season(name, periods):
    model = periodyn.load(name)
    solution, shock = model.solve(), model.shocks[-1]
    for season in model.seasons:
        paths = [periodyn.foresight(model, periods, shocks={shock: e}, first_season=season) for e in (1e-5, -1e-5)]
        slopes = (paths[0] - paths[1]).to_numpy()[:20] / 2e-5
        expected = solution.irf(shock, 20, size=1).loc[shock].loc[season].to_numpy()
        np.testing.assert_allclose(slopes, expected, atol=1e-6 * np.abs(expected).max())


def test_continuation_reaches_a_large_shock_and_no_homotopy_forbids_it():
    text = """
    var y; varexo e; model; log(y - e) = 0.1*log(y(-1) - e(-1)) + 0.1*log(y(+1) - e(+1)); end;
    initval; y = 1; end;
    shocks; var e; periods 2; values 20; end;
    """
    (result,) = periodyn.loads(text + "simul(periods=4);").run()
    assert "stages of continuation" in result.summary
    np.testing.assert_allclose(result.tables["paths"]["y"], [1, 21, 1, 1])
    with pytest.raises(periodyn.SolveError, match="cannot be evaluated in period"):
        periodyn.loads(text + "simul(periods=4, no_homotopy);").run()


def liquidity_trap(rule, command="simul(periods=30);"):
    return periodyn.loads(f"""
    var y pi i; varexo natural; parameters floor_; floor_ = -0.01;
    model; y = y(+1) - (i - pi(+1) - natural); pi = 0.99*pi(+1) + 0.1*y; {rule}; end;
    shocks; var natural; periods 1:2 3:6; values 0.2 -0.03; end;
    {command}""")


@pytest.mark.parametrize(
    ("rule", "command"),
    [
        ("i = max(floor_, natural + 1.5*pi)", "simul(periods=30);"),
        ("[mcp='i > -0.01'] i = natural + 1.5*pi", "simul(periods=30, lmmcp);"),
        ("[mcp='i > floor_'] i = natural + 1.5*pi", "simul(periods=30, stack_solve_algo=7, solve_algo=10);"),
        ("[mcp='i > floor_'] i = natural + 1.5*pi", ""),
    ],
)
def test_lower_bound_equals_backward_induction(rule, command):
    y = pi = 0
    for natural in [-0.03] * 4 + [0.2] * 2:
        free_pi = (0.99 * pi + 0.1 * (y + pi)) / 1.15
        y += pi + natural - max(-0.01, natural + 1.5 * free_pi)
        pi = 0.99 * pi + 0.1 * y
    found = periodyn.foresight(liquidity_trap(rule, command))
    np.testing.assert_allclose(found.iloc[0, :2], [y, pi], rtol=1e-10)
    np.testing.assert_allclose(found["i"].iloc[2:6], -0.01)


def test_upper_bound_of_one_season():
    text = """
    seasons 2; var y; varexo e;
    model; [season='1', mcp='y < 1'] y = 0.5*y(-1) + e; [season='2'] y = 3*y(-1)/2; end;
    """
    found = periodyn.foresight(periodyn.loads(text), 4, shocks={"e": 7})
    np.testing.assert_allclose(found["y"], [1, 1.5, 0.75, 1.125])


@pytest.mark.parametrize(
    ("tag", "message"),
    [
        ("i > -0.01", "'i' is -0.03 in period 3, beyond the bound"),
        ("i > 2*floor_", "has no value"),
        ("r > 0", "'r', which is not a variable"),
        ("i", "not understood"),
    ],
)
def test_mcp_tag_is_never_ignored(tag, message):
    with pytest.raises(periodyn.ModelError, match=message):
        periodyn.foresight(liquidity_trap(f"[mcp='{tag}'] i = natural + 1.5*pi"))


def test_chaotic_backward_model_is_iterated():
    text = "var x; model; x = 3.9*x(-1)*(1 - x(-1)); end; histval; x(0) = 0.2; end; simul(periods=150);"
    x = np.append(0.2, periodyn.foresight(periodyn.loads(text))["x"])
    np.testing.assert_allclose(x[1:], 3.9 * x[:-1] * (1 - x[:-1]), rtol=1e-9)


def test_units_of_the_equations_do_not_matter():
    text = "var c; varexo e; model; c^-6 = (1000 + e)^-3*c(+1)^-3; end; initval; c = 1000; end;"
    found = periodyn.foresight(periodyn.loads(text), 5, shocks={"e": 210})
    np.testing.assert_allclose(found["c"], [1100, 1000, 1000, 1000, 1000])


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (
            "x = 0.5*x(-1) + e; y^2 = 1 - x + 0*y(+1)",
            r"fails at equation 2 \(line 1\) in period 2[\s\S]* exists for (49.9|50.0)",
        ),
        ("x = 0.5*x(-1) + e; y = log(1.5 - e)", r"equation 2 \(line 1\) cannot be evaluated in period 2"),
        ("x + y = 1 + e; 0.3*x + 0.3*y = 0.3*(1 + e)", "do not determine x and y in periods 1 to 20"),
        ("x = 0.5*x(-1) + e; y(+1) = 1", "do not determine y in period 1"),
    ],
)
def test_failure_names_its_place(equations, message):
    text = f"var x y; varexo e; model; {equations}; end; initval; y = 1; end; simul(periods=20);"
    with pytest.raises(periodyn.SolveError, match=message):
        periodyn.foresight(periodyn.loads(text), shocks={"e": [0, 2]})


def test_last_choice_without_consequences_is_left_out():
    text = "var a b r; varexo e; model; a + b = e; r = a(-1) - b(-1); r(+1) = 0.5*e; end; simul(periods=20);"
    with pytest.warns(periodyn.PeriodynWarning, match="do not determine a and b in period 20"):
        found = periodyn.foresight(periodyn.loads(text), shocks={"e": 4})
    np.testing.assert_allclose(found.iloc[0], [3, 1, 0], atol=1e-9)
    assert found.isna().to_numpy().sum() == 2


def test_short_horizon_is_pointed_out(growth):
    with pytest.warns(periodyn.PeriodynWarning, match="after 10 periods the path of .* is still far"):
        periodyn.foresight(growth, 10, shocks={"e": 0.1})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shocks": {"ee": 1}}, "no shock 'ee'"),
        ({"shocks": {"e": [1, np.nan]}}, "finite numbers"),
        ({"shocks": {"e": {0: 1}}}, "whole numbers from 1"),
        ({"shocks": {"e": {9: 1}}, "periods": 5}, "until period 9"),
        ({"initial": {"k": [1, 2]}}, "one for each season"),
        ({"initial": 3}, "by name"),
        ({"periods": 0}, "at least 1"),
        ({"first_season": 5}, "season"),
    ],
)
def test_wrong_calls(growth, arguments, message):
    with pytest.raises(periodyn.UsageError, match=message):
        periodyn.foresight(growth, **arguments)


def test_a_stock_that_runs_out_every_year():
    model = periodyn.loads("""
    seasons 4; var stock p; varexo e; parameters(seasonal) harvest; harvest = [4, 0, 0, 0];
    model; stock = stock(-1) + harvest*(1 + e) - 1/p; min(stock, p - 0.95*p(+1)) = 0; end;
    initval; stock = 1; p = 1; end;
    """)
    shares = 0.95 ** np.arange(8)
    prices = periodyn.foresight(model, 12, shocks={"e": [0.6]})["p"]
    np.testing.assert_allclose(prices[:8], shares.sum() / 10.4 / shares)


def test_a_cycle_beyond_its_bound_is_no_place_to_end():
    model = periodyn.loads("""
    seasons 4; var y pi i; varexo e; parameters(seasonal) natural; natural = [0.01, 0.01, -0.005, 0.01];
    model; y = y(+1) - (i - pi(+1) - natural - e); pi = 0.99*pi(+1) + 0.1*y; [mcp='i > 0'] i = natural + 1.5*pi; end;
    """)
    with pytest.raises(periodyn.PeriodynError, match=r"'i' is -0\.005 in season 3, beyond the bound"):
        periodyn.foresight(model)
