"""Wang and Shi (2004), on the velocity of money in a search model: Tables 2 to 7, Figures 3 and 4.

"printed" is the paper's model under rational expectations. "reading" is a guess at what the authors computed,
and is not an equilibrium: money growth is dated a quarter later, and decisions are solved without the
off-diagonal slopes of the VAR that the shocks then follow.
"""

from functools import cache

import numpy as np
import pandas as pd
from beside import Beside, legend, panels, published, save

import periodyn

SAMPLES = 1000
SAMPLED = ["Vc", "y", "c", "gc", "infl", "inom", "r", "e", "k", "gam", "lnA"]
BOTH = ("reading", "printed")
SHORT_SAMPLE = {
    "beta": 0.9958,
    "gam_ss": 1.01727,
    "part": 0.6148,
    "urate": 0.0611,
    "Vy": 1.6882,
    "n11": -0.007,
    "n12": -0.188,
    "n21": 0.239,
    "n22": 0.827,
    "sd_gam": 0.00920,
    "sd_lnA": 0.01344,
    "cov_gA": -0.224 * 0.00920 * 0.01344,
}
NOTES = {
    "table3_2": "cv Vc is 6 to 7% short at eta = 6 and 8, which is more than simulation noise.",
    "table6_eps_k": "The last row does not reproduce. Sales, which the paper leaves open, are taken as c.",
    "table7": "cv y does not reproduce.",
}
TABLE_5 = {
    "no productivity shock": {"on_A": 0},
    "no money shock": {"on_m": 0},
    "no labour search": {"variant": "no_labour_search"},
}


def read_as(label: str, model: periodyn.Model) -> periodyn.Solution:
    model = periodyn.hold_calibration(model)
    if label == "printed":
        return model.solve()
    return periodyn.lucas_critique(model.set(lagged=1, spill=0), model.set(lagged=1)).misused


@cache
def solution(label: str, variant: str = "benchmark", **values: float) -> periodyn.Solution:
    """Calibrated again for each set of values, as in the paper."""
    return read_as(label, periodyn.load("wang_shi", defines={"variant": variant}).set(**values))


def samples(solved: periodyn.Solution, periods: int = 158) -> pd.DataFrame:
    """Paths from the steady state. As in the paper, shocks are redrawn until money growth exceeds beta."""
    steady, rng = solved.steady_state[SAMPLED].iloc[0], np.random.default_rng(0)
    room = steady.gam - solved.parameters.beta.iloc[0]
    effects = solved.irf(periods=periods, variables=SAMPLED).to_numpy().reshape(2, periods, -1)
    lags = np.subtract.outer(np.arange(periods), np.arange(periods))
    weights = np.where(lags[..., None] >= 0, effects[:, lags], 0).transpose(2, 0, 1, 3)
    money = weights[..., SAMPLED.index("gam")].reshape(2 * periods, periods)
    draws = rng.standard_normal((SAMPLES, periods, 2))
    for period in range(periods):
        while (low := draws.reshape(SAMPLES, -1) @ money[:, period] <= -room).any():
            draws[low, period] = rng.standard_normal((low.sum(), 2))
    paths = np.tensordot(draws, weights).reshape(-1, len(SAMPLED)) + steady.to_numpy()
    index = pd.MultiIndex.from_product([range(SAMPLES), range(periods)], names=["replication", "period"])
    return pd.DataFrame(paths, index, SAMPLED)


def moment_texts(periods: int, rows: object) -> dict[str, str]:
    percent = 100 * (periods / (periods - 1)) ** 0.5  # periodyn's variances divide by the sample size
    texts = {"mean Vc": "mean(Vc)", "cv Vc": f"{percent}*cv(Vc)", "cv y": f"{percent}*cv(y)"}
    texts["var output / var sales"] = "var(y)/var(c)"
    return {row: texts.get(row, f"corr({row})") for row in rows}


def compared(title: str, name: str, cases: dict, periods: int = 158, labels: tuple = ("reading",)) -> Beside:
    """A column for each case, of means over the samples."""
    paper = published(f"wang_shi/{name}")
    texts = moment_texts(periods, paper.index)

    def column(label: str, values: dict) -> pd.Series:
        return periodyn.statistics(samples(solution(label, **values), periods), texts).value

    computed = {label: pd.DataFrame({case: column(label, v) for case, v in cases.items()}) for label in labels}
    return Beside(title, paper, computed, 4, NOTES.get(name, ""))


