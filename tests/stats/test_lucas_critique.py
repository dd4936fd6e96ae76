"""Table 1 of Collard, Fève and Langot: y = a E y(+1) + x has the decision rule y = x / (1 - a rho)."""

import numpy as np
import pytest

import periodyn

FORWARD = """
var y x; varexo e; parameters a rho phi psi sigma mu;
a = 0.5; rho = 0.4; phi = 0; psi = 0; sigma = 1; mu = 0;
model;
  y = a*y(+1) + x;
  [name='rule'] x = mu + rho*x(-1) + phi*y + psi*y(+1) + e;
end;
shocks; var e; stderr sigma; end;
"""
SEASONAL = """
seasons 2; var y x; varexo e u; parameters(seasonal) rho; rho = [0.4, 0.2];
model; y = 0.5*y(+1) + x; x = rho*x(-1) + e + u; end;
shocks; var e; stderr 1; end;
"""


@pytest.fixture(scope="module")
def model():
    return periodyn.loads(FORWARD)


def test_decisions_stay_while_the_process_changes(model):
    experiment = periodyn.lucas_critique(model, model.set(rho=0.9, sigma=2))
    responses, path = experiment.irf("e", 5), 2 * 0.9 ** np.arange(5)
    np.testing.assert_allclose(responses.loc["misused"], np.column_stack([path / 0.8, path]))
    np.testing.assert_allclose(responses.loc["proper"], np.column_stack([path / 0.55, path]))
    assert periodyn.statistics(experiment.misused, "std(y)").value.item() == pytest.approx(2.5 / 0.19**0.5)
    assert experiment.misused.moments("y").y["std"].item() == pytest.approx(2.5 / 0.19**0.5)
    assert "'rule'" in repr(experiment) and len(responses.plot().axes) == 2


def test_a_rule_may_use_current_values_and_the_old_forecasts(model):
    responses = periodyn.lucas_critique(model, model.set(phi=-0.4, psi=0.2)).irf("e", 4).loc["misused"]
    gain = 1 / (1 + 0.4 / 0.8 - 0.2 * 0.4 / 0.8)
    np.testing.assert_allclose(responses.x, gain * (0.4 * gain) ** np.arange(4))
    np.testing.assert_allclose(responses.y, responses.x / 0.8)


def test_a_rule_may_change_in_one_season_and_its_shock_be_chosen():
    old = periodyn.loads(SEASONAL)
    new = old.set(rho=[0.4, 0.9])
    with pytest.raises(periodyn.ModelError, match="in season 2 would be carried by e and u"):
        periodyn.lucas_critique(old, new)
    responses = periodyn.lucas_critique(old, new, shocks="u").irf("e", 4).loc["misused", "e", 1]
    np.testing.assert_allclose(responses.x, [1, 0.9, 0.36, 0.324])
    np.testing.assert_allclose(responses.y / responses.x, np.array([1.1, 1.2, 1.1, 1.2]) / 0.98)


def test_no_change_changes_nothing(model):
    responses = periodyn.lucas_critique(model, model.set(sigma=3)).irf()
    np.testing.assert_allclose(responses.loc["misused"], responses.loc["proper"])


@pytest.mark.parametrize(
    ("change", "words"), [({"a": 0.7}, "no shock of its own"), ({"mu": 1}, "moves the steady state")]
)
def test_what_is_no_change_of_rule_is_refused(model, change, words):
    with pytest.raises(periodyn.PeriodynError, match=words):
        periodyn.lucas_critique(model, model.set(**change))


def test_the_command_recomputes_what_follows_from_the_new_values():
    (result,) = periodyn.loads(FORWARD + "lucas_critique(set=(rho, -0.5, sigma, 2*a + 1), irf=3) y;").run()
    np.testing.assert_allclose(result.tables["irf"].y["misused"], [2.5, -1.25, 0.625])


def test_the_new_rule_may_have_other_text_and_other_states(model):
    new = periodyn.loads(FORWARD.replace("rho*x(-1)", "0.2*y(-1)"))
    responses = periodyn.lucas_critique(model, new).irf("e", 4).loc["misused"]
    np.testing.assert_allclose(responses.x, 0.25 ** np.arange(4))


def test_old_decisions_that_explode_under_the_new_rule_are_refused(model):
    old = model.set(rho=0.9)
    with pytest.raises(periodyn.SolveError, match="explosive"):
        periodyn.lucas_critique(old, old.set(rho=-0.9, phi=0.1))
