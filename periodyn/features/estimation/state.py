"""Estimated quantities, taken from the state that a file's statements have built and put back into it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from periodyn.dsl.expressions import Expression, names_in
from periodyn.dsl.statements import ShockMoment, ShocksBlock
from periodyn.errors import ModelError, listing
from periodyn.execution.calibration import hold
from periodyn.execution.execution import Execution, located
from periodyn.execution.parameters import stale_dependants
from periodyn.execution.state import Doubtful, State
from periodyn.features.estimation.declarations import Names, read_quantities
from periodyn.features.estimation.stated import Stated, stated_block
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.quantities import Quantity, Specification, apply
from periodyn.runtime.model import Inputs


def estimated_quantities(
    state: State, observed: Sequence[str], stated: Stated | None = None, prior_tail: float = 0.0
) -> tuple[Quantity, ...]:
    """Those of the estimated_params blocks so far, or those stated in Python instead."""
    program = state.program
    blocks = [block for block in state.rows if block.name.startswith("estimated_params")]
    blocks = blocks if stated is None else [stated_block(stated, program.seasons)]
    seasonal = frozenset(symbol.name for symbol in program.symbols if symbol.seasonal)
    names = Names(program.parameters, seasonal, program.names("varexo"), tuple(observed), program.seasons)

    def evaluate(node: Expression) -> Floats:
        try:
            return state.by_season(node, blocks[0].location)
        except Doubtful as failure:
            raise failure.doubt.error("a value in estimated_params") from None

    return read_quantities(blocks, names, as_it_stands(state, observed), evaluate, prior_tail=prior_tail)


def as_it_stands(state: State, observed: Sequence[str]) -> Specification:
    """The state's numbers, unchecked: a parameter that is missing or in doubt is NaN."""
    program, parameters = state.program, state.parameters.copy()
    parameters[:, [("parameter", name) in state.doubts for name in program.parameters]] = np.nan
    noise = np.zeros((state.seasons, len(observed), len(observed)))
    for names, values in state.measurement.items():
        if set(names) <= set(observed):
            i, j = observed.index(names[0]), observed.index(names[-1])
            noise[:, i, j] = noise[:, j, i] = values

    def placed(pair: frozenset[str]) -> list[tuple[bool, int, int]]:
        groups = ((False, program.shocks), (True, observed))
        return [(kind, names.index(min(pair)), names.index(max(pair))) for kind, names in groups if pair <= set(names)]

    return Specification(
        Inputs(parameters, *state.levels, state.covariance),
        noise,
        frozenset(place for pair in state.given_as_covariance for place in placed(pair)),
        tuple((*place, values) for pair, values in state.correlations.items() for place in placed(pair)),
    )


def checked(execution: Execution, observed: Sequence[str]) -> Specification:
    """The state's numbers, refused if a needed one is missing or in doubt."""
    inputs = execution.inputs()
    return replace(as_it_stands(execution.state, observed), inputs=inputs)


def adopt(state: State, observed: Sequence[str], quantities: Sequence[Quantity], vector: Floats) -> None:
    """Make a vector the model's values. As in Dynare, what was assigned from them is not computed again."""
    given = as_it_stands(state, observed)
    with located(state.program.model.location):
        chosen = apply(quantities, vector, replace(given, inputs=replace(given.inputs, parameters=state.parameters)))
    state.parameters, state.covariance = chosen.inputs.parameters, chosen.inputs.covariance
    for i, j in combinations_with_replacement(range(len(observed)), 2):
        state.measurement[tuple(sorted({observed[i], observed[j]}))] = chosen.noise[:, i, j]
    for quantity in quantities:
        known = state.program.parameters if quantity.kind == "parameter" else state.program.shocks
        names = sorted((observed if quantity.measurement else known)[index] for index in quantity.indices)
        if quantity.kind == "corr":
            state.correlations.pop(frozenset(names), None)
            state.given_as_covariance.discard(frozenset(names))
        if sum((q.kind, q.indices) == (quantity.kind, quantity.indices) for q in quantities) == state.seasons or (
            quantity.season is None
        ):
            state.doubts.pop(("parameter" if quantity.kind == "parameter" else "moment", " ".join(names)), None)


def check_estimable(execution: Execution, quantities: Sequence[Quantity]) -> None:
    """Refuse a parameter that something else computes, and name those that will not follow the estimates."""
    program = execution.program
    names = list(dict.fromkeys(program.parameters[q.indices[0]] for q in quantities if q.kind == "parameter"))
    for assignment in program.steady_state_model or ():
        if assignment.name in names:
            message = f"'{assignment.name}' cannot be estimated: steady_state_model computes it"
            raise ModelError(message, assignment.location, "estimate the targets that it is computed from")
    if block := execution.state.calibration:
        if free := [name for name in block.free if name.name in names]:
            message = f"'{free[0].name}' cannot be both calibrated and estimated"
            raise ModelError(message, free[0].location, "drop it from one of the two blocks")
        hold(execution)
        execution.note("the parameters of the calibration block keep their values during estimation")
    needed = execution.compiled().required_parameters
    _check_shock_sizes(execution, names)
    if stale := [name for name in stale_dependants(execution.state, names) if name in needed]:
        execution.note(
            f"{listing(stale)}: assigned from estimated parameters, but kept fixed, as in Dynare; "
            "what should follow them needs a # definition or steady_state_model"
        )


def _check_shock_sizes(execution: Execution, estimated: Sequence[str]) -> None:
    """As in Dynare, a shocks block is evaluated once, so it does not follow an estimated parameter."""
    blocks = [block for block in execution.program.statements if isinstance(block, ShocksBlock)]
    for entry in (entry for block in blocks for entry in block.entries if isinstance(entry, ShockMoment)):
        subject = f"{'stderr' if len(entry.names) == 1 else 'corr'} {', '.join(entry.names)}"
        used = {node.name for node in names_in(entry.value)}
        for name in (name for name in estimated if used & {name, *stale_dependants(execution.state, [name])}):
            if name not in execution.compiled().required_parameters:
                message = f"'{name}' cannot be estimated: it is not in the model, and shocks blocks do not follow it"
                raise ModelError(message, entry.location, f"estimate '{subject}' instead")
            execution.note(f"{subject} was set from '{name}', but does not follow its estimate, as in Dynare")
