"""Choosing among a continuum of steady states: a random walk or a stock stays where initval put it."""

from dataclasses import replace

import numpy as np

from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.matrices import Matrix
from periodyn.runtime.solve.steady.newton import evaluate, newton, typical_sizes
from periodyn.runtime.solve.steady.state import SteadyState
from periodyn.runtime.solve.steady.system import SteadySystem
from periodyn.runtime.solve.steady.verification import verified

_MOST_UNKNOWNS = 1500
_NULL = 1e-10
_FREE = 1e-6


class _Held:
    """The same equations, which least-length steps then solve without moving some unknowns."""

    def __init__(self, whole: SteadySystem, held: Ints) -> None:
        self.residuals, self._whole, self._held = whole.residuals, whole, held

    def jacobian(self, x: Floats) -> Matrix:
        matrix = self._whole.jacobian(x)
        return replace(matrix, values=np.where(np.isin(matrix.columns, self._held), 0, matrix.values))


def anchored(model: CompiledModel, steady: SteadyState, guess: Floats) -> SteadyState:
    """The steady state in which the free states keep their values in `guess` (S, declared), if there is one."""
    system, x = SteadySystem(model, steady.shock_means, steady.coefficients), steady.values.ravel()
    if len(x) > _MOST_UNKNOWNS or np.array_equal(steady.values[:, : guess.shape[1]], guess):
        return steady
    with np.errstate(all="ignore"):
        held, wanted = _free_states(system, x), system.complete(guess)
        if not len(held):
            return steady
        start = x.copy()
        start[held] = wanted[held]
        found = newton(_Held(system, held), start).x.copy()
        found[held] = wanted[held]
        result = verified(system, evaluate(system, found), start)
    if not (result.is_solution and result.is_usable):
        return steady
    return replace(steady, values=result.x.reshape(system.shape))


def _free_states(system: SteadySystem, x: Floats) -> Ints:
    """One state for each direction in which the steady state can move, the most persistent first."""
    model, jacobian = system.model, system.jacobian(x)
    if not np.isfinite(jacobian.values).all():
        return np.zeros(0, np.intp)
    matrix = jacobian.equilibrated(typical_sizes(x, 1e-2))[0]
    if matrix.solver(smallest_pivot=1e-7):
        return np.zeros(0, np.intp)
    dense = np.zeros((len(x), len(x)))
    np.add.at(dense, (matrix.rows, matrix.columns), matrix.values)
    _, values, right = np.linalg.svd(dense)
    directions, variable = right[values < _NULL], np.arange(len(x)) % model.size
    is_state = np.isin(variable, model.entries(1)[:, 1]) & (variable < len(model.variables))
    held = []
    for unknown in np.argsort(_mean_reversion(jacobian, model.size)[variable], kind="stable"):
        column = directions[:, unknown]
        if is_state[unknown] and np.linalg.norm(column) > _FREE:
            held.append(unknown)
            directions = directions - np.outer(column, column @ directions) / (column @ column)
    return np.array(held, dtype=np.intp)


def _mean_reversion(jacobian: Matrix, n: int) -> Floats:
    """(n,) the least that is left in any equation when a variable's dates are netted: 0 for x - x(-1)."""
    places = jacobian.rows * n + jacobian.columns % n
    net, gross = (np.bincount(places, v, jacobian.size * n) for v in (jacobian.values, np.abs(jacobian.values)))
    return np.asarray(np.where(gross > 0, np.abs(net) / gross, 1).reshape(-1, n).min(axis=0).round(9))
