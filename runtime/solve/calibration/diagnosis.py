"""Which targets cannot be met, and which parameters the targets leave open."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from periodyn.errors import SolveError, listing
from periodyn.runtime.arrays import Floats, Ints
from periodyn.runtime.solve.calibration.system import JointSystem, Problem
from periodyn.runtime.solve.matrices import leading
from periodyn.runtime.solve.steady.newton import typical_sizes

UNREACHABLE = "unreachable target"
UNIDENTIFIED = "unidentified"

_SMALLEST_ELASTICITY = 1e-7
"""Well above the error of central differences."""
_TOLERANCE = 1e-8
_LINES_SHOWN = 6


def is_met(system: JointSystem, z: Floats) -> NDArray[np.bool_]:
    """For every condition: whether its gap is no more than a tiny change of the unknowns would make."""
    left, right = system.sides(z)
    nudged = z + _TOLERANCE * typical_sizes(z, 1e-2) * np.cos(1.0 + np.arange(len(z)) ** 2)
    change = np.nan_to_num(np.abs(np.subtract(*system.sides(nudged)) - (left - right)))
    return np.asarray(np.abs(left - right) <= _TOLERANCE * np.abs(right) + change)


def require_finite(system: JointSystem, z: Floats) -> None:
    if len(broken := np.flatnonzero(~np.isfinite(system.sides(z)).all(axis=0))):
        raise SolveError(
            f"the target {_targets(system.problem, broken[:1])} is not finite at the starting values",
            system.problem.conditions[broken[0]].location,
            "check its logarithms and divisions, or start the free parameters elsewhere",
            UNREACHABLE,
        )


def require_identified(system: JointSystem, z: Floats) -> None:
    if error := _unidentified(system, z):
        raise error


def require_identified_nearby(system: JointSystem, z: Floats) -> None:
    """Away from the solution, a flat spot counts only if another point has it too."""
    nearby = z.copy()
    nearby[system.levels :] += 1e-3 * system.free(typical_sizes(z, 1e-2))
    if _unidentified(system, nearby):
        require_identified(system, z)


def _unidentified(system: JointSystem, z: Floats) -> SolveError | None:
    problem, elasticities = system.problem, system.elasticities(z)
    if not np.isfinite(elasticities).all():
        return None
    left, singular, right = np.linalg.svd(elasticities)
    rank = int((singular > _SMALLEST_ELASTICITY).sum())
    if rank == len(problem.start):
        return None
    loose, idle = (np.sort(leading(np.linalg.norm(v, axis=0))) for v in (right[rank:], left.T[rank:]))
    names = listing(problem.unknowns[index] for index in loose)
    if len(loose) == len(problem.start) - rank:
        lines = [f"no target depends on {'them' if len(loose) > 1 else 'it'} in the steady state"]
    else:
        lines = ["they can move together and leave every target as it is"]
    if len(idle) == len(left) - rank:
        lines.append(f"no free parameter moves {_targets(problem, idle)}")
    else:
        lines.append(f"of {_targets(problem, idle)}, a part only repeats or contradicts the rest")
    return SolveError(
        "\n".join([f"the calibration targets do not determine {names}", *lines]),
        problem.conditions[idle[0]].location,
        "free fewer parameters, or add a target that depends on them, such as mean(A) = 1 for a seasonal A",
        UNIDENTIFIED,
    )


def require_met(system: JointSystem, solved: Floats, final: Floats) -> None:
    """`final` holds the steady state that later commands will find at the solved free values."""
    problem = system.problem
    if len(missed := np.setdiff1d(np.flatnonzero(~is_met(system, solved)), system.chosen)):
        raise _missed(
            system,
            solved,
            missed,
            f"cannot hold with the rest: there are {len(problem.conditions)} conditions for "
            f"{len(problem.start)} free value{'s' * (len(problem.start) > 1)}",
            "a target holds in every season unless it has mean() or a season tag; or free more parameters",
        )
    if not np.allclose(final, solved, rtol=1e-9) and len(missed := np.flatnonzero(~is_met(system, final))):
        what = "can be met, but steady_state_model leads to another steady state"
        raise _missed(system, final, missed, what, "correct that block, or remove it")


def unreachable(system: JointSystem, nearest: Floats) -> SolveError:
    missed = system.chosen[~is_met(system, nearest)[system.chosen]]
    hint = "change the target, or start the free parameters nearer to their solution"
    return _missed(system, nearest, missed if len(missed) else system.chosen, "cannot be reached", hint)


def no_start(problem: Problem) -> SolveError:
    return SolveError(
        f"no steady state was found, either with the targets or at {_values(problem, problem.start)}",
        problem.conditions[0].location,
        "assign the free parameters values at which the model has a steady state, or improve initval",
        "no steady state",
    )


def _missed(system: JointSystem, z: Floats, missed: Ints, what: str, hint: str) -> SolveError:
    problem, (left, right) = system.problem, system.sides(z)
    lines = [
        f"{_targets(problem, [index])} has {left[index]:.8g} on the left and {right[index]:.8g} on the right"
        for index in missed[:_LINES_SHOWN]
    ]
    names = dict.fromkeys(problem.conditions[index].target for index in missed)
    head = [
        f"the calibration target{'s' * (len(names) > 1)} {listing(names)} {what}",
        f"the search ended at {_values(problem, system.free(z))}",
    ]
    return SolveError("\n".join(head + lines), problem.conditions[missed[0]].location, hint, UNREACHABLE)


def _values(problem: Problem, free: Floats) -> str:
    return listing(f"{name} = {value:.6g}" for name, value in zip(problem.unknowns, free, strict=True))


def _targets(problem: Problem, indices: Iterable[int]) -> str:
    """Each target once, with its season if only one is meant."""
    seasons: dict[str, list[int | None]] = {}
    for index in indices:
        seasons.setdefault(problem.conditions[index].target, []).append(problem.conditions[index].season)
    return listing(
        target + ("" if first is None or others else problem.model.in_season(first))
        for target, (first, *others) in seasons.items()
    )
