"""Each broken model is refused with its own cause, at its own line."""

import pytest

import periodyn

NEW_KEYNESIAN = """var x p i; varexo e; model;
x = x(+1) - i + p(+1);
p = 0.99*p(+1) + 0.1*x;
i = 0.5*p + e; end;"""
WRONG_TIMING = """var c k; varexo e; model;
1/c = 0.99/c(+1)*(0.3*k(+1)^(-0.7) + 0.9);
k(+1) = 0.9*k + exp(e)*k^0.3 - c; end;
initval; k = 4; c = 1; end;"""
TWO_SHOCKS = "var x; varexo a b c; model; x = a + b + c; end;\n"

CASES = {
    "indeterminate": (NEW_KEYNESIAN, "indeterminacy", "1 unstable root for 2 forward-looking", "belonging to p and x"),
    "stock with a lead": (WRONG_TIMING, ":3:1:", "indeterminacy", "k has a lead but no lag"),
    "explosive": (
        "seasons 2; var x y; varexo e; parameters(seasonal) r; r = [3, 0.5]; model;\ny = 0.5*y(-1) + x;\n"
        "x = r*x(-1) + e; end;",
        *(":3:1:", "no stable solution", "modulus 1.5 a year, belonging to x"),
    ),
    "rank": (
        "var x y; model;\nx = 2*x(-1);\ny = 2*y(+1); end;",
        *(":2:1:", "rank failure", "stop x from exploding", "nothing pins down y"),
    ),
    "redundant": (
        "var a b c; varexo e; model;\nc = 0.5*c(-1) + e;\n[name='goods'] a + b(+1) = c;\n2*a + 2*b(+1) = 2*c; end;",
        *("redundant equations: equation 'goods' (line 3) and equation 3 (line 4)", "nothing determines"),
    ),
    "redundant in one season": (
        "seasons wet dry; var a; varexo e; parameters(seasonal) p; p = [1, 0]; model;\np*a = p*e; end;",
        *("says nothing", "in season dry", "nothing determines a"),
    ),
    "not finite": (
        "seasons wet dry; var x; parameters(seasonal) p; p = [1, -2]; model;\n# r = 1 + log(p);\nx = r; end;",
        *(":3:1:", "in season dry", "log(p) is not a real number, with p = -2"),
    ),
    "division by zero": ("var x; parameters p; p = 1; model;\nx = 1/(1 - p); end;", "1 - p is zero and is divided by"),
    "no root": ("var x; model;\nx^2 + 1 = 0; end; initval; x = 2; end;", "no steady state was found", "is off by"),
    "drift": ("var p y; model;\ny = 1;\np = p(-1) + 0.02*y; end;", "there is no steady state: p would drift"),
    "runaway": ("var x; model;\nexp(x) = 0; end;", "no steady state was found"),
    "shrinking to nothing": (
        "var k g; model;\nk = 0.5*k(-1);\ng = k/k(-1); end; initval; k = 1; end;",
        "no steady state was found",
    ),
    "wrong closed form": (
        "var x; model;\nx = 0.5*x(-1) + 1; end; steady_state_model; x = 3; end;",
        *(":2:1:", "steady_state_model does not solve the model", "is off by 0.5"),
    ),
    "closed form not finite": (
        "var x; parameters p; p = -1; model; x = p; end; steady_state_model;\nt = p^0.5;\nx = t^2; end;",
        *(":2:1:", "gives 't' no finite value", "p^0.5 is not a real number"),
    ),
    "no derivative": (
        "var x y; varexo e; model; x = e;\ny = sqrt(x); end;",
        *(":2:1:", "derivative of equation 2 (line 2) in x", "sqrt(x) has no derivative where x is 0"),
    ),
    "false linear": ("var x; varexo e; model(linear);\nx = x(-1)*x(+1) + e; end;", ":2:1:", "declared linear"),
    "unassigned": ("var x;\nparameters rho; model; x = rho*x(-1); end;", ":2:12:", "'rho' has no value"),
    "assigned too early": (
        "var x; parameters a b;\na = 2*b;\nb = 0.1; model; x = a*x(-1); end;",
        *(":2:7:", "it needs 'b', which has no value yet"),
    ),
    "complex parameter": ("var x; parameters a;\na = log(1 - 2); model; x = a; end;", ":2:1:", "not a real number"),
    "misspelt in an assignment": (
        "var x; parameters alpha b; alpha = 1;\nb = alhpa; model; x = b; end;",
        *(":2:5:", "unknown name 'alhpa'", "did you mean 'alpha'"),
    ),
    "negative variance": (TWO_SHOCKS + "shocks; var a = -1; end;", "variance of a is negative"),
    "correlation above one": (TWO_SHOCKS + "shocks; var a = 1; var b = 1; corr a, b = 2; end;", "outside [-1, 1]"),
    "impossible covariance": (
        TWO_SHOCKS
        + "shocks; var a = 1; var b = 1; var c = 1; corr a, b = 0.9; corr a, c = 0.9; corr b, c = -0.9; end;",
        *(":2:1:", "impossible", "a, b and c"),
    ),
    "unbalanced growth": (
        "parameters g; g = 1.02; trend_var(growth_factor=g) A; var(deflator=A) y; model;\ny = 0.5*y(-1) + 1; end;",
        *(":2:1:", "no balanced growth"),
    ),
    "unknown option": (TWO_SHOCKS + "stoch_simul(hp_fliter=1600);", ":2:13:", "did you mean 'hp_filter'"),
    "unsupported command": (TWO_SHOCKS + "extended_path(periods=3); stoch_simul;", ":2:1:", "extended_path is not"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_message_names_the_cause(case):
    text, *expected = CASES[case]
    with pytest.raises(periodyn.PeriodynError) as caught:
        periodyn.loads(text).solve()
    for words in expected:
        assert words in str(caught.value)
    assert caught.value.location is not None


def test_check_reports_a_bad_verdict_and_lets_the_run_go_on():
    checked, diagnosed, _ = periodyn.loads(NEW_KEYNESIAN + "\ncheck;\nmodel_diagnostics;\nsteady;").run()
    assert "indeterminacy" in checked.summary
    assert "indeterminacy" in diagnosed.summary
    assert list(checked.tables["roots"]["modulus"] > 1) == [False, True]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("order=4", "solves up to order 3"),
        ("loglinear", "order 1 only"),
        ("order=1, loglinear", "positive steady state"),
    ],
)
def test_what_stoch_simul_cannot_do_is_refused(options, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        periodyn.loads(f"{TWO_SHOCKS}stoch_simul({options});").run()


def test_an_equation_in_lags_alone_is_named():
    with pytest.raises(periodyn.SolveError, match=r"equation 1 \(line 1\) has only lagged variables"):
        periodyn.loads("var x; varexo e; model; x(-1) = 0.5*x(-2) + e(-1); end;").solve()
