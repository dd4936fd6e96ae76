"""The periodic first-order solution, at a cost linear in the number of seasons."""

import numpy as np
from scipy.linalg import lapack

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve import determinacy
from periodyn.runtime.solve.pencil import Roots, SingularModel, balance, find_roots, yearly_pencil
from periodyn.runtime.solve.records import UNIT_ROOT_MARGIN, Linearisation, LinearSolution

_SMALLEST_RANK_PIVOT = 1e-11
_CLOSED = 1e-11
_MOST_SWEEPS = 6
_LARGEST_GAP = 1e-6
_NUDGE = 1e-15
_SHORT_YEAR = 12
"""So few seasons leave rounding errors no time to swell, and are spared the cost of a second sweep."""
_LARGEST_LIMIT = 1e100


def solve_first_order(
    model: CompiledModel, linearisation: Linearisation, steady: Floats, inputs: Inputs
) -> LinearSolution:
    """The stable G_s with A_s G_{s+1} G_s + B_s G_s + C_s = 0, and H_s = -(A_s G_{s+1} + B_s)^-1 D_s."""
    balanced, sizes = balance(linearisation)
    states, k = balanced.states, len(balanced.states)
    largest_stable = min(inputs.stability_limit, _LARGEST_LIMIT ** (1 / len(steady))) ** len(steady)
    try:
        pencil = yearly_pencil(balanced)
        roots = find_roots(pencil, largest_stable)
        if roots.stable_count != k:
            raise determinacy.wrong_root_count(model, balanced, pencil, roots, largest_stable)
        rules = _sweep_until_closed(balanced, _first_season_expectations(model, balanced, roots))
    except SingularModel:
        raise determinacy.singular_model(model, balanced) from None
    rules *= sizes[:, None]
    transition, impact = rules[..., :k] / sizes[states], np.ascontiguousarray(rules[..., k:])
    margin = min(max(inputs.stability_limit - 1, UNIT_ROOT_MARGIN), 1)
    return LinearSolution(steady, states, transition, impact, inputs.covariance, roots.values, margin, sizes)


def _first_season_expectations(model: CompiledModel, balanced: Linearisation, roots: Roots) -> Floats:
    """G_0[forward] = Z2 Z1^-1 (f, k), from the basis [Z1; Z2] of the stable space."""
    k, space = roots.stable_count, roots.stable_space
    if k in (0, len(space)):
        return space[k:]
    factors, _, transposed, _ = lapack.dgesv(space[:k].T, space[k:].T)
    if np.abs(factors.diagonal()).min() < _SMALLEST_RANK_PIVOT or np.abs(transposed).max() > 1e11:
        raise determinacy.rank_failure(model, balanced, roots)
    return np.asarray(transposed.T)


def _sweep_until_closed(model: Linearisation, expectations: Floats) -> Floats:
    """[G_s H_s] (S, n, k + m). The sweep back through the year must return to the G_0 that it started from."""
    for _ in range(_MOST_SWEEPS):
        rules = _sweep(model, expectations)
        before, expectations = expectations, rules[0, model.forward, : len(model.states)]
        gap = np.abs(expectations - before).max(initial=0) / max(1, np.abs(before).max(initial=0))
        if gap <= _CLOSED:
            break
    if len(rules) > _SHORT_YEAR:
        gap = max(gap, _magnified_rounding(model, before, rules))
    if not (gap <= _LARGEST_GAP and np.isfinite(rules).all()):
        raise SolveError(
            f"the first-order solution is too inaccurate to use (relative error {gap:.1g})",
            hint="look for nearly redundant equations, or for coefficients of very different sizes",
            reason="inaccurate",
        )
    return rules


def _magnified_rounding(model: Linearisation, expectations: Floats, rules: Floats) -> float:
    """Errors can swell for part of the year and fade by its end. So sweep again, with the last digits disturbed."""
    nudges = 1 + _NUDGE * np.cos(1.0 + np.arange(expectations.size) ** 2).reshape(expectations.shape)
    changes, sizes = np.abs(_sweep(model, expectations, nudges) - rules), np.abs(rules)
    return float((changes.max(axis=(1, 2), initial=0) / sizes.max(axis=(1, 2), initial=1)).max())


def _sweep(model: Linearisation, expectations: Floats, nudges: Floats | float = 1.0) -> Floats:
    rules = -np.concatenate([model.lag, model.shock], axis=-1)
    for season in reversed(range(len(rules))):
        matrix = model.current[season].copy()
        matrix[:, model.states] += model.lead[season] @ (expectations * nudges)
        factors, swaps, is_singular = lapack.dgetrf(matrix)
        if is_singular:
            raise SingularModel
        if rules.size:
            rules[season] = lapack.dgetrs(factors, swaps, rules[season])[0]
        expectations = rules[season, model.forward, : len(model.states)]
    return rules
