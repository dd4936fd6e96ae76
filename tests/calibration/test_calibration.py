import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn
from periodyn.execution import calibration

GROWTH = """
var c k y; varexo e;
parameters alpha beta delta ky rate twice;
alpha = 0.36; delta = 0.025; ky = 10; beta = 0.95;
rate = 1/beta - 1; twice = 2*rate;
model;
  1/c = 1/(1 + twice/2)/c(+1)*(alpha*y(+1)/k + 1 - delta);
  y = exp(e)*k(-1)^alpha;
  k = (1 - delta)*k(-1) + y - c;
end;
initval; k = 10; y = 2; c = 1.5; end;
"""
BLOCK = "calibration; parameters beta; [name='capital'] k/y = ky; end;\n"
CLOSED_FORM = """steady_state_model;
k = (alpha/(rate + delta))^(1/(1 - alpha)); y = k^alpha; c = y - delta*k; end;
"""
SEASONAL = """
seasons winter spring summer fall;
var y n; parameters b; parameters(seasonal) A;
b = 1; A = 1;
model; y = A*n^0.5 + 0.5*y(-1); n = b*y(+1); end;
initval; y = 4; n = 4; end;
"""


def beta_for(ky, alpha=0.36, delta=0.025):
    return 1 / (alpha / ky + 1 - delta)


def parameters(text, **values):
    return periodyn.loads(text).set(**values).parameters.iloc[0]


@pytest.mark.parametrize("closed_form", ["", CLOSED_FORM])
@pytest.mark.parametrize("values", [{}, {"ky": 6}, {"ky": 12, "alpha": 0.4}])
def test_a_target_holds_after_every_override_and_dependants_follow(closed_form, values):
    solution = periodyn.loads(GROWTH + closed_form + BLOCK).set(**values).solve()
    beta = beta_for(**{"ky": 10, **values})
    assert_allclose(solution.parameters[["beta", "twice"]], [[beta, 2 / beta - 2]], rtol=1e-10)
    assert_allclose(solution.steady_state.eval("k/y"), values.get("ky", 10), rtol=1e-10)


def test_a_dependant_keeps_the_value_that_a_temporary_had_when_it_was_assigned():
    text = GROWTH.replace("twice = 2*rate;", "\nfactor = 2;\ntwice = factor*rate;\nfactor = 7;\n")
    assert_allclose(parameters(text + BLOCK).beta, beta_for(10), rtol=1e-10)


def test_a_free_parameter_needs_no_starting_value():
    assert_allclose(parameters(GROWTH.replace("beta = 0.95;", "") + BLOCK).beta, beta_for(10), rtol=1e-10)


def test_the_start_needs_no_steady_state():
    text = "var x; parameters a; a = -1; model; x^2 = a; end; initval; x = 1; end;"
    assert_allclose(parameters(text + "calibration; parameters a; x = 3; end;").a, 9)


def test_the_steady_state_is_the_one_that_meets_the_targets():
    text = "var x; parameters a; a = 1; model; x^2 = a; end; initval; x = 1; end;"
    model = periodyn.loads(text + "calibration; parameters a; x = -3; end;")
    assert_allclose(model.solve().steady_state.x, -3)
    with pytest.warns(periodyn.PeriodynWarning, match="another steady state of x"):
        periodyn.hold_calibration(model)


def test_seasonal_parameters_meet_targets_by_season():
    y = np.array([3.0, 4.0, 5.0, 4.5])
    model = periodyn.calibrate(periodyn.loads(SEASONAL), free="A b", targets={"y": y, "mean(n/y(+1))": 2})
    assert_allclose(model.parameters.A, (y - 0.5 * np.roll(y, 1)) / np.sqrt(2 * np.roll(y, -1)), rtol=1e-10)
    assert_allclose(model.parameters.b, 2, rtol=1e-10)


@pytest.mark.parametrize(
    "shares", ["y/mean(y) = [0.95, 1.02, 1.00, 1.03];", "[season='1:3'] y/mean(y) = [0.95, 1.02, 1.00, 0];"]
)
def test_shares_that_add_up_may_be_given_for_all_seasons_or_all_but_one(shares):
    model = periodyn.loads(f"{SEASONAL} calibration; parameters A; {shares} mean(A) = 1; end;")
    y = model.solve().steady_state.y
    assert_allclose(y / y.mean(), [0.95, 1.02, 1.00, 1.03], rtol=1e-10)
    assert_allclose(model.parameters.A.mean(), 1, rtol=1e-10)


