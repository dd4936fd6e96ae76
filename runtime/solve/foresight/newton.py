"""Newton's method on the stacked equations."""

from typing import NamedTuple

import numpy as np

from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.solve.foresight.factors import FactorisedJacobian
from periodyn.runtime.solve.foresight.problem import Transition

_TOLERANCE = 1e-13
_ROUNDING_TOLERANCE = 1e-9
_SHORTEST_STEP = 2.0**-10
_PATIENCE = {True: 8, False: 24}
"""How many iterations without progress end a damped search, and an undamped one."""


class Attempt(NamedTuple):
    path: Floats
    """(T + 2, n) the best one found."""
    errors: Floats
    """(T, n) each residual relative to the size of its equation's terms."""
    undetermined: Bools
    """(T, n) the unknowns that the equations leave free there."""
    iterations: int = 0

    @property
    def error(self) -> float:
        return float(self.errors.max())

    @property
    def solved(self) -> bool:
        return self.error <= _ROUNDING_TOLERANCE


def newton(problem: Transition, most_iterations: int, damped: bool) -> Attempt:
    """Iterate from the problem's guess until the equations hold to rounding error, or progress stops.

    Damped steps must lower the residuals. Undamped ones need only stay where the equations are defined, which
    lets them cross the kinks and jumps at which a line search stalls.
    """
    path, residuals = problem.guess, problem.residuals(problem.guess)
    is_defined = np.isfinite(residuals)
    best = Attempt(path, np.where(is_defined, np.finfo(float).max, np.inf), np.zeros_like(is_defined))
    if not is_defined.all():
        return best
    last_progress = 0
    for iteration in range(most_iterations + 1):
        jacobian = FactorisedJacobian(problem, path)
        current = Attempt(path, np.abs(residuals) / jacobian.sizes, jacobian.undetermined())
        if current.error < 0.9 * best.error:
            last_progress = iteration
        elif best.solved:
            break
        if current.error < best.error:
            best = current
        if current.error <= _TOLERANCE or iteration - last_progress > _PATIENCE[damped]:
            break
        if (moved := _line_search(problem, path, residuals, jacobian, damped)) is None:
            break
        path, residuals = moved
    return best._replace(iterations=iteration)


def _line_search(
    problem: Transition, path: Floats, residuals: Floats, jacobian: FactorisedJacobian, damped: bool
) -> tuple[Floats, Floats] | None:
    step, before, length = jacobian.step(residuals), np.linalg.norm(residuals / jacobian.sizes), 1.0
    while length >= _SHORTEST_STEP:
        trial = path.copy()
        trial[1:-1] += length * step
        found = problem.residuals(trial)
        after = np.linalg.norm(found / jacobian.sizes)
        if np.isfinite(after) and (not damped or after <= (1 - 1e-4 * length) * before):
            return trial, found
        length /= 2
    return None
