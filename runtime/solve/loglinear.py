"""A first-order solution restated in logarithms."""

from dataclasses import replace

import numpy as np

from periodyn.errors import SolveError
from periodyn.runtime.model import CompiledModel
from periodyn.runtime.solve.records import LinearSolution


def in_logs(model: CompiledModel, solution: LinearSolution) -> LinearSolution:
    """d log y_t = dy_t / ys_s, so G_s becomes diag(1/ys_s) G_s diag(ys_{s-1}[states])."""
    copies = [auxiliary.source in model.variables and not auxiliary.logged for auxiliary in model.auxiliaries]
    is_logged = np.array([True] * len(model.variables) + copies)
    scales = np.where(is_logged, solution.steady, 1.0)
    if (scales <= 0).any():
        names = model.describe_variables(np.flatnonzero((scales <= 0).any(axis=0)))
        raise SolveError(
            f"loglinear needs a positive steady state, which {names} does not have",
            hint="drop loglinear, and add variables such as log_y = log(y) for those that you want in logs",
        )
    lagged = np.roll(scales, 1, axis=0)[:, None, solution.states]
    return replace(
        solution,
        steady=np.where(is_logged, np.log(scales), solution.steady),
        transition=solution.transition * lagged / scales[..., None],
        impact=solution.impact / scales[..., None],
        sizes=solution.relative_sizes / scales.mean(axis=0),
    )
