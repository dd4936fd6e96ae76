"""Matsukawa, "Seasonality, Household Production and Aggregate Fluctuations": Tables 2 to 4 and 6a to 6c."""

from functools import cache

import pandas as pd
from beside import Beside, formatted, legend, panels, published, save, table

import periodyn

SAMPLES = {"periods": 104, "replications": 2000}
CORRELATIONS = {"6a": 0.1, "6b": 0.5, "6c": 0.9}
MODEL = {"K": "km + kn"} | {name: name for name in ("hm", "hn", "y/hm", "H", "I", "km", "kn", "cm", "cn", "y")}
SPLIT = MODEL | {name: f"{name}_p" for name in ("hm", "hn", "cm", "cn", "y")} | {"y/hm": "y_p/hm_p"}
READINGS = {"model": MODEL, "split": SPLIT}
"""'split' divides total hours by a rule that the tables follow, but that is not optimal and not stated."""


@cache
def solution(correlation: float = 0.1) -> periodyn.Solution:
    return periodyn.load("matsukawa").set(corr_mn=correlation).solve()


def hours_target() -> Beside:
    """The paper chooses the discount factor for the ratio of home to market hours."""
    model, ratio = solution().model, "sum(hn)/sum(hm)"
    hours = solution().steady_state.sum()
    beta = periodyn.calibrate(model, free="beta", targets={ratio: 0.848}).parameters.beta.iloc[0]
    rows = [f"{ratio} at the printed beta", "beta for the printed ratio"]
    computed = pd.DataFrame({"value": [hours.hn / hours.hm, beta]}, rows)
    paper = table(dict(zip(rows, [[0.848], [0.9691]], strict=True)), ["value"])
    return Beside("The calibration of beta", paper, {"computed": computed}, 4)


def table_6(name: str) -> Beside:
    computed = {}
    for label, series in READINGS.items():
        growth = {row: f"growth({text})" for row, text in series.items()}
        computed[label] = periodyn.seasonal_patterns(solution(CORRELATIONS[name]), growth).value.unstack()
    title = f"Table {name}: mean log growth by season, with a shock correlation of {CORRELATIONS[name]}"
    return Beside(title, published(f"matsukawa/table{name}"), computed, 4)


@cache
def moments(label: str) -> pd.DataFrame:
    """The text speaks of first differences, but the tables fit HP-filtered logarithms."""
    cycles = {row: f"hp(log({text}), 1600)" for row, text in READINGS[label].items()}
    texts = {f"2 {row}": f"std({cycle})" for row, cycle in cycles.items()}
    texts |= {f"3 {row}": f"corr({cycle}, {cycles['y']})" for row, cycle in cycles.items()}
    texts |= {f"4 {lag}": f"autocorr({cycles['y']}, {lag})" for lag in range(1, 7)}
    found = periodyn.statistics(solution(), texts, by_season=True, **SAMPLES).value.unstack()
    found = found.rename(columns={"pooled with seasonal means": "pooled"})
    sizes = pd.Series(SAMPLES["periods"] / 4, found.columns).mask(found.columns == "pooled", SAMPLES["periods"])
    found.loc[found.index.str.startswith("2")] *= (sizes / (sizes - 1)) ** 0.5  # divide variances by n - 1
    return found


def moments_table(number: int, title: str, decimals: int, note: str) -> Beside:
    paper = published(f"matsukawa/table{number}")
    rows = [f"{number} {row}" for row in paper.index]
    computed = {label: moments(label).loc[rows].set_axis(paper.index) for label in READINGS}
    return Beside(title, paper, computed, decimals, note)


def table_2() -> Beside:
    note = (
        "Only pooled rows that are mostly seasonal reproduce: H, and with the split hn, y/hm and cm. The "
        "published winter column seems to mix seasons; summer and fall contradict the pooled column."
    )
    return moments_table(2, "Tables 2W, 2S, 2Su, 2F and 2T: standard deviations", 4, note)


def table_3() -> Beside:
    return moments_table(3, "Tables 3W, 3S, 3Su, 3F and 3T: correlations with output", 2, "Do not reproduce.")


def table_4() -> Beside:
    return moments_table(4, "Table 4: autocorrelations of output", 2, "Does not reproduce.")


def growth_figure():
    found, seasons = table_6("6a"), list(solution().model.seasons)
    figure, axes = panels("Table 6a: mean growth into each season, in percent", list(MODEL), 4)
    for panel, row in zip(axes, MODEL, strict=True):
        panel.plot(100 * found.published.loc[row, seasons], "o", color="black", label="published")
        panel.plot(100 * found.computed["model"].loc[row, seasons], color="#0072B2", label="model")
        panel.plot(100 * found.computed["split"].loc[row, seasons], "--", color="#D55E00", label="split reading")
    return legend(figure)


def main() -> None:
    steady = solution().steady_state[["y", "cm", "cn", "I", "K", "km", "kn", "hm", "hn"]]
    print(formatted("The steady state", steady.T, 7))
    for found in (hours_target(), *map(table_6, CORRELATIONS), table_2(), table_3(), table_4()):
        print(found)
    save(growth_figure(), "matsukawa_table6a")


if __name__ == "__main__":
    main()
