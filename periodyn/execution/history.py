"""The start of a stochastic simulation that a histval block states."""

import numpy as np

from periodyn.errors import ModelError
from periodyn.execution.state import State
from periodyn.runtime.arrays import Floats
from periodyn.runtime.solve.perturbation import Perturbation


def history_start(state: State, solution: Perturbation, loglinear: bool = False) -> Floats | None:
    """The deviation (n,) in period 0, the last season. As in Dynare, what histval leaves out is zero."""
    model = solution.model
    state.require("setting", ["history"], "a value of histval")
    if state.history is None:
        return None
    start = np.zeros(model.size)
    copies = [(name, 0, False) for name in model.variables] + [entry[1:] for entry in model.auxiliaries]
    for index in solution.linear.states:
        source, shift, logged = copies[index]
        if source is None:
            continue
        value = state.history.get((source, shift), np.zeros(state.seasons))[(shift - 1) % state.seasons]
        if logged or (loglinear and source in model.variables):
            if value <= 0:
                raise ModelError(f"histval must give '{source}' a positive value, as its logarithm is taken")
            value = np.log(value)
        start[index] = value - solution.linear.steady[-1, index]
    return start
