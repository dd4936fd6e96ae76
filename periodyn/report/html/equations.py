"""A model's equations as HTML, alone or beside the Python that was generated from them."""

from collections.abc import Sequence
from pathlib import PurePath

from markupsafe import Markup

from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.statements import Assignment, Equation
from periodyn.errors import counted
from periodyn.report.formulas.layout import Layout
from periodyn.report.formulas.mathml import mathml
from periodyn.report.generated_code import EquationCode, code_by_equation, function_source
from periodyn.report.html.markup import Content, element, folded, joined, remark
from periodyn.report.marks import equation_marks
from periodyn.runtime.model import CompiledModel

_LONGEST_TYPESET = 5000
_LONGEST_CODE = 4000
"""Both in characters."""


def equations_html(program: Program, most: int, model: CompiledModel | None = None) -> Markup:
    """The # definitions and the equations, the first `most` of each. With a model, also their code."""
    layout, equations = Layout.of(program), program.model.equations
    code = code_by_equation(model) if model else []
    rows = [
        _row(_caption(program, "definition", local), _formula(layout, local)) for local in program.model.locals[:most]
    ]
    for index, equation in enumerate(equations[:most]):
        caption = _caption(program, f"({index + 1})", equation)
        rows.append(_row(caption, _formula(layout, equation), _code_html(code[index]) if code else ""))
    cuts = ((len(program.model.locals) - most, "more definition"), (len(equations) - most, "more equation"))
    left_out = " and ".join(counted(count, noun) for count, noun in cuts if count > 0)
    parts = [rows, remark(f"… and {left_out}.") if left_out else ""]
    return joined(parts, _auxiliaries(model, code[len(equations) :]) if model else "")


def closed_form_html(program: Program, model: CompiledModel) -> Markup:
    layout = Layout.of(program, static=True)
    formulas = [_formula(layout, assignment) for assignment in program.steady_state_model or ()]
    return _row("", formulas, _listing(function_source(model, "steady_state_model"), 5 * _LONGEST_CODE))


def _row(caption: Content, formula: Content, code: Content = "") -> Markup:
    return element("div.equation", element("div", caption, formula), element("div", code) if code else "")


def _caption(program: Program, number: str, statement: Equation | Assignment) -> Markup:
    place = statement.location
    where = f"line {place.line}" if place.file == program.file else f"{PurePath(place.file).name}:{place.line}"
    tags: list[Content] = []
    if isinstance(statement, Equation):
        tags = [element("b", statement.tag("name") or "")]
        tags += [element("span.mark", mark) for mark in equation_marks(statement, program.seasons)]
    return element("p.caption", element("span", number), tags, element("span.remark", where))


def _formula(layout: Layout, statement: Equation | Assignment) -> Markup:
    if len(statement.text) > _LONGEST_TYPESET:
        return _listing(statement.text, _LONGEST_TYPESET)
    with deep_recursion():
        return element("div.formula", mathml(layout.statement(statement)))


def _code_html(code: EquationCode) -> Markup:
    return joined(
        _listing(code.residual), folded("first derivatives", _listing(code.derivatives)) if code.derivatives else ""
    )


def _listing(text: str, longest: int = _LONGEST_CODE) -> Markup:
    cut = remark(f"… and {counted(len(text) - longest, 'more character')}.") if len(text) > longest else ""
    return joined(element("pre", text[:longest]), cut)


def _auxiliaries(model: CompiledModel, code: Sequence[EquationCode]) -> Markup:
    if not code:
        return Markup()
    lines = [f"{own.residual}  # {info.text}" for own, info in zip(code, model.equations[-len(code) :], strict=True)]
    title = f"{counted(len(code), 'auxiliary equation')}, added by the compiler"
    return folded(title, _listing("\n".join(lines), 5 * _LONGEST_CODE))
