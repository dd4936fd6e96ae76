"""Collard, Fève and Langot, "Structural Inference and the Lucas Critique".

With --data FILE ..., the empirical steps run on FRED's GDPC1, FEDFUNDS and M1SL (or M1REAL and CPIAUCSL).
"""

import argparse
import sys
import warnings

import pandas as pd
from beside import Beside, formatted, save, table
from matplotlib.figure import Figure

import periodyn

MODEL = periodyn.load("collard_feve_langot")
SAMPLES = {"1959-81": ("1959Q4", "1981Q2"), "1981-2000": ("1981Q3", "2000Q3")}
RULE = ["sigma_g", "rho_g", "pi_pi", "pi_y"]
ESTIMATED = {
    "stderr eps_g": (0.008, 1e-4, 0.05),
    "rho_g": (0.3, -0.99, 0.99),
    "pi_pi": (0, -2, 2),
    "pi_y": (0.05, -0.5, 0.5),
}
SHOWN = {"y": "Output", "infl": "Inflation", "R": "Nominal interest rate", "g": "Money growth"}
ROWS = ["sd y", "sd g", "sd R", "g(-1)", "g", "g(+1)", "R(-1)", "R", "R(+1)"]


def by_sample(first: list[float | None], second: list[float | None], columns: list[str]) -> pd.DataFrame:
    return table(dict(zip(SAMPLES, (first, second), strict=True)), columns)


TABLE_2 = table({"lm": [34.4272], "lr": [34.6878], "wald": [93.7499]}, ["statistic"])
TABLE_3 = table({"lm": [20.43], "lr": [35.42], "wald": [113.70]}, ["statistic"])
TABLE_4 = by_sample(
    [1.6252, 0.6656, 0.3720, 0.2950, 0.1851, 0.0419, 0.0640, 0.3455, 0.5618],
    [1.3588, 1.2248, 0.3455, -0.0733, -0.0995, -0.2201, 0.2858, 0.5132, 0.6115],
    ROWS,
)
TABLE_4_ERRORS = by_sample(
    [0.2313, 0.0561, 0.0736, 0.1105, 0.1167, 0.1101, 0.2102, 0.1734, 0.2315],
    [0.4334, 0.0826, 0.0348, 0.1253, 0.1393, 0.1230, 0.2234, 0.2113, 0.2672],
    ROWS,
)
TABLE_6 = by_sample(
    [0.0067, 0.3310, -0.0353, 0.0724, 3.4690], [0.0108, 0.3021, 0.3157, 0.0615, 1.5104], [*RULE, "J"]
)
TABLE_6_ERRORS = by_sample([0.0006, 0.7909, 0.6029, 0.0318], [0.0010, 0.0686, 0.0651, 0.0363], RULE)
TABLE_7 = by_sample(
    [1.7137, 0.6667, 0.4070, 0.2026, 0.2692, 0.0353, 0.1348, 0.4947, 0.5976],
    [1.7592, 1.2391, 0.3582, 0.0510, -0.0234, -0.1656, 0.2645, 0.5043, 0.5567],
    ROWS,
)
TABLE_8 = table(
    {
        "sigma_g": [6.1429, 12.0507, 6.3994],
        "rho_g": [0.0002, 0.0002, 0.0037],
        "pi_pi": [0.1520, 3.1884, 4.1577],
        "pi_y": [0.3828, 0.0225, 0.0229],
        "all parameters": [33.7684, 39.7108, 28.0403],
    },
    ["lm", "lr", "wald"],
)
Fits = dict[str, periodyn.MomentEstimate]


def moments(exchanged: bool = False, y: str = "hp(log(y))", other: str = "hp(log({}))") -> dict[str, str]:
    """The nine statistics by the paper's rows. Its model columns have leads and lags `exchanged`."""
    series = {"y": y, "g": other.format("g"), "R": other.format("R")}
    texts = [f"100*std({text})" for text in series.values()]
    shifts = (1, 0, -1) if exchanged else (-1, 0, 1)
    texts += [f"corr({y}, lead({series[name]}, {shift}))" for name in "gR" for shift in shifts]
    return dict(zip(ROWS, texts, strict=True))


