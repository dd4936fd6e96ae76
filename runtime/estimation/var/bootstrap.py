"""Residual bootstraps of the VAR: bands around responses, and Olivei and Tenreyro's D statistic."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.var.fit import Fit, Impulse, fit_var, generate, responses
from periodyn.runtime.parallel import Executor, Progress

_DRAWS_PER_TASK = 50


class Resampling(NamedTuple):
    draws: int
    seed: int
    executor: Executor
    progress: Progress | None = None


def response_draws(series: Floats, fit: Fit, impulse: Impulse, resampling: Resampling) -> Floats:
    """Responses (draws, S, periods, n) estimated on samples from the fit. Residuals keep their season."""

    def estimate(samples: Floats) -> Floats:
        return responses(fit_var(samples, fit.specification), impulse)

    return _bootstrap(estimate, series, fit, resampling)


def d_test(series: Floats, fit: Fit, null: Fit, impulse: Impulse, resampling: Resampling) -> tuple[Floats, Floats]:
    """D = max_k |response_k - the null's response_k| and its p-value, each (S, n).

    The p-value is the share of samples from the null VAR whose D is at least as large.
    """

    def distance(samples: Floats) -> Floats:
        seasonal, common = (responses(fit_var(samples, one.specification), impulse) for one in (fit, null))
        largest: Floats = np.abs(seasonal - common).max(axis=-2)
        return largest

    observed = distance(series)
    return observed, (_bootstrap(distance, series, null, resampling) >= observed).mean(axis=0)


def _bootstrap(statistic: Callable[[Floats], Floats], series: Floats, fit: Fit, plan: Resampling) -> Floats:
    def report(done: int, _: int) -> None:
        if plan.progress:
            plan.progress(min(done * _DRAWS_PER_TASK, plan.draws), plan.draws)

    tasks = [range(plan.draws)[k : k + _DRAWS_PER_TASK] for k in range(0, plan.draws, _DRAWS_PER_TASK)]
    work = partial(_run_draws, statistic, series[: fit.specification.lags], fit, plan.seed)
    return np.concatenate(plan.executor.map(work, tasks, progress=report))


def _run_draws(statistic: Callable[[Floats], Floats], initial: Floats, fit: Fit, seed: int, draws: range) -> Floats:
    generator = np.random.default_rng([seed, draws.start])
    length = len(fit.residuals)
    groups = fit.specification.seasons if fit.specification.seasonal == "all" else 1
    innovations = np.empty((len(draws), *fit.residuals.shape))
    for group in range(groups):
        # Fitting shrinks residuals, by much when each season has its own coefficients.
        pool = fit.residuals[group::groups] * np.sqrt(length / fit.freedom)
        picks = generator.integers(len(pool), size=(len(draws), len(pool)))
        innovations[:, group::groups] = (pool - pool.mean(axis=0))[picks]
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return statistic(generate(fit, initial, innovations))
    except (FloatingPointError, np.linalg.LinAlgError):
        raise SolveError(
            "the VAR cannot be estimated on its own bootstrap samples",
            hint="it is explosive or has too few observations: use fewer lags, or logs or growth rates",
            reason="bootstrap failed",
        ) from None
