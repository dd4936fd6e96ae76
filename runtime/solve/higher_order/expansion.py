"""The chain rule at orders 2 and 3.

The rule of season s is y_t = g_s(z, σ), with z = (x_{t-1}, u_t) of size q = k + m; its state rows are h_s.
The model's arguments are v = (y_{t-1}, g_s(z, σ), g_{s+1}(h_s(z, σ), σ e, σ), u_t), where e has next season's
covariance. Setting a derivative of E f_s(v) to zero gives, for the term X of the rule with d factors z,

    (B_s + A_s G_{s+1}) X_s + A_s X_{s+1}[x, ..., x] (h_z ⊗ ... ⊗ h_z) + K_s = 0,

where K_s is known from lower terms.
"""

from collections.abc import Callable, Sequence

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.higher_order.sylvester import solve_cyclic_sylvester
from periodyn.runtime.solve.higher_order.tensors import DerivativeTensor, multiply_rows, substitute
from periodyn.runtime.solve.records import Linearisation, LinearSolution


class FirstOrder:
    """What every higher term needs of the first-order solution."""

    def __init__(self, linearisation: Linearisation, linear: LinearSolution) -> None:
        self.states, self.forward = linear.states, linearisation.forward
        self.n_seasons, self.n, self.m = linear.impact.shape
        self.k = len(self.states)
        self.q = self.k + self.m
        self.lead = linearisation.lead
        self.g_z = np.concatenate([linear.transition, linear.impact], axis=2)
        self.h_z = self.g_z[:, self.states]
        self.next_G = np.roll(linear.transition[:, self.forward], -1, axis=0)
        self.next_H = np.roll(linear.impact[:, self.forward], -1, axis=0)
        self.next_covariance = np.roll(linear.covariance, -1, axis=0)
        today = linearisation.current.copy()
        today[:, :, self.states] += self.lead @ self.next_G
        row_size = np.abs(today).max(axis=2)
        self._response = -np.linalg.inv(today / row_size[:, :, None]) / row_size[:, None, :]

    def following(self, term: Floats, season: int) -> Floats:
        """Next season's rows of `term` (S, n, ...) for the forward variables."""
        rows: Floats = term[(season + 1) % self.n_seasons, self.forward]
        return rows

    def arguments(self, current: Floats | float, ahead: Floats) -> Floats:
        """A derivative of v, (3n + m, j), from those of y_t (n, j) and of the forward variables (f, j)."""
        stacked = np.zeros((3 * self.n + self.m, ahead.shape[1]))
        stacked[self.n : 2 * self.n] = current
        stacked[2 * self.n + self.forward] = ahead
        return stacked

    def v_z(self, season: int) -> Floats:
        stacked = self.arguments(self.g_z[season], self.next_G[season] @ self.h_z[season])
        given = np.concatenate([self.states, 3 * self.n + np.arange(self.m)])
        stacked[given, np.arange(self.q)] = 1.0
        return stacked

    def v_e(self, season: int) -> tuple[Floats, Floats]:
        """v_e and v_e Σ, so that the trace of a form applied to the pair is its expectation."""
        v_e = self.arguments(0.0, self.next_H[season])
        return v_e, v_e @ self.next_covariance[season]

    def solve(self, known: Callable[[int], Floats], degree: int) -> Floats:
        """The term X (S, n, q, ..., q) with `degree` factors z, given K_s (n, q, ..., q) for each season."""
        term = np.empty((self.n_seasons, self.n, *[self.q] * degree))
        for season in range(self.n_seasons):
            term[season] = multiply_rows(self._response[season], known(season))
        feedback = self._response @ self.lead
        on_states = term[(slice(None), slice(None), *[slice(self.k)] * degree)]
        ahead = solve_cyclic_sylvester(
            feedback[:, self.forward], self.h_z[:, :, : self.k], on_states.take(self.forward, axis=1)
        )
        for season in range(self.n_seasons):
            expected = substitute(ahead[(season + 1) % self.n_seasons], self.h_z[season])
            term[season] += multiply_rows(feedback[season], expected)
        return term


