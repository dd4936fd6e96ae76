import numpy as np
import pandas as pd
import pytest
from scipy import stats

import periodyn
from periodyn import ModelError, PeriodynWarning, UsageError

NEW_KEYNESIAN = """
var y pi i u; varexo e;
parameters beta kappa phi_pi phi_y rho;
beta = 0.99; kappa = 0.1; phi_pi = 1.5; phi_y = 0.1; rho = 0.5;
model(linear);
  y = y(+1) - (i - pi(+1));
  pi = beta*pi(+1) + kappa*y + u;
  i = phi_pi*pi + phi_y*y;
  u = rho*u(-1) + e;
end;
shocks; var e; stderr 0.01; end;
"""
SEASONAL = """
seasons wet dry;
var x; varexo e;
parameters variance sigma level; parameters(seasonal) rho;
variance = 4; sigma = sqrt(variance); level = 1; rho = [0.5, 0.5];
model; x = level + rho*x(-1) + sigma*e; end;
shocks; var e; stderr 1; end;
"""


@pytest.fixture(scope="module")
def keynesian():
    return periodyn.loads(NEW_KEYNESIAN)


@pytest.fixture(scope="module")
def seasonal():
    return periodyn.loads(SEASONAL)


def test_the_map_is_the_taylor_principle(keynesian):
    table = periodyn.sweep(keynesian, random={"phi_pi": (0, 2), "phi_y": (0, 4)}, draws=80)
    principle = 0.1 * (table.phi_pi - 1) + 0.01 * table.phi_y > 0
    assert table.status.tolist() == np.where(principle, "determinate", "indeterminate").tolist()
    assert table.reason[~principle].str.contains("many stable solutions").all()
    assert (table.reason[principle] == "").all()


def test_a_grid_is_tidy_and_a_failure_is_a_row(seasonal):
    table = periodyn.sweep(seasonal, {"rho": [0.6, 1.5], "variance": [9, -1]}, outputs=["std(x)", "sigma"])
    assert table.columns.tolist() == ["rho", "variance", "status", "std(x)", "sigma", "reason"]
    assert table[["rho", "variance"]].to_numpy().tolist() == [[0.6, 9], [0.6, -1], [1.5, 9], [1.5, -1]]
    assert table.status.tolist()[:3] == ["determinate", "invalid parameters", "no stable solution"]
    assert "sigma" in table.reason[2]
    np.testing.assert_allclose(table[["std(x)", "sigma"]], [[3 / 0.8, 3], *[[np.nan] * 2] * 3])


def test_determinacy_belongs_to_the_year(seasonal):
    by_season = periodyn.sweep(seasonal, {"rho[wet]": [1.9, 2.1]}, outputs="x")
    by_year = periodyn.sweep(seasonal, {"rho": [[1.9, 0.5], [2.1, 0.5]]}, outputs="x")
    for table in (by_season, by_year):
        assert table.status.tolist() == ["determinate", "no stable solution"]
        assert table.loc[1, ["x[wet]", "x[dry]"]].tolist() == pytest.approx([2.9 / 0.05, 1.5 / 0.05])


def test_draws_follow_their_law_and_their_seed(seasonal):
    def draw(draws, seed):
        laws = {"rho": stats.beta(20, 20), "level": (5, 6)}
        return periodyn.sweep(seasonal, random=laws, draws=draws, seed=seed)

    table = draw(40, seed=1)
    assert stats.kstest(table.rho, stats.beta(20, 20).cdf).pvalue > 0.05
    assert table.level.between(5, 6).all()
    assert table.rho[:3].tolist() == draw(3, seed=1).rho.tolist() != draw(3, seed=2).rho.tolist()


def test_functions_may_return_tables_and_may_fail(seasonal):
    outputs = {
        "steady": lambda solution: solution.steady_state,
        "inverse": lambda solution: 1 / float(solution.parameters["level"].iloc[0]),
        "": lambda solution: periodyn.statistics(solution, {"spread": "std(x)"}),
    }
    table = periodyn.sweep(seasonal, pd.DataFrame({"level": [0, 2], "rho": [0, 0.5]}), outputs=outputs)
    assert table.status.tolist() == ["determinate"] * 2
    assert "division by zero" in table.reason[1]
    expected = [[0, np.nan, 2], [4, 0.5, 2 / 0.75**0.5]]
    np.testing.assert_allclose(table[["steady x dry", "inverse", "spread"]], expected, atol=1e-12)


def test_workers_give_the_same_table(keynesian):
    arguments = {
        "random": {"phi_pi": (0, 2)},
        "draws": 12,
        "outputs": {"a": "std(y)", "b": lambda solution: solution.irf(periods=2)["pi"].iloc[1]},
    }
    serial, spread = (periodyn.sweep(keynesian, **arguments, workers=workers) for workers in (1, 2))
    assert serial.to_csv() == spread.to_csv()


