"""Solving the joint system: Newton's method first, then continuation towards the targets."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.calibration import diagnosis
from periodyn.runtime.solve.calibration.system import JointSystem, Problem
from periodyn.runtime.solve.steady.newton import levenberg_marquardt, newton
from periodyn.runtime.solve.steady.state import SteadyState, find_steady_state, starting_point

_SHORTEST_STRIDE = 3e-3
_MOST_STRIDES = 40
_ROUNDS = 2


class Calibrated(NamedTuple):
    free: Floats
    steady: SteadyState
    """What `find_steady_state` gives at the free values, from a guess of its own declared variables."""
    sides: Floats


def solve_calibration(problem: Problem) -> Calibrated:
    """The verified solution, or a SolveError that names the targets or parameters at fault.

    Of more conditions than free values, the best conditioned are solved, and the others must then hold too.
    """
    with np.errstate(all="ignore"):
        everything = JointSystem(problem)
        start, is_steady = _start(everything, thorough=False)
        system = JointSystem(problem, _independent(everything, start))
        found = newton(system, start)
        z = found.x if found.is_solution else _persist(system, start, is_steady)
        diagnosis.require_identified(everything, z)
        inputs = replace(problem.inputs_at(system.free(z)), guess=system.declared(z))
        steady = find_steady_state(problem.model, inputs)
        final = system.joined(steady.values, system.free(z))
        diagnosis.require_met(system, z, final)
        return Calibrated(system.free(z), steady, system.sides(final))


def _start(system: JointSystem, thorough: bool) -> tuple[Floats, bool]:
    """The steady state at the starting values, so that the solution is one near them; else the guess."""
    problem = system.problem
    inputs = problem.inputs_at(problem.start)
    with suppress(SolveError):
        return system.joined(find_steady_state(problem.model, inputs, thorough).values, problem.start), True
    return system.joined(starting_point(problem.model, inputs).values, problem.start), False


def _independent(system: JointSystem, z: Floats) -> Ints:
    count = len(system.problem.start)
    if len(system.chosen) == count:
        return system.chosen
    pivots = qr(np.nan_to_num(system.elasticities(z), posinf=0, neginf=0).T, mode="r", pivoting=True)[1]
    return np.asarray(np.sort(pivots[:count]))


def _persist(system: JointSystem, start: Floats, is_steady: bool) -> Floats:
    """Newton's method from initval, which may be nearer the targets; continuation; least squares."""
    problem = system.problem
    if is_steady:
        guess = starting_point(problem.model, problem.inputs_at(problem.start)).values
        if (found := newton(system, system.joined(guess, problem.start), iterations=30)).is_solution:
            return found.x
    else:
        start, is_steady = _start(system, thorough=True)
    nearest = start
    if is_steady:
        diagnosis.require_finite(system, start)
        diagnosis.require_identified_nearby(JointSystem(problem), start)
        nearest, share = _approach(system, start, np.full(len(system.chosen), True))
        nearest = nearest if share == 1 else _target_by_target(system, nearest)
    for method, point in ((newton, nearest), (levenberg_marquardt, start)):
        if (found := method(system, point, 40)).is_solution:
            return found.x
    raise diagnosis.unreachable(system, nearest) if is_steady else diagnosis.no_start(problem)


def _target_by_target(system: JointSystem, z: Floats) -> Floats:
    """Move each target as far as it will go with the others held, which singles out those at fault."""
    names = np.array([system.problem.conditions[index].target for index in system.chosen])
    for _ in range(_ROUNDS if len(set(names)) > 1 else 0):
        shares = []
        for name in dict.fromkeys(names[~diagnosis.is_met(system, z)[system.chosen]]):
            z, share = _approach(system, z, names == name)
            shares.append(share)
        if len(shares) < 2 or min(shares) == 1 or max(shares) < 0.01:
            break
    return z


def _approach(system: JointSystem, z: Floats, moving: NDArray[np.bool_]) -> tuple[Floats, float]:
    """Continuation on the slack of the moving conditions. Gives the point, and the share of the way gone."""
    slack, reached, stride = system.residuals(z)[system.levels :], 0.0, 0.5
    for _ in range(_MOST_STRIDES):
        share = min(1.0, reached + stride)
        attempt = newton(JointSystem(system.problem, system.chosen, slack * (1 - share * moving)), z, 7)
        if attempt.error < 1e-9:
            z, reached, stride = attempt.x, share, 1.5 * stride
        else:
            stride /= 3
        if reached == 1 or stride < _SHORTEST_STRIDE:
            break
    return z, reached
