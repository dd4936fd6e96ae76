"""Against results stored from Dynare 5.3. For a seasonal model, Dynare solved one copy of it for each season."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import periodyn

SEASONAL = sorted((Path(__file__).parent.parent / "seasonal_cases").glob("*.mod"))
PLAIN = sorted((Path(__file__).parent / "dynare_cases").glob("*.mod"))


def stored(path):
    return json.loads(path.with_suffix(".json").read_text())


@pytest.mark.parametrize("path", SEASONAL, ids=lambda path: path.stem)
def test_seasonal_steady_state_moments_and_paths(path):
    model, expected = periodyn.load(path), stored(path)
    first = model.solve()
    for name in model.variables:
        assert_allclose(first.steady_state[name], expected["steady_state"][name], rtol=1e-8, atol=1e-10)
        assert_allclose(first.moments().loc["std"][name].iloc[: len(model.seasons)], expected["std"][name], rtol=1e-6)
    for run in expected["runs"]:
        paths = model.solve(run["order"]).simulate(shocks=pd.DataFrame(run["shocks"]), first_season=run["first_season"])
        for name, values in run["paths"].items():
            assert_allclose(paths[name], values, rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("path", SEASONAL + PLAIN, ids=lambda path: path.stem)
def test_the_exported_file_has_the_same_solution(path):
    model = periodyn.load(path)
    ours, plain = model.solve(2), periodyn.loads(model.to_dynare()).solve(2)
    assert plain.model.seasons == (1,)
    exported, moments = plain.moments(lags=1), ours.moments(lags=1)
    for number, season in enumerate(model.seasons, 1):
        copies = [f"{name}_s{number}" if len(model.seasons) > 1 else name for name in model.variables]
        for statistic in ("mean", "std"):
            assert_allclose(exported.loc[(statistic, 1), copies], moments.loc[statistic, season], rtol=1e-7, atol=1e-11)


@pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")
@pytest.mark.parametrize("path", PLAIN, ids=lambda path: path.stem)
def test_stoch_simul_and_its_lasting_options(path):
    for result, expected in zip(periodyn.load(path).run(), stored(path), strict=True):
        tables, close = result.tables, {"rtol": 1e-6, "atol": 1e-9}
        moments = tables["moments"].xs(1, level="season")
        assert list(moments.columns) == expected["variables"]
        assert_allclose(moments.loc["mean"], expected["mean"], **close)
        assert_allclose(moments.loc["std"], expected["std"], **close)
        assert_allclose(moments.loc["autocorrelation 2"], expected["autocorrelation"], **close)
        assert_allclose(tables["correlations"], expected["correlation"], **close)
        responses = {
            f"{name}_{shock}": table[name] for shock, table in tables["irf"].groupby("shock") for name in table
        }
        assert {key for key, path in responses.items() if path.abs().max() > 1e-10} <= set(expected["irf"])
        for key, values in expected["irf"].items():
            assert_allclose(responses[key], values, **close)
        if "variance_decomposition" in expected:
            assert_allclose(tables["variance_decomposition"].T, expected["variance_decomposition"], atol=1e-5)
            conditional = np.transpose(expected["conditional"], (1, 2, 0)).reshape(-1, len(moments.columns))
            assert_allclose(tables["conditional_variance_decomposition"], conditional, atol=1e-5)


def test_the_exported_file_declares_no_copy_of_a_shock_that_nothing_uses():
    exported = periodyn.loads("""
        seasons 2; var x; varexo e u;
        model; [season='1'] x = 0.5*x(-1) + e + u; [season='2'] x = x(-1) + u; end;
        shocks; var e = 1; var u = 1; corr e, u = 0.25; end;""").to_dynare()
    assert "e_s2" not in exported
    variances = periodyn.loads(exported).solve().moments().loc[("variance", 1)]
    assert_allclose(variances, [11 / 3, 14 / 3])