def under_rule(sample: str) -> periodyn.Model:
    return MODEL.set(**TABLE_6.loc[sample, RULE])


def table_7() -> Beside:
    def computed(sigma_J: float) -> pd.DataFrame:
        found = {
            s: periodyn.statistics(under_rule(s).set(sigma_J=sigma_J), moments(True)).value for s in SAMPLES
        }
        return pd.DataFrame(found).T

    note = "The J shock is off, and the row x(-1) holds corr(y, x(+1)). 'J on' has Table 5's sigma_J."
    return Beside(
        "Table 7: the model's moments", TABLE_7, {"computed": computed(0), "J on": computed(0.0079)}, 4, note
    )


def fitted(
    values: pd.DataFrame, errors: pd.DataFrame | None, exchanged: bool = True, starts: int = 1
) -> Fits:
    def targets(sample: str) -> dict[str, list[float]]:
        columns = [own.loc[sample] for own in (values, errors) if own is not None]
        return {text: [column[row] for column in columns] for row, text in moments(exchanged).items()}

    return {
        s: periodyn.method_of_moments(MODEL, targets(s), estimated=ESTIMATED, starts=starts) for s in SAMPLES
    }


def rules_of(fits: Fits) -> pd.DataFrame:
    return table(
        {sample: [*fit.estimates.estimate, fit.distance] for sample, fit in fits.items()}, [*RULE, "J"]
    )


def table_6_from_table_7() -> Beside:
    computed = {"computed": rules_of(fitted(TABLE_7, None))}
    return Beside("Table 6, estimated from Table 7's model columns", TABLE_6[RULE], computed, 6)


def table_6_from_table_4(starts: int = 3) -> Beside:
    versions = {"exchanged": True, "aligned": False}
    computed = {
        name: rules_of(fitted(TABLE_4, TABLE_4_ERRORS, flag, starts)) for name, flag in versions.items()
    }
    note = "Table 4 has no covariances, so the weights are diagonal and the computed J is not the paper's."
    return Beside("Table 6, estimated from Table 4", TABLE_6, computed, 5, note)


def misused_responses() -> pd.DataFrame:
    """Percent responses to a 1% technology shock, by (rule followed, solution, period)."""
    found = {}
    for sample, other in zip(SAMPLES, reversed(SAMPLES), strict=True):
        experiment = periodyn.lucas_critique(under_rule(other), under_rule(sample))
        found[sample] = in_percent(experiment.irf("eps_a", 20, variables=list(SHOWN), size=0.01))
    return pd.concat(found, names=["rule"])


def in_percent(responses: pd.DataFrame) -> pd.DataFrame:
    return 100 * responses.droplevel(["shock", "season"]) / MODEL.solve().steady_state.iloc[0][list(SHOWN)]


def figure_4(responses: pd.DataFrame) -> Figure:
    """The bands are around Table 6's rules, with the uncertainty that Table 4's standard errors imply."""
    figure = Figure(figsize=(11, 5.2), layout="constrained")
    fits = fitted(TABLE_7, TABLE_4_ERRORS)
    for row, (sample, fit) in zip(figure.subplots(2, 4), fits.items(), strict=True):
        bands = in_percent(fit.irf("eps_a", 20, variables=list(SHOWN), size=0.01))
        for panel, (name, title) in zip(row, SHOWN.items(), strict=True):
            own, band = responses[name][sample], bands[name]
            panel.fill_between(range(1, 21), band["lower"], band["upper"], color="0.88", label="95% band")
            panel.plot(own["proper"], color="0.45", linewidth=2.5, label="Properly solved")
            panel.plot(own["misused"], color="#D55E00", label="Decisions of the other sample")
            panel.set_title(f"{title}, {sample}", fontsize=10)
            panel.set_xticks([1, 5, 10, 15, 20])
    figure.suptitle("Figure 4: percent responses to a 1% technology shock, by quarter")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def us_data(files: list[str]) -> pd.DataFrame:
    """Output, gross money growth and the gross quarterly interest rate. Months are averaged."""
    frames = [periodyn.read_data(file) for file in files]
    if not all(isinstance(frame.index, pd.PeriodIndex) for frame in frames):
        raise periodyn.DataError("the files need quarterly or monthly dates")
    found = {name.upper(): own[name].groupby(own.index.asfreq("Q")).mean() for own in frames for name in own}
    if "M1SL" not in found and {"M1REAL", "CPIAUCSL"} <= set(found):
        found["M1SL"] = found["M1REAL"] * found["CPIAUCSL"]
    if missing := [name for name in ("GDPC1", "M1SL", "FEDFUNDS") if name not in found]:
        raise periodyn.DataError(f"the files lack {' and '.join(missing)}", hint="download them from FRED")
    series = {
        "y": found["GDPC1"],
        "g": found["M1SL"] / found["M1SL"].shift(),
        "R": 1 + found["FEDFUNDS"] / 400,
    }
    return periodyn.read_data(pd.DataFrame(series), start="1959Q4", end="2000Q3")


