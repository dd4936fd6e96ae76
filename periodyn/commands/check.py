"""`check` and `model_diagnostics`."""

from periodyn.commands.steady import note_if_not_unique
from periodyn.dsl.expressions import names_in
from periodyn.dsl.statements import Command
from periodyn.errors import SolveError, counted, listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import ALGORITHM_OPTIONS, Options
from periodyn.output.records import Outcome
from periodyn.results.roots import nearest_to_one, roots_table, verdict
from periodyn.runtime.solve.determinacy import NotDeterminate
from periodyn.runtime.solve.perturbation import Perturbation, solve


def _first_order(execution: Execution) -> Perturbation:
    """The solution, whatever is known of the shocks."""
    steady, model = execution.steady_state(keep=False), execution.compiled()
    inputs = execution.inputs(stochastic=False)
    note_if_not_unique(execution, model, steady)
    with execution.explained(model, inputs):
        return solve(model, inputs, 1, steady)


def check(command: Command, execution: Execution) -> Outcome:
    """As in Dynare, a model without a unique stable solution is reported here and does not stop the run."""
    Options.of(command, execution.state, {"qz_criterium", "nocheck", *ALGORITHM_OPTIONS})
    try:
        linear = _first_order(execution).linear
        roots, summary, reason = linear.roots, verdict(linear), "determinate"
    except NotDeterminate as error:
        roots, summary, reason = error.roots, f"{error.message}\nhint: {error.hint}", error.reason
    table = roots_table(roots, execution.state.seasons)
    return Outcome((summary,), (nearest_to_one(table),) if len(roots) else (), (table,), data={"verdict": reason})


def diagnose(execution: Execution) -> Outcome:
    """Raises the first fault that keeps the model from a first-order solution."""
    solution, program = _first_order(execution), execution.program
    counts = [(program.variables, "variable"), (program.shocks, "shock"), (program.parameters, "parameter")]
    size = listing([counted(len(names), noun) for names, noun in [*counts, (program.seasons, "season")]])
    summary = (f"The model has {size}.", "Its steady state is verified.", verdict(solution.linear))
    expressions = [side for e in program.model.equations for side in (e.left, e.right)]
    used = {name.name for node in (*expressions, *(x.value for x in program.model.locals)) for name in names_in(node)}
    if unused := [shock for shock in program.shocks if shock not in used]:
        execution.note(f"no equation uses the shock {listing(unused)}")
    table = roots_table(solution.linear.roots, len(program.seasons))
    digest = (nearest_to_one(table),) if table.rows else ()
    return Outcome(summary, digest, (table,), data={"verdict": "determinate"})


def model_diagnostics(command: Command, execution: Execution) -> Outcome:
    try:
        return diagnose(execution)
    except SolveError as error:
        return Outcome((str(error),), data={"verdict": error.reason})
