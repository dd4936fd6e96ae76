"""The compiler's stages, in order."""

from collections.abc import Sequence
from pathlib import PurePath

from periodyn.compiler.algebra import leaves_of
from periodyn.compiler.bodies import coefficients_body, equations_body, steady_state_body
from periodyn.compiler.derivatives import Derivative, Differentiator
from periodyn.compiler.functions import SPELLINGS
from periodyn.compiler.normal_form import NormalForm, Residual, normal_form
from periodyn.compiler.rendering import render
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.version import __version__

MODULE_FORMAT = 1
_DERIVATIVE_FUNCTIONS = ("jacobian", "hessian", "third_derivatives")


def compile_program(program: Program, order: int) -> str:
    """The source of the module that evaluates the model and its derivatives up to `order`."""
    with deep_recursion():
        form = normal_form(program, order)
        return _module_source(form, _differentiate(form, order))


def _differentiate(form: NormalForm, order: int) -> list[list[Derivative]]:
    differentiator = Differentiator(form.algebra, form.columns())
    orders = [differentiator.first([residual.value for residual in form.residuals])]
    dynamic_columns = 3 * form.size + len(form.program.shocks)
    while len(orders) < order:
        orders.append(differentiator.next_order(orders[-1], dynamic_columns))
    return orders


def _module_source(form: NormalForm, orders: Sequence[Sequence[Derivative]]) -> str:
    program = form.program
    residuals = equations_body(form, [Derivative(i, (), r.value) for i, r in enumerate(form.residuals)])
    derivatives = [
        (name, equations_body(form, entries), [(entry.equation, *entry.columns) for entry in entries])
        for name, entries in zip(_DERIVATIVE_FUNCTIONS, orders, strict=False)
    ]
    coefficients, closed_form = coefficients_body(form), steady_state_body(form)
    bodies = [residuals, coefficients, closed_form, *(body for _, body, _ in derivatives)]
    functions = {name for body in bodies for name in body.functions}
    assigned = {assignment.name for assignment, _ in form.steady_state_model}
    return render(
        "module.py.j2",
        version=__version__,
        format=MODULE_FORMAT,
        order=len(orders),
        source=PurePath(program.file).name,
        program=program,
        auxiliaries=[(aux.label, aux.source, aux.shift, aux.logged) for aux in form.auxiliaries],
        equations=[_equation_entry(residual) for residual in form.residuals],
        required=_required_parameters(form),
        calls="".join(SPELLINGS[name] for name in sorted(functions)),
        coefficient_names=[coefficient.symbol.name for coefficient in form.coefficients],
        coefficients=coefficients,
        residuals=residuals,
        derivatives=derivatives,
        closed_form=closed_form,
        closed_variables=_results(form, program.variables, assigned),
        closed_parameters=_results(form, program.parameters, assigned),
    )


def _equation_entry(residual: Residual) -> tuple[object, ...]:
    tags, location = dict(residual.tags), residual.location
    only = next((kind for kind in ("static", "dynamic") if kind in tags), None)
    place = (PurePath(location.file).name, location.line)
    return (*place, tags.get("name"), residual.seasons, only, residual.auxiliary, residual.text)


def _results(form: NormalForm, names: Sequence[str], assigned: set[str]) -> list[tuple[int, str, str]]:
    return [(column, name, form.identifiers[name]) for column, name in enumerate(names) if name in assigned]


def _required_parameters(form: NormalForm) -> list[str]:
    """Those that are read before steady_state_model assigns them, if it does."""
    read: set[str] = set()
    assigned: set[str] = set()
    for assignment, value in form.steady_state_model:
        read |= {leaf.name for leaf in leaves_of([value])} - assigned
        assigned.add(form.identifiers[assignment.name])
    roots = [*(residual.value for residual in form.residuals), *(value for _, value in form.coefficients)]
    read |= {leaf.name for leaf in leaves_of(roots)} - assigned
    return [name for name in form.program.parameters if form.identifiers[name] in read]
