"""Values by season go by their labels wherever they are taken, since a groupby sorts them alphabetically."""

import pandas as pd
import pytest

import periodyn

TEXT = """
seasons winter spring fall; var y; varexo e; parameters(seasonal) A; A = 1;
model; y = A + e + 0*y(-1); end;
"""
YEAR = pd.Series({"fall": 3.0, "spring": 2.0, "winter": 1.0})


def test_calibration_targets():
    calibrated = periodyn.calibrate(periodyn.loads(TEXT), free="A", targets={"y": YEAR})
    assert list(calibrated.parameters["A"]) == pytest.approx([1, 2, 3])


def test_sweeps():
    model = periodyn.loads(TEXT)
    assert periodyn.sweep(model, {"A": [YEAR]}, outputs="y")["y[winter]"].item() == 1
    assert periodyn.sensitivity(model, {"case": {"A": YEAR}}, "y")["y[fall]"].iloc[1] == 3


def test_foresight():
    model = periodyn.loads(TEXT.replace("0*y(-1)", "0.5*y(-1)"))
    assert periodyn.foresight(model, 1, initial={"y": YEAR})["y"].item() == pytest.approx(2.5)
    assert periodyn.foresight(model, 1, initial={"y": 0}, permanent=YEAR.to_frame("e"))["y"].item() == pytest.approx(2)


def test_models_whose_years_start_in_different_seasons_are_not_paired():
    model, turned = periodyn.loads(TEXT), periodyn.loads(TEXT.replace("winter spring fall", "spring fall winter"))
    with pytest.raises(periodyn.PeriodynError, match="same seasons"):
        periodyn.foresight(model, initial=turned)
    with pytest.raises(periodyn.PeriodynError, match="same order"):
        periodyn.consumption_equivalent(model, turned, utility="log(y)", discount=0.9, consumption="y")


@pytest.mark.parametrize("values", ["(a)", "(a*[1, 2])", "[a, 1]"])
def test_a_seasonal_parameter_is_not_taken_for_the_periods_of_a_path(values):
    text = """
        seasons 2; var y; varexo x; parameters(seasonal) a; a = [1, 2]; model; y = x; end;
        shocks; var x; periods 2:3; values {}; end; simul(periods=4);"""
    with pytest.raises(periodyn.ModelError, match="'a' has one for each season"):
        periodyn.loads(text.format(values))
    assert periodyn.foresight(periodyn.loads(text.format("[a[2], a[1]]")))["y"].tolist() == [0, 2, 1, 0]
