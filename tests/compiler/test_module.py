"""The generated module as a product: readable, safe, vectorised, and right for awkward models."""

import ast
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import periodyn


def namespace(source):
    module = {"__name__": "generated"}
    exec(source, module)
    return module


def test_an_economist_recognises_the_model():
    source = periodyn.loads("""var c k; parameters alpha; alpha = 0.3;
model;
# output = k(-1)^alpha;
[name='resources'] k = output - c;
c = 0.6*output*exp(c - k)/exp(c - k)^2;
end;""").to_python()
    assert "    # line 4: [name='resources'] k = output - c\n    output = k_lag**alpha\n" in source
    assert "    out[0] = k - (output - c)\n" in source
    assert "    t1 = np.exp(c - k)\n    out[1] = c - 0.6*output*t1/t1**2\n" in source
    imported = {
        alias.name for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import) for alias in node.names
    }
    assert imported == {"numpy", "periodyn"}


def test_every_function_broadcasts_over_leading_axes():
    module, rng = namespace(periodyn.load("tutorial").to_python(3)), np.random.default_rng(0)
    coefficients = module["coefficients"](rng.uniform(0.2, 0.8, (5, 4, 6)))
    arguments = [*rng.uniform(0.2, 0.8, (3, 4, 6)), np.zeros(1), np.ones(6)]
    for name in ("residuals", "jacobian", "hessian", "third_derivatives"):
        single = module[name](*(array[2] for array in arguments[:3]), *arguments[3:], coefficients[3, 2])
        assert_allclose(module[name](*arguments, coefficients)[3, 2], single, rtol=1e-13)


def test_the_module_is_the_same_in_every_process(tmp_path):
    def compiled(seed):
        environment = {**os.environ, "PYTHONHASHSEED": seed, "PERIODYN_CACHE": str(tmp_path / seed)}
        words = [sys.executable, "-m", "periodyn", "compile", "liu1996", "--order", "2"]
        return subprocess.run(words, env=environment, capture_output=True, check=True).stdout

    assert compiled("1") == compiled("2")


def test_names_that_mean_something_in_python_or_sympy_are_ordinary():
    names = "lambda beta gamma pi I E S N np out shape now x x_lag t1 None lambda_ float shifted __class__".split()
    equations = [f"{name} = 0.5*{name}(-1) + special*{index} + sin(e)^2*sin(e);" for index, name in enumerate(names)]
    solution = periodyn.loads(
        f"seasons 2; var {' '.join(names)}; varexo e; parameters(seasonal) special;\nspecial = 1;\n"
        f"model;\n{' '.join(equations).replace('special*', 'special(+1)*')}\nend;"
    ).solve()
    assert_allclose(solution.steady_state.loc[1], 2 * np.arange(len(names)))


def test_the_user_s_text_stays_text(tmp_path):
    path = tmp_path / "a'b {{ 1 }} coding=utf-7.mod"
    tag = '""" \\ \x0c raise SystemExit # \\N{ {{ 7*7 }} \u2028 raise SystemExit'
    path.write_text(f"var x; model; [name='{tag}'] x = 1; end;", encoding="utf-8")
    module = namespace(periodyn.load(path).to_python())
    assert module["SOURCE"] == path.name
    assert "{{ 7*7 }}" in module["EQUATIONS"][0][2]


def test_a_sum_of_thousands_of_terms_is_ordinary():
    terms = " + ".join(f"{index}*x(-1)/1e8 - exp(e*{index})" for index in range(3000))
    solution = periodyn.loads(f"var x; varexo e; model; x = {terms}; end;").solve(2)
    assert_allclose(solution.steady_state["x"], -3000 / (1 - sum(range(3000)) / 1e8))


def test_nesting_up_to_the_limit_compiles_at_third_order():
    solution = periodyn.loads(f"var x; varexo e; model; x = {'sin(' * 190}e{')' * 190}; end;").solve(3)
    assert_allclose(solution.decision_rules["x"][1][["e", "e*e*e"]], [1, -190 / 6])


def test_long_lags_and_leads_of_shocks_and_variables():
    solution = periodyn.loads("""
        var x f; varexo e; model; x = 0.5*x(-60) + e(-3) + e(+2); f = x(+3) + EXPECTATION(-2)(x); end;
        shocks; var e = 1; end;
    """).solve()
    responses = solution.irf(periods=70).loc["e", 1]
    assert responses[responses["x"].abs() > 1e-12]["x"].to_dict() == pytest.approx({4: 1, 64: 0.5})
    assert responses[responses["f"].abs() > 1e-12]["f"].to_dict() == pytest.approx({1: 1, 4: 1, 61: 0.5, 64: 0.5})


@pytest.mark.parametrize(
    ("term", "variances"),
    [("exp(e(+3))", [1, 4, 9]), ("exp(x(+2) + x(+1))", [13, 10, 5]), ("exp(x(+1))*later", [13, 10, 5])],
)
def test_a_long_lead_inside_a_nonlinear_term_keeps_its_risk(term, variances):
    solution = periodyn.loads(f"""
        seasons 3; var x q; varexo e; model; # later = exp(x(+2)); x = e; q = {term}; end;
        shocks; var e = [1, 4, 9]; end;
    """).solve(2)
    assert_allclose(solution.simulate(shocks=pd.DataFrame({"e": [0.0] * 3}))["q"], 1 + np.array(variances) / 2)


def test_an_expectation_is_not_evaluated_in_seasons_that_do_not_use_it():
    solution = periodyn.loads("""
        seasons 2; var x q; varexo e; parameters(seasonal) a; a = [2, -1];
        model; x = a + e; [season='1'] q = EXPECTATION(-1)(log(x)*steady_state(x));
        [season='2'] q = mean(a) + a[1]; end;
        initval; x = a; end;
    """).solve(2)
    assert_allclose(solution.steady_state["q"], [2 * np.log(2), 2.5])
