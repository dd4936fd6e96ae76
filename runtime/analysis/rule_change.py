"""A change of rule that nobody's decisions take into account: the error that Lucas criticised."""

from dataclasses import replace

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.records import Linearisation, LinearSolution


def unmet_equations(old: LinearSolution, new: Linearisation) -> Bools:
    """(S, n) the equations of the new model that the old decision rules do not satisfy."""
    responses, misses = _misses(old, new)
    sizes = np.abs(new.lag).sum(axis=2) + np.abs(new.shock).sum(axis=2) + _term_sizes(old, new, responses)
    # An equation in variables that hardly move is met up to the rounding errors of the others.
    noise = 1e-13 * np.abs(responses).max(initial=0.0) * np.abs(new.current).sum(axis=2)
    return np.asarray(np.abs(misses).sum(axis=2) > 1e-8 * sizes + noise)


def own_shocks(new: Linearisation, rules: Bools) -> Bools:
    """(S, m) the shocks that enter only the equations `rules`, so that a surprise disturbs no other."""
    enters = new.shock != 0
    return np.asarray(enters.any(axis=1) & ~(enters & ~rules[:, :, None]).any(axis=1))


def misused_solution(
    old: LinearSolution, new: Linearisation, covariance: Floats, rules: Bools, shocks: Bools
) -> LinearSolution:
    """The economy when the equations `rules` (S, n) are the new model's, and all decisions the old ones.

    Agents take the gap between the rules for a fresh surprise w_t in `shocks` (S, m), one for each rule:
    y_t = G_s y_{t-1} + H_s (u_t + w_t), with w_t such that the new rules hold. A lead in a rule is the
    forecast that the old solution makes.
    """
    moved, misses = _misses(old, new)
    states = np.union1d(old.states, new.states)
    effects, sizes = _current_terms(old, new) @ old.impact, _term_sizes(old, new, old.impact)
    for season in np.flatnonzero(rules.any(axis=1)):
        rows, columns = rules[season], shocks[season]
        effect = effects[season][np.ix_(rows, columns)]
        if np.linalg.svd(effect / (sizes[season, rows, None] + 1e-300), compute_uv=False).min() < 1e-12:
            raise SolveError("under the old decisions, the shocks cannot move the changed rules", reason="singular")
        moved[season] -= old.impact[season][:, columns] @ np.linalg.solve(effect, misses[season, rows])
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
    return replace(old, states=states, transition=transition, impact=impact, covariance=covariance, roots=roots)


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