def test_sensitivity_changes_one_thing_at_a_time(seasonal):
    changes = {"variance": [1, 16], "rho": [0], "calm": {"rho": 0.6, "variance": 0.64}}
    table = periodyn.sensitivity(seasonal, changes, "std(x)")
    assert table.index.tolist() == [("baseline", ""), ("variance", 1), ("variance", 16), ("rho", 0), ("calm", "")]
    np.testing.assert_allclose(table["std(x)"], [*np.array([2, 1, 4]) / 0.75**0.5, 2, 1])
    assert table.loc["variance", "std(x)"].index.tolist() == [1, 16]
    assert [panel.get_xlabel() for panel in table.plot().axes] == ["variance", "rho"]


def test_each_point_is_calibrated_again():
    model = periodyn.loads(SEASONAL + "calibration; parameters level; mean(x) = 10; end;")
    table = periodyn.sensitivity(model, {"rho": [0.2, 0.9]}, ["level", "mean(x)"])
    np.testing.assert_allclose(table[["level", "mean(x)"]], [[5, 10], [8, 10], [1, 10]], rtol=1e-8)
    with pytest.raises(ModelError, match="level"):
        periodyn.sweep(model, {"level": [1, 2]})


def test_a_note_says_how_many_points_it_concerns(keynesian):
    with pytest.warns(PeriodynWarning, match="at 1 of 2 points: the steady state is not unique"):
        table = periodyn.sweep(keynesian, {"rho": [0.5, 1]}, outputs="std(u)")
    assert table["std(u)"].isna().tolist() == [False, True]
    assert "std(u)" in table.reason[2]


def test_the_map_shows_each_point_in_its_place(keynesian):
    figure = periodyn.sweep(keynesian, {"phi_pi": [0.5, 1.5, 2], "rho": [0.1, 0.5]}).plot()
    cells = figure.axes[0].collections[0].get_array()
    assert cells.shape[:2] == (2, 3)
    assert (cells[:, 1] == cells[:, 2]).all()
    assert (cells[:, 0] != cells[:, 1]).any()
    assert [text.get_text() for text in figure.legends[0].texts] == ["determinate", "indeterminate"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to sweep"),
        ({"grid": {"roh": [1]}}, "did you mean 'rho'"),
        ({"grid": {"rho": []}}, "no values"),
        ({"grid": {"level": ["high"]}}, "needs a number"),
        ({"random": {"rho": (0, 1)}}, "number of draws"),
        ({"random": {"rho": (1, 0)}, "draws": 2}, "needs a range"),
        ({"grid": {"rho": [0]}, "random": {"rho": (0, 1)}, "draws": 2}, "both on the grid and random"),
        ({"grid": {"rho": [0]}, "outputs": lambda solution: None}, "returned None"),
        ({"grid": {"rho": [0]}, "outputs": [lambda solution: 1, lambda solution: 2]}, "two outputs"),
        ({"grid": {"rho": [0]}, "outputs": {"status": "std(x)"}}, "two columns"),
    ],
)
def test_a_wrong_call_is_refused(seasonal, arguments, message):
    with pytest.raises(UsageError, match=message):
        periodyn.sweep(seasonal, **arguments)


def test_a_fault_of_the_file_or_of_an_output_is_not_a_row(seasonal):
    with pytest.raises(ModelError, match="'level' has no value"):
        periodyn.sweep(periodyn.loads(SEASONAL.replace("level = 1;", "")), {"rho": [0.1, 0.2]})
    with pytest.raises(ModelError, match="no series 'xx'"):
        periodyn.sweep(seasonal, {"rho": [2, 0.2]}, outputs="std(xx)")


def test_the_command_line(cli, tmp_path):
    (tmp_path / "m.mod").write_text(SEASONAL)
    found = cli("sweep", "m.mod", "--grid", "rho=0:0.3:1.3", "--record", "mean(x)", "--set", "level=7", "--json")
    assert found.json["counts"] == {"determinate": 4, "no stable solution": 1}
    assert found.json["points"]["rho"] == [0, 0.3, 0.6, 0.9, 1.2]
    assert found.json["points"]["mean(x)"] == pytest.approx([7, 10, 17.5, 70, None])

    random = ("--random", "rho=0:2", "--random", "level=0:1", "--draws", 5)
    assert "5 points: " in cli("sweep", "m.mod", *random, "--record", "sigma", "--out", "out").out
    assert {path.name for path in tmp_path.glob("out/[!.]*")} == {"sweep.csv", "determinacy.png", "outputs.png"}

    table = cli("sweep", "m.mod", "--grid", "variance=9", "--one-at-a-time", "--record", "sigma", "--json")
    assert table.json["points"]["sigma"] == [2, 3]
    for wrong in ([], ["--grid", "rho=0:1"], ["--grid", "rho=0:0:1"], ["--grid", "rho=0", "--grid", "rho=1"]):
        assert cli("sweep", "m.mod", *wrong).status == 2
