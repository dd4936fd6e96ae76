"""Joins the model as it stands to its data, and checks both at the starting values before long work."""

from dataclasses import dataclass, replace

import numpy as np

from periodyn.data.dataset import Dataset
from periodyn.dsl.expressions import Expression, Name, names_in
from periodyn.dsl.program import Program
from periodyn.errors import ModelError, counted, listing
from periodyn.execution.arithmetic import Value, evaluate
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.execution.state import State
from periodyn.features.estimation.observations import Given, observed_names, read_sample, span_of
from periodyn.features.estimation.state import adopt, as_it_stands, checked, estimated_quantities
from periodyn.results.selection import select_variables
from periodyn.runtime.analysis.stationary import split_year
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.likelihood.problem import Initial, Problem
from periodyn.runtime.estimation.quantities import Quantity, current_values
from periodyn.runtime.model import CompiledModel, Inputs
from periodyn.runtime.solve.loglinear import in_logs
from periodyn.runtime.solve.perturbation import solve
from periodyn.runtime.solve.records import LinearSolution


@dataclass(frozen=True)
class Study:
    program: Program
    dataset: Dataset
    problem: Problem
    start: Floats
    """(p,) the estimated quantities' first values."""
    in_logs: bool


@dataclass(frozen=True)
class _Solver:
    model: CompiledModel
    loglinear: bool
    trends: tuple[Expression | None, ...]
    """The slope of each observed variable."""
    constants: dict[str, Value]
    """The MATLAB variables that the slopes use."""

    def __call__(self, inputs: Inputs) -> tuple[LinearSolution, Floats]:
        found = solve(self.model, inputs)
        slopes = [0.0 if trend is None else self._slope(trend, found.steady.parameters) for trend in self.trends]
        return in_logs(self.model, found.linear) if self.loglinear else found.linear, np.array(slopes)

    def _slope(self, trend: Expression, parameters: Floats) -> float:
        values = self.constants | dict(zip(self.model.parameters, parameters.T, strict=True))
        return float(np.mean(evaluate(trend, lambda node: values[getattr(node, "name", "")], len(parameters))))


def calibrated_study(execution: Execution, options: Options, given: Given) -> Study:
    """At the file's values. A quantity that has none but is estimated takes its starting value."""
    state, observed = execution.state, observed_names(execution, given)
    if _lacks_values(state, observed):
        quantities = estimated_quantities(state, observed)
        values = current_values(quantities, as_it_stands(state, observed))
        unset = [q for q, x in zip(quantities, values, strict=True) if np.isnan(x) or (q.kind, x) == ("stderr", 0)]
        if unset:
            adopt(state, observed, unset, np.array([quantity.start for quantity in unset]))
            execution.note(f"only estimated_params gives values to {listing(q.name for q in unset)}; they are used")
    return open_study(execution, options, given, observed, ())


def open_study(
    execution: Execution,
    options: Options,
    given: Given,
    observed: tuple[str, ...],
    quantities: tuple[Quantity, ...],
    start: Floats | None = None,
) -> Study:
    """Leaves the starting values in the state. They are the quantities' own unless given."""
    start = np.array([quantity.start for quantity in quantities]) if start is None else start
    state, model = execution.state, execution.compiled()
    dataset, sample = read_sample(execution, options, given, observed)
    adopt(state, observed, quantities, start)
    numbers = checked(execution, observed)
    inputs = numbers.inputs
    inputs = replace(inputs, check_closed_form=inputs.check_closed_form and not options.flag("diffuse_filter"))
    with execution.explained(model, inputs):
        first = solve(model, inputs)
    execution.note(*first.steady.notes)
    # Every point starts its search from the same steady state, so the likelihood has no memory.
    inputs = replace(inputs, guess=first.steady.values[:, : len(model.variables)])
    state.parameters = first.steady.parameters.copy()
    unit_roots = split_year(first.linear).unit_basis.shape[1]
    problem = Problem(
        _Solver(model, options.flag("loglinear"), *_trends(state, observed)),
        replace(numbers, inputs=inputs),
        quantities,
        select_variables(execution.program, observed).positions,
        sample,
        _initial(options),
        unit_roots,
        np.nanmean(sample.values, axis=0) if options.flag("prefilter") else None,
        trend_origin=dataset.dropped + 1,
    )
    if unit_roots and problem.initial == "stationary" and not options.flag("diffuse_filter"):
        execution.note(f"the model has {counted(unit_roots, 'unit root')}, so the filter has a diffuse start")
    problem.log_likelihood(start)
    if unit_roots and len(loose := np.flatnonzero(problem.unanchored(start))):
        execution.note(f"the data cannot fix the level of {model.describe_variables(loose)}, only its changes")
    return Study(execution.program, dataset, problem, start, options.flag("loglinear"))


def sample_sentence(study: Study) -> str:
    sample = study.problem.sample
    missing = int(np.isnan(sample.values).sum())
    details = [f"{counted(missing, 'value')} missing"] * bool(missing)
    details += [f"the first {sample.presample} only conditioned on"] * bool(sample.presample)
    periods = ", ".join([counted(len(sample.values), "period"), *details])
    units = " Data and results are in logs." if study.in_logs else ""
    return f"Data: {listing(sample.names)}, {span_of(study.dataset)} ({periods}).{units}"


def _lacks_values(state: State, observed: tuple[str, ...]) -> bool:
    """Whether estimated_params is worth reading: a fault in it should not stop what does not need it."""
    numbers = as_it_stands(state, observed)
    named = [row for block in state.rows if block.name == "estimated_params" for row in block.rows]
    sizes = dict(zip(state.program.shocks, numbers.inputs.covariance.diagonal(0, 1, 2).T, strict=True))
    sizes |= dict(zip(observed, numbers.noise.diagonal(0, 1, 2).T, strict=True))
    return bool(np.isnan(numbers.inputs.parameters).any()) or any(
        row.keyword == "stderr" and not np.all(sizes.get(getattr(row.fields[0], "name", ""), 1)) for row in named
    )


def _initial(options: Options) -> Initial:
    code = 3 if options.flag("diffuse_filter") else options.integer("lik_init", 1)
    if code not in (1, 2, 3):
        raise options.error("lik_init", f"cannot be {code}", "use 1 (stationary), 2 (wide) or 3 (diffuse)")
    return "wide" if code == 2 else "stationary"


def _trends(state: State, observed: tuple[str, ...]) -> tuple[tuple[Expression | None, ...], dict[str, Value]]:
    slopes: dict[str, Expression] = {}
    constants: dict[str, Value] = {}
    for row in (row for block in state.rows if block.name == "observation_trends" for row in block.rows):
        variable, slope = row.fields
        assert isinstance(variable, Name) and slope is not None
        if variable.name not in observed:
            raise ModelError(f"'{variable.name}' has a trend but is not observed", row.location, "add it to varobs")
        state.number(slope, row.location)
        slopes[variable.name] = slope
        for used in names_in(slope):
            if used.name in state.program.variables + state.program.shocks:
                raise ModelError(f"a trend can use parameters, but not '{used.name}'", used.location)
            constants[used.name] = state.evaluate(Name(used.name, 0, used.location), row.location)
    return tuple(slopes.get(name) for name in observed), constants
