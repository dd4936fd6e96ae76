"""Olivei and Tenreyro, "The Timing of Monetary Policy Shocks": responses by quarter, in model and VAR."""

import argparse
from functools import cache

import numpy as np
import pandas as pd
from beside import Beside, formatted, legend, panels, save, table

import periodyn

CUT = -0.25
"""In points at an annual rate."""
KEEP = [0.7, 0.9, 0.5, 0.4]
READINGS = ("as printed", "wages start a quarter later", "rigidity frozen at the shock")
SERIES = {"GDPC1": "output", "GDPCTPI": "prices", "PPIACO": "commodity prices", "FEDFUNDS": "funds rate"}
QUARTERS = [1, 2, 3, 4]


def _solved(keep: object) -> pd.DataFrame:
    found = periodyn.load("olivei_tenreyro").set(aw=keep).solve().irf("eR", 21, size=CUT / 4).loc["eR"]
    prices = found.pi.groupby("season").cumsum()
    return pd.DataFrame({"output": found.y, "prices": prices, "inflation": 4 * found.pi, "funds rate": 4 * found.R})


@cache
def responses(reading: str) -> pd.DataFrame:
    """By (quarter of the shock, period), with the shock in period 1.

    The last reading is not the paper's model, but four that each keep one quarter's rigidity for ever.
    """
    if reading == READINGS[2]:
        return pd.concat([_solved(keep).loc[[quarter]] for quarter, keep in zip(QUARTERS, KEEP, strict=True)])
    return _solved(np.roll(KEEP, READINGS.index(reading)))


def summary(output: pd.Series) -> pd.DataFrame:
    paths = output.unstack("season")
    rows = {
        "peak, %": paths.max(),
        "quarters to peak": paths.idxmax() - 1,
        "mean of 8 quarters, %": paths.loc[2:9].mean(),
    }
    return pd.DataFrame(rows).T


def late_over_early(output: pd.Series) -> pd.Series:
    found = summary(output).drop("quarters to peak")
    return ((found[3] + found[4]) / (found[1] + found[2])).set_axis(["peaks", "means"])


def headline() -> pd.DataFrame:
    return pd.DataFrame({reading: late_over_early(responses(reading).output) for reading in READINGS}).T


def model_figure():
    names = ["output", "inflation", "funds rate"]
    titles = [f"{name.capitalize()}, {reading}" for reading in READINGS[:2] for name in names]
    figure, axes = panels("Responses to a cut of 25 basis points, by quarters since the cut", titles, 3)
    paths = (responses(reading)[name].unstack("season") for reading in READINGS[:2] for name in names)
    for panel, path in zip(axes, paths, strict=True):
        panel.title.set_fontsize(9)
        for quarter, style in zip(QUARTERS, ("-", "--", "-.", ":"), strict=True):
            panel.plot(path.index - 1, path[quarter], style, label=f"cut in Q{quarter}")
    return legend(figure)


def estimate(data: str, **options: object) -> periodyn.Var:
    series = periodyn.read_data(data, columns=list(SERIES), start="1965Q1", end="2002Q4").rename(columns=SERIES)
    return periodyn.var(series, 4, trend=True, log=list(series.columns[:3]), **options)


def empirical_tables(var: periodyn.Var, found: periodyn.VarResponses) -> list[Beside]:
    f_tests = table({"p_value": [0.18, 0.04, 0.03, 0.006]}, list(SERIES.values()))
    rows = {
        "output": [0.02, 0.00, 0.04, 0.08],
        "prices": [0.41, 0.15, 0.01, 0.05],
        "funds rate": [0.22, 0.00, 0.13, 0.09],
    }
    shocks = var.ks_tests().p_value
    extremes = table({"p_value": [shocks.min(), shocks.max()]}, ["smallest", "largest"])
    return [
        Beside("F-tests against no seasonal terms", f_tests, {"computed": var.f_tests.T}, 4),
        Beside(
            "Table 1: p-values of the D statistic",
            table(rows, QUARTERS),
            {"computed": found.d_tests.p_value.unstack()},
            2,
        ),
        Beside(
            "Kolmogorov-Smirnov tests of the shocks",
            table({"p_value": [0.31, 0.97]}, extremes.columns),
            {"computed": extremes},
            2,
        ),
    ]


def empirical_steps(data: str) -> None:
    var = estimate(data)
    found = var.responses(size=CUT)
    print(*empirical_tables(var, found), sep="\n")
    robust = estimate(data, huber=True).responses(size=CUT, draws=0)
    for title, output in (("least squares", found.irf.output), ("Huber's estimator", robust.irf.output)):
        note = "Q3 and Q4 over Q1 and Q2: peaks {:.2f}, means {:.2f}".format(*late_over_early(output))
        print(formatted(f"Output in the VAR, by {title}", summary(output), 3, note))
    shown = ["output", "prices", "funds rate"]
    save(estimate(data, seasons=1).responses(size=CUT).plot(variables=shown), "olivei_tenreyro_figure1")
    save(found.plot(variables=shown), "olivei_tenreyro_figures2to5")
    save(found.plot(model=responses(READINGS[0])[shown], coverage=0.95), "olivei_tenreyro_figures10to12")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help=f"a file of the quarterly FRED series {', '.join(SERIES)}, 1965 to 2002")
    data = parser.parse_args().data
    for reading in READINGS[:2]:
        output = responses(reading).output
        paths = output.unstack("season").loc[2:7].rename(lambda period: f"after {period - 1}")
        print(formatted(f"Output by quarter of the cut, {reading}", pd.concat([paths, summary(output)]), 4))
    note = "The paper says 'less than half'. Only the last reading, which is not its model, gives that."
    print(formatted("Output after cuts in Q3 and Q4, over that after cuts in Q1 and Q2", headline(), 2, note))
    save(model_figure(), "olivei_tenreyro_model")
    if data is None:
        print("For the VAR, add --data FILE; --help names the series.")
        return
    try:
        empirical_steps(data)
    except periodyn.PeriodynError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    main()
