import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from periodyn.output.records import Table
from periodyn.report.latex_tables import latex_table

AWKWARD = Path(__file__).with_name("awkward.mod")


@pytest.fixture
def written(cli):
    call = cli("run", AWKWARD, "--out", "out", "--figures", "none")
    assert call.status == 0, call.err
    return lambda name: Path("out", name).read_text(encoding="utf-8")


def test_the_three_models_differ_as_in_dynare(written):
    original, dynamic, static = (written(f"{form}_content.tex") for form in ("original", "dynamic", "static"))
    assert r"K_{\text{firm},t + 1} =" in original  # predetermined
    assert r"K_{\text{firm},t} =" in dynamic
    assert [text.count(r"\begin{dmath}") for text in (original, dynamic, static)] == [12, 11, 11]
    assert "0.9" in dynamic and "0.9" not in static
    assert r"IS \textless{}i\textgreater{}curve" in original and "curve" not in dynamic
    assert "in winter, summer and fall" in dynamic
    assert r"p_{s} = \hat{y}_{s - 1}" in written("steady_state_content.tex")
    assert r"\input{static_content.tex}" in written("static.tex")


def test_tables_of_parameters_names_and_priors(written):
    parameters = written("awkward_latex_parameters.tex")
    assert r"$\rho_{a}$ & $0.5$" in parameters and r"$2.5\times 10^{-7}$" in parameters
    assert r"summer & $1.1$ \\" in parameters
    assert r"\& 100\% of \$GDP\_\#1\$" in written("awkward_latex_definitions.tex")
    assert "& uniform & $0$ & $0.5774$ & $-1$ & $1$ & $-0.9$ & $0.9$" in written("awkward_latex_priors_table.tex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_binder_compiles(written):
    binder = written("awkward_TeX_binder.tex")
    assert r"\input{original_content.tex}" in binder and r"\input{steady_steady_state.tex}" in binder
    call = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "awkward_TeX_binder.tex"]
    result = subprocess.run(call, cwd="out", capture_output=True, encoding="latin-1")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("ending", "words", "is_written"),
    [
        ("stoch_simul(order=1);", [], False),
        ("stoch_simul(order=1);", ["--latex"], True),
        ("stoch_simul(order=1, tex);", [], True),
        ("options_.TeX = 1;\nstoch_simul(order=1);", [], True),
    ],
)
def test_tables_are_written_when_asked_for(ending, words, is_written, cli):
    Path("m.mod").write_text(f"var y; varexo e; model; y = e; end; shocks; var e = 1; end;\n{ending}")
    assert cli("run", "m.mod", "--out", "out", "--figures", "none", *words).status == 0
    assert Path("out/stoch_simul_moments.tex").exists() == is_written


def test_nothing_to_write_is_a_note(cli):
    Path("m.mod").write_text("var y; model; y = 1; end;\nwrite_latex_steady_state_model;\nwrite_latex_prior_table;")
    call = cli("run", "m.mod")
    assert call.status == 0
    assert "no steady_state_model" in call.err and "no priors" in call.err


def test_numbers_are_mathematics_and_labels_are_text():
    table = Table.of("t", "5% off", {"a_b": ["[x]"]}, list("pqrs"), np.array([[-1.5, 2e-9, np.nan, np.inf]]))
    text = latex_table(table)
    assert r"{[}x{]} & $-1.5000$ & $2\times 10^{-9}$ & n/a & $\infty$ \\" in text
    assert r"\caption{5\% off}" in text and r"a\_b & p" in text


def test_a_long_table_may_cross_pages():
    text = latex_table(Table.of("t", "T", {"row": range(100)}, ["x"], np.ones((100, 1))))
    assert r"\begin{longtable}" in text and text.count("$1.0000$") == 100


def test_a_wide_table_is_continued_with_every_column():
    text = latex_table(Table.of("t", "T", {"row": ["x"]}, range(30), np.arange(100.0, 130)[None]))
    assert text.count(r"\begin{tabular}") > 1
    assert all(text.count(f"${value}.00$") == 1 for value in range(100, 130))
