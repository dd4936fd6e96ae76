"""Collard, Fève and Langot, "Structural Inference and the Lucas Critique".

With --data FILE ..., the empirical steps run on FRED's GDPC1, FEDFUNDS and M1SL (or M1REAL and CPIAUCSL).
"""

import argparse
import sys
import warnings

import pandas as pd
from beside import Beside, formatted, legend, panels, published, save, table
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
VARHAC = {"hac": "varhac", "hac_lags": 1}
SHOWN = {"y": "Output", "infl": "Inflation", "R": "Nominal interest rate", "g": "Money growth"}
TABLE_2, TABLE_3, TABLE_4, TABLE_4_ERRORS, TABLE_6, TABLE_6_ERRORS, TABLE_7, TABLE_8 = (
    published(f"collard_feve_langot/table{name}") for name in (2, 3, 4, "4_errors", 6, "6_errors", 7, 8)
)
Fits = dict[str, periodyn.MomentEstimate]


def moments(exchanged: bool = False, y: str = "hp(log(y))", other: str = "hp(log({}))") -> dict[str, str]:
    """The nine statistics by the paper's rows. Its model columns have leads and lags `exchanged`."""
    series = {"y": y, "g": other.format("g"), "R": other.format("R")}
    texts = [f"100*std({text})" for text in series.values()]
    shifts = (1, 0, -1) if exchanged else (-1, 0, 1)
    texts += [f"corr({y}, lead({series[name]}, {shift}))" for name in "gR" for shift in shifts]
    return dict(zip(TABLE_7.columns, texts, strict=True))


def under_rule(sample: str) -> periodyn.Model:
    return MODEL.set(**TABLE_6.loc[sample, RULE])


def table_7() -> Beside:
    def computed(sigma_J: float) -> pd.DataFrame:
        found = {s: periodyn.statistics(under_rule(s).set(sigma_J=sigma_J), moments(True)).value for s in SAMPLES}
        return pd.DataFrame(found).T

    note = "The J shock is off, and the row x(-1) holds corr(y, x(+1)). 'J on' has Table 5's sigma_J."
    return Beside("Table 7: the model's moments", TABLE_7, {"computed": computed(0), "J on": computed(0.0079)}, 4, note)


def targets(values: pd.Series, errors: pd.Series | None = None, exchanged: bool = True) -> pd.DataFrame:
    given = pd.DataFrame({"value": values} | ({} if errors is None else {"std_error": errors}))
    return given.rename(moments(exchanged))


def fitted(values: pd.DataFrame, errors: pd.DataFrame | None, exchanged: bool = True, starts: int = 1) -> Fits:
    wanted = {s: targets(values.loc[s], None if errors is None else errors.loc[s], exchanged) for s in SAMPLES}
    return {s: periodyn.method_of_moments(MODEL, wanted[s], estimated=ESTIMATED, starts=starts) for s in SAMPLES}


def rules_of(fits: Fits) -> pd.DataFrame:
    return table({sample: [*fit.estimates.estimate, fit.distance] for sample, fit in fits.items()}, [*RULE, "J"])


def table_6_from_table_7() -> Beside:
    computed = {"computed": rules_of(fitted(TABLE_7, None))}
    return Beside("Table 6, estimated from Table 7's model columns", TABLE_6[RULE], computed, 6)


def table_6_from_table_4(starts: int = 3) -> Beside:
    versions = {"exchanged": True, "aligned": False}
    computed = {name: rules_of(fitted(TABLE_4, TABLE_4_ERRORS, flag, starts)) for name, flag in versions.items()}
    note = "Table 4 has no covariances, so the weights are diagonal and the computed J is not the paper's."
    return Beside("Table 6, estimated from Table 4", TABLE_6, computed, 5, note)