def figure_2(data: pd.DataFrame) -> Figure:
    cycles = periodyn.transform(data, {SHOWN[name]: f"100*hp(log({name}))" for name in "ygR"}).to_timestamp()
    figure = Figure(figsize=(7, 6), layout="constrained")
    for panel, title in zip(figure.subplots(3, sharex=True), cycles, strict=True):
        panel.plot(cycles[title], color="#0072B2")
        panel.axvline(pd.Timestamp("1981-04-01"), color="0.4", linestyle="--")
        panel.set_title(title)
    figure.suptitle("Figure 2: HP-filtered data, in percent")
    return figure


def empirical_steps(data: pd.DataFrame) -> None:
    varhac = {"hac": "varhac", "hac_lags": 1}
    tests = [
        periodyn.break_test(data, own, trim=0.25, **varhac)
        for own in (moments(), moments(False, "growth(y)", "log({})"))
    ]
    for title, published, test in zip(
        ("2: HP filter", "3: output growth"), (TABLE_2, TABLE_3), tests, strict=True
    ):
        note = "; ".join(
            f"{name}: after {row.break_after}, p = {row.p_value:.4f}" for name, row in test.table.iterrows()
        )
        print(Beside(f"Table {title}", published, {"computed": test.table}, 2, note))
    fits = {
        sample: periodyn.method_of_moments(
            MODEL, moments(), data=data, estimated=ESTIMATED, window=window, starts=3, **varhac
        )
        for sample, window in SAMPLES.items()
    }
    for title, published, part, column in (
        ("Table 4: moments of the data", TABLE_4, "moments", "target"),
        ("Table 4: standard errors", TABLE_4_ERRORS, "moments", "std_error"),
        ("Table 6: standard errors", TABLE_6_ERRORS, "estimates", "std_error"),
    ):
        computed = by_sample(*(getattr(fit, part)[column].tolist() for fit in fits.values()), list(published))
        print(Beside(title, published, {"computed": computed}, 4))
    note = "; ".join(f"{sample}: p = {fit.j_test.p_value:.4f}" for sample, fit in fits.items())
    print(
        Beside(
            "Table 6, estimated from the data", TABLE_6, {"computed": rules_of(fits)}, 4, f"J tests. {note}"
        )
    )
    stability = periodyn.stability_tests(*fits.values()).rename({"stderr eps_g": "sigma_g"})
    both = stability.iloc[-1]
    note = (
        f"Hall and Sen's test: {both.statistic:.4f}, p = {both.p_value:.4f} (published 4.9794, p = 0.8925)."
    )
    print(
        Beside(
            "Table 8: stability of the rule", TABLE_8, {"computed": stability.statistic.unstack()}, 4, note
        )
    )
    save(tests[0].plot(), "collard_feve_langot_1")
    save(figure_2(data), "collard_feve_langot_2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", nargs="+", metavar="FILE", help="quarterly or monthly FRED series")
    files = parser.parse_args().data
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", periodyn.PeriodynWarning)
        if files:
            empirical_steps(us_data(files))
        else:
            print(table_7(), table_6_from_table_7(), table_6_from_table_4(), sep="\n")
            responses = misused_responses()
            print(formatted("Percent responses to a 1% technology shock", responses.query("period <= 2"), 3))
            save(figure_4(responses), "collard_feve_langot_4")
    print(*dict.fromkeys(f"Note from an estimation: {note.message}" for note in notes), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except periodyn.PeriodynError as error:
        sys.exit(str(error))
