"""How models, solutions and results display in a notebook."""

from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING

from periodyn.api.model import Model, execution_of
from periodyn.commands.steady import evaluate_parameters
from periodyn.errors import PeriodynError, counted, listing
from periodyn.output.records import Outcome
from periodyn.report.calibration import calibration_of
from periodyn.report.html.equations import equations_html
from periodyn.report.html.markup import Content, element, folded, remark, style
from periodyn.report.html.outcomes import further_tables, heading_of, image_html, main_tables, summary_html
from periodyn.report.html.tables import calibration_html, long_names_of, names_html, table_html
from periodyn.results.overview import overview
from periodyn.results.selection import select_variables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from periodyn.api.solution import Solution

_EQUATIONS_UNFOLDED = 25
_MOST_EQUATIONS = 300
_MOST_CELLS = 1000


def model_html(model: Model) -> str:
    program = model._file.program
    sizes = {"variable": model.variables, "shock": model.shocks, "season": model.seasons}
    size = listing(counted(len(names), noun) for noun, names in sizes.items())
    equations, count = equations_html(program, _MOST_EQUATIONS), len(program.model.equations)
    names = [names_html(program, "Variables", program.variables), names_html(program, "Shocks", program.shocks)]
    return _display(
        element("p", element("b", PurePath(program.file).name), f": {size}"),
        equations if count <= _EQUATIONS_UNFOLDED else folded(counted(count, "equation"), equations),
        folded("Names and symbols", element("div.tables", names)),
        folded("Calibration", _calibration(model)),
    )


def _calibration(model: Model) -> Content:
    """The values that `solve` starts from. A model displays even if they cannot be found."""
    execution = execution_of(model)
    try:
        execution.advance("perturbation")
        evaluate_parameters(execution)
    except PeriodynError as error:
        return element("pre", str(error))
    return element("div.tables", calibration_html(execution.program, calibration_of(execution.state)))


def solution_html(solution: "Solution") -> str:
    program = solution._program
    title = element("p", element("b", PurePath(program.file).name), f", solved at order {solution.order}")
    try:
        outcome = overview(solution._perturbation, select_variables(program))
    except PeriodynError as error:
        return _display(title, element("pre", str(error)))
    rest = ".steady_state and .moments() have all the numbers"
    tables = [table_html(table, _MOST_CELLS, rest, long_names_of(program)) for table in outcome.digest]
    return _display(title, summary_html(outcome), element("div.tables", tables))


def outcome_html(outcome: Outcome) -> str:
    return _display(_outcome(outcome))


def outcomes_html(outcomes: Iterable[Outcome]) -> str:
    return _display(map(_outcome, outcomes))


def figures_html(figures: Mapping[str, "Figure"]) -> str:
    from periodyn.output.style import figure_bytes

    images = [image_html(figure_bytes(figure, "png"), name) for name, figure in figures.items()]
    return _display(images or remark("There are no figures."))


def _outcome(outcome: Outcome) -> Content:
    rest = "the result's DataFrames have all the numbers"
    figures = f".plot() draws {listing(plot.name for plot in outcome.plots)}."
    return [
        element("p", element("b", heading_of(outcome))) if outcome.command else "",
        summary_html(outcome),
        element("div.tables", [table_html(table, _MOST_CELLS, rest, {}) for table in main_tables(outcome)]),
        further_tables(outcome, _MOST_CELLS // 4, rest, {}),
        remark(figures) if outcome.plots else "",
    ]


def _display(*content: Content) -> str:
    """The further classes keep the notebook from reading dollar signs in long names as TeX."""
    return str(element("div.periodyn tex2jax_ignore mathjax_ignore", style("display.css"), content))
