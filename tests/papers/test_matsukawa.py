import matsukawa
import pytest


def test_the_hours_ratio_and_beta_agree():
    assert matsukawa.hours_target().gaps().abs().max().item() < 0.0005


@pytest.mark.parametrize("name", ["6a", "6b", "6c"])
def test_seasonal_growth_reproduces(name):
    found = matsukawa.table_6(name)
    model, split = (found.gaps(label).drop(columns="r_squared").abs().max(axis=1) for label in ("model", "split"))
    assert model["I"] < 0.015
    assert model[["K", "H", "km", "kn"]].max() < 0.007
    assert split[["hm", "hn", "y/hm", "cm", "cn", "y"]].max() < 0.009


def test_the_mostly_seasonal_rows_of_table_2t_reproduce():
    found = matsukawa.table_2()
    shares = (found.gaps("split") / found.published).pooled.abs()
    assert shares[["H", "hn", "y/hm", "cm"]].max() < 0.04
