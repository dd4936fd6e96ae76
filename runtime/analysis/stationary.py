"""The periodic distribution that a first-order solution settles into."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import schur

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.records import LinearSolution

_RELATIVE_LOADING = 1e-9
_ROUNDING_LOADING = 1e-12
_RELATIVE_DRIFT = 1e-6
_ROUNDING_DRIFT = 1e-9
_MOST_DOUBLINGS = 64


@dataclass(frozen=True)
class Year:
    """The states from the end of one year to the end of the next: x' = Phi x + noise.

    Phi = [U1 U2] [[T11, T12], [0, T22]] [U1 U2]', with the r unit roots in T11.
    """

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
        return Year(np.zeros((k, 0)), np.eye(k), transition)
    triangle, basis, units = schur(transition, sort=lambda real, imag: np.hypot(real, imag) > least)
    return Year(basis[:, :units], basis[:, units:], triangle[units:, units:])


def unit_root_directions(solution: LinearSolution, year: Year) -> Floats:
    """(S, k, r): entry s is an orthonormal basis of the unit-root part of the states after season s."""
    directions = [year.unit_basis]
    for step in solution.transition[:-1, solution.states]:
        directions.append(np.linalg.qr(step @ directions[-1])[0] if year.unit_basis.size else year.unit_basis)
    return np.roll(directions, -1, axis=0)


def has_moments(solution: LinearSolution, year: Year) -> Bools:
    """(S, n): False where a variable loads on a unit root, so that it has no variance."""
    if not year.unit_basis.size:
        return np.ones(solution.steady.shape, dtype=bool)
    directions = unit_root_directions(solution, year)
    loadings = solution.transition @ np.roll(directions, 1, axis=0)
    allowed = _RELATIVE_LOADING * np.linalg.norm(solution.transition, axis=-1) + _ROUNDING_LOADING
    is_small = np.linalg.norm(loadings, axis=-1) <= allowed
    return np.asarray(is_small & ~_drifts(solution, year, directions, loadings))


def _drifts(solution: LinearSolution, year: Year, directions: Floats, loadings: Floats) -> Bools:
    """(S, n): whether a loading that is small only in the states' units matters beside the variable's spread."""
    G, H, sigma = solution.transition, solution.impact, solution.covariance
    kicks = directions.mT @ H[:, solution.states]
    step = np.sqrt(((kicks @ sigma) * kicks).sum(axis=-1).clip(0).max(axis=0))
    before = np.roll(state_covariances(solution, year), 1, axis=0)
    spread = np.sqrt(np.abs(((G @ before) * G).sum(axis=-1) + ((H @ sigma) * H).sum(axis=-1)))
    return np.asarray(np.abs(loadings) @ step > _RELATIVE_DRIFT * spread + _ROUNDING_DRIFT)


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
    covariance = solution.covariance if covariance is None else covariance
    steps, impacts = solution.transition[:, solution.states], solution.impact[:, solution.states]
    noises = [impact @ sigma @ impact.T for impact, sigma in zip(impacts, covariance, strict=True)]
    yearly = noises[0]
    for step, noise in zip(steps[1:], noises[1:], strict=True):
        yearly = step @ yearly @ step.T + noise
    basis = year.stable_basis
    variances = [basis @ solve_lyapunov(year.stable_transition, basis.T @ yearly @ basis) @ basis.T]
    for step, noise in zip(steps[:-1], noises[:-1], strict=True):
        variances.append(step @ variances[-1] @ step.T + noise)
    return np.roll(variances, -1, axis=0)
