import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import periodyn
from periodyn.cli.main import VERBS


def python(*words):
    return subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True)


def imported_by(*words):
    done = python("-X", "importtime", "-m", "periodyn", *words)
    assert done.returncode == 0, done.stderr
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_the_main_job_prints_a_digest_and_writes_its_files(cli):
    call = cli("run", "liu1996", "--out", "results")
    assert call.status == 0
    assert "Steady state, by season" in call.out
    assert len(call.out.splitlines()) < 130
    names = {path.name for path in Path("results").iterdir()}
    assert {"report.html", "liu1996_model.py", "stoch_simul_irf.csv", "stoch_simul_irf_el.png"} <= names
    rows = list(csv.DictReader(Path("results/stoch_simul_steady_state.csv").read_text().splitlines()))
    assert [float(row["y"]) for row in rows] == pytest.approx([2032.188, 1967.421, 1903.753, 1940.824], abs=1e-3)


def test_json_is_one_object_with_an_entry_for_each_command(cli):
    Path("m.mod").write_text(
        "var p; varexo e; model; p = p(-1) + e; end;\nshocks; var e = 1; end;\ncheck;\nstoch_simul;"
    )
    commands = cli("run", "m.mod", "--json").json["commands"]
    assert [(entry["command"], entry["line"]) for entry in commands] == [("check", 3), ("stoch_simul", 4)]
    assert commands[1]["std"] == {"p": [None]}


def test_solve_takes_overrides_and_macro_definitions(cli):
    Path("m.mod").write_text(
        "seasons 2; var x; varexo e; parameters(seasonal) a; a = 0;\nmodel; x = @{n}*a + e; end;\n"
        "shocks; var e; stderr a; end;\nstoch_simul(order=1, loglinear, hp_filter=1600);"
    )
    found = cli("solve", "m", "-D", "n=3", "--set", "a=[1,2]", "--set", "a[2]=5", "--json").json
    assert (found["steady_state"], found["std"]) == ({"x": [3, 15]}, {"x": [1, 5]})


def test_simulate_starts_in_the_chosen_season(cli):
    Path("shocks.csv").write_text("e\n0\n0\n0.01\n")
    steady = cli("solve", "tutorial", "--json").json["steady_state"]
    paths = cli("simulate", "tutorial", "--shocks", "shocks.csv", "--first-season", "fall", "--json").json["paths"]
    assert paths["c"][:2] == pytest.approx([steady["c"][3], steady["c"][0]])
    assert paths["z"] == pytest.approx([0, 0, 0.01])


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["solve", "absent.mod"], 1, "absent.mod"),
        (["solve", "tutorial", "--set", "rho=1.1"], 1, "no stable solution"),
        (["check", "tutorial", "--set", "rho=1.1"], 1, "belonging to z"),
        (["solve", "tutorial", "--set", "rh=1"], 2, "did you mean 'rho'"),
        (["solve", "tutorial", "--set", "rho"], 2, "write beta=0.99"),
        (["solve", "tutorial", "--order", "4"], 2, "invalid choice"),
        (["simulate", "tutorial", "--first-season", "7"], 2, "no season '7'"),
        (["simulate", "tutorial", "--periods", str(10**13)], 1, "memory"),
        (["slove", "tutorial"], 2, "did you mean 'solve'"),
        (["model.mod"], 2, "periodyn run model.mod"),
        ([], 2, "usage"),
        (["estimate", "tutorial"], 2, "the command estimation"),
        (["--out", "x", "run", "tutorial"], 2, "a verb must come before --out"),
        (["run", "tutorial", "-o", "x"], 2, "did you mean '--out'"),
        (["run", "tutorial", "--output=x"], 2, "did you mean '--out'"),
        (["export", "tutorial", "--out", "x"], 2, "did you mean '-o'"),
        (["run", "tutorial", "--order", "2"], 2, "stoch_simul(order="),
        (["run", "tutorial", "--latex"], 2, "add --out"),
        (["solve", "tutorial", "--figures", "pdf"], 2, "add --out"),
        (["run", "tutorial", "--out", __file__], 2, "is a file"),
        (["run", "tutorial", "--out", Path(__file__, "below")], 2, "is a file"),
        (["solve", "tutorial", "--set", "beta", "=", "0.9"], 2, "in quotes"),
        (["solve", "tutorial", "--set", "beta=0,9"], 2, "beta=0.9 with a decimal point"),
        (["solve", "tutorial", "--set", "beta=0.9", "rho=0"], 2, "--set rho=0"),
        (["solve", "tutorial", "--set", "beta=0.9,rho=0"], 2, "its own --set"),
        (["solve", "tutorial", "--set", "taste(4)=1"], 2, "taste[4]=1"),
    ],
)
def test_exit_status_and_message(cli, words, status, message):
    call = cli(*words)
    assert (call.status, call.out) == (status, "")
    assert message in call.err


def test_an_error_is_json_too_when_json_is_asked_for(cli):
    error = json.loads(cli("solve", "tutorial", "--set", "rho=1.1", "--json").out)["error"]
    assert error["message"].startswith("no stable solution")
    assert error["file"].endswith("tutorial.mod")


