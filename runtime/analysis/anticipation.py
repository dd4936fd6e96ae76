"""The first-order effect of shocks that everybody foresees."""

import numpy as np

from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.records import Linearisation, LinearSolution


def anticipated_path(model: Linearisation, solution: LinearSolution, shocks: Floats) -> Floats:
    """Deviations (T, n) from the steady state, when all the (T, m) shocks become known in season 0.

    y_t = G_s y_{t-1} + z_t, where (A_s G_{s+1} + B_s) z_t = -(D_s u_t + A_s z_{t+1}) and z_T = 0.
    """
    seasons = len(solution.steady)
    own = model.current.copy()
    own[..., model.states] += model.lead @ np.roll(solution.transition, -1, axis=0)[:, model.forward]
    from_future = -np.linalg.solve(own, model.lead)
    path = np.zeros((len(shocks) + 1, own.shape[1]))
    for t in reversed(range(len(shocks))):
        path[t] = solution.impact[t % seasons] @ shocks[t] + from_future[t % seasons] @ path[t + 1, model.forward]
    for t in range(1, len(shocks)):
        path[t] += solution.transition[t % seasons] @ path[t - 1, model.states]
    return path[:-1]
