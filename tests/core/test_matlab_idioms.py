"""The MATLAB that model files commonly lean on: loops, saved parameters and steady-state files."""

import numpy as np
import pytest
from scipy.io import savemat

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")

HEAD = "var z x; varexo e; parameters a b;\na = 1;\nb = 2;\nmodel; z = 7; x = a + b + e; end;\n"


def level(folder, lines):
    (folder / "m.mod").write_text(HEAD + lines)
    return periodyn.load(folder / "m.mod").solve().steady_state["x"].item()


@pytest.mark.parametrize(
    ("lines", "b"),
    [
        ("for j = 1:3\nb = b + j;\nend", 8),
        ("for (j = [2 5])\nfor k = 1:j\nb = b + 1;\nend\nend", 9),
        ("for j = 1:0\nb = 9;\nend", 2),
        ("v = [4 5 6];\nfor j = 1:length(v)\nif j ~= 2\nset_param_value('b', b*v(j))\nend\nend", 48),
        ("for w = 0:0.1:0.3\nb = b + w;\nend", 2.6),
        ("for j = 3:-1:1, end\nb = j;", 1),
        ("v = linspace(1, 2, 5);\nb = v(2) + numel(v);", 6.25),
        ("steady;\nb = oo_.steady_state(1);", 7),
        ("steady;\nk = varlist_indices('x', M_.endo_names);\nw = oo_.steady_state(k);\nb = w;", 3),
        ("steady;\nw = oo_.steady_state(strcmp('z', M_.endo_names));\nb = w;", 7),
        ('steady;\nw = oo_.steady_state(M_.endo_names == "z");\nb = w;', 7),
        ("v = cumprod(2*ones(3, 1)) + cumsum([1; 2; 3]);\nb = v(3);", 14),
        ("steady;\nif info(1) ~= 0\nerror('failed')\nend", 2),
        ("debug;", 2),
    ],
)
def test_what_is_followed(tmp_path, lines, b):
    assert level(tmp_path, lines) == pytest.approx(1 + b)


@pytest.mark.parametrize(
    "lines",
    [
        "for j = 1:3\nb = j;\nif rand > 0.5, break, end\nend",
        "for j = 1:1e5\nb = j;\nend",
        "for j = 1:1000\nsteady;\nend",
        "for j = [1; 2]\nb = 3;\nend",
        "for j = 1:0\nend\nb = j;",
        "v = [1 2];\nk = 3;\nw = v(k);\nb = w;",
        "w = 0;\nwhile rand > 0.5\nif w > 0\nb = 5;\nend\nw = 1;\nend",
        "w = 1;\nfor j = 1:2\nv = w*[1 2];\nw = [1; 2];\nend\nb = v(2);",
        "w = oo_.steady_state(3);\nb = w;",
    ],
)
def test_what_is_not_followed_is_refused(tmp_path, lines):
    with pytest.raises(periodyn.ModelError):
        level(tmp_path, lines)


def test_a_command_in_a_loop_runs_at_each_turn(cli, tmp_path):
    (tmp_path / "m.mod").write_text(HEAD + "for w = [10 20]\nb = w;\nsteady;\nend")
    commands = cli("run", "m.mod", "--json", "--out", "results").json["commands"]
    assert [command["steady_state"]["x"] for command in commands] == [[11], [21]]
    assert len(list((tmp_path / "results").rglob("*steady_state*.csv"))) == 2


@pytest.mark.parametrize(
    ("lines", "x"),
    [
        ("load saved\nset_param_value('b', b)", 21),
        ("load('saved.mat', 'v');\nb = v(2);", 6),
        ("load saved;\nfor j = 1:length(M_.param_names)\n"
         "set_param_value(M_.param_names{j}, eval(M_.param_names{j}));\nend", 30),
        ("load saved;\nfor j = 1:M_.param_nbr - 1\nname = deblank(M_.param_names{j});\n"
         "eval(['M_.params(j) = ' name ' ;'])\nend", 12),
    ],
)  # fmt: skip
def test_saved_numbers_are_loaded(tmp_path, lines, x):
    savemat(tmp_path / "saved.mat", {"a": 10.0, "b": 20.0, "v": [4.0, 5.0], "label": "text"})
    assert level(tmp_path, lines) == x


@pytest.mark.parametrize(
    "lines",
    [
        "load saved\nb = square(2);",
        "load saved\nb = imaginary;",
        "w = 3; save saved w\nload saved\nb = w;",
        "cd elsewhere\nload saved\nb = w;",
    ],
)
def test_what_may_not_be_in_the_file_is_refused(tmp_path, lines):
    savemat(tmp_path / "saved.mat", {"w": 1.0, "square": np.eye(2), "imaginary": 1j})
    with pytest.raises(periodyn.ModelError, match="'b' is not known"):
        level(tmp_path, lines)


def test_a_text_file_of_numbers_is_loaded_anew_after_an_edit(tmp_path):
    for second in (5, 60):
        (tmp_path / "values.txt").write_text(f"4\n{second}\n")
        assert level(tmp_path, "load values.txt\nv = values;\nb = v(2);") == 1 + second
    (tmp_path / "values.txt").write_text("1 2\n3 4\n")
    with pytest.raises(periodyn.ModelError, match="'b' is not known"):
        level(tmp_path, "load values.txt\nb = values(2);")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(periodyn.ModelError, match=r"there is no file absent\.mat"):
        level(tmp_path, "load absent\nb = w;")


