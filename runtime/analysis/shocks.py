"""Orthogonalising and drawing shocks."""

import numpy as np

from periodyn.runtime.arrays import Floats, Ints

_EXPLAINED = 1e-13
"""The share of a variance below which a shock is taken as fully explained by those before it."""


def seasons_of(first_season: int, periods: int, seasons: int) -> Ints:
    """The season of each of `periods` consecutive periods."""
    return (first_season + np.arange(periods)) % seasons


def orthogonal_impulses(covariance: Floats) -> Floats:
    """The lower triangular L (S, m, m) with L L' = Sigma; column j is one orthogonalised shock.

    As in Dynare, the order is that of declaration. LAPACK's Cholesky routine would refuse the singular
    matrices that come with switched-off or perfectly correlated shocks.
    """
    factor = np.zeros_like(covariance)
    for j in range(covariance.shape[-1]):
        rest = covariance[:, j:, j] - (factor[:, j:, :j] @ factor[:, j, :j, None])[..., 0]
        is_new = rest[:, 0] > _EXPLAINED * covariance[:, j, j]
        factor[is_new, j:, j] = rest[is_new] / np.sqrt(rest[is_new, :1])
    return factor


def draw_shocks(
    covariance: Floats, replications: int, periods: int, first_season: int, rng: np.random.Generator
) -> Floats:
    """(R, T, m) Gaussian shocks. A replication's draws do not depend on how many follow it."""
    seasons, m, _ = covariance.shape
    draws = rng.standard_normal((replications, periods, m))
    for season, factor in enumerate(orthogonal_impulses(covariance)):
        same_season = slice((season - first_season) % seasons, None, seasons)
        draws[:, same_season] = draws[:, same_season] @ factor.T
    return draws
