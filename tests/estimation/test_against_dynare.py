"""Our own models against Dynare 5.3's results (dynare/results.json; series at every sixth period)."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import periodyn

FOLDER = Path(__file__).parent / "dynare"
CASES = json.loads((FOLDER / "results.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")


def run(cli, case, rest=""):
    text = (FOLDER / f"{case['model']}.mod").read_text(encoding="utf-8")
    options = f"datafile='{(FOLDER / 'data.csv').as_posix()}', mh_replic=0, forecast=3, {case['options']}"
    Path("model.mod").write_text(f"{text}estimation({options});\n{rest}", encoding="utf-8")
    return cli("run", "model.mod", "--json").json["commands"]


def column(command, table, name):
    found = command["tables"][table]
    return np.array(found["values"], dtype=float)[:, found["columns"].index(name)]


@pytest.mark.parametrize("name", [name for name in CASES if "mode" not in CASES[name]])
def test_likelihood_prior_smoother_forecast_and_decomposition(cli, name):
    case = CASES[name]
    found, decomposition = run(cli, case, "shock_decomposition;")
    assert found["log_likelihood"] == pytest.approx(case["log_likelihood"], abs=1e-8, rel=0)
    assert found["log_prior"] == pytest.approx(case["log_prior"], abs=1e-10)
    for table, key in (("smoothed", "variable"), ("updated", "variable"), ("shocks", "shock")):
        np.testing.assert_allclose(column(found, table, case[key])[::6], case[table], atol=1e-9)
    forecast = column(found, "forecast", "infl" if case["model"] == "stationary" else "output")
    np.testing.assert_allclose(forecast, case["forecast"], atol=1e-9)
    parts = decomposition["tables"]["decomposition"]["values"][5][:4]
    np.testing.assert_allclose(parts, case["decomposition"], atol=1e-9)


@pytest.mark.parametrize("name", [name for name in CASES if "mode" in CASES[name]])
def test_mode_standard_errors_and_laplace_density(cli, name):
    case = CASES[name]
    (found,) = run(cli, case)
    names = [row[0].removeprefix("stderr ") for row in found["tables"]["estimates"]["rows"]]
    mode = column(found, "estimates", "mode" if "laplace" in case else "estimate")
    assert dict(zip(names, mode, strict=True)) == pytest.approx(case["mode"], abs=1e-4)
    assert found["log_likelihood"] + (found["log_prior"] or 0) == pytest.approx(case["log_kernel"], abs=1e-6)
    assert found["laplace_density"] == pytest.approx(case.get("laplace"), abs=1e-3)
    errors = dict(zip(names, column(found, "estimates", "std_error"), strict=True))
    for quantity, error in case.get("std_errors", {}).items():
        assert errors[quantity] == pytest.approx(error, rel=1e-3)


def test_a_calibrated_correlation_outlives_standard_errors_that_are_only_estimated():
    text = (FOLDER / "stationary.mod").read_text(encoding="utf-8") + "estimation(mode_compute=0);"
    bare = periodyn.loads(text.replace("var e_demand; stderr 0.4;", ""))
    values = [periodyn.log_likelihood(model, FOLDER / "data.csv") for model in (bare, periodyn.loads(text))]
    assert values[0] == pytest.approx(values[1], abs=1e-10)


def test_a_mode_file_without_names_is_read_in_dynares_order(cli):
    mode = CASES["mode"]["mode"]
    savemat("found.mat", {"xparam1": np.array(list(mode.values()))[:, None], "hh": np.diag(np.arange(1.0, 11))})
    (found,) = run(cli, {"model": "stationary", "options": "mode_compute=0, mode_file=found"})
    assert found["log_likelihood"] + found["log_prior"] == pytest.approx(CASES["mode"]["log_kernel"], abs=1e-7)
    assert column(found, "estimates", "std_error")[0] == pytest.approx((list(mode).index("slope") + 1) ** -0.5)


def test_the_estimated_model_keeps_the_likelihood_of_its_estimate():
    text = (FOLDER / "stationary.mod").read_text(encoding="utf-8") + "estimation(lik_init=2, presample=4);"
    estimated = {"stderr e_demand": 0.3, "corr e_demand, e_cost": 0.1, "stderr gap": 0.2}
    fit = periodyn.estimate(periodyn.loads(text).set(slope=0.3), FOLDER / "data.csv", estimated=estimated)
    assert periodyn.log_likelihood(fit.model, FOLDER / "data.csv") == pytest.approx(fit.log_likelihood, abs=1e-9)
