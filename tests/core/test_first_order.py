"""The periodic solution against closed forms, brute force and its own symmetries."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

CASES = Path(__file__).parent.parent / "seasonal_cases"


def vector(values):
    return f"[{', '.join(map(repr, np.asarray(values).tolist()))}]"


def brock_mirman(level, share, stderr):
    return periodyn.loads(f"""
        seasons {len(level)}; var c k y z; varexo e; parameters(seasonal) A alpha;
        A = {vector(level)}; alpha = {vector(share)};
        model;
        1/c = 0.97/c(+1)*alpha(+1)*y(+1)/k;  y = A*exp(z)*k(-1)^alpha;  k = y - c;  z = 0.8*z(-1) + e;
        end;
        initval; k = 0.2; y = 0.6; c = 0.4; end;
        shocks; var e; stderr {vector(stderr)}; end;
    """)


@pytest.mark.parametrize("seasons", [2, 3, 4, 12, 52, 365])
def test_brock_mirman_has_its_closed_form(seasons):
    rng = np.random.default_rng(seasons)
    level, share, stderr = rng.uniform([0.8, 0.25, 0.01], [1.2, 0.4, 0.03], (seasons, 3)).T
    saving, log_k = np.zeros(seasons), np.zeros(seasons)
    for s in reversed([*range(seasons)] * (2000 // seasons + 2)):  # s/(1 - s) = beta alpha' / (1 - s')
        odds = 0.97 * share[(s + 1) % seasons] / (1 - saving[(s + 1) % seasons])
        saving[s] = odds / (1 + odds)
    for s in [*range(seasons)] * (200 // seasons + 2):
        log_k[s] = np.log(saving[s] * level[s]) + share[s] * log_k[s - 1]
    k = np.exp(log_k)

    solution = brock_mirman(level, share, stderr).solve()
    rules = solution.decision_rules["k"]
    assert_allclose(solution.steady_state["k"], k, rtol=1e-11)
    assert_allclose(solution.steady_state["c"], k * (1 - saving) / saving, rtol=1e-11)
    assert_allclose(rules.xs("k(-1)", level="term"), share * k / np.roll(k, 1), rtol=1e-10)
    assert_allclose(rules.xs("e", level="term"), k, rtol=1e-10)
    assert_allclose(solution.irf(periods=2)["k"].xs(2, level="period"), np.roll(k * (share + 0.8), -1) * stderr)
    if seasons <= 4:
        assert_allclose(solution.roots["modulus"][:2], [share.prod(), 0.8**seasons])


@pytest.mark.parametrize("order", [1, 2])
def test_equal_seasons_give_the_one_season_solution(order):
    one = brock_mirman([1.1], [0.3], [0.02]).solve(order)
    five = brock_mirman([1.1] * 5, [0.3] * 5, [0.02] * 5).solve(order)
    for season in range(1, 6):
        assert_allclose(five.decision_rules.loc[season], one.decision_rules.loc[1], atol=1e-11)
    for season in (*range(1, 6), "pooled", "pooled with seasonal means"):
        assert_allclose(five.moments().xs(season, level="season"), one.moments(), atol=1e-11)
    assert_allclose(five.simulate(30), one.simulate(30), atol=1e-11)


@pytest.mark.parametrize("turn", [1, 2, 3])
def test_rotating_the_seasons_rotates_the_results(turn):
    year = np.random.default_rng(0).uniform([0.8, 0.25, 0.01], [1.2, 0.4, 0.03], (4, 3))
    plain, turned = (brock_mirman(*np.roll(year, by, axis=0).T).solve() for by in (0, turn))
    assert_allclose(turned.steady_state, np.roll(plain.steady_state, turn, axis=0), atol=1e-12)
    assert_allclose(turned.roots["modulus"][:3], plain.roots["modulus"][:3])
    for season in range(1, 5):
        moved = (season + turn - 1) % 4 + 1
        assert_allclose(turned.irf().loc["e", moved], plain.irf().loc["e", season], atol=1e-12)
        assert_allclose(turned.moments().xs(moved, level=1), plain.moments().xs(season, level=1), atol=1e-11)


def test_a_process_may_explode_in_one_season():
    solution = periodyn.loads("""
        seasons 2; var x; varexo e; parameters(seasonal) rho; rho = [3, 0.2];
        model; x = rho*x(-1) + e; end; shocks; var e = 1; end;
    """).solve()
    assert_allclose(solution.roots["modulus"], [0.6])
    assert_allclose(solution.moments()["x"]["variance"][:2], [10 / 0.64, 1.04 / 0.64])


@pytest.mark.parametrize("equation", ["x = b*e", "x = 0.5*x(+1) + b*e"])
def test_a_model_may_have_no_state(equation):
    solution = periodyn.loads(f"""
        seasons 3; var x; varexo e; parameters(seasonal) b; b = [1, 2, 0];
        model; {equation}; end; shocks; var e = 4; end;
    """).solve()
    assert_allclose(solution.moments()["x"]["std"][:3], [2, 4, 0])
    assert_allclose(solution.irf(periods=2)["x"], [2, 0, 4, 0, 0, 0])


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_model_may_have_no_shock_and_no_parameter(order):
    solution = periodyn.loads("var x; model; x = sqrt(x(-1)) + 2; end; initval; x = 3; end;").solve(order)
    assert_allclose(solution.simulate(3)["x"], 4)
    assert solution.irf().empty
    assert solution.moments()["x"]["std"].item() == 0


def random_linear_model(rng, seasons, n):
    """Text, and the G and H that were planted in it."""
    G = rng.uniform(-1, 1, (seasons, n, n)) / n * (rng.random(n) < 0.7)
    A = rng.uniform(-1, 1, (seasons, n, n)) / (2 * n) * (rng.random(n) < 0.7)
    H = rng.standard_normal((seasons, n))
    B = np.eye(n) - A @ np.roll(G, -1, axis=0)
    units, blocks = 10.0 ** rng.integers(-4, 5, n), {"(+1)": A, "": B, "(-1)": -G}
    values = {f"h{i}": -H[:, i] for i in range(n)}
    equations = [f"h{i}*e" for i in range(n)]
    for b, (date, block) in enumerate(blocks.items()):
        for i, j in zip(*np.nonzero(block.any(axis=0)), strict=True):
            values[f"a{b}_{i}_{j}"] = block[:, i, j] / units[j]
            equations[i] += f" + a{b}_{i}_{j}*x{j}{date}"
    text = f"seasons {seasons}; var {' '.join(f'x{i}' for i in range(n))}; varexo e;\n"
    text += f"parameters(seasonal) {' '.join(values)};\n" + "".join(f"{k} = {vector(v)};\n" for k, v in values.items())
    return f"{text}model(linear); {';'.join(equations)}; end; shocks; var e = 1; end;", G, H, units


@pytest.mark.parametrize("seed", range(12))
def test_a_planted_solution_is_found_in_any_units(seed):
    rng = np.random.default_rng(seed)
    seasons = int(rng.choice([1, 2, 5, 52]))
    text, G, H, units = random_linear_model(rng, seasons, int(rng.integers(1, 7)))
    responses = periodyn.loads(text).solve().irf(periods=4).loc["e"]
    for season in range(seasons):
        x = H[season]
        for period in range(4):
            assert_allclose(responses.loc[season + 1, period + 1] / units, x, atol=1e-9)
            x = G[(season + period + 1) % seasons] @ x


def test_exact_moments_are_those_of_many_simulations():
    solution = periodyn.load(CASES / "christmas_rbc.mod").solve()
    paths = solution.simulate(8, replications=20_000, burn_in=400, first_season="spring", seed=1)[["c", "h", "d"]]
    exact = solution.moments(["c", "h", "d"], lags=1)
    assert_allclose(paths.groupby("season").std().loc[["winter", "fall"]], exact.loc["std"].iloc[[0, 3]], rtol=0.02)
    assert_allclose(paths.std(), exact.loc["std", "pooled with seasonal means"], rtol=0.02)
    fall, summer = paths.xs(3, level="period"), paths.xs(2, level="period")
    lagged = np.corrcoef(fall.T, summer.T)[:3, 3:]
    assert_allclose(lagged, solution.correlations(["c", "h", "d"], lag=1).loc["fall"], atol=0.02)


def test_the_variance_decomposition_adds_up_squared_responses():
    solution = periodyn.load(CASES / "christmas_rbc.mod").solve()
    squares = (solution.irf(periods=600)["c"] ** 2).to_numpy().reshape(2, 4, 600)
    in_fall = (np.arange(4)[:, None] + np.arange(600)) % 4 == 3
    for horizon, table in (
        (600, solution.variance_decomposition()),
        (3, solution.variance_decomposition(horizons=[3]).loc[3]),
    ):
        parts = (squares * in_fall)[..., :horizon].sum(axis=(1, 2))
        assert_allclose(table["c"]["fall"], 100 * parts / parts.sum())


def test_a_seed_fixes_the_draws_whatever_the_number_of_replications():
    solution = periodyn.load("tutorial").solve()
    assert_allclose(solution.simulate(9, seed=3), solution.simulate(9, seed=3, replications=4).loc[1], rtol=1e-14)
    assert not np.allclose(solution.simulate(9, seed=3), solution.simulate(9, seed=4))


def test_only_variables_that_load_on_a_unit_root_lack_moments():
    with pytest.warns(periodyn.PeriodynWarning, match="not unique: the level of . and . depends"):
        solution = periodyn.loads("""
            seasons 4; var p q gap growth; varexo e u; parameters(seasonal) size; size = [1, 2, 3, 4];
            model; p = p(-1) + size*e; q = p + gap; gap = 0.6*gap(-1) + u; growth = p - p(-1); end;
            shocks; var e = 1; var u = 1; end;
        """).solve()
    std = solution.moments().loc["std"].iloc[:4]
    assert std[["p", "q"]].isna().all(axis=None)
    assert_allclose(std["growth"], [1, 2, 3, 4])
    assert_allclose(std["gap"], 1.25)
