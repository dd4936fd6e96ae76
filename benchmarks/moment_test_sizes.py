"""How often the J and break tests reject a true model at the 5% level, and 95% intervals cover the truth.

Usage: python benchmarks/moment_test_sizes.py [SAMPLES]
"""

import sys
import warnings

import pandas as pd

import periodyn

MODEL = periodyn.loads(
    """
    seasons 4; var y; varexo e; parameters rho; rho = 0.5;
    model(linear); y = rho*y(-1) + e; end;
    shocks; var e; stderr 1; end;
    """
)
TARGETS = ["std(y)[1]", "std(y)[3]", "autocorr(y)", "autocorr(y, 2)"]
ESTIMATED = {"rho": (0.5, -0.99, 0.99), "stderr e": 1}


def outcomes(data: pd.DataFrame, hac: str) -> dict[str, bool]:
    fit = periodyn.method_of_moments(MODEL, TARGETS, data=data, estimated=ESTIMATED, hac=hac, workers=1)
    rho = fit.estimates.loc["rho"]
    breaks = periodyn.break_test(data, ["std(y)", "autocorr(y)"], trim=0.25, hac=hac).table
    rejections = {"J": fit.j_test.p_value < 0.05, **(breaks.p_value < 0.05)}
    return rejections | {"covers rho": abs(rho.estimate - 0.5) < 1.96 * rho.std_error}


def many_targets(samples: int) -> pd.DataFrame:
    """J tests as Collard, Fève and Langot make them: nine HP-filtered targets on 87 of 164 quarters."""
    model = periodyn.load("collard_feve_langot")
    targets = [f"100*std(hp(log({name})))" for name in "ygR"]
    targets += [f"corr(hp(log(y)), lead(hp(log({name})), {shift}))" for name in "gR" for shift in (-1, 0, 1)]
    estimated = {
        "stderr eps_g": (0.008, 1e-4, 0.05),
        "rho_g": (0.3, -0.99, 0.99),
        "pi_pi": (0, -2, 2),
        "pi_y": (0.05, -0.5, 0.5),
    }
    options = {"estimated": estimated, "window": (1, 87), "hac": "varhac", "hac_lags": 1, "workers": 1}
    paths = model.solve().simulate(164, replications=samples, burn_in=200)
    fits = (
        periodyn.method_of_moments(model, targets, data=paths.loc[run + 1], **options)
        for run in range(samples)
    )
    return pd.DataFrame(fit.j_test for fit in fits)


def main(samples: int) -> None:
    warnings.simplefilter("ignore", periodyn.PeriodynWarning)
    tests = many_targets(max(samples // 4, 1))
    rejected, beyond = (tests.p_value < 0.05).mean(), (tests.statistic > 42.9).mean()
    print(f"nine targets; J {rejected:.0%}; J above that of the US data, 42.9: {beyond:.0%}")
    for periods in (160, 640):
        paths = MODEL.solve().simulate(periods, replications=samples, burn_in=100, seed=periods)
        for hac in ("newey-west", "varhac"):
            shares = pd.DataFrame(outcomes(paths.loc[run + 1], hac) for run in range(samples)).mean()
            print(
                periods, hac, *(f"{name} {share:.1%}" for name, share in shares.items()), sep="; ", flush=True
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
