"""What the perturbation solvers take and give.

Throughout the runtime there are S seasons, counted from 0; n variables, the declared ones first and then the
auxiliaries; k states, the variables that appear with a lag; and m shocks. The model of season s is
E_t f_s(y_{t-1}, y_t, y_{t+1}, u_t) = 0.
"""

from dataclasses import dataclass

import numpy as np

from periodyn.runtime.arrays import Complexes, Floats, Ints

UNIT_ROOT_MARGIN = 1e-6
"""A root whose modulus per period is this close to one is a unit root. As in Dynare, qz_criterium can widen it."""


@dataclass(frozen=True)
class Linearisation:
    """A_s y_{t+1} + B_s y_t + C_s y_{t-1} + D_s u_t = 0, in deviations from the periodic steady state."""

    states: Ints
    """(k,) the variables that appear with a lag in some season, in rising order."""
    forward: Ints
    """(f,) those that appear with a lead."""
    lead: Floats
    """(S, n, f) the columns of A_s for the forward variables."""
    current: Floats
    """(S, n, n) B_s."""
    lag: Floats
    """(S, n, k) the columns of C_s for the states."""
    shock: Floats
    """(S, n, m) D_s."""


@dataclass(frozen=True)
class SparseDerivatives:
    """One season's derivatives of order d, each symmetric set once and with no factorial or multiplicity."""

    rows: Ints
    """(nnz,) the equation, from 0 to n - 1."""
    columns: Ints
    """(nnz, d) non-decreasing positions in the 3n + m arguments [y_{t-1}, y_t, y_{t+1}, u_t]."""
    values: Floats
    """(nnz,)"""


@dataclass(frozen=True)
class LinearSolution:
    """y_t - ys_s = G_s (y_{t-1} - ys_{s-1})[states] + H_s u_t, with Var u_t = Sigma_s in season s."""

    steady: Floats
    """(S, n) ys_s."""
    states: Ints
    """(k,)"""
    transition: Floats
    """(S, n, k) G_s."""
    impact: Floats
    """(S, n, m) H_s."""
    covariance: Floats
    """(S, m, m) Sigma_s, positive semi-definite and often singular."""
    roots: Complexes
    """The Floquet roots (growth over one year) by rising modulus; the first k are the stable ones."""
    unit_root_margin: float = UNIT_ROOT_MARGIN
    sizes: Floats | None = None
    """(n,) how large the variables are beside each other, to judge by the equations; None if they are alike."""

    @property
    def relative_sizes(self) -> Floats:
        """(n,) the solution's rounding errors are in proportion to these."""
        return np.ones(self.impact.shape[1]) if self.sizes is None else self.sizes

    @property
    def largest_stationary_root(self) -> float:
        """A root of a greater modulus over the year is a unit root."""
        return (1 - self.unit_root_margin) ** len(self.steady)
