import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

GROWTH = """
{seasons} var y c k h; varexo e; parameters alpha beta delta; parameters(seasonal) A;
alpha = 0.36; beta = 0.99; delta = 0.025; A = {level};
model;
2*c*h = (1 - alpha)*y/h;
1 = beta*c/c(+1)*(alpha*y(+1)/k + 1 - delta);
y = A*exp(e)*k(-1)^alpha*h^(1 - alpha);
k = y - c + (1 - delta)*k(-1);
end;
"""
CLOSED_FORM = """
steady_state_model;
ratio = (alpha*A/(1/beta - 1 + delta))^(1/(1 - alpha));
h = sqrt((1 - alpha)/2/(1 - delta*ratio^(1 - alpha)/A));
k = ratio*h;
{rest}
end;
"""
REST = "y = A*ratio^alpha*h; c = y - delta*k;"


def growth(level=1, seasons="", more=""):
    return periodyn.loads(GROWTH.format(level=level, seasons=seasons) + more)


def truth(level):
    return growth(level, more=CLOSED_FORM.format(rest=REST)).solve().steady_state


@pytest.mark.parametrize("level", [1e-4, 1, 1e5])
@pytest.mark.parametrize("guess", ["", "y = 1; c = 1; k = 1; h = 1;", "y = 500; c = 0.001; k = 0.1; h = 9;"])
def test_it_is_found_from_poor_or_missing_guesses_in_any_units(level, guess):
    found = growth(level, more=f"initval; {guess} end;").solve().steady_state
    assert_allclose(found, truth(level), rtol=1e-9)


def test_a_strongly_seasonal_cycle_is_found_without_guesses():
    y, c, k, h = growth("[0.5, 1, 2, 0.8]", "seasons 4;").solve().steady_state.to_numpy().T
    assert_allclose(y, np.array([0.5, 1, 2, 0.8]) * np.roll(k, 1) ** 0.36 * h**0.64)
    assert_allclose(np.roll(c, -1) / c, 0.99 * (0.36 * np.roll(y, -1) / k + 0.975))


def test_a_partial_closed_form_starts_the_search():
    with pytest.warns(periodyn.PeriodynWarning, match="leaves out y and c, so it only starts the search"):
        found = growth(more=CLOSED_FORM.format(rest="")).solve().steady_state
    assert_allclose(found, truth(1))


def test_a_closed_form_that_ignores_the_seasons_starts_the_search():
    with pytest.warns(periodyn.PeriodynWarning, match="does not solve the seasonal model"):
        found = growth("[0.99, 1.01]", "seasons 2;", CLOSED_FORM.format(rest=REST)).solve().steady_state
    assert_allclose(found, growth("[0.99, 1.01]", "seasons 2;").solve().steady_state)


def test_the_closed_form_works_on_whole_years_and_sets_parameters():
    solution = periodyn.loads("""
        seasons 3; var x; parameters(seasonal) target push; parameters total; target = [1, 2, 4];
        model; x = 0.5*x(-1) + push*total/7; end;
        steady_state_model; x = target; push = x - 0.5*x(-1); total = sum(x)*x[1]; end;
    """).solve()
    assert_allclose(solution.parameters[["push", "total"]].T, [[-1, 1.5, 3], [7, 7, 7]])


def test_static_and_dynamic_equations_are_used_in_their_places():
    solution = periodyn.loads("""
        var b; varexo e; model; [dynamic] b = b(-1) + e; [static] b = 3; end; shocks; var e = 1; end;
    """).solve()
    assert_allclose(solution.steady_state["b"], 3)
    assert_allclose(solution.irf(periods=3)["b"], 1)


def test_a_homotopy_ends_at_its_final_values():
    (result,) = growth(more="homotopy_setup; A, 50; end; steady(homotopy_mode=1, homotopy_steps=3);").run()
    assert_allclose(result.tables["steady_state"], truth(50))


def test_the_logarithms_of_two_negative_numbers_may_be_subtracted():
    solution = periodyn.loads("""
        var b g; varexo e; model; b = -1 + 0.5*b(-1) + e; g = log(b) - log(b(-1)); end;
        initval; b = -1; end; shocks; var e = 1; end;
    """).solve()
    assert_allclose(solution.irf(periods=2)["g"], [-0.5, 0.25])


def test_a_variable_declared_in_logs_has_the_same_pruned_solution():
    text = "var{} x; varexo e; model; x = 0.5*sqrt(x(-2)) + 0.1*x(+2)^0.3 + exp(e); end; initval; x = 1; end;"
    plain, logged = (periodyn.loads(text.format(how) + "shocks; var e = 0.01; end;").solve(2) for how in ("", "(log)"))
    assert_allclose(logged.moments(), plain.moments(), atol=1e-12)


@pytest.mark.parametrize("seasons", ["", "seasons 3;"])
@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("a = a(-1) + e; y = exp(a - 1)*k(-1)^0.5; k = 0.9*k(-1) + 0.2*y;", [4, 2, 1]),
        ("1/y = 1/y(+1); y + a = 1 + 1.5*a(-1) + e; k = 0.5*k(-1) + y;", [3, 1.5, 1]),
        ("a = a(-1) + e; k = k(-1) - e; y = a*k^2;", [2, 4, 1]),
    ],
)
def test_among_many_steady_states_a_free_state_keeps_its_initial_value(seasons, equations, expected):
    text = f"{seasons} var k y a; varexo e; model; {equations} end; initval; k = 2; y = 0.7; a = 1; end;"
    with pytest.warns(periodyn.PeriodynWarning, match="not unique"):
        steady = periodyn.loads(text).solve().steady_state
    assert_allclose(steady, [expected] * len(steady))