def second_order_terms(first: FirstOrder, f_vv: Sequence[DerivativeTensor]) -> tuple[Floats, Floats]:
    """g_zz (S, n, q, q) and g_σσ (S, n)."""

    def curvature(season: int) -> Floats:
        v_z = first.v_z(season)
        return f_vv[season].apply(v_z, v_z)

    g_zz = first.solve(curvature, 2)

    def risk(season: int) -> Floats:
        total: Floats = first.lead[season] @ _over_next_shocks(first, g_zz, season)
        total += np.einsum("iaa->i", f_vv[season].apply(*first.v_e(season)))
        return total

    return g_zz, first.solve(risk, 0)


def cubic_term(
    first: FirstOrder, f_vv: Sequence[DerivativeTensor], f_vvv: Sequence[DerivativeTensor], g_zz: Floats
) -> Floats:
    """g_zzz (S, n, q, q, q)."""
    n, k, q = first.n, first.k, first.q

    def known(season: int) -> Floats:
        v_z, h_z = first.v_z(season), first.h_z[season]
        current = g_zz[season].reshape(n, q * q)
        h_zz = current[first.states]
        next_g_xx = first.following(g_zz, season)[:, :k, :k]
        ahead = substitute(next_g_xx, h_z).reshape(len(next_g_xx), q * q) + first.next_G[season] @ h_zz
        mixed = f_vv[season].apply(first.arguments(current, ahead), v_z)
        mixed += h_zz.T @ multiply_rows(first.lead[season], next_g_xx @ h_z)
        mixed = mixed.reshape(n, q, q, q)
        total = f_vvv[season].apply(v_z, v_z, v_z)
        for axes in ((0, 1, 2, 3), (0, 1, 3, 2), (0, 3, 1, 2)):
            total += mixed.transpose(axes)
        return total

    return first.solve(known, 3)


def risk_slope(
    first: FirstOrder,
    f_vv: Sequence[DerivativeTensor],
    f_vvv: Sequence[DerivativeTensor],
    g_zz: Floats,
    g_ss: Floats,
    g_zzz: Floats,
) -> Floats:
    """g_zσσ (S, n, q): how the correction for risk moves with the states and the shocks."""
    n, k, m, q = first.n, first.k, first.m, first.q

    def known(season: int) -> Floats:
        v_z, h_z, h_ss = first.v_z(season), first.h_z[season], g_ss[season, first.states]
        v_e, weighted_v_e = first.v_e(season)
        next_g_zz = first.following(g_zz, season)
        ahead_ss = first.next_G[season] @ h_ss + first.following(g_ss, season) + _over_next_shocks(first, g_zz, season)
        v_ss = first.arguments(g_ss[season][:, None], ahead_ss[:, None])
        v_ze = first.arguments(0.0, (h_z.T @ next_g_zz[:, :k, k:]).reshape(len(next_g_zz), q * m))
        through_states = next_g_zz[:, :k, :k] @ h_ss + _over_next_shocks(first, g_zzz, season)[:, :k]
        total: Floats = first.lead[season] @ through_states @ h_z
        total += f_vv[season].apply(v_z, v_ss)[:, :, 0]
        total += 2 * np.einsum("izaa->iz", f_vv[season].apply(v_ze, weighted_v_e).reshape(n, q, m, m))
        total += np.einsum("izaa->iz", f_vvv[season].apply(v_z, v_e, weighted_v_e))
        return total

    return first.solve(known, 1)


def _over_next_shocks(first: FirstOrder, term: Floats, season: int) -> Floats:
    """Next season's `term` for the forward variables, with its last two factors averaged over the shocks."""
    on_shocks = first.following(term[..., first.k :, first.k :], season)
    return np.tensordot(on_shocks, first.next_covariance[season], axes=2)
