"""Liu (1996), "Seasonal Cycles, Business Cycles, and Monetary Policy": Tables 2 to 6, Figures 5 and 6."""

from functools import cache

import numpy as np
import pandas as pd
from beside import Beside, formatted, legend, panels, published, save, table

import periodyn

SEIGNIORAGE = "100*mean((1 - 1/g)*m)"
WELFARE = {"utility": "log(cs) + theta*log(T - n)", "discount": "beta", "consumption": "cs"}
SAMPLES = {"periods": 100, "burn_in": 0, "replications": 10_000}
UNBIASED = "sqrt(100/99)"  # periodyn's variances divide by the sample size
PAPER_POLICIES = ["observed", "R-rule", "M-rule"]
SERIES = {
    "output": "dy",
    "consumption": "dc",
    "investment": "dx",
    "capital": "dk",
    "hours": "dn",
    "productivity": "dy - dn",
    "rental rate": "drk",
    "inflation": "4*infl",
    "nominal rate": "dR",
    "velocity": "dv",
}


@cache
def policies() -> periodyn.PolicyComparison:
    """Seigniorage has a peak, so each rule raises the observed amount at a low and at a high inflation."""
    observed, money, interest = (
        periodyn.load("liu1996", defines={"policy": name}) for name in ("observed", "money", "interest")
    )
    return periodyn.compare_policies(
        {
            "observed": observed,
            "R-rule": interest.set(R_rule=0.01),
            "R-rule, high": interest.set(R_rule=0.03),
            "M-rule": money,
            "M-rule, low": money.set(lng_rule=0.005),
            "M-rule, high": money.set(lng_rule=0.02),
            "Friedman": interest.set(R_rule=0),
        },
        equal=SEIGNIORAGE,
        instruments={
            "R-rule": "R_rule",
            "R-rule, high": "R_rule",
            "M-rule, low": "lng_rule",
            "M-rule, high": "lng_rule",
        },
        reference="Friedman",
        **WELFARE,
    )


def table_2() -> Beside:
    steady = periodyn.load("liu1996").solve().steady_state
    cycle = pd.DataFrame({name: steady.eval(text) for name, text in SERIES.items()})
    cycle = (cycle - cycle.mean()).assign(inflation=cycle.inflation).T.add_prefix("Q")
    note = "Money growth was recovered from this table, so inflation and velocity are not independent checks."
    return Beside("Table 2: seasonal patterns", published("liu1996/table2"), {"computed": cycle}, 2, note)


def table_3() -> Beside:
    names = {"Y": "dy", "C": "dc", "I": "dx", "K": "dk", "H": "dn", "Rk": "drk"}
    names |= {"inflation": "deinf(-1)", "P": "infl", "R": "dR", "V": "dv"}
    stds = [f"{UNBIASED}*std(dy)", *(f"relative_std({name}, dy)" for name in list(names.values())[1:])]
    correlations = [f"corr({name}, dy)" for name in names.values()]
    found = periodyn.statistics(periodyn.load("liu1996"), stds + correlations, seasonal_means=False, **SAMPLES)
    rows = {
        "relative s.d.": [1.87, 0.81, 1.76, 0.10, 0.47, 0.04, 0.02, 0.72, 0.01, 0.79],
        "correlation": [1.00, 0.90, 0.90, 0.29, 0.98, 0.99, 0.30, -0.42, 0.77, 0.83],
    }
    computed = pd.DataFrame(found.value.to_numpy().reshape(2, -1), list(rows), list(names))
    note = "Y's own s.d. is in percent. A reading: 'inflation' is the change in expected inflation."
    return Beside("Table 3: business cycle moments", table(rows, list(names)), {"computed": computed}, 2, note)


def _losses(title: str, measure: str, printed: list[float], note: str) -> Beside:
    """With base-10 logarithms in the utility, a welfare gap, and so log(1 + loss), shrinks by ln(10)."""
    found = policies().table
    loss, seigniorage = found.loc["loss", measure], found.loc["steady state", SEIGNIORAGE]
    readings = {"computed": loss, "base-10 reading": (1 + loss) ** (1 / np.log(10)) - 1}
    computed = {
        label: pd.DataFrame({"loss, %": 100 * shares, "seigniorage, %": seigniorage})
        for label, shares in readings.items()
    }
    paper = pd.DataFrame({"loss, %": printed, "seigniorage, %": 0.35}, PAPER_POLICIES)
    return Beside(title, paper, computed, 4, note)


def table_4() -> Beside:
    note = (
        "The losses do not reproduce as defined. A reading: they do if utility had base-10 logarithms. "
        "The R-rule is at its low root and the M-rule at the observed mean growth, because those match."
    )
    return _losses("Table 4: welfare in the seasonal steady state", "steady_state", [0.6369, 0.4841, 0.6377], note)


def table_5() -> Beside:
    note = "Does not reproduce, in level or in ranking: at second order, shocks move no loss by 0.005."
    return _losses("Table 5: welfare with shocks", "conditional", [0.9541, 1.2006, 1.4460], note)


def table_6() -> Beside:
    texts = {"output": f"{UNBIASED}*std(dy)", "inflation": f"{UNBIASED}*std(deinf(-1))"}
    found = {name: periodyn.statistics(policies().models[name], texts, **SAMPLES) for name in PAPER_POLICIES}
    computed = pd.DataFrame({name: frame.stack() for name, frame in found.items()})
    rows = [[6.23, 6.25, 6.26], [0.23, 0.21, 0.22], [0.19, 0.20, 0.19], [0.005, 0.005, 0.005]]
    paper = pd.DataFrame(rows, computed.index, PAPER_POLICIES)
    note = "Seasonal means are left in, and inflation is read as in Table 3. The spread is that across samples."
    return Beside("Table 6: volatility under each policy", paper, {"computed": computed}, 3, note)


def patterns_figure(heading: str, names: list[str], across: int):
    model, data, errors = (
        table_2().computed["computed"],
        *(published(f"liu1996/table2_{n}") for n in ("data", "data_errors")),
    )
    figure, axes = panels(heading, [name.capitalize() for name in names], across)
    for panel, name in zip(axes, names, strict=True):
        band = (data.loc[name] + sign * 2 * errors.loc[name] for sign in (-1, 1))
        panel.fill_between(data.columns, *band, color="0.88", label="two standard errors")
        panel.plot(data.loc[name], color="black", label="US data, as published")
        panel.plot(model.loc[name], "--", color="#0072B2", label="model")
    return legend(figure)


def main() -> None:
    for make in (table_2, table_3, table_4, table_5, table_6):
        print(make())
    print(formatted("Every root of equal seigniorage; losses as shares", policies().table, 6))
    heading = "Seasonal patterns, in percent: model and data"
    save(patterns_figure(heading, ["investment", "inflation", "nominal rate"], 3), "liu1996_figure5")
    save(patterns_figure(heading, list(SERIES), 4), "liu1996_figure6")


if __name__ == "__main__":
    main()
