"""How a file's blocks and commands become a path. Stored numbers are Dynare 5.3's on these same models."""

import numpy as np
import pytest

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")

LAGS = """
var y p w; varexo e x; parameters a; a = 0.5;
model;
  y = a*y(-1) + 0.1*y(-3) + e(-2) + x + 0.1*e(-1);
  p = 0.5*p(+2) + y + x(+1);
  w = steady_state(y);
end;
"""
START = "initval; x = 1; y = 7; p = 3; end;"
CLOSED_FORM = "steady_state_model; y = (x + 1.1*e)/0.4; p = 2*(y + x); w = y; end;"
SOLVE = "perfect_foresight_setup(periods=4); perfect_foresight_solver;"


def shock(name, periods, values, block="shocks"):
    return f"{block}; var {name}; periods {periods}; values {values}; end;"


DYNARE = {
    "steady_state_model replaces initval": (CLOSED_FORM + START, [2.5] * 4, [7] * 4, 2.5),
    "histval leaves the rest at zero": (
        "initval; x = 1; e = 2; y = 7; p = 3; end; histval; y(-1) = 4; e(-1) = 5; end;",
        [6, 4.6, 5.5, 6.55], [11, 10.125, 8, 9.05], 7,
    ),
    "endval alone starts from zero": (
        "endval; x = 1; y = 7; p = 3; end;", [1, 1.5, 1.75, 1.975], [4.125, 4.7375, 4.25, 4.475], 7,
    ),
    "a second endval starts from the first": (
        START + shock("x", 3, 1.5, "mshocks") + "endval; x = 2; end; steady; endval; x = 3; end;",
        [6, 6.5, 8.25, 7.725], [18.125, 19.8625, 18.25, 17.725], 5,
    ),
    "later shocks win": (
        CLOSED_FORM + START + "endval; x = 2; y = 1; end;" + shock("x", 2, 9) + shock("x", "2:3", 4),
        [6.2, 7.8, 8.6, 6.92], [19, 19.76, 17.6, 15.92], 5,
    ),
    "initval after endval changes the end": (
        START + "endval; x = 2; end; initval; e = 1; end;",
        [6.2, 5.9, 6.75, 7.095], [13.325, 13.1975, 10.25, 10.595], 7,
    ),
    "overwrite": (
        START + shock("x", 2, 9) + shock("e", 1, 4, "shocks(overwrite)"),
        [5.2, 4.7, 8.05, 5.545], [11.475, 9.7225, 10.55, 8.045], 7,
    ),
    "mshocks multiply the terminal values": (
        START + shock("x", 2, 9) + "endval; x = 2; y = 5; end;" + shock("x", 3, 1.5, "mshocks"),
        [6.2, 12.8, 10.1, 7.67], [22, 21.385, 13.6, 11.17], 5,
    ),
}  # fmt: skip


@pytest.mark.parametrize(("blocks", "y", "p", "w"), DYNARE.values(), ids=DYNARE)
def test_blocks_mean_what_they_do_in_dynare(blocks, y, p, w):
    found = periodyn.foresight(periodyn.loads(LAGS + blocks + SOLVE))
    np.testing.assert_allclose(found.to_numpy().T, [y, p, [w] * 4], rtol=1e-12)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (START + shock("x", 5, 1) + SOLVE, "'x' is given a value in period 5, but the path has only 4"),
        (START + "endval; x = 2; end; histval; y(0) = 1; end;" + SOLVE, "histval and endval cannot"),
        ("perfect_foresight_solver;", "nothing to solve yet"),
        ("simul;", "number of periods is not given"),
        ("simul(periods=4, datafile=paths);", "'datafile' of simul is not supported"),
        ("simul(periods=4, first_season=2);", "first_season"),
        (START + "simul(periods=4, linear_approximation);", "needs terminal values that are a steady state"),
        ("simul(periods=2000000000000);", "needs about .* of memory"),
        ("rplot y;", "no path of 'y'"),
        ("b = det(2);\ninitval; y = b; end; endval; y = 1; end;" + SOLVE, "initial value of 'y' is not known"),
        ("perfect_foresight_setup(periods=4);\noo_.exo_simul(2, 1) = f(1);\nperfect_foresight_solver;", "not known"),
        ("perfect_foresight_setup(periods=4);\noo_.endo_simul(1, 1) = 3;\nperfect_foresight_solver;", "not known"),
    ],
)
def test_refusals(rest, message):
    with pytest.raises(periodyn.PeriodynError, match=message):
        periodyn.loads(LAGS + rest).run()


def test_parameters_are_read_when_the_solver_runs():
    text = LAGS + START + "perfect_foresight_setup(periods=4); a = 0; perfect_foresight_solver;"
    assert periodyn.foresight(periodyn.loads(text))["y"].iloc[0] == pytest.approx(1.7)


def test_linear_approximation_solves_the_expanded_model():
    text = "var y; varexo e; model; y = sqrt(y(-1))*exp(e); end; initval; y = 1; end;" + shock("e", 1, 2)
    found = periodyn.foresight(periodyn.loads(text + "simul(periods=3, linear_approximation);"))
    np.testing.assert_allclose(found["y"], [3, 2, 1.5])


def test_seasonal_history_and_first_season(cli, tmp_path):
    (tmp_path / "m.mod").write_text("""
    seasons dry wet; var y; varexo e; parameters(seasonal) a; a = [0.5, 0.25];
    model; y = a*y(-2) + e; end;
    histval; y(0) = 8; y(-1) = 4; end;
    v = [1; 2];
    shocks; var e; periods 3:4; values (v); end;
    simul(periods=4, first_season=wet);
    rplot y e;
    """)
    assert cli("foresight", "m.mod", "--json").json["paths"] == {"y": pytest.approx([1, 4, 1.25, 4])}
    moved = cli("foresight", "m.mod", "--first-season", "dry", "--periods", 5, "--json").json
    assert moved["paths"] == {"y": pytest.approx([2, 2, 2, 2.5, 1])}
    assert cli("run", "m.mod", "--out", "out").status == 0
    assert len(list((tmp_path / "out").rglob("*.png"))) == 2


def test_table_of_shocks_leaves_the_others_at_their_steady_values(cli, tmp_path):
    (tmp_path / "m.mod").write_text("var y; varexo e x; model; y = e + x; end; initval; x = 5; end;")
    (tmp_path / "e.csv").write_text("e\n1\n2\n")
    found = cli("foresight", "m.mod", "--shocks", "e.csv", "--periods", 3, "--json").json
    assert found["paths"] == {"y": pytest.approx([6, 7, 5])}


def test_history_of_a_variable_declared_in_logs():
    text = "var(log) c; model; c = sqrt(c(-2)); end; initval; c = 1; end; histval; c(0) = 4; c(-1) = 9; end;"
    np.testing.assert_allclose(periodyn.foresight(periodyn.loads(text + SOLVE))["c"][:3], [3, 2, 3**0.5])


@pytest.mark.parametrize(
    ("blocks", "start"),
    [("initval; k = [9, 0]; end;", 0), ("g = 2*g; steady; g = g/2;", 20 / 3), ("", 10 / 3)],
    ids=["initval", "the steady state before a reform", "nothing stated"],
)
def test_a_seasonal_path_starts_where_the_file_says(blocks, start):
    model = """seasons 2; var k; parameters(seasonal) g; g = [1, 2]; model; k = 0.5*k(-1) + g; end;"""
    paths = periodyn.foresight(periodyn.loads(f"{model}\n{blocks}\nsimul(periods=2);"))
    np.testing.assert_allclose(paths["k"], [start / 2 + 1, start / 4 + 2.5])
