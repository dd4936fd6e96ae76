import warnings

import periodyn
from periodyn.report.notebook import figures_html, outcomes_html

MODEL = """var y (long_name='<i>$1 or $2</i>'); varexo e; parameters rho; rho = 0.6;
model; y = rho*y(-1) + 2 + e; end;
shocks; var e; stderr 0.4; end;
stoch_simul(order=1, irf=3);
"""


def test_a_model_shows_its_equations_names_and_values():
    shown = periodyn.loads(MODEL).set(rho=0.25)._repr_html_()
    assert "<mi>ρ</mi>" in shown and "<td>0.25</td>" in shown
    assert "&lt;i&gt;$1 or $2&lt;/i&gt;" in shown and "mathjax_ignore" in shown


def test_a_model_without_a_steady_state_displays_in_silence():
    model = periodyn.loads("var y; model; exp(y) = -1; end;\ndisp(1)\nsteady;")
    with warnings.catch_warnings(action="error"):
        shown = model._repr_html_()
    assert "<mtext>exp</mtext>" in shown and "error:" in shown


def test_a_solution_and_a_result_show_their_numbers():
    model = periodyn.loads(MODEL)
    for shown in (model.solve()._repr_html_(), model.run()[0]._repr_html_()):
        assert "<td>5.0000</td><td>0.50000</td>" in shown  # 2/(1 - 0.6) and 0.4/0.8
        assert "one stable solution" in shown


def test_all_results_and_all_figures_show_together():
    results = periodyn.loads(MODEL + "check;").run()
    shown = outcomes_html(result._outcome for result in results)
    assert "stoch_simul (line 4)" in shown and "check (line 5)" in shown
    assert figures_html(results[0].plot()).count('<img alt="irf_e"') == 1
