"""How often the J, stability and break tests reject at the 5% level, in true models and in false ones.

Usage: python benchmarks/moment_test_sizes.py [SAMPLES [CASE ...]]
All cases take about half an hour.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import periodyn

AR = periodyn.loads(
    """
    seasons 4; var y; varexo e; parameters rho; rho = 0.5;
    model(linear); y = rho*y(-1) + e; end;
    shocks; var e; stderr 1; end;
    """
)
TARGETS = ["std(y)[1]", "std(y)[3]", "autocorr(y)", "autocorr(y, 2)"]
ESTIMATED = {"rho": (0.5, -0.99, 0.99), "stderr e": 1}
NINE = [f"100*std(hp(log({name})))" for name in "ygR"]
NINE += [f"corr(hp(log(y)), lead(hp(log({name})), {shift}))" for name in "gR" for shift in (-1, 0, 1)]
RULE = {
    "stderr eps_g": (0.008, 1e-4, 0.05),
    "rho_g": (0.3, -0.99, 0.99),
    "pi_pi": (0, -2, 2),
    "pi_y": (0.05, -0.5, 0.5),
}
# A test with 99 draws has much the same size as one with more, and only a little less power.
DRAWS = 99
P_VALUES = ["p_value", "asymptotic_p_value"]


def autoregressions(
    samples: int,
    periods: int = 160,
    root: float = 0.5,
    late_size: float = 1.0,
    first_quarter_size: float = 1.0,
    hac: str = "newey-west",
) -> Iterator[pd.DataFrame]:
    """The two sizes scale the shocks of the second half and of first quarters, which the model does not allow."""
    rng, dates = np.random.default_rng(1), pd.period_range("1800Q1", periods=periods, freq="Q")
    fitted = partial(periodyn.method_of_moments, AR, TARGETS, estimated=ESTIMATED, hac=hac, workers=1)
    for seed in range(samples):
        shocks = rng.normal(size=100 + periods)
        shocks[-periods // 2 :] *= late_size
        shocks[::4] *= first_quarter_size
        data = pd.DataFrame({"y": lfilter([1], [1, -root], shocks)[100:]}, dates)
        breaks = periodyn.break_test(data, ["std(y)", "autocorr(y)"], hac=hac, draws=DRAWS, seed=seed).table
        halves = [fitted(data=half, seed=seed) for half in (data[: periods // 2], data[periods // 2 :])]
        whole, stability = fitted(data=data, seed=seed), periodyn.stability_tests(*halves).droplevel(0)[-4:]
        rho = whole.estimates.loc["rho"]
        # Written as a p-value of 0 or 1, so that it is counted with the tests.
        misses = pd.Series(float(abs(rho.estimate - root) < 1.96 * rho.std_error), P_VALUES)
        singles = pd.DataFrame({"J": whole.j_test, "interval misses": misses}).T
        yield pd.concat([singles, breaks.rename("sup-{}".format), stability])


def nine_targets(samples: int, hac: str, hac_lags: int | None = None) -> Iterator[pd.DataFrame]:
    """As Collard, Fève and Langot test: nine HP-filtered statistics on 164 quarters, and J on the first 87."""
    model, options = periodyn.load("collard_feve_langot"), {"hac": hac, "hac_lags": hac_lags}
    paths = model.solve().simulate(164, replications=samples, burn_in=200, seed=1)
    for seed in range(samples):
        data = paths.loc[seed + 1]
        breaks = periodyn.break_test(data, NINE, trim=0.25, draws=DRAWS, seed=seed, **options).table
        fit = periodyn.method_of_moments(
            model, NINE, data=data, estimated=RULE, window=(1, 87), seed=seed, workers=1, **options
        )
        yield pd.concat([fit.j_test.to_frame("J").T, breaks.rename("sup-{}".format)])


CASES: dict[str, Callable[[int], Iterator[pd.DataFrame]]] = {
    "base": autoregressions,
    "varhac": partial(autoregressions, hac="varhac"),
    "long": partial(autoregressions, periods=640),
    "persistent": partial(autoregressions, root=0.9),
    "nine": partial(nine_targets, hac="newey-west"),
    "nine-varhac": partial(nine_targets, hac="varhac", hac_lags=1),
    "break": partial(autoregressions, late_size=1.5),
    "seasonal": partial(autoregressions, first_quarter_size=1.75),
}


def main(samples: int, cases: list[str]) -> None:
    warnings.simplefilter("ignore", periodyn.PeriodynWarning)
    for case in cases:
        rejections = pd.concat(CASES[case](samples))[P_VALUES].astype(float) <= 0.05
        percents = 100 * rejections.groupby(level=0, sort=False).mean()
        print(case, percents.T.round(1).to_string(), sep="\n", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200, sys.argv[2:] or list(CASES))
