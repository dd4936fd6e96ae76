import base64
import hashlib
import html
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import periodyn
from periodyn.output.records import Outcome, Plot, Table
from periodyn.report import figures
from periodyn.report.generated_code import code_by_equation
from periodyn.report.html.tables import table_html

AWKWARD = Path(__file__).with_name("awkward.mod")
MODEL = """seasons dry wet; var y; varexo e; parameters rho; parameters(seasonal) a;
rho = 0.5; a = [3, 0];
model; y = rho*y(-1) + a + e; end;
shocks; var e; stderr 0.1; end;
"""


def report(cli, text, *words, status=0):
    Path("m.mod").write_text(text, encoding="utf-8")
    call = cli("run", "m.mod", "--out", "out", *(words or ("--figures", "none")))
    assert call.status == status, call.err
    return Path("out/report.html").read_text(encoding="utf-8")


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def test_the_page_holds_the_results_and_where_they_came_from(cli):
    text = MODEL + "stoch_simul(order=1, irf=4);"
    page = report(cli, text, "--seed", 7, "--set", "rho=0.5")
    words = words_of(page)
    for expected in (
        "variable dry wet y 4.0000 2.0000",  # y_dry = 3/(1 - 1/4)
        "Floquet roots",
        "1 0.25000 0.25000",
        f"y {0.1 / 0.75**0.5:.5f}",
        "a a 3 0",
        "out[0] = y - (rho*y_lag + a + e)",
        f"periodyn {periodyn.__version__}",
        hashlib.sha256(text.encode()).hexdigest(),
        "Seed 7",
        "rho = 0.5",
    ):
        assert expected in words
    assert base64.b64encode(Path("out/stoch_simul_irf_e.png").read_bytes()).decode() in page


def test_the_page_is_self_contained_and_users_text_is_not_markup(cli):
    page = report(cli, AWKWARD.read_text(encoding="utf-8"))
    assert not {"script", "link", "i", "u"} & set(re.findall("<([a-z]+)", page))
    assert all(target.startswith(("#", "data:")) for target in re.findall('(?:src|href)="([^"]*)', page))
    assert "url(" not in page
    for text in ("</td><script>alert(1)</script>", "IS <i>curve</i> & 50%_$", "source: a_b <u>", "in spring"):
        assert text in words_of(page)
    assert report(cli, AWKWARD.read_text(encoding="utf-8")) == page


def test_a_later_calibration_is_shown_with_its_command(cli):
    text = MODEL + "stoch_simul(order=1);\nrho = 0.125;\nshocks; var e; stderr 7; end; stoch_simul(order=1);"
    first, second = words_of(report(cli, text)).split("the calibration differs in rho and stderr e")
    assert "rho ρ 0.5 " in first and "rho ρ 0.125" not in first
    assert "rho ρ 0.125" in second and "e e 7" in second


def test_a_value_in_doubt_is_not_shown(cli):
    text = MODEL.replace("parameters rho;", "parameters rho b; b = 42;")
    words = words_of(report(cli, text + "\nset_param_value('b', rand(1));\nsteady;"))
    assert "b b n/a" in words
    assert "skipped 1 line of MATLAB" in words


def test_a_failure_is_reported_with_the_results_before_it(cli):
    words = words_of(report(cli, MODEL + "steady;\nrho = 2;\nstoch_simul(order=1);", status=1))
    assert "The run stopped" in words and "error:" in words
    assert "y 4.0000 2.0000" in words
    assert "rho ρ 0.5" in words


@pytest.mark.parametrize(("kind", "start", "shown"), [("pdf", b"%PDF", "png"), ("svg", b"<?xml", "svg+xml")])
def test_figures_for_papers_are_drawn_once(kind, start, shown, cli, monkeypatch):
    from periodyn.output import style

    calls, panels = [], style.panels
    monkeypatch.setattr(style, "panels", lambda *given, **named: calls.append(1) or panels(*given, **named))
    page = report(cli, MODEL + "steady;", "--figures", kind)
    assert Path(f"out/steady_steady_state.{kind}").read_bytes().startswith(start)
    assert page.count(f"data:image/{shown};") == len(calls) == 1


def test_first_pages_get_the_room_and_the_rest_only_files(monkeypatch):
    from periodyn.output import style

    monkeypatch.setattr(style, "drawn", lambda plot: plot.draw())
    monkeypatch.setattr(style, "figure_bytes", lambda figure, _: figure * 1_500_000)
    plots = [Plot(name, name[0], name[-1].encode) for name in ("a1", "a2", "b3", "a1")]
    pictures = figures.pictures_of([Outcome(plots=tuple(plots), command="c")], "png")
    assert [(p.file, bool(p.image)) for p in pictures] == [
        ("c_a1.png", True),
        ("c_a2.png", False),
        ("c_b3.png", True),
        ("c_a1-2.png", False),
    ]


def test_a_large_table_is_cut_and_says_so():
    table = Table.of("t", "T", {"period": range(5000)}, range(70), np.ones((5000, 70)))
    shown = table_html(table, 600, "see the file", {})
    assert shown.count("<td>") == 600
    assert "4,990 more rows and 10 more columns; see the file" in shown


def test_a_run_without_results_leaves_the_earlier_report_and_says_so(cli):
    page = report(cli, MODEL + "stoch_simul(order=1);")
    call = cli("run", "m.mod", "--out", "out", "--set", "rho=2")
    assert call.status == 1 and "that of an earlier run" in call.err
    assert Path("out/report.html").read_text(encoding="utf-8") == page


def test_a_block_with_results_has_its_section(cli):
    text = MODEL + "calibration; parameters rho; mean(y) = 6; end;\nstoch_simul(order=1);"
    words = words_of(report(cli, text))
    assert "calibration (line 5)" in words and "rho ρ 0.75" in words  # 1.5/(1 - rho) = 6


def test_each_equation_gets_its_own_code():
    text = "var x y; model; [static] x = 1; [dynamic] x = x(-2)/2; y = exp(x); end;"
    static, dynamic, last, auxiliary = code_by_equation(periodyn.loads(text)._file.compiled(2))
    assert (static.residual, last.residual) == ("out[0] = x - 1", "out[2] = y - np.exp(x)")
    assert "np.exp(x)" in last.derivatives and "exp" not in dynamic.derivatives
    assert auxiliary.residual.startswith("out[3]")


def test_a_cached_run_needs_no_compiler(cli):
    report(cli, MODEL + "write_latex_dynamic_model; stoch_simul(order=1);")
    script = (
        "import sys; from periodyn.cli.main import main;"
        "status = main('run m.mod --out out --figures none'.split());"
        "sys.exit(status or 'sympy' in sys.modules or 'jinja2' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