@pytest.mark.parametrize(
    ("block", "reason", "words"),
    [
        ("parameters A; y/mean(y) = [0.95, 1.02, 1.00, 1.03];", "unidentified", "determine A[winter], A[spring]"),
        ("parameters A; y/mean(y) = [0.95, 1.02, 1.00, 1.04]; mean(A) = 1;", "unreachable target", "5 conditions"),
        ("parameters b; y = [3, 4, 5, 4];", "unreachable target", "4 conditions for 1 free value"),
        ("parameters b; mean(A) = 2;", "unidentified", "no free parameter moves 'mean(A) = 2'"),
        ("parameters b; log(-y[1]) = 2;", "unreachable target", "not finite at the starting values"),
        (
            "parameters A b; A = 1.1; [name='hump'] mean(y)*exp(-mean(y)/5) = 2;",
            "unreachable target",
            "target 'hump' cannot be reached",
        ),
    ],
)
def test_targets_at_fault_are_named(block, reason, words):
    with pytest.raises(periodyn.SolveError) as caught:
        periodyn.loads(f"{SEASONAL} calibration; {block} end;").solve()
    assert (caught.value.reason, words in caught.value.message) == (reason, True), caught.value


def test_parameters_that_enter_only_together_are_not_identified():
    block = "calibration; parameters beta delta alpha; k/y = 10; y/k = 0.1; alpha = 0.3; end;"
    with pytest.raises(periodyn.SolveError, match="do not determine beta and delta\n"):
        parameters(GROWTH + block)


@pytest.mark.parametrize(
    ("text", "values", "words"),
    [
        (GROWTH + BLOCK, {"beta": 0.9}, "'beta' cannot be set: the calibration solves for it"),
        (GROWTH + BLOCK.replace("beta", "beta delta"), {}, "1 condition for 2 free values"),
        (GROWTH + "shocks; var e; stderr rate; end;" + BLOCK, {}, "'rate' is read here before it is calibrated"),
        (GROWTH + BLOCK + "initval; e = beta; end;", {}, "cannot follow the calibrated 'beta'"),
        (GROWTH + "steady_state_model; beta = 0.9; end;" + BLOCK, {}, "steady_state_model computes it"),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(text, values, words):
    with pytest.raises(periodyn.ModelError, match=words):
        parameters(text, **values)


def test_a_later_shocks_block_reads_calibrated_values():
    solution = periodyn.loads(GROWTH + BLOCK + "shocks; var e; stderr rate; end;").solve()
    assert_allclose(solution.irf().y.iloc[0] / solution.steady_state.y, 1 / beta_for(10) - 1)


@pytest.mark.parametrize(("between", "beta"), [("", beta_for(10, 0.4)), ("calibration; end;", beta_for(10))])
def test_a_later_assignment_recalibrates_unless_the_values_are_held(between, beta):
    assert_allclose(parameters(f"{GROWTH}{BLOCK} steady; {between} alpha = 0.4;").beta, beta)


def test_blocks_add_up_or_replace_each_other():
    found = parameters(GROWTH + BLOCK + "calibration; parameters delta; c/y = 0.8; end;")
    assert_allclose(found[["beta", "delta"]], [beta_for(10, delta=0.02), 0.02])
    assert_allclose(parameters(GROWTH + BLOCK + BLOCK.replace("= ky", "= 8")).beta, beta_for(8))


def test_a_transition_starts_from_initval_and_ends_without_recalibrating():
    text = GROWTH + BLOCK.replace("k/y = ky", "y = 4") + "endval; e = 0.1; end; steady;"
    paths = periodyn.loads(text + "simul(periods=400);").run()[-1].tables["paths"]
    assert_allclose(paths.y.loc[1], np.exp(0.1) * 10**0.36)
    assert_allclose(paths.y.iloc[-1], 4 * np.exp(0.1 / 0.64), rtol=1e-4)


def test_nothing_is_solved_twice(monkeypatch):
    calls, solve = [], calibration.solve_calibration
    monkeypatch.setattr(calibration, "solve_calibration", lambda problem: calls.append(1) or solve(problem))
    periodyn.loads(GROWTH + BLOCK + "steady; check; stoch_simul(order=1, irf=0);").run()
    assert len(calls) == 1


def test_a_set_value_chooses_among_solutions_and_a_held_one_stays():
    model = periodyn.loads("var x; parameters a b; a = 0.1; b = 1; model; x = b*a*(1 - a); end;")
    low, high = (periodyn.calibrate(m, free="a", targets="x = 0.21") for m in (model, model.set(a=0.9)))
    assert_allclose([low.parameters.a, high.parameters.a], [[0.3], [0.7]])
    assert_allclose(low.set(b=0.21 / 0.16).parameters.a, 0.2)
    assert_allclose(periodyn.hold_calibration(low).set(b=2).solve().steady_state.x, 0.42)


def test_run_reports_the_calibrated_values(cli, tmp_path):
    (tmp_path / "m.mod").write_text(GROWTH + BLOCK + "steady;")
    first = cli("run", "m.mod", "--set", "ky=8", "--json").json["commands"][0]
    assert first["command"] == "calibration"
    assert_allclose(first["parameters"]["beta"], beta_for(8))