def by_eta(**values: object) -> dict[str, dict]:
    return {str(eta): {"eta": eta, **values} for eta in (0.2, 2, 4, 6, 8)}


def table_2() -> Beside:
    both = {"long": solution("printed"), "short": solution("printed", **SHORT_SAMPLE)}
    computed = pd.DataFrame({name: s.parameters.join(s.steady_state).iloc[0] for name, s in both.items()})
    title = "Table 2: calibrated parameters and steady state, for the two samples"
    return Beside(title, published("wang_shi/table2"), {"computed": computed}, 4)


def table_3_1() -> Beside:
    return compared("Table 3.1: moments by eta, 1959-1988", "table3_1", by_eta(**SHORT_SAMPLE), 116)


def table_3_2() -> Beside:
    return compared("Table 3.2: moments by eta, 1959-1998", "table3_2", by_eta(), labels=BOTH)


def table_4() -> Beside:
    paper = published("wang_shi/table4")
    texts = [f"corr({pair}({lead:+d}))" for lead in paper.index for pair in paper.columns]
    computed = {}
    for label in BOTH:
        values = periodyn.statistics(samples(solution(label)), texts).value.to_numpy()
        computed[label] = pd.DataFrame(values.reshape(paper.shape), paper.index, paper.columns)
    return Beside("Table 4: correlations with the shocks' series, by their lead", paper, computed, 4)


def table_5(case: str) -> Beside:
    name = "table5_" + case.replace(" ", "_")
    return compared(f"Table 5: moments by eta, with {case}", name, by_eta(**TABLE_5[case]))


def table_6() -> Beside:
    def variability(solved: periodyn.Solution) -> float:
        return periodyn.statistics(samples(read_as("reading", solved.model)), moment_texts(158, ["cv Vc"])).value.item()

    paper = published("wang_shi/table6")
    cases = {case: {case.split()[0]: float(case.split()[-1])} for case in paper.index}
    found = periodyn.sensitivity(periodyn.load("wang_shi"), cases, {"cv Vc": variability}, workers=1)
    note = "B has no effect at all, so its published row varies by simulation noise."
    return Beside("Table 6: sensitivity", paper, {"reading": found.droplevel("setting")}, 4, note)


def table_6_eps_k() -> Beside:
    cases = {str(value): {"eps_k": value} for value in (0.5, 2, 6, 13, 16)}
    return compared("Table 6: moments by eps_k", "table6_eps_k", cases)


def table_7() -> Beside:
    cases = {"eta = 0.1": {"variant": "nash", "eta": 0.1}, "d = 0.87": {"variant": "nash", "d": 0.87}}
    return compared("Table 7: Nash bargaining", "table7", cases)


def responses(label: str, shock: str) -> pd.DataFrame:
    """In percent of the steady state, after one standard deviation of this shock alone."""
    solved = solution(label, eta=4, **{"on_A" if shock == "eps_m" else "on_m": 0})
    names = ["Vc", "e", "k", "c", "y", "l"]
    found = solved.irf(shock, 20, variables=names).droplevel(["shock", "season"])
    return 100 * found / solved.steady_state[names].iloc[0]


def responses_figure(shock: str, what: str):
    titles = ["Velocity", "Search intensity", "Inventory, end of quarter", "Consumption", "Output", "Workers per firm"]
    figure, axes = panels(f"Responses to {what}, in percent, by quarter", titles, 3)
    for label, style in (("reading", "-"), ("printed", "--")):
        for panel, (_, path) in zip(axes, responses(label, shock).items(), strict=True):
            panel.plot(path, style, label=label)
    return legend(figure)


def main() -> None:
    for make in (table_2, table_3_1, table_3_2, table_4):
        print(make())
    for found in (*map(table_5, TABLE_5), table_6(), table_6_eps_k(), table_7()):
        print(found)
    save(responses_figure("eps_A", "a productivity shock"), "wang_shi_figure3")
    save(responses_figure("eps_m", "a money growth shock"), "wang_shi_figure4")


if __name__ == "__main__":
    main()