def test_only_a_loaded_parameter_that_is_never_set_is_mentioned(cli, tmp_path):
    savemat(tmp_path / "saved.mat", {"a": 10.0, "b": 20.0})
    (tmp_path / "m.mod").write_text(HEAD + "load saved\nset_param_value('b', b)\nsteady;")
    notes = cli("run", "m.mod", "--json").json["notes"]
    assert notes == ["line 5 is MATLAB: as in Dynare, it does not change the parameter 'a'"]


@pytest.mark.parametrize("line", ["plots;", "plot2('title', oo_.mean)"])
def test_a_plotting_script_is_no_misspelt_rplot(tmp_path, line):
    with pytest.raises(periodyn.ModelError, match="this MATLAB code is not run"):
        level(tmp_path, line)


def test_a_variable_that_a_driver_script_should_have_set_is_named(tmp_path):
    with pytest.raises(periodyn.ModelError, match="no MATLAB variable 'c' has been set"):
        level(tmp_path, "parameters c;\nset_param_value('c', c)\nb = c;")


def test_a_shock_in_period_zero_has_no_effect(cli, tmp_path):
    (tmp_path / "m.mod").write_text(
        "var x; varexo e; model; x = e + 10*e(-1); end; shocks; var e; periods 0:1; values 1; end; simul(periods=3);"
    )
    assert cli("foresight", "m.mod", "--json").json["paths"]["x"] == pytest.approx([1, 10, 0])


TWO_ROOTS = "var x y; varexo e; parameters a b;\na = 4; b = 1;\nmodel; x^2 = a + e; y = b*x; end;"
HEADER = "function [ys, params, check] = m_steadystate(ys, exo, M_, options_)\ncheck = 0;\n"
LOAD = "n = M_.param_nbr;\nfor i = 1:n\nname = M_.param_names{i};\neval([name ' = M_.params(' int2str(i) ');']);\nend\n"
STORE = """params = NaN(n, 1);
for i = 1:length(M_.params), eval(['params(' num2str(i) ') = ' M_.param_names{i} ';']), end
for i = 1:M_.orig_endo_nbr, ys(i) = eval(M_.endo_names{i}); end
"""


def with_steady_state_file(folder, body):
    (folder / "m.mod").write_text(TWO_ROOTS)
    (folder / "m_steadystate.m").write_text(HEADER + body)
    return periodyn.load(folder / "m.mod")


@pytest.mark.parametrize(
    "body",
    [
        LOAD + "root = sqrt(a); x = -root; y = 6; b = y/x;\n" + STORE + "end",
        "a = M_.params(1); x = -sqrt(a); ys = [x; 6]; params = [a; 6/x];",
        "params = M_.params; c = M_.params(1); ys(1) = -sqrt(c); ys(2) = 6; params(2) = -6/sqrt(c);",
    ],
)
def test_a_steady_state_file_of_formulas_is_read(tmp_path, body):
    model = with_steady_state_file(tmp_path, body)
    assert model.solve().steady_state.to_numpy().tolist() == [[-2, 6]]
    assert model.set(a=9).solve().steady_state.to_numpy().tolist() == [[-3, 6]]


def test_a_linear_model_may_take_only_parameters_from_its_steady_state_file(tmp_path):
    zeros = "for i = 1:M_.orig_endo_nbr, eval(['ys(' int2str(i) ') = 0;']); end"
    body = f"{LOAD}x = 3; b = a + x; disp(b)\n{STORE.rsplit('for', 1)[0]}{zeros}"
    (tmp_path / "m_steadystate.m").write_text(HEADER + body)
    (tmp_path / "m.mod").write_text(
        "var x; varexo e; parameters a b; a = 1; model; x = b*e; end; shocks; var e = 1; end;"
    )
    assert periodyn.load(tmp_path / "m.mod").solve().irf(periods=1)["x"].item() == 4


def test_an_edited_steady_state_file_is_read_again(tmp_path):
    for sign in (1, -1):
        model = with_steady_state_file(tmp_path, f"{LOAD}x = {sign}*2; y = x;\n{STORE}")
        assert model.solve().steady_state["x"].item() == 2 * sign


@pytest.mark.parametrize(
    "body",
    [
        LOAD + "x = fzero(@(x) x^2 - a, -1); y = 6; b = y/x;\n" + STORE,
        LOAD + "x = -2; y = 6;\nif a > 0, b = y/x; end\n" + STORE,
        LOAD + "x = -2; y = 6; b = y/x;\n" + STORE + "b = 1;",
        LOAD + "x = -2; y = 6; b = y/x;\n" + STORE.replace("1:length(M_.params)", "1:1"),
        "a = M_.params(1); b = -3; ys = [-2; 6]; params = [b; a];",
        "x = 2; ys(1) = -x; ys(2) = 3*x; params = [4; -3];",
    ],
)
def test_any_other_steady_state_file_is_not(tmp_path, body):
    with pytest.raises(periodyn.ModelError, match="this MATLAB file may set it"):
        with_steady_state_file(tmp_path, body).solve()
