"""Minimisation within bounds of a function that rejects some points by returning inf or NaN.

scipy's gradient methods stop at the first rejected point, and a model has no solution on whole regions that
no bound describes. So the main method is a projected BFGS whose line search backs away from such points.
Where it ends against their edge, an evolution strategy, which only ranks values, slides along it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Literal, TypeAlias

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Bools, Floats
from periodyn.runtime.estimation.differences import Objective, confined, moved, probe
from periodyn.runtime.estimation.evolution import generations

Method: TypeAlias = Literal["quasi-newton", "evolution"]

_DERIVATIVE_FREE_CODES = (2, 6, 7, 8, 9, 10, 12, 102)
_RESTARTS = 20
_HALVINGS = 30


@dataclass(frozen=True)
class Minimum:
    point: Floats
    value: float
    converged: bool
    evaluations: int


def method_for(mode_compute: int) -> Method:
    """The method nearest in spirit to one of Dynare's optimisers."""
    return "evolution" if mode_compute in _DERIVATIVE_FREE_CODES else "quasi-newton"


def minimise(
    function: Objective,
    start: Floats,
    lower: Floats,
    upper: Floats,
    *,
    method: Method = "quasi-newton",
    iterations: int = 2000,
    tolerance: float = 1e-11,
    report: Callable[[float], None] | None = None,
) -> Minimum:
    """A local minimum: a point where a fresh search gains less than `tolerance` of the value.

    Evolution is followed by the quasi-Newton one. `report` hears the value after each iteration.
    """
    search = _Search(function, start, lower, upper, iterations, tolerance, report)
    if method == "evolution":
        search.evolve()
    for attempt in range(_RESTARTS):
        before = search.value
        if search.descend(central=attempt > 0):
            search.evolve()
        converged = attempt > 0 and search.is_negligible((before - search.value) / 100)
        if converged or search.iterations_left <= 0:
            break
    return Minimum(search.point, search.value, converged and search.iterations_left > 0, search.evaluations)


