"""The system F(x, p(t)) = 0 and T(x, p(t)) = 0, in the steady state x (S n) and the free values t (k)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from periodyn.errors import Location
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.estimation.differences import jacobian
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve.matrices import Matrix
from periodyn.runtime.solve.steady.newton import typical_sizes
from periodyn.runtime.solve.steady.system import SteadySystem

_SINGULAR_DAMPING = 1e-9


class Condition(NamedTuple):
    """One number that a target fixes: the target itself, or one of its seasons."""

    target: str
    season: int | None
    location: Location


@dataclass(frozen=True)
class Problem:
    model: CompiledModel
    inputs: Inputs
    start: Floats
    """(k,) the free values to start from."""
    unknowns: tuple[str, ...]
    """Their names, as in A[2]."""
    parameters: Callable[[Floats], Floats]
    """(k,) -> (S, p), before steady_state_model."""
    conditions: tuple[Condition, ...]
    sides: Callable[[Floats, Floats], Floats]
    """(declared variables (S, d), parameters (S, p)) -> (2, conditions), the left and right sides."""
    read: Ints
    """The variables that the targets read."""

    def inputs_at(self, free: Floats) -> Inputs:
        return replace(self.inputs, parameters=self.parameters(free))


class JointSystem:
    """Unknowns are z = (x, t). Residuals are F, then the `chosen` conditions less their `slack`.

    Where steady_state_model is the steady state, F is x less its values, which holds a unit root in place.
    """

    def __init__(self, problem: Problem, chosen: Ints | None = None, slack: Floats | float = 0.0) -> None:
        model = problem.model
        self.problem, self._slack = problem, slack
        self.chosen = np.arange(len(problem.conditions)) if chosen is None else chosen
        self._is_closed = len(model.seasons) == 1 and set(model.closed_form_variables) >= set(model.variables)
        self._shape = (len(model.seasons), len(model.variables) if self._is_closed else model.size)
        self.levels = self._shape[0] * self._shape[1]

    def joined(self, steady: Floats, free: Floats) -> Floats:
        return np.concatenate([steady[:, : self._shape[1]].ravel(), free])

    def declared(self, z: Floats) -> Floats:
        return z[: self.levels].reshape(self._shape)[:, : len(self.problem.model.variables)]

    def free(self, z: Floats) -> Floats:
        return z[self.levels :]

    def sides(self, z: Floats) -> Floats:
        """(2, conditions), of all the conditions."""
        return self.problem.sides(self.declared(z), self._closed_form(z)[1])

    def residuals(self, z: Floats) -> Floats:
        x, (values, parameters) = z[: self.levels], self._closed_form(z)
        model = x - values.ravel() if self._is_closed else self._steady(parameters).residuals(x)
        return np.concatenate([model, self._gaps(z, parameters) - self._slack])

    def jacobian(self, z: Floats) -> Matrix:
        """F_x is exact and sparse. The columns of t and the rows of T are central differences."""
        by_levels, by_free, targets, read = self._derivatives(z)
        rows, columns = np.nonzero(by_free)
        conditions, positions = np.nonzero(targets)
        return Matrix(
            len(z),
            np.concatenate([by_levels.rows, rows, self.levels + conditions]),
            np.concatenate([by_levels.columns, self.levels + columns, read[positions]]),
            np.concatenate([by_levels.values, by_free[rows, columns], targets[conditions, positions]]),
        )

    def elasticities(self, z: Floats) -> Floats:
        """(chosen, k): dT/dt = T_t - T_x F_x^-1 F_t, for relative changes of t and in units of T's terms."""
        by_levels, by_free, targets, read = self._derivatives(z)
        sizes = typical_sizes(z, 1e-2)
        matrix, row_sizes, column_sizes = by_levels.equilibrated(sizes[: self.levels])
        solve = matrix.solver() or matrix.damped_solver(_SINGULAR_DAMPING)
        pushes, direct = np.split(by_free * self.free(sizes), [self.levels])
        moves = np.column_stack([-(column_sizes * solve(push / row_sizes))[read] for push in pushes.T])
        terms = np.abs(direct).sum(axis=1) + np.abs(targets) @ (np.abs(moves).sum(axis=1) + np.abs(z[read]))
        return np.asarray((direct + targets @ moves) / np.where(terms > 1e-13, terms, 1)[:, None])

    def _derivatives(self, z: Floats) -> tuple[Matrix, Floats, Floats, Ints]:
        """F_x, then (F, T)_t, then T_x in the columns of x that the last array lists."""
        parameters, diagonal = self._closed_form(z)[1], np.arange(self.levels)
        read = diagonal.reshape(self._shape)[:, self.problem.read].ravel()
        if self._is_closed:
            by_levels = Matrix(self.levels, diagonal, diagonal, np.ones(self.levels))
        else:
            by_levels = self._steady(parameters).jacobian(z[: self.levels])
        by_free = _differences(self.residuals, z, np.arange(self.levels, len(z)))
        return by_levels, by_free, _differences(lambda moved: self._gaps(moved, parameters), z, read), read

    def _closed_form(self, z: Floats) -> tuple[Floats, Floats]:
        model, inputs = self.problem.model, self.problem.inputs
        arguments = (inputs.guess, inputs.shock_means, self.problem.parameters(self.free(z)))
        return model.closed_form(*arguments) if model.has_closed_form else (inputs.guess, arguments[2])

    def _steady(self, parameters: Floats) -> SteadySystem:
        model = self.problem.model
        return SteadySystem(model, self.problem.inputs.shock_means, model.coefficients(parameters))

    def _gaps(self, z: Floats, parameters: Floats) -> Floats:
        left, right = self.problem.sides(self.declared(z), parameters)
        return np.asarray(left - right)[self.chosen]


def _differences(function: Callable[[Floats], Floats], z: Floats, positions: Ints) -> Floats:
    def partly(part: Floats) -> Floats:
        moved = z.copy()
        moved[positions] = part
        return function(moved)

    unbounded = np.full(len(positions), np.inf)
    return jacobian(partly, z[positions], -unbounded, unbounded)
