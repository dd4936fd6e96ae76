"""A change of rule that nobody's decisions take into account: the error that Lucas criticised."""

from dataclasses import replace

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.records import Linearisation, LinearSolution


def unmet_equations(old: LinearSolution, new: Linearisation) -> Ints:
    """The equations of the new model that the old decision rules do not satisfy."""
    responses, misses = _misses(old, new)
    sizes = sum(np.abs(block).sum(axis=2) for block in (new.lag, new.shock)) + _term_sizes(
        old, new, responses
    )
    return np.flatnonzero((np.abs(misses).sum(axis=2) > 1e-8 * sizes).any(axis=0))


def misused_solution(
    old: LinearSolution, new: Linearisation, covariance: Floats, rules: Ints, shocks: Ints
) -> LinearSolution:
    """The economy when the equations `rules` are the new model's, and all decisions the old solution's.

    Agents take the gap between the rules for a fresh surprise w_t in `shocks`, one for each rule:
    y_t = G_s y_{t-1} + H_s (u_t + w_t), with w_t such that the new rules hold. A lead in a rule is the
    forecast that the old solution makes.
    """
    responses, misses = _misses(old, new)
    states = np.union1d(old.states, new.states)
    levers = old.impact[:, :, shocks]
    effects = (_current_terms(old, new) @ levers)[:, rules]
    scale = _term_sizes(old, new, levers)[:, rules, None]
    if np.linalg.svd(effects / np.where(scale > 0, scale, 1.0), compute_uv=False).min() < 1e-10:
        raise SolveError("the shocks cannot move the changed rules on impact", reason="singular")
    moved = responses - levers @ np.linalg.solve(effects, misses[:, rules])
    transition, impact = moved[:, :, : len(states)], moved[:, :, len(states) :]
    year = np.eye(len(states))
    for step in transition[:, states]:
        year = step @ year
    roots = np.linalg.eigvals(year).astype(np.complex128)
    roots = roots[np.argsort(np.abs(roots))]
    if np.abs(roots).max(initial=0.0) > (1 + 1e-6) ** len(transition):
        raise SolveError(
            f"the old decisions under the new rule are explosive: a root has modulus {abs(roots[-1]):.6g}",
            hint="try a smaller change of the rule",
            reason="explosive",
        )
    return replace(
        old, states=states, transition=transition, impact=impact, covariance=covariance, roots=roots
    )


def _misses(old: LinearSolution, new: Linearisation) -> tuple[Floats, Floats]:
    """(S, n, k + m) the old responses to both models' states and the shocks, and the residuals left."""
    states = np.union1d(old.states, new.states)
    responses = np.concatenate([old.transition @ (old.states[:, None] == states), old.impact], axis=2)
    given = np.concatenate([new.lag @ (new.states[:, None] == states), new.shock], axis=2)
    return responses, _current_terms(old, new) @ responses + given


def _current_terms(old: LinearSolution, new: Linearisation) -> Floats:
    """(S, n, n) B_s + A_s G_{s+1}: how each equation depends on today's variables, forecasts included."""
    terms = new.current.copy()
    terms[:, :, old.states] += new.lead @ np.roll(old.transition, -1, axis=0)[:, new.forward]
    return terms


def _term_sizes(old: LinearSolution, new: Linearisation, responses: Floats) -> Floats:
    """(S, n) the size of the terms that `responses` bring to each equation, before any cancel."""
    absolute = replace(new, current=np.abs(new.current), lead=np.abs(new.lead))
    terms = _current_terms(replace(old, transition=np.abs(old.transition)), absolute)
    sizes: Floats = (terms @ np.abs(responses)).sum(axis=2)
    return sizes
