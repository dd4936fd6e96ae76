"""Solving the model as a stoch_simul command would."""

from periodyn.commands.steady import note_if_not_unique
from periodyn.dsl.statements import Command
from periodyn.errors import listing
from periodyn.execution.execution import Execution, located
from periodyn.execution.options import ALGORITHM_OPTIONS, DISPLAY_OPTIONS, Options
from periodyn.results.roots import unit_root_count
from periodyn.runtime.solve.perturbation import Perturbation

STOCH_SIMUL_OPTIONS = {
    *"""order linear pruning loglinear qz_criterium irf irf_shocks relative_irf irf_plot_threshold replic periods
    drop ar simul_replic hp_filter one_sided_hp_filter bandpass_filter filtered_theoretical_moments_grid
    hp_ngrid conditional_variance_decomposition contemporaneous_correlation spectral_density
    dr_display_tol nocorr nodecomposition nofunctions nomoments nograph graph noprint print""".split(),
    *ALGORITHM_OPTIONS,
    *DISPLAY_OPTIONS,
}
_OTHER_SOLUTIONS = ("partial_information", "ramsey_policy", "discretionary_policy", "aces_solver")
"""Fields of options_ that ask for another kind of solution."""


def solve_for(command: Command | None, execution: Execution, order: int) -> Perturbation:
    """The solution as the command would find it, but at a given order and in levels."""
    options = (
        Options.of(command, execution.state, STOCH_SIMUL_OPTIONS) if command else Options.in_force(execution.state)
    )
    for name in _OTHER_SOLUTIONS:
        if options.flag(name):
            raise options.error(name, "is not supported")
    if options.flag("risky_steadystate"):
        execution.note("as in Dynare 5, options_.risky_steadystate has no effect")
    solution = execution.solve(order)
    if bounds := [text for equation in execution.program.model.equations if (text := equation.tag("mcp"))]:
        execution.note(f"as in Dynare, perturbation ignores the mcp bounds ({listing(bounds)}); use perfect foresight")
    if unit_root_count(solution.linear):
        note_if_not_unique(execution, solution.model, solution.steady)
    return solution


def solve_first(execution: Execution) -> Perturbation:
    """Solve, at the execution's order, the model as it stands at the first stoch_simul."""
    command = execution.advance("perturbation")
    with located(command.location if command else execution.program.model.location):
        return solve_for(command, execution, execution.order)