class _Search:
    """The best point so far, and the two ways to improve on it."""

    def __init__(
        self,
        function: Objective,
        start: Floats,
        lower: Floats,
        upper: Floats,
        iterations: int,
        tolerance: float,
        report: Callable[[float], None] | None,
    ) -> None:
        self._function = confined(function, lower, upper)
        self._lower, self._upper, self._tolerance, self._report = lower, upper, tolerance, report
        self.iterations_left = iterations
        self.evaluations = 0
        self.point = np.array(start, dtype=float)
        self.value = self._evaluate(self.point)
        self._least_size = 1e-10 * abs(self.value)
        if self.value == math.inf:
            raise SolveError("the search cannot begin: its starting point is rejected", reason="bad start")

    def is_negligible(self, gain: float) -> bool:
        return gain <= self._tolerance * max(abs(self.value), self._least_size)

    def descend(self, central: bool) -> bool:
        """Projected BFGS, in units of the curvature at the start. True if rejected points stopped it.

        Forward differences, at half the cost of central ones, serve until they stall.
        """
        widths, steps = self._scales()
        curvature = np.eye(len(widths))
        gradient, held, walled = self._gradient(steps, central)
        while self.iterations_left > 0:
            self.iterations_left -= 1
            free = ~held
            direction = np.zeros(len(widths))
            direction[free] = -np.linalg.lstsq(curvature[np.ix_(free, free)], (gradient * widths)[free])[0]
            origin, before, last_gradient = self.point, self.value, gradient
            promising = not self.is_negligible(-float(gradient @ (direction * widths)))
            rejected = promising and self._line_search(direction * widths, gradient)
            stalled = self.is_negligible(100 * (before - self.value))
            if stalled and central:
                return walled or rejected
            central |= stalled
            gradient, held, walled = self._gradient(steps, central)
            if not stalled:
                change = np.where(held, 0.0, (gradient - last_gradient) * widths)
                curvature = _bfgs_update(curvature, (self.point - origin) / widths, change)
        return False

    def evolve(self) -> None:
        """CMA-ES from the present point, until many generations in a row bring nothing."""
        widths = np.minimum(self._scales()[0], 0.2 * np.maximum(np.abs(self.point), 0.1))
        patience, idle = 40 + 4 * len(widths), 0

        def folded(point: Floats) -> Floats:
            inside: Floats = np.clip(point, self._lower, self._upper)
            return np.clip(2 * inside - point, self._lower, self._upper)

        search = generations(lambda point: self._evaluate(folded(point)), self.point, widths)
        for point, value in islice(search, max(self.iterations_left, 0) // 2):
            idle = idle + 1 if self.is_negligible((self.value - value) / 1000) else 0
            if value < self.value:
                self._accept(folded(point), value)
            if idle > patience:
                break
            self.iterations_left -= 1

    def _evaluate(self, point: Floats) -> float:
        self.evaluations += 1
        return self._function(point)

    def _accept(self, point: Floats, value: float) -> None:
        self.point, self.value = point, value
        if self._report:
            self._report(value)

    def _scales(self) -> tuple[Floats, Floats]:
        """The widths over which the function curves by 1, and steps for its differences."""
        probes = [probe(self._evaluate, self.point, self.value, axis) for axis in range(len(self.point))]
        steps = np.abs([found.step for found in probes])
        sizes = np.maximum(np.abs(self.point), 0.1)
        # On a nearly straight slope, the first step is held to the size of the value itself.
        curvatures = np.fmax(
            np.abs([found.curvature for found in probes]), np.abs([found.slope for found in probes]) / sizes
        )
        flat = ~(curvatures > 0)
        return np.where(flat, sizes, np.where(flat, 1.0, curvatures) ** -0.5), steps / 30

    def _gradient(self, steps: Floats, central: bool) -> tuple[Floats, Bools, bool]:
        """The gradient, the axes on which descent is barred, and whether a rejected point bars one."""
        gradient, held, walled = np.zeros(len(steps)), np.zeros(len(steps), dtype=bool), False
        for axis, step in enumerate(steps if central else steps / 10):
            slopes = [(self._evaluate(moved(self.point, axis, step)) - self.value) / step]
            if central or slopes[0] == math.inf or self.point[axis] - step < self._lower[axis]:
                slopes.append((self.value - self._evaluate(moved(self.point, axis, -step))) / step)
            finite = list(filter(math.isfinite, slopes))
            gradient[axis] = sum(finite) / max(len(finite), 1)
            held[axis] = not finite or math.copysign(math.inf, -gradient[axis]) in slopes
            room = min(self.point[axis] - self._lower[axis], self._upper[axis] - self.point[axis])
            walled |= bool(held[axis] and room > step)
        return gradient, held, walled

    def _line_search(self, direction: Floats, gradient: Floats) -> bool:
        """Move if the value falls enough (Armijo's rule). True if a point was rejected on the way."""
        # A bound is approached by stages: a standard error that lands on 0 has no slope to bring it back.
        low, high = (
            np.where(
                np.abs(bound - self.point) < 1e-6 * np.maximum(np.abs(self.point), 1e-2),
                bound,
                self.point + 0.9 * (bound - self.point),
            )
            for bound in (self._lower, self._upper)
        )
        rejected = False
        for halvings in range(_HALVINGS):
            point = np.clip(self.point + direction / 2**halvings, low, high)
            value = self._evaluate(point)
            rejected |= value == math.inf
            if value < self.value + 1e-4 * min(float(gradient @ (point - self.point)), 0.0):
                self._accept(point, value)
                break
        return rejected


def _bfgs_update(curvature: Floats, step: Floats, change: Floats) -> Floats:
    """B - B s s' B / s'Bs + y y' / y's, with Powell's damping of y to keep B positive definite."""
    predicted = curvature @ step
    expected, found = float(step @ predicted), float(step @ change)
    if not expected > 0:
        return curvature
    if found < 0.2 * expected:
        weight = 0.8 * expected / (expected - found)
        change, found = weight * change + (1 - weight) * predicted, 0.2 * expected
    updated: Floats = curvature - np.outer(predicted, predicted) / expected + np.outer(change, change) / found
    return updated
