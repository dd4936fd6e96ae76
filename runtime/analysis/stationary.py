"""The periodic distribution that a first-order solution settles into."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import schur

from periodyn.runtime.analysis.units import in_units, natural_units
from periodyn.runtime.arrays import Bools, Floats, Ints
from periodyn.runtime.solve.records import LinearSolution

_RELATIVE_LOADING = 1e-9
_ROUNDING_LOADING = 1e-12
_RELATIVE_DRIFT = 1e-6
_ROUNDING_DRIFT = 1e-9
_MOST_DOUBLINGS = 64


@dataclass(frozen=True)
class Year:
    """The states from the end of one year to the end of the next, divided by their units: x' = Phi x + noise.

    Phi = [U1 U2] [[T11, T12], [0, T22]] [U1 U2]', with the r unit roots in T11.
    """

    units: Floats
    """(n,) ones, if there is no unit root to separate."""
    unit_basis: Floats
    """(k, r) U1."""
    stable_basis: Floats
    """(k, k - r) U2."""
    stable_transition: Floats
    """(k - r, k - r) T22."""


def split_year(solution: LinearSolution) -> Year:
    """Separate the unit roots of Phi = h_{S-1} ... h_0, where h_s = G_s[states]."""
    steps = solution.transition[:, solution.states]
    transition = steps[0]
    for step in steps[1:]:
        transition = step @ transition
    k = len(transition)
    least = solution.largest_stationary_root
    if k == 0 or (np.abs(solution.roots[:k]) <= least).all():
        return Year(np.ones(solution.steady.shape[1]), np.zeros((k, 0)), np.eye(k), transition)
    units = natural_units(solution, _forecast_variances(solution, transition))
    scaled = transition * (units[solution.states] / units[solution.states, None])
    triangle, basis, count = schur(scaled, sort=lambda real, imag: np.hypot(real, imag) > least)
    return Year(units, basis[:, :count], basis[:, count:], triangle[count:, count:])


def _forecast_variances(solution: LinearSolution, yearly_transition: Floats) -> Floats:
    """(n,) the largest by season, at a horizon by which shocks have passed through every chain of lags."""
    noises = _state_noises(solution, solution.covariance)
    total, power, periods = _yearly_noise(solution, noises), yearly_transition, len(noises)
    while periods < len(solution.states):
        total, power, periods = total + power @ total @ power.T, power @ power, 2 * periods
    before = _through_the_year(solution, noises, total)
    return np.asarray(variances_after(solution, before, solution.covariance).max(axis=0))


def variances_after(
    solution: LinearSolution, before: Floats, covariance: Floats, variables: Ints | slice = slice(None)
) -> Floats:
    """diag(G_s P_s G_s' + H_s Sigma_s H_s') (S, v), from the variance P (S, k, k) of the states before each season."""
    G, H = solution.transition[:, variables], solution.impact[:, variables]
    return np.asarray(((G @ before) * G).sum(axis=-1) + ((H @ covariance) * H).sum(axis=-1))


def unit_root_directions(solution: LinearSolution, year: Year) -> Floats:
    """(S, k, r): entry s is an orthonormal basis of the states' unit-root part before season s, in the year's units."""
    if not year.unit_basis.size:
        return np.zeros((len(solution.steady), *year.unit_basis.shape))
    directions = [year.unit_basis]
    for step in in_units(solution, year.units).transition[:-1, solution.states]:
        directions.append(np.linalg.qr(step @ directions[-1])[0])
    return np.array(directions)


def has_moments(solution: LinearSolution, year: Year) -> Bools:
    """(S, n): False where a variable loads on a unit root, so that it has no variance."""
    if not year.unit_basis.size:
        return np.ones(solution.steady.shape, dtype=bool)
    scaled, directions = in_units(solution, year.units), unit_root_directions(solution, year)
    loadings = scaled.transition @ directions
    allowed = _RELATIVE_LOADING * np.linalg.norm(scaled.transition, axis=-1) + _ROUNDING_LOADING
    # A loading that is small in these units may still matter beside the variable's own spread.
    kicks = np.roll(directions, -1, axis=0).mT @ scaled.impact[:, solution.states]
    step = np.sqrt(((kicks @ solution.covariance) * kicks).sum(axis=-1).clip(0).max(axis=0))
    before = np.roll(state_covariances(solution, year), 1, axis=0)
    spread = np.sqrt(np.abs(variances_after(solution, before, solution.covariance)))
    drifts = np.abs(loadings) @ step * year.units > _RELATIVE_DRIFT * spread + _ROUNDING_DRIFT
    return np.asarray((np.linalg.norm(loadings, axis=-1) <= allowed) & ~drifts)


def solve_lyapunov(transition: Floats, noise: Floats) -> Floats:
    """X = A X A' + Q by doubling, for a stable A (k, k) and any number of Q (..., k, k)."""
    total, power = noise, transition
    for _ in range(_MOST_DOUBLINGS):
        if np.abs(power).max(initial=0) < 1e-16:
            break
        total = total + power @ total @ power.T
        power = power @ power
    return (total + total.mT) / 2


def state_covariances(solution: LinearSolution, year: Year, covariance: Floats | None = None) -> Floats:
    """P_s = h_s P_{s-1} h_s' + b_s Sigma_s b_s', the variance of the states after season s: (S, ..., k, k).

    Here b_s = H_s[states], and Sigma (S, ..., m, m) is the solution's unless given. The unit-root part is
    dropped at the end of each year, which leaves the moments of every stationary combination exact.
    """
    noises = _state_noises(solution, solution.covariance if covariance is None else covariance)
    units = year.units[solution.states, None]
    basis, coordinates = year.stable_basis * units, year.stable_basis / units
    stable = solve_lyapunov(year.stable_transition, coordinates.T @ _yearly_noise(solution, noises) @ coordinates)
    return np.roll(_through_the_year(solution, noises, basis @ stable @ basis.T), -1, axis=0)


def _state_noises(solution: LinearSolution, covariance: Floats) -> list[Floats]:
    impacts = solution.impact[:, solution.states]
    return [impact @ sigma @ impact.T for impact, sigma in zip(impacts, covariance, strict=True)]


def _yearly_noise(solution: LinearSolution, noises: list[Floats]) -> Floats:
    total = noises[0]
    for step, noise in zip(solution.transition[1:, solution.states], noises[1:], strict=True):
        total = step @ total @ step.T + noise
    return total


def _through_the_year(solution: LinearSolution, noises: list[Floats], start: Floats) -> Floats:
    """The variance of the states before each season, from that before the first."""
    variances = [start]
    for step, noise in zip(solution.transition[:-1, solution.states], noises[:-1], strict=True):
        variances.append(step @ variances[-1] @ step.T + noise)
    return np.array(variances)
