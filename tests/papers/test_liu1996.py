import liu1996
import pytest
from numpy.testing import assert_allclose

import periodyn


def test_table_2_reproduces():
    gaps = liu1996.table_2().gaps().abs()
    assert gaps.drop("investment").max().max() < 0.10
    assert gaps.loc["investment"].max() < 0.41


def test_table_3_reproduces():
    gaps = liu1996.table_3().gaps().abs()
    assert gaps[["C", "I", "K", "H", "Rk"]].max().max() < 0.015
    assert gaps.Y.max() < 0.05
    assert gaps[["inflation", "P", "R", "V"]].max().max() < 0.06


def test_table_4_reproduces_in_seigniorage_in_ratios_and_under_the_base_10_reading():
    found = liu1996.table_4()
    assert found.gaps()["seigniorage, %"].abs().max() < 0.005
    losses, printed = found.computed["computed"]["loss, %"][found.published.index], found.published["loss, %"]
    assert_allclose(losses / losses.iloc[0], printed / printed.iloc[0], atol=0.003)
    assert found.gaps("base-10 reading")["loss, %"].abs().max() < 0.0035


def test_each_rule_raises_the_observed_seigniorage_twice_with_the_independently_computed_losses():
    found = liu1996.policies().table.drop(columns="Friedman")
    assert_allclose(found.loc["parameter", "R_rule"].dropna(), [0.018458, 0.026835], atol=1e-6)
    assert_allclose(found.loc["parameter", "lng_rule"].dropna(), [0.016381, 0.010450, 0.017143], atol=1e-6)
    steady, conditional = (100 * found.loc["loss", measure] for measure in ("steady_state", "conditional"))
    assert_allclose(steady, [1.4673, 1.1116, 1.6278, 1.4674, 1.0812, 1.5137], atol=1e-4)
    assert_allclose(conditional, [1.4635, 1.1116, 1.6279, 1.4678, 1.0817, 1.5140], atol=1e-4)


def test_table_6_reproduces():
    gaps = liu1996.table_6().gaps().abs()
    assert round(gaps.loc["output"].max().max(), 2) <= 0.07
    assert gaps.loc["inflation"].max().max() < 0.005


def test_seigniorage_beyond_the_peak_is_named_as_unreachable():
    model = periodyn.load("liu1996", defines={"policy": "interest"})
    with pytest.raises(periodyn.SolveError, match=r"(?s)cannot be reached.*the search ended at R_rule = 0\.02[12]"):
        periodyn.calibrate(model, free="R_rule", targets={liu1996.SEIGNIORAGE: 0.5})
