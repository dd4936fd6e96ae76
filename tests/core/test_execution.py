"""Statements in file order: overrides, MATLAB lines and commands that change the state."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore:skipped:periodyn.PeriodynWarning")

HEAD = "var x; varexo e; parameters a b unused;\na = 1;\nb = 2*a;\nmodel; x = a + b + e; end;\n"


def level(text, **overrides):
    return periodyn.loads(HEAD + text).set(**overrides).solve().steady_state["x"].item()


def test_an_override_replaces_the_assignment_and_all_that_follows_from_it():
    assert level("", a=2) == 6
    assert level("", b=0) == 1


def test_one_season_can_be_overridden():
    model = periodyn.load("tutorial").set(taste=1).set(**{"taste[fall]": 1.5, "taste[1]": 0.5})
    assert list(model.parameters["taste"]) == [0.5, 1, 1, 1.5]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"bta": 1}, "did you mean 'beta'"),
        ({"beta": [1, 2, 3, 4]}, "needs a number;"),
        ({"taste": [1, 2]}, "4 numbers"),
        ({"taste": "high"}, "needs a number"),
        ({"taste[5]": 1}, "no season '5'"),
        ({"beta[1]": 1}, "not seasonal"),
    ],
)
def test_a_bad_override_is_refused(values, words):
    with pytest.raises(periodyn.UsageError, match=words):
        periodyn.load("tutorial").set(**values)


def test_a_parameter_that_the_closed_form_sets_cannot_be_overridden():
    with pytest.raises(periodyn.ModelError, match="steady_state_model computes it"):
        level("steady_state_model; b = 1; x = a + b; end;", b=3)


def test_set_param_value_leaves_dependants_stale_and_says_so():
    with pytest.warns(periodyn.PeriodynWarning, match="changes 'a', but not b"):
        assert level("set_param_value('a', 5)") == 7


def test_commands_see_the_parameters_as_they_stand():
    results = periodyn.loads(HEAD + "steady;\nb = 10;\nsteady;").run()
    assert [result.tables["steady_state"]["x"].item() for result in results] == [3, 11]


def test_solve_takes_the_model_at_the_first_stoch_simul():
    assert level("b = 3;\nsteady;\nstoch_simul;\nb = 10;\nextended_path;") == 4


def test_a_parameter_from_the_closed_form_is_known_after_steady():
    text = "steady_state_model; unused = 3; x = a + b; end;\nsteady;\nshocks; var e; stderr unused; end;"
    assert periodyn.loads(HEAD + text).solve().moments()["x"]["std"].item() == 3


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("half = 1/2;\nb = 8*half;", 5),
        ("v = [1 2 7];\nb = v(3);", 8),
        ("close all; disp('hello')\nfigure", 3),
        ("flag = 2;\nif flag == 1\nb = 10;\nelseif flag == 2\nb = 20;\nelse\nb = 30;\nend", 21),
        ("w = fzero(@sin, 3);\nunused = w;", 3),
        ("w = fzero(@sin, 3);\nb = w;\nb = 4;", 5),
        ("for j = 1:3\ndisp(j)\nend", 3),
    ],
)
def test_matlab_that_can_be_followed_or_does_not_matter(lines, expected):
    assert level(lines) == expected


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        ("w = fzero(@sin, 3);\nb = 2*w;", 5),
        ("load values\nb = w;", 5),
        ("while b < 5\nb = b + 1;\nend", 5),
        ("\nif rand > 0.5\nshocks; var e = 1; end;\nend", 6),
        ("\nM_.Sigma_e = eye(1);", 6),
        ("mystery_script", 5),
        ("for j = 1:rand\nstoch_simul;\nend", 5),
        ("w = rand;\ninitval; e = w; end;", 5),
    ],
)
def test_a_value_that_matlab_may_change_stops_the_command_that_needs_it(lines, line):
    with pytest.raises(periodyn.ModelError) as caught:
        level(lines)
    assert caught.value.location.line == line


def test_an_override_lifts_the_doubt():
    assert level("load values\nb = w;", a=1, b=5) == 6


def test_a_steady_state_file_that_sets_parameters_is_not_ignored(tmp_path):
    (tmp_path / "m.mod").write_text(HEAD)
    (tmp_path / "m_steadystate.m").write_text(
        "function [ys, params, check] = m_steadystate(ys, exo, M_, options_)\nparams = M_.params;\nparams(2) = 9;\n"
    )
    with pytest.raises(periodyn.ModelError, match="this MATLAB file may set it"):
        periodyn.load(tmp_path / "m.mod").solve()


def test_options_last_but_the_order_does_not():
    text = "shocks; var e = 1; end;\noptions_.irf = 7;\nstoch_simul(order=1, ar=1);\nstoch_simul;"
    first, second = periodyn.loads(HEAD + text).run()
    assert len(first.tables["irf"]) == len(second.tables["irf"]) == 7
    assert len(second.tables["moments"]) == 4
    assert "order 1" in first.summary
    assert "order 2" in second.summary


def test_a_command_that_nothing_depends_on_is_named_and_skipped():
    with pytest.warns(periodyn.PeriodynWarning, match=r"identification \(line 5\) is not supported"):
        assert len(periodyn.loads(HEAD + "identification;\nsteady;").run()) == 1


def test_a_simulation_starts_from_histval_and_its_moments_leave_out_the_dropped_periods():
    (result,) = periodyn.loads("""
        var x; varexo e; model; x = 0.5*x(-2) + e(-1) + 1; end;
        histval; x(0) = 10; x(-1) = 6; e(0) = 1; end;
        stoch_simul(order=1, periods=12, drop=2, ar=1);
    """).run()
    path = result.tables["paths"]["x"].to_numpy()
    assert_allclose(path[:4], [5, 6, 3.5, 4])
    assert_allclose(result.tables["moments"]["x"][:2], [path[2:].mean(), path[2:].std()])


def test_saved_values_load_again(cli, tmp_path):
    (tmp_path / "first.mod").write_text(HEAD + "b = 1/3;\nsteady;\nsave_params_and_steady_state('values.txt');")
    (tmp_path / "second.mod").write_text(HEAD + "load_params_and_steady_state('values.txt');")
    assert cli("run", "first.mod", "--out", ".", "--figures", "none").status == 0
    assert cli("solve", "second.mod", "--json").json["steady_state"]["x"] == [1 + 1 / 3]


def test_perfectly_correlated_and_silent_shocks_are_orthogonalised():
    solution = periodyn.loads("""
        var x y; varexo off a b; model; x = a + off; y = b; end;
        shocks; var a = 4; var b = 9; corr a, b = -1; end;
    """).solve()
    assert_allclose(solution.irf(periods=1), [[0, 0], [2, -3], [0, 0]], atol=1e-12)
    assert_allclose(solution.irf("off", 1, size=0.5), [[0.5, 0]])
    assert np.allclose(solution.simulate(20).corr().iloc[0, 1], -1)


def last_result(text):
    return periodyn.loads(text).run()[-1].tables


@pytest.mark.parametrize(("command", "std"), [("check", 1), ("model_diagnostics", 1), ("resid", 7), ("steady", 7)])
def test_the_checks_alone_forget_the_parameters_that_steady_state_model_sets(command, std):
    text = f"""var x; varexo e; parameters s; s = 1; model; x = e; end; steady_state_model; s = 7; x = 0; end;
        {command}; shocks; var e; stderr s; end; stoch_simul(order=1);"""
    assert last_result(text)["moments"].loc[("std", 1), "x"] == std
    assert periodyn.loads(text).solve().moments().loc[("std", 1), "x"] == std


def test_a_parameter_that_steady_state_model_updates_moves_with_each_command():
    text = HEAD + "steady_state_model; b = 2*b; x = a + b; end; steady; check; stoch_simul(order=1);"
    with pytest.warns(periodyn.PeriodynWarning, match="reads 'b' before it changes it"):
        assert last_result(text)["steady_state"]["x"].item() == 9


def test_a_homotopy_needs_its_option():
    with pytest.warns(periodyn.PeriodynWarning, match="homotopy_mode=1"):
        assert level("homotopy_setup; a, 5; end; steady;") == 3


def test_the_band_can_be_set_through_the_fields_of_options():
    text = HEAD + "shocks; var e = 1; end;\n"
    stated = last_result(text + "stoch_simul(order=1, bandpass_filter=[4 20]);")["moments"]
    fields = "options_.bandpass.indicator = 1;\noptions_.bandpass.passband = [4 20];\nstoch_simul(order=1);"
    assert stated.loc[("variance", 1), "x"] == pytest.approx(2 / 4 - 2 / 20, abs=0.01)
    assert_allclose(last_result(text + fields)["moments"], stated)


def test_the_steady_state_of_a_shock_is_its_mean():
    text = """var x; varexo e; model; x = e - 3*steady_state(e); end;
        initval; e = 1; end; shocks; var e = 4; end;"""
    assert_allclose(periodyn.loads(text).solve().moments().loc[["mean", "std"], "x"], [-2, 2])


@pytest.mark.parametrize("closed_form", ["", "steady_state_model; x = 2; end;"])
def test_static_and_dynamic_equations_must_agree(closed_form):
    text = f"var x; varexo e; model; [static] x = 2; [dynamic] x = 0.5*x(-1) + e; end; {closed_form}"
    with pytest.raises(periodyn.SolveError, match=r"(?s)not a steady state of the \[dynamic\] ones.*off by 1"):
        periodyn.loads(text).solve()


def test_perturbation_says_that_it_ignores_a_bound():
    with pytest.warns(periodyn.PeriodynWarning, match="ignores the mcp bounds"):
        periodyn.loads("var x; varexo e; model; [mcp='x > 0'] x = 1 + e; end;").solve()


def test_a_steady_state_that_only_a_matlab_file_pins_down_is_refused(tmp_path):
    (tmp_path / "debt.mod").write_text("var b c; varexo e; model; b = b(-1) + e; c = exp(b); end;")
    (tmp_path / "debt_steadystate.m").write_text("function [ys, check] = debt_steadystate(ys, exo)\nys = rand(2, 1);")
    with pytest.raises(periodyn.ModelError, match="this MATLAB file, which is not run, chooses it"):
        periodyn.load(tmp_path / "debt.mod").solve()


@pytest.mark.parametrize(("command", "std"), [("steady", 3), ("stoch_simul(order=1)", 5), ("check", 5)])
def test_only_steady_replaces_the_initial_values(command, std):
    text = HEAD + f"initval; x = 5; end; {command}; shocks; var e; stderr x; end; stoch_simul(order=1);"
    assert last_result(text)["moments"].loc[("std", 1), "x"] == pytest.approx(std)


def test_values_saved_in_the_run_are_loaded_in_place_of_an_older_file(tmp_path):
    (tmp_path / "values.txt").write_text("a 100\n")
    text = "save_params_and_steady_state('values.txt');\na = 7;\nload_params_and_steady_state('values.txt');\nsteady;"
    (tmp_path / "m.mod").write_text(HEAD + text)
    model = periodyn.load(tmp_path / "m.mod")
    assert model.run()[-1].tables["steady_state"]["x"].item() == model.solve().steady_state["x"].item() == 3


def test_a_simulation_no_longer_than_drop_gives_all_but_moments():
    (result,) = periodyn.loads(HEAD + "shocks; var e = 1; end; stoch_simul(order=1, periods=100);").run()
    assert "There are no moments" in result.summary
    assert {"paths", "irf", "decision_rules"} <= result.tables.keys() and "moments" not in result.tables


def test_the_shocks_of_a_simulation_can_be_plotted():
    assert len(periodyn.loads(HEAD + "shocks; var e = 1; end; stoch_simul(periods=200); rplot x e;").run()) == 2


def test_differenced_leads_stop_only_a_deterministic_path():
    text = "var x; varexo e; model(differentiate_forward_vars); x = 0.5*x(+1) + 1 + e; end;"
    assert periodyn.loads(text).solve().steady_state["x"].item() == 2
    with pytest.raises(periodyn.ModelError, match="differentiate_forward_vars, which is not supported"):
        periodyn.loads(text + "simul(periods=5);").run()
