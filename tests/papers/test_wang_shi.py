"""Tolerances are the gaps of one set of 1,000 samples. Other draws add two standard errors of a mean."""

import numpy as np
import pytest
import wang_shi
from numpy.testing import assert_allclose

import periodyn

CV_NOISE = 0.006
CORRELATION_NOISE = 0.005
CORRELATIONS = ["Vc, gc", "Vc, inom(+1)", "infl, inom", "infl, r"]


def gaps(found):
    """Of correlations as they are, and of the rest as shares."""
    absolute = found.gaps("reading").abs()
    return absolute.loc[CORRELATIONS].max().max(), absolute / found.published.abs()


def test_table_2_follows_from_the_targets():
    found = wang_shi.table_2()
    assert (found.gaps().abs() <= np.maximum(0.001 * found.published, 0.00005)).all().all()


def test_the_printed_model_has_the_independently_computed_moments():
    texts = ["100*std(Vc)/steady_state(Vc)", *(f"corr({pair})" for pair in CORRELATIONS)]
    for label, expected in {
        "printed": [1.9691, -0.3113, 0.1328, 0.5813, -0.8395],
        "reading": [1.6119, -0.1795, 0.2903, 0.3541, -0.7488],
    }.items():
        assert_allclose(periodyn.statistics(wang_shi.solution(label), texts).value, expected, atol=1e-4)


def test_table_3_1_reproduces():
    correlations, shares = gaps(wang_shi.table_3_1())
    assert correlations < 0.02 + CORRELATION_NOISE
    assert shares.loc[["mean Vc", "cv Vc", "cv y"]].max().max() < 0.02 + CV_NOISE


def test_table_3_2_is_close():
    correlations, shares = gaps(wang_shi.table_3_2())
    assert correlations < 0.02 + CORRELATION_NOISE
    assert shares.loc["cv y"].max() < 0.02 + CV_NOISE
    assert shares.loc["cv Vc", ["0.2", "2", "4"]].max() < 0.04 + CV_NOISE


def test_table_4_reproduces():
    assert wang_shi.table_4().gaps("reading").abs().max().max() < 0.011


@pytest.mark.parametrize("case", wang_shi.TABLE_5)
def test_table_5_is_close(case):
    correlations, shares = gaps(wang_shi.table_5(case))
    assert correlations < 0.02 + CORRELATION_NOISE
    assert shares.loc["cv Vc", ["0.2"] if case == "no money shock" else slice(None)].max() < 0.035 + CV_NOISE


def test_table_6_reproduces():
    found = wang_shi.table_6()
    assert (found.gaps("reading") / found.published).abs().max().item() < 0.025 + CV_NOISE
    correlations, shares = gaps(wang_shi.table_6_eps_k())
    assert correlations < 0.015 + CORRELATION_NOISE
    assert shares.loc["cv Vc"].max() < 0.025 + CV_NOISE


def test_table_7_reproduces_but_for_output():
    correlations, shares = gaps(wang_shi.table_7())
    assert correlations < 0.015 + CORRELATION_NOISE
    assert shares.loc["cv Vc"].max() < 0.015 + CV_NOISE


def test_a_money_shock_has_the_papers_signs_only_under_the_reading():
    reading, printed = (np.sign(wang_shi.responses(label, "eps_m")[["c", "Vc"]]) for label in wang_shi.BOTH)
    assert reading.loc[:2].to_numpy().tolist() == [[-1, 1], [1, -1]]
    assert printed.loc[1].tolist() == [1, -1]