@pytest.mark.parametrize("verb", VERBS)
def test_a_wrong_call_is_json_too(cli, verb):
    call = cli(verb, "tutorial", "--json", "--no-such-option")
    assert (call.status, list(json.loads(call.out))) == (2, ["error"])


def test_a_run_without_a_folder_says_how_to_see_the_responses(cli):
    assert cli("run", "tutorial").out.splitlines()[-1].startswith("Add --out DIR for the impulse responses")


def test_a_table_of_zeros_is_one_line(cli):
    Path("m.mod").write_text("seasons 2; var y; model(linear); y = 0.5*y(-1); end;\nsteady;")
    assert "Steady state, by season: all zero.\n" in cli("run", "m.mod", "--out", "out").out
    assert Path("out/steady_steady_state.csv").read_text() == "season,y\n1,0.0\n2,0.0\n"


def test_a_long_year_is_summed_up_by_its_extremes(cli):
    weeks = [1] * 9 + [-3] + [1] * 40 + [57, 1]
    Path("m.mod").write_text(
        f"seasons 52; var y; varexo e; parameters(seasonal) a; a = {weeks};\nmodel; y = a + a*e; end;\n"
        "shocks; var e = 1; end;\nstoch_simul(order=1, irf=0);"
    )
    steady, std = (line.split() for line in cli("run", "m.mod").out.splitlines() if line.startswith("y "))
    assert list(map(float, steady[1:])) == [2, -3, 10, 57, 51]
    assert list(map(float, std[3:])) == [1, 1, 57, 51]


def test_every_shipped_model_is_listed_copied_and_solved(cli):
    names = cli("models", "--json").json["models"]
    assert {"liu1996", "tutorial"} <= set(names)
    for name in names:
        assert cli("models", name, "-o", f"{name}_copy.mod").status == 0
        assert cli("check", f"{name}_copy.mod").status == 0
    assert cli("models", "tutorial", "-o", "liu1996_copy.mod").status == 2


def test_the_model_file_is_never_overwritten(cli):
    cli("models", "tutorial", "-o", "m.mod")
    before = Path("m.mod").read_text()
    assert cli("export", "m.mod", "-o", "./m.mod").status == 2
    assert Path("m.mod").read_text() == before


def test_a_second_run_replaces_only_its_own_untouched_files(cli):
    text = "var x; model; x = {}; end;\nsteady;\n{}"
    Path("m.mod").write_text(text.format(1, "resid;\ncheck;"))
    cli("run", "m.mod", "--out", "out")
    Path("out/notes.txt").write_text("mine")
    Path("out/steady_steady_state.csv").write_text("edited")
    Path("out/check_roots.csv").write_text("edited too")
    Path("m.mod").write_text(text.format(2, ""))
    assert "was kept" in cli("run", "m.mod", "--out", "out").err
    kept = [Path("out", name).read_text() for name in ("notes.txt", "steady_steady_state.csv", "check_roots.csv")]
    assert kept == ["mine", "edited", "edited too"]
    assert Path("out/steady_steady_state-2.csv").read_text() == "season,x\n1,2.0\n"
    assert not Path("out/resid_residuals.csv").exists()


def test_a_tag_is_neither_markup_nor_a_formula(cli):
    Path("m.mod").write_text("var x; model; [name='=1+1 [red]'] x = 1; end;\nresid;")
    assert "=1+1 [red]" in cli("run", "m.mod", "--out", "out").out
    assert "\n'=1+1 [red]," in Path("out/resid_residuals.csv").read_text()


@pytest.mark.parametrize("order", [1, 2])
def test_the_generated_module_runs_as_a_script(cli, order):
    assert cli("compile", "tutorial", "--order", order, "--set", "beta=0.98", "-o", "generated.py").status == 0
    script = json.loads(python("generated.py", "--json").stdout)
    assert script == cli("solve", "tutorial", "--order", order, "--set", "beta=0.98", "--json").json


def test_a_module_of_format_1_still_runs():
    found = json.loads(python(Path(__file__).with_name("module_format_1.txt"), "--json").stdout)
    assert found["steady_state"]["x"] == pytest.approx([8 / 3, 10 / 3])
    assert found["std"]["x"] == pytest.approx([0.1 / np.sqrt(0.75)] * 2)


@pytest.mark.parametrize("words", [["--version"], ["--help"], *([verb, "--help"] for verb in VERBS)], ids=" ".join)
def test_help_imports_no_heavy_library(words):
    assert not imported_by(*words) & {"numpy", "scipy", "sympy", "lark", "jinja2", "pandas", "rich"}


def test_a_cached_run_imports_no_compiler(cli):
    run = ["run", "tutorial", "--out", "out", "--figures", "none"]
    cli(*run)
    assert not imported_by(*run) & {"sympy", "jinja2", "lark"}
    assert not imported_by("solve", "tutorial", "--json") & {"sympy", "pandas", "rich", "scipy.sparse.linalg"}


def test_a_closed_pipe_ends_the_run_quietly(cli):
    words = [sys.executable, "-m", "periodyn", "simulate", "tutorial", "--periods", "20000", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_a_message():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "periodyn", "models"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"error: cannot write the output: the disk is full\n")


def test_the_version_is_the_package_s(cli):
    assert cli("--version").out == f"periodyn {periodyn.__version__}\n"
