"""Small periodic solutions, and their moments by brute force."""

import numpy as np

from periodyn.runtime.solve.records import LinearSolution


def solution_of(transition, impact, covariance=None, steady=None):
    """Every variable is a state. Arguments have a leading axis of seasons."""
    transition, impact = np.array(transition, dtype=float), np.array(impact, dtype=float)
    seasons, size, shocks = impact.shape
    covariance = np.tile(np.eye(shocks), (seasons, 1, 1)) if covariance is None else np.array(covariance)
    steady = np.zeros((seasons, size)) if steady is None else np.array(steady, dtype=float)
    return LinearSolution(steady, np.arange(size), transition, impact, covariance, np.zeros(size, complex))


def random_solution(seasons, seed=0):
    rng = np.random.default_rng(seed)
    transition = 0.5 * np.eye(3) + 0.15 * rng.normal(size=(seasons, 3, 3))
    factors = rng.normal(size=(seasons, 2, 2))
    return solution_of(
        transition, rng.normal(size=(seasons, 3, 2)), factors @ factors.mT, rng.uniform(20, 40, (seasons, 3))
    )


def moving_average_form(solution, periods):
    """(sources, T, n): the path after a unit innovation in each period and direction, from season 0."""
    seasons, size, shocks = solution.impact.shape
    paths = np.zeros((periods, shocks, periods, size))
    state = np.zeros((periods, shocks, size))
    for t in range(periods):
        s = t % seasons
        state = state[..., solution.states] @ solution.transition[s].T
        state[t] += (solution.impact[s] @ np.linalg.cholesky(solution.covariance[s])).T
        paths[:, :, t] = state
    return paths.reshape(-1, periods, size)


def simulate(solution, periods, replications=1, seed=0, burn_in=50):
    """(R, T, n) levels from season 0, after `burn_in` years."""
    seasons, size, shocks = solution.impact.shape
    rng = np.random.default_rng(seed)
    loadings = solution.impact @ np.linalg.cholesky(solution.covariance)
    state, paths = np.zeros((replications, size)), []
    for t in range(burn_in * seasons + periods):
        s = t % seasons
        state = state @ solution.transition[s].T + rng.normal(size=(replications, shocks)) @ loadings[s].T
        paths.append(solution.steady[s] + state)
    return np.stack(paths[burn_in * seasons :], axis=1)
