"""Units in which a model's variables are alike in size, whatever those of its file.

Orthogonal bases and tolerances compare one variable with another. In the file's units, output in millions
beside an interest rate would leave nothing of the rate but rounding error.
"""

from dataclasses import replace

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.records import LinearSolution


def natural_units(solution: LinearSolution, variances: Floats) -> Floats:
    """(n,) powers of two near the standard deviations of some forecast errors.

    A variable that hardly moves, such as the slope of a trend, can still matter to others. So each is at least as
    large as the equations make it, beside the largest movement of an ordinary size or else a typical one.
    """
    sizes = solution.relative_sizes
    movements = np.sqrt(np.abs(variances)) / sizes
    least = max(min(movements.max(), 1.0), np.sort(movements)[(len(sizes) - 1) // 2]) or 1.0
    return np.asarray(np.ldexp(1.0, np.frexp(sizes * np.maximum(movements, least))[1]))


def in_units(solution: LinearSolution, units: Floats) -> LinearSolution:
    """The same solution in the variables y / units."""
    return replace(
        solution,
        steady=solution.steady / units,
        transition=solution.transition * (units[solution.states] / units[:, None]),
        impact=solution.impact / units[:, None],
        sizes=solution.relative_sizes / units,
    )
