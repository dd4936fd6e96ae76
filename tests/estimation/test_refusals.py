"""What is wrong with an estimation is named before any long work."""

from pathlib import Path

import numpy as np
import pytest

import periodyn

MODEL = """var y c; varexo e u; parameters rho half; rho = 0.5; half = rho/2;
model(linear); y = rho*y(-1) + e; c = half*y + u; end;
shocks; var e = 1; var u = 1; end;
"""
DATA = dict(zip("yc", np.random.default_rng(0).normal(size=(2, 20)), strict=True))


def file(rows="rho, beta_pdf, 0.5, 0.2;", options="", before="varobs y c;"):
    command = f"estimation(datafile=data, {options or 'nograph'});"
    return f"{MODEL}{before}\nestimated_params;\n{rows}\nend;\n{command}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (file(before="varobs y c; shocks; var u = 0; end;"), "in period 1 the model fixes 'c' exactly, given y"),
        (file(options="datafile=short"), "'c'"),
        (
            file("rho, 1.5, , , beta_pdf, 0.5, 0.2;"),
            "model.mod:6:1: error: 'rho' starts at 1.5, outside its beta prior",
        ),
        (file("rho, 0.9, 0, 0.8;"), "'rho' starts at 0.9, outside its bounds (0 to 0.8)"),
        (file("rho, 1.5;"), "no stable solution"),
        (file("rho, beta_pdf, 0.5, 0.7;"), "model.mod:6:1: error: a beta prior with this mean needs"),
        (file("rho, 0.5; stderr e, inv_gamma_pdf, 1, inf;"), "there is no prior for rho"),
        (file("rho, 0.5; rho, 0.4;"), "estimated twice"),
        (file("rh, 0.5;"), "did you mean 'rho'"),
        (file("e, 0.5;"), "write 'stderr e'"),
        (file("corr e, y, 0.5;"), "a shock cannot be correlated with a measurement error"),
        (file("stderr c, 0.5;", before="varobs y;"), "a measurement error needs varobs"),
        (
            file("s, 1;", before="varobs y; parameters s v; s = 1; v = s^2; shocks; var e = v; end;"),
            "estimate 'stderr e' instead",
        ),
        (file(before=""), "no variable is observed"),
        (file(options="nobs=30"), "the option 'nobs' is 30, but the data have only 20"),
        (file(options="nobs=[10:12]"), "several samples"),
        (file(options="order=2"), "particle filter"),
        (file(options="lik_init=4"), "the option 'lik_init' cannot be 4"),
        (file(options="dsge_var=1"), "the option 'dsge_var' of estimation is not supported"),
        (file(options="loglinear"), "loglinear takes the log of"),
        (file(options="mode_file=nothing"), "which does not exist"),
        (file(options="load_mh_file"), "finds no finished chains"),
        (file(options="mh_conf_sig=90"), "must be below 1"),
        (file(options="mh_drop=1"), "must be at least 0 and below 1"),
        (file(before="varobs y c;\noptions_.dsge_var = 1;"), "the option 'dsge_var' is not supported"),
        (file(before="varobs y c; irf_calibration; y(1), e, +; end;"), "restricts the estimates"),
    ],
    ids=lambda value: "" if "\n" in value else value[-30:],
)
def test_faults_are_named_before_the_search(cli, monkeypatch, text, message):
    monkeypatch.delattr("periodyn.features.estimation.fitting.minimise")
    Path("data.csv").write_text("y,c\n" + "".join(f"{y},{c}\n" for y, c in zip(*DATA.values(), strict=True)))
    Path("short.csv").write_text("y\n1\n2\n")
    Path("model.mod").write_text(text)
    call = cli("run", "model.mod")
    assert call.status == 1 and message in call.err


@pytest.mark.parametrize(
    ("estimated", "observed", "message"),
    [
        ({"rho": 0.2}, "y c", "half: assigned from estimated parameters, but kept fixed"),
        ({"half": (0.9, 0.8, 1)}, "y c", "the mode lies on a bound of half"),
        ({"stderr c": 0.5}, "c", "the mode lies on a bound of stderr c"),
        ({"half": 0.3, "stderr e": 1}, "y", "there is no peak in half"),
    ],
)
def test_doubts_about_a_result_are_warnings(estimated, observed, message):
    with pytest.warns(periodyn.PeriodynWarning, match=message):
        periodyn.estimate(periodyn.loads(MODEL), DATA, observed=observed.split(), estimated=estimated)
