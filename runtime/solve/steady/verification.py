"""Telling a steady state from a limit in which the residuals merely vanish in floating point."""

from dataclasses import replace

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.steady.newton import ACCEPTED_ERROR, Iterate, evaluate, uneven_nudge
from periodyn.runtime.solve.steady.system import Equations

_DUST = 1e-12
_FAR = 20
_LARGEST_IMBALANCE = 1e-8
_NO_INFLUENCE = 1e-6


def verified(equations: Equations, found: Iterate, start: Floats) -> Iterate:
    """The solution with its zeros made exact; or, if it is only a limit, with errors that say so."""
    if found.is_solution:
        found = _unless_merely_small(equations, _with_exact_zeros(equations, found))
    return _unless_runaway(found, start) if found.is_solution else found


def _with_exact_zeros(equations: Equations, found: Iterate) -> Iterate:
    """Every residual of a growth model shrinks as the economy does, but it has no steady state at zero."""
    is_dust = (np.abs(found.x) < _DUST) & (found.x != 0)
    if not is_dust.any():
        return found
    clean = evaluate(equations, np.where(is_dust, 0.0, found.x))
    holds_as_it_is = np.abs(found.residuals) <= ACCEPTED_ERROR * (abs(found.jacobian) @ np.abs(found.x))
    if holds_as_it_is.all():
        return clean if clean.is_usable and (np.abs(clean.residuals) <= np.abs(found.residuals)).all() else found
    return clean if clean.is_solution else replace(found, errors=np.where(holds_as_it_is, found.errors, 1.0))


def _unless_merely_small(equations: Equations, found: Iterate) -> Iterate:
    """lam = c^-2 with c in millions has a tiny residual whatever lam is, so it must be small beside its terms too.

    The exception is rounding, as in exp(x) - 1 for a tiny x. Such a residual does not follow a slight change of x.
    """
    terms = abs(found.jacobian) @ np.abs(found.x)
    is_unbalanced = (terms > 0) & (np.abs(found.residuals) > _LARGEST_IMBALANCE * terms)
    if not is_unbalanced.any():
        return found
    nudge = uneven_nudge(found.x, _LARGEST_IMBALANCE)
    surprise = equations.residuals(found.x + nudge) - found.residuals - found.jacobian @ nudge
    is_real = np.abs(surprise) < 1e-4 * _LARGEST_IMBALANCE * terms
    return replace(found, errors=np.where(is_unbalanced & is_real, 1.0, found.errors))


def _unless_runaway(found: Iterate, start: Floats) -> Iterate:
    """exp(x) = 0 holds once x has run far enough, and then x has no influence on any equation."""
    is_far = np.abs(found.x - np.nan_to_num(start)) > _FAR
    if not is_far.any():
        return found
    jacobian, sizes = found.jacobian, np.maximum(np.abs(found.x), 1e-4)
    influence = abs(jacobian.scaled(jacobian.row_sizes(sizes), sizes)).transposed() @ np.ones(len(sizes))
    runaway = np.flatnonzero(is_far & (influence < _NO_INFLUENCE))
    errors = found.errors.copy()
    errors[jacobian.rows[np.isin(jacobian.columns, runaway)]] = 1
    return replace(found, errors=errors, runaway=tuple(runaway.tolist()))
