from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import periodyn

pytestmark = pytest.mark.filterwarnings("ignore::periodyn.PeriodynWarning")


@pytest.fixture
def paper(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "replications")
    return import_module("collard_feve_langot")


def test_table_7_comes_out_only_with_the_money_demand_shock_off(paper):
    table = paper.table_7()
    assert table.gaps().abs().max(axis=None) < 0.003
    assert table.gaps("J on").abs().max(axis=None) > 0.05


def test_the_model_file_prints_table_7(paper):
    (result,) = (own for own in paper.MODEL.run() if own.command == "statistics")
    np.testing.assert_allclose(result.tables["statistics"].model, paper.TABLE_7.iloc[0], atol=0.003)


def test_table_7s_model_columns_give_back_table_6(paper):
    table = paper.table_6_from_table_7()
    assert table.gaps().abs().max(axis=None) < 0.0007
    np.testing.assert_allclose(table.computed["computed"].sigma_g, [0.006686, 0.010821], atol=1e-6)


def test_table_4_gives_table_6_only_roughly(paper):
    with pytest.warns(periodyn.PeriodynWarning, match="weakly identified.*rho_g and pi_pi"):
        table = paper.table_6_from_table_4(starts=1)
    assert (table.gaps("exchanged")[paper.RULE].abs() < 1.4 * paper.TABLE_6_ERRORS).all(axis=None)
    np.testing.assert_allclose(table.computed["exchanged"].J, [1.95, 1.32], atol=0.01)
    np.testing.assert_allclose(table.computed["aligned"].J, [15.16, 2.60], atol=0.01)
    assert paper.short_rule().gaps().abs().max(axis=None) < 0.001


def test_misused_rules_err_on_impact_as_the_paper_says(paper):
    responses = paper.misused_responses().query("period <= 2")
    expected = [
        [1.339, -0.863, 0.476, 0],
        [1.678, 0.128, 0.161, 0.085],
        [1.519, -1.164, 0.355, 0],
        [1.771, 0.614, 0.084, 0.101],
        [1.519, -1.164, 0.355, 0],
        [1.729, 0.090, 0.124, -0.191],
        [1.339, -0.863, 0.476, 0],
        [1.587, -0.164, 0.229, -0.133],
    ]
    np.testing.assert_allclose(responses, expected, atol=5e-4)


def test_fred_files_of_two_frequencies_become_the_models_series(paper, tmp_path):
    months = pd.date_range("1959-01-01", "2001-12-01", freq="MS", name="observation_date")
    pd.DataFrame({"M1SL": 1.01 ** np.arange(len(months)), "FEDFUNDS": months.month}, months).to_csv(tmp_path / "m.csv")
    pd.DataFrame({"GDPC1": 100.0}, months[::3]).to_csv(tmp_path / "q.csv")
    data = paper.us_data([tmp_path / "m.csv", tmp_path / "q.csv"])
    assert len(data) == 164
    np.testing.assert_allclose(data.loc["1959Q4"], [100, 1.01**3, 1 + 11 / 400])
    with pytest.raises(periodyn.DataError, match="lack GDPC1"):
        paper.us_data([tmp_path / "m.csv"])
