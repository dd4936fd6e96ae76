"""The paper prints no model results. The paths below were computed by two other solution methods."""

import numpy as np
import olivei_tenreyro as paper
import pandas as pd
from numpy.testing import assert_allclose

import periodyn

OUTPUT = [
    [0.0719, 0.1065, 0.1061, 0.0845, 0.0537, 0.0217],
    [0.0670, 0.0927, 0.0857, 0.0621, 0.0321, 0.0040],
    [0.0703, 0.0983, 0.0948, 0.0735, 0.0440, 0.0143],
    [0.0772, 0.1158, 0.1208, 0.1019, 0.0703, 0.0355],
]


def paths(reading, name):
    return paper.responses(paper.READINGS[reading])[name].unstack().to_numpy()


def test_responses_by_quarter():
    assert_allclose(paths(0, "output")[:, 1:7], OUTPUT, atol=5e-5)
    assert_allclose(paths(0, "inflation")[:, 1], [-0.1470, -0.0569, -0.0433, -0.1367], atol=5e-5)
    assert_allclose(paths(0, "funds rate")[:, 1], [-0.2126, -0.1909, -0.1955, -0.2253], atol=5e-5)


def test_only_the_rate_moves_on_impact():
    impact = periodyn.load("olivei_tenreyro").solve().irf(size=-0.0625).xs(1, level="period")
    assert_allclose(impact.drop(columns="R"), 0, atol=1e-12)
    assert_allclose(impact.R, -0.0625)


def test_equal_rigidity_gives_one_path_for_every_quarter():
    output = periodyn.load("olivei_tenreyro").set(aw=0.5958).solve().irf(size=-0.0625).y.unstack().to_numpy()
    assert_allclose(output, np.tile(output[0], (4, 1)), atol=1e-12)
    assert_allclose(output[0].max(), 0.1034, atol=5e-5)


def test_later_wages_relabel_the_quarters():
    assert_allclose(paths(1, "output"), np.roll(paths(0, "output"), 1, axis=0), atol=1e-12)
    assert_allclose(paper.headline().peaks, [1.10, 0.84, 0.40], atol=0.005)


def test_the_empirical_steps_find_a_planted_seasonal_effect(tmp_path):
    rng, values = np.random.default_rng(0), np.zeros((152, 4))
    for t in range(1, 152):
        values[t] = 0.5 * values[t - 1] + rng.standard_normal(4)
        values[t, 0] -= 3 * values[t - 1, 3] * (t % 4 == 2)
    values[:, :3] = np.exp(values[:, :3] / 100)
    dates = pd.date_range("1965", periods=152, freq="QS", name="observation_date")
    pd.DataFrame(values, dates, list(paper.SERIES)).to_csv(tmp_path / "fred.csv")
    var = paper.estimate(tmp_path / "fred.csv")
    found = var.responses(size=paper.CUT, draws=100, workers=1)
    f_tests, d_tests, _ = (beside.computed["computed"] for beside in paper.empirical_tables(var, found))
    assert f_tests.loc["p_value", "output"] < 1e-6
    assert d_tests.loc["output", 2] < 0.05
    assert_allclose(paper.summary(found.irf.output).loc["peak, %", 2], 0.75, atol=0.15)
