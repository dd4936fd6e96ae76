"""The numbers that a model stands at, at one point of a run."""

from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from periodyn.errors import PeriodynError
from periodyn.execution.blocks import checked_covariance
from periodyn.execution.state import State
from periodyn.output.cells import ABSENT
from periodyn.output.records import Outcome
from periodyn.runtime.arrays import Floats

Calibration: TypeAlias = dict[tuple[str, tuple[str, ...]], Floats]
"""("parameter" | "stderr" | "corr", names) -> (S,), NaN where there is no value that can be trusted."""


class Step(NamedTuple):
    """A command's outcome, and the numbers as it left them."""

    outcome: Outcome
    calibration: Calibration


def parameter_values(state: State) -> Calibration:
    unknown = np.full(state.seasons, np.nan)
    return {
        ("parameter", (name,)): unknown if ("parameter", name) in state.doubts else year.copy()
        for name, year in zip(state.program.parameters, state.parameters.T, strict=True)
    }


def calibration_of(state: State) -> Calibration:
    covariance, values = np.full_like(state.covariance, np.nan), parameter_values(state)
    with suppress(PeriodynError):
        covariance = checked_covariance(state)
    shocks = state.program.names("varexo")
    stds = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
    values |= {("stderr", (name,)): stds[:, index] for index, name in enumerate(shocks)}
    for i, j in np.argwhere(np.triu((np.abs(covariance) > 0).any(axis=0), 1)):
        scale = stds[:, i] * stds[:, j]
        values["corr", (shocks[i], shocks[j])] = covariance[:, i, j] / np.where(scale > 0, scale, 1)
    return values


def differences(own: Calibration, reference: Calibration, with_shocks: bool) -> Calibration:
    """The known values of `own` that are not those of `reference`."""
    uncorrelated = {key: np.zeros_like(year) for key, year in reference.items() if key[0] == "corr"}
    return {
        key: year
        for key, year in (uncorrelated | own).items()
        if (with_shocks or key[0] == "parameter")
        and not np.isnan(year).all()
        and not np.allclose(year, reference.get(key, 0.0), rtol=1e-12, atol=0, equal_nan=True)
    }


def value_texts(year: Floats) -> list[str]:
    """One text if all seasons agree to six digits, and otherwise one for each."""
    texts = [ABSENT if np.isnan(value) else f"{value + 0.0:.6g}" for value in year]
    return texts[:1] if len(set(texts)) == 1 else texts
