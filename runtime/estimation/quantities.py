"""What an estimation chooses, and how a vector of choices becomes a model's parameters and covariances."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes.priors import Prior
from periodyn.runtime.model import Inputs


@dataclass(frozen=True)
class Quantity:
    name: str
    """As the user reads it: `theta`, `theta[2]`, `stderr e`, `corr e, u`."""
    kind: Literal["parameter", "stderr", "corr"]
    indices: tuple[int, ...]
    """One position among the parameters, or one or two among the shocks or the observed variables."""
    season: int | None = None
    """None for one value that all seasons share."""
    measurement: bool = False
    """Whether it belongs to the measurement errors."""
    start: float = math.nan
    lower: float = -math.inf
    upper: float = math.inf
    prior: Prior | None = None

    @property
    def seasons(self) -> slice:
        return slice(None) if self.season is None else slice(self.season, self.season + 1)


@dataclass(frozen=True)
class Specification:
    """All the numbers that quantities can change."""

    inputs: Inputs
    noise: Floats
    """(S, d, d) the covariance of the measurement errors."""
    fixed_covariances: frozenset[tuple[bool, int, int]] = frozenset()
    """(measurement, i, j) of pairs given as covariances. Other pairs keep their correlation instead."""
    correlations: tuple[tuple[bool, int, int, Floats], ...] = ()
    """(measurement, i, j, (S,) values) of pairs given as correlations, which a zero variance would hide."""


def apply(quantities: Sequence[Quantity], vector: Floats, given: Specification) -> Specification:
    """The numbers with each quantity set to its entry of the vector."""
    parameters = given.inputs.parameters.copy()
    moments: dict[bool, list[tuple[Quantity, float]]] = {False: [], True: []}
    for quantity, value in zip(quantities, vector.tolist(), strict=True):
        if quantity.kind == "parameter":
            parameters[quantity.seasons, quantity.indices[0]] = value
        else:
            moments[quantity.measurement].append((quantity, value))
    covariance, noise = (_with_moments(given, kind, moments[kind]) for kind in (False, True))
    return replace(given, inputs=replace(given.inputs, parameters=parameters, covariance=covariance), noise=noise)


def current_values(quantities: Sequence[Quantity], given: Specification) -> Floats:
    """The vector that the numbers hold. A value that all seasons share is read as their mean."""

    def value(quantity: Quantity) -> float:
        if quantity.kind == "parameter":
            return float(given.inputs.parameters[quantity.seasons, quantity.indices[0]].mean())
        deviations, correlations = _split(given, quantity.measurement)
        i, j = quantity.indices[0], quantity.indices[-1]
        held = deviations[:, i] if quantity.kind == "stderr" else correlations[:, i, j]
        return float(held[quantity.seasons].mean())

    return np.array([value(quantity) for quantity in quantities])


def search_bounds(quantities: Sequence[Quantity]) -> tuple[Floats, Floats]:
    return np.array([q.lower for q in quantities]), np.array([q.upper for q in quantities])


def _split(given: Specification, measurement: bool) -> tuple[Floats, Floats]:
    """(S, m) standard deviations and (S, m, m) correlations."""
    covariance = given.noise if measurement else given.inputs.covariance
    deviations = np.sqrt(covariance.diagonal(axis1=1, axis2=2))
    products = deviations[:, :, None] * deviations[:, None, :]
    correlations = np.divide(covariance, products, out=np.zeros_like(products), where=products > 0)
    np.einsum("sii->si", correlations)[:] = 1.0
    for kind, i, j, values in given.correlations:
        if kind == measurement:
            correlations[:, i, j] = correlations[:, j, i] = values
    return deviations, correlations


def _with_moments(given: Specification, measurement: bool, moments: list[tuple[Quantity, float]]) -> Floats:
    before = given.noise if measurement else given.inputs.covariance
    if not moments:
        return before
    deviations, correlations = _split(given, measurement)
    for quantity, value in moments:
        if quantity.kind == "stderr":
            deviations[quantity.seasons, quantity.indices[0]] = value
    products = deviations[:, :, None] * deviations[:, None, :]
    covariance = correlations * products
    for kind, i, j in given.fixed_covariances:
        if kind == measurement:
            covariance[:, i, j] = covariance[:, j, i] = before[:, i, j]
    for quantity, value in moments:
        if quantity.kind == "corr":
            (i, j), seasons = quantity.indices, quantity.seasons
            covariance[seasons, i, j] = covariance[seasons, j, i] = value * products[seasons, i, j]
    if np.count_nonzero(covariance) > np.count_nonzero(deviations):
        _require_semidefinite(covariance, products, measurement)
    return covariance


def _require_semidefinite(covariance: Floats, products: Floats, measurement: bool) -> None:
    if not np.linalg.eigvalsh(covariance / np.where(products > 0, products, 1.0)).min() > -1e-10:
        owners = "measurement errors" if measurement else "shocks"
        raise SolveError(
            f"the correlations of the {owners} contradict each other",
            hint="their covariance matrix must be positive semi-definite; start from smaller correlations",
            reason="invalid covariance",
        )