def short_rule() -> Beside:
    estimated = {name: ESTIMATED[name] for name in ("stderr eps_g", "pi_y")}
    wanted = targets(TABLE_4.iloc[0], TABLE_4_ERRORS.iloc[0])
    fit = periodyn.method_of_moments(MODEL.set(rho_g=0, pi_pi=0), wanted, estimated=estimated)
    printed, computed = (
        table({"1959-81": row}, ["sigma_g", "pi_y"]) for row in ([0.0065, 0.0638], [*fit.estimates.estimate])
    )
    return Beside("Section 3.2: a rule in output alone, from Table 4", printed, {"computed": computed}, 5)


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
    titles = [f"{title}, {sample}" for sample in SAMPLES for title in SHOWN.values()]
    figure, axes = panels("Percent responses to a 1% technology shock, by quarter", titles, 4)
    for row, (sample, fit) in enumerate(fitted(TABLE_7, TABLE_4_ERRORS).items()):
        bands = in_percent(fit.irf("eps_a", 20, variables=list(SHOWN), size=0.01))
        for panel, name in zip(axes[4 * row :], SHOWN, strict=False):
            own, band = responses[name][sample], bands[name]
            panel.fill_between(range(1, 21), band["lower"], band["upper"], color="0.88", label="95% band")
            panel.plot(own["proper"], color="0.45", linewidth=2.5, label="properly solved")
            panel.plot(own["misused"], color="#D55E00", label="decisions of the other sample")
            panel.set_xticks([1, 5, 10, 15, 20])
    return legend(figure)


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
    series = {"y": found["GDPC1"], "g": found["M1SL"] / found["M1SL"].shift(), "R": 1 + found["FEDFUNDS"] / 400}
    return periodyn.read_data(pd.DataFrame(series), start="1959Q4", end="2000Q3")


def figure_2(data: pd.DataFrame) -> Figure:
    cycles = periodyn.transform(data, {SHOWN[name]: f"100*hp(log({name}))" for name in "ygR"}).to_timestamp()
    figure, axes = panels("HP-filtered data, in percent; dashed: 1981Q2", list(cycles), 1)
    figure.set_figwidth(7)
    for panel, title in zip(axes, cycles, strict=True):
        panel.plot(cycles[title], color="#0072B2")
        panel.axvline(pd.Timestamp("1981-04-01"), color="0.4", linestyle="--")
    return figure


def p_values(test: pd.Series) -> str:
    return f"p = {test.p_value:.3f} by bootstrap and {test.asymptotic_p_value:.4f} in the limit"


def break_tests(data: pd.DataFrame) -> None:
    for number, printed, texts in ((2, TABLE_2, moments()), (3, TABLE_3, moments(y="growth(y)", other="log({})"))):
        test = periodyn.break_test(data, texts, trim=0.25, **VARHAC)
        dates = (f"{name}: after {row.break_after}, {p_values(row)}" for name, row in test.table.iterrows())
        print(Beside(f"Table {number}: tests for a break", printed, {"computed": test.table}, 2, "; ".join(dates)))
        if number == 2:
            save(test.plot(), "collard_feve_langot_figure1")


def estimates_from_data(data: pd.DataFrame) -> None:
    options = {"data": data, "estimated": ESTIMATED, "starts": 3, **VARHAC}
    fits = {s: periodyn.method_of_moments(MODEL, moments(), window=SAMPLES[s], **options) for s in SAMPLES}
    for title, printed, part, column in (
        ("Table 4: moments of the data", TABLE_4, "moments", "target"),
        ("Table 4: standard errors", TABLE_4_ERRORS, "moments", "std_error"),
        ("Table 6: standard errors", TABLE_6_ERRORS, "estimates", "std_error"),
    ):
        computed = table({s: getattr(fit, part)[column].tolist() for s, fit in fits.items()}, printed.columns)
        print(Beside(title, printed, {"computed": computed}, 4))
    note = "J tests. " + "; ".join(f"{s}: {p_values(fit.j_test)}" for s, fit in fits.items())
    print(Beside("Table 6, estimated from the data", TABLE_6, {"computed": rules_of(fits)}, 4, note))
    tests = periodyn.stability_tests(*fits.values()).rename({"stderr eps_g": "sigma_g"})
    both = tests.iloc[-1]
    note = f"Hall and Sen's test: {both.statistic:.4f}, {p_values(both)} (published 4.9794, p = 0.8925)."
    print(Beside("Table 8: stability of the rule", TABLE_8, {"computed": tests.statistic.unstack()}, 4, note))
    print(formatted("Table 8: p-values by bootstrap", tests.p_value.iloc[:-1].unstack(), 3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", nargs="+", metavar="FILE", help="quarterly or monthly FRED series")
    files = parser.parse_args().data
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", periodyn.PeriodynWarning)
        if files:
            data = us_data(files)
            break_tests(data)
            estimates_from_data(data)
            save(figure_2(data), "collard_feve_langot_figure2")
        else:
            print(table_7(), table_6_from_table_7(), table_6_from_table_4(), short_rule(), sep="\n")
            responses = misused_responses()
            print(formatted("Percent responses to a 1% technology shock", responses.query("period <= 2"), 3))
            save(figure_4(responses), "collard_feve_langot_figure4")
    print(*dict.fromkeys(f"Note from an estimation: {note.message}" for note in notes), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except periodyn.PeriodynError as error:
        sys.exit(str(error))
