"""Dynare's commands that write LaTeX. The files keep Dynare's names, and go to the folder of --out."""

import re
from collections.abc import Sequence

import numpy as np

from periodyn.compiler.rewrite import plain_model
from periodyn.dsl.program import Program, Symbol
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.statements import Command
from periodyn.errors import listing
from periodyn.execution.execution import Execution
from periodyn.execution.options import Options
from periodyn.output.records import Outcome
from periodyn.report.calibration import parameter_values, value_texts
from periodyn.report.formulas.latex import escaped, latex
from periodyn.report.formulas.layout import Layout
from periodyn.report.formulas.symbols import symbols_of
from periodyn.report.latex_documents import BINDER, document, file_name, latex_equations
from periodyn.report.latex_tables import captioned_table, latex_cell

_MOST_PARAMETERS_ACROSS = 6
_KINDS = {"Variables": ("var",), "Shocks": ("varexo", "varexo_det"), "Parameters": ("parameter",)}


def _write_model(command: Command, execution: Execution) -> Outcome:
    """The original model is as written. The other two are stationary, and in end-of-period timing."""
    options = Options.of(command, execution.state, ["write_equation_tags"], lasting=False)
    program, form = execution.program, command.name.split("_")[2]
    with deep_recursion():
        model = program.model if form == "original" else plain_model(program)
    left_out = {"static": "dynamic", "dynamic": "static"}.get(form, "")
    equations = [equation for equation in model.equations if equation.tag(left_out) is None]
    layout = Layout.of(program, static=form == "static")
    content = latex_equations(layout, [*model.locals, *equations], options.flag("write_equation_tags"))
    return _with_document(execution, form, content)


write_latex_original_model = write_latex_dynamic_model = write_latex_static_model = _write_model


def write_latex_steady_state_model(command: Command, execution: Execution) -> Outcome | None:
    Options.of(command, execution.state, [], lasting=False)
    if not (assignments := execution.program.steady_state_model):
        execution.note(f"{command.name} (line {command.location.line}) found no steady_state_model to write")
        return None
    content = latex_equations(Layout.of(execution.program, static=True), assignments, with_tags=False)
    return _with_document(execution, "steady_state", content)


def write_latex_definitions(command: Command, execution: Execution) -> Outcome:
    program, tables = execution.program, []
    for title, kinds in _KINDS.items():
        if rows := _described(program, [symbol for symbol in program.symbols if symbol.kind in kinds]):
            tables.append(captioned_table(title, r"lcp{0.55\linewidth}", ["Name", "Symbol", "Description"], rows))
    return _written(execution, {file_name(program, "latex_definitions"): "\n".join(tables)})


def write_latex_parameter_table(command: Command, execution: Execution) -> Outcome:
    """As in Dynare, the values are those that stand at the command."""
    program, years = execution.program, list(parameter_values(execution.state).values())
    symbols = [symbol for symbol in program.symbols if symbol.kind == "parameter"]
    texts = [value_texts(year) for year in years]
    if missing := [s.name for s, year in zip(symbols, years, strict=True) if np.isnan(year).any()]:
        execution.note(f"{command.name} (line {command.location.line}) found no value for {listing(missing)}")
    rows = [
        [symbol, "by season" if text[1:] else latex_cell(text[0]), description or name]
        for (name, symbol, description), text in zip(_described(program, symbols), texts, strict=True)
    ]
    tables = [captioned_table("Parameter values", r"crp{0.55\linewidth}", ["Parameter", "Value", "Description"], rows)]
    if seasonal := [(row[0], text) for row, text in zip(rows, texts, strict=True) if text[1:]]:
        tables += _by_season(program.seasons, seasonal)
    return _written(execution, {file_name(program, "latex_parameters"): "\n".join(tables)})


def _by_season(seasons: Sequence[str], years: Sequence[tuple[str, list[str]]]) -> list[str]:
    """A row for each season, as there may be many."""
    tables = []
    for start in range(0, len(years), _MOST_PARAMETERS_ACROSS):
        symbols, texts = zip(*years[start : start + _MOST_PARAMETERS_ACROSS], strict=True)
        rows = [[escaped(season), *map(latex_cell, row)] for season, *row in zip(seasons, *texts, strict=True)]
        tables.append(
            captioned_table("Parameter values by season", "l" + "r" * len(symbols), ["Season", *symbols], rows)
        )
    return tables


def write_latex_prior_table(command: Command, execution: Execution) -> Outcome | None:
    from periodyn.features.estimation.state import estimated_quantities

    state, symbols = execution.state, symbols_of(execution.program)
    is_declared = any(block.name == "estimated_params" for block in state.rows)
    quantities = estimated_quantities(state, [name.name for name in state.observed]) if is_declared else ()
    rows = []
    for quantity in quantities:
        if prior := quantity.prior:
            numbers = (prior.mean, prior.std, prior.lower, prior.upper, *map(prior.quantile, (0.05, 0.95)))
            label = "".join(
                f"${latex(symbols[word])}$" if word in symbols else escaped(word)
                for word in re.split(r"(\[.*\]|^stderr |^corr |, )", quantity.name)
            )
            rows.append([label, escaped(prior.family), *(latex_cell(f"{number:.4g}") for number in numbers)])
    if not rows:
        execution.note(f"{command.name} (line {command.location.line}) found no priors before it")
        return None
    head = ["Parameter", "Distribution", "Mean", "Std.", "Lower", "Upper", r"5\%", r"95\%"]
    table = captioned_table("Priors", "llrrrrrr", head, rows)
    return _written(execution, {file_name(execution.program, "latex_priors_table"): table})


def collect_latex_files(command: Command, execution: Execution) -> Outcome:
    """`periodyn run` writes the binder last, when it knows all the files."""
    return Outcome((_where(execution, [file_name(execution.program, BINDER)]),))


def _described(program: Program, symbols: Sequence[Symbol]) -> list[list[str]]:
    boxes = symbols_of(program)
    return [
        [f"\\texttt{{{escaped(s.name)}}}", f"${latex(boxes[s.name])}$", escaped(s.long_name or "")] for s in symbols
    ]


def _with_document(execution: Execution, stem: str, content: str) -> Outcome:
    whole = document([f"\\input{{{stem}_content.tex}}"])
    return _written(execution, {f"{stem}.tex": whole, f"{stem}_content.tex": content})


def _written(execution: Execution, files: dict[str, str]) -> Outcome:
    return Outcome((_where(execution, list(files)),), files=files)


def _where(execution: Execution, names: Sequence[str]) -> str:
    return f"Written: {listing(names)}." if execution.folder else f"With --out, this writes {listing(names)}."
