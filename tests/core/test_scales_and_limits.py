"""Variables of very different sizes, roots near one, and requests at the edge of what can be computed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore:the steady state is not unique:periodyn.PeriodynWarning")


def tables(equations, options="", names="", head=""):
    text = f"{head} var x y w; varexo e u; model; {equations} end; shocks; var e = 0.01; var u = 0.01; end;"
    (result,) = periodyn.loads(f"{text} stoch_simul(order=1, irf=0{options}) {names};").run()
    return result.tables


def test_a_small_variance_beside_a_huge_one_keeps_its_correlations():
    found = tables("x = 0.9*x(-1) + e; y = 2e13*x; w = 0.5*w(-1) + 0.001*u;")
    assert_allclose(found["moments"].loc["autocorrelation 1", 1], [0.9, 0.9, 0.5])
    assert_allclose(found["variance_decomposition"]["w"], [0, 100])


def test_a_constant_that_is_listed_alone_has_no_correlations():
    found = tables("x = 0.9*x(-1) + e; y = x/10 + x/5; w = y - 0.3*x;", names="w")
    assert np.isnan(found["moments"].loc["autocorrelation 1", 1]).all()


@pytest.mark.parametrize(
    ("equations", "exist"),
    [
        ("x = x(-1) + e; w = 0.5*w(-1) + 1e-8*u; y = 1e8*w(-1) + 0.01*x;", [False, False, True]),
        ("x = x(-1) + e; y = 1e13*x; w = y(-1)/1e13 - x + u;", [False, False, True]),
        ("x = x(-1) + e; y = y(-1) + 0.3*(1e6*x(-1) - y(-1)) + u; w = y - 1e6*x;", [False, False, True]),
    ],
)
def test_which_variables_a_unit_root_reaches_does_not_depend_on_units(equations, exist):
    assert list(np.isfinite(tables(equations)["moments"].loc["std", 1])) == exist


def test_qz_criterium_widens_what_counts_as_a_unit_root():
    equations = "x = 0.9995*x(-1) + e; y = 0.99*y(-1) + u; w = u;"
    assert list(np.isfinite(tables(equations)["moments"].loc["std", 1])) == [True, True, True]
    assert list(np.isfinite(tables(equations, ", qz_criterium=1.001")["moments"].loc["std", 1])) == [False, True, True]


def test_a_large_qz_criterium_does_not_overflow_over_a_long_year():
    found = tables("x = e; y = u; w = x;", ", qz_criterium=100, ar=0", head="seasons 200;")
    assert found["moments"].loc[("std", 7), "w"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("equations", "options", "words"),
    [
        ("x = 2*x(-1) + e; y = u; w = u;", ", qz_criterium=3, periods=3000", "overflows"),
        ("x = e; y = u; w = u;", ", conditional_variance_decomposition=100000000", "limited to 100,000"),
        ("x = e; y = u; w = u;", ", bandpass_filter=6", "shortest and longest"),
        (f"x = e; y = u; w = {'diff(' * 30}x{')' * 30};", "", "diff is nested"),
    ],
)
def test_what_cannot_be_computed_is_refused_at_once(equations, options, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        tables(equations, options)


def test_a_chain_of_definitions_under_a_reduction_is_not_written_out():
    chain = "".join(f"# d{i + 1} = d{i}*d{i} + 0.5*d{i};" for i in range(40))
    head = "seasons 2; parameters(seasonal) a; a = 0.5;"
    found = tables(f"# d0 = a; {chain} x = mean(d40)*x(-1) + e; y = u; w = u;", head=head)
    assert found["moments"].loc[("autocorrelation 1", 1), "x"] == pytest.approx(0.5)
