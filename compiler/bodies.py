"""The bodies of the generated functions, as records for the templates to lay out."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from periodyn.compiler.algebra import Node, leaves_of
from periodyn.compiler.dating import ARGUMENTS
from periodyn.compiler.derivatives import Derivative
from periodyn.compiler.normal_form import NormalForm
from periodyn.compiler.printing import Line, Printer

_NAMES_PER_LINE = 3


class Block(NamedTuple):
    heading: str
    lines: list[Line]


class Body(NamedTuple):
    reads: list[Line]
    """The lines that take the user's names out of the argument arrays."""
    blocks: list[Block]
    functions: set[str]


def _reads(sources: Sequence[tuple[str, str, int]]) -> list[Line]:
    """Lines such as `c, k = now[0], now[1]` from (name, array, column)."""
    lines = []
    for _, group in groupby(sources, key=lambda source: source[1]):
        same_array = list(group)
        for start in range(0, len(same_array), _NAMES_PER_LINE):
            part = same_array[start : start + _NAMES_PER_LINE]
            values = ", ".join(f"{array}[{column}]" for _, array, column in part)
            lines.append(Line(", ".join(name for name, _, _ in part), values))
    return lines


def _heading(form: NormalForm, equation: int) -> str:
    residual = form.residuals[equation]
    tags = ", ".join(f"{key}='{value}'" if value else key for key, value in residual.tags)
    return f"line {residual.location.line}: {f'[{tags}] ' if tags else ''}{residual.text}"


def equations_body(form: NormalForm, entries: Sequence[Derivative]) -> Body:
    """One `out[i]` for each entry, grouped by equation. A residual is a derivative by no column."""
    printer = Printer(form.algebra, form.identifiers, [entry.value for entry in entries], form.local_names)
    names = {column: symbol.name for symbol, column in form.columns().items()}
    blocks = []
    for equation, group in groupby(enumerate(entries), key=lambda numbered: numbered[1].equation):
        lines = []
        for index, (_, columns, value) in group:
            lines += printer.assign(f"out[{index}]", value, ", ".join([names[column] for column in columns]))
        blocks.append(Block(_heading(form, equation), lines))
    sources = [(symbol.name, *form.slots[symbol]) for symbol in printer.symbols]
    sources.sort(key=lambda source: (ARGUMENTS.index(source[1]), source[2]))
    return Body(_reads(sources), blocks, printer.functions)


def _yearly_reads(form: NormalForm, values: Iterable[Node]) -> list[Line]:
    program, read = form.program, {symbol.name for symbol in leaves_of(values)}
    arrays = {"guess": program.variables, "shocks": program.shocks, "parameters": program.parameters}
    return _reads(
        [
            (form.identifiers[name], array, column)
            for array, names in arrays.items()
            for column, name in enumerate(names)
            if form.identifiers[name] in read
        ]
    )


def coefficients_body(form: NormalForm) -> Body:
    values = [coefficient.value for coefficient in form.coefficients]
    printer = Printer(form.algebra, form.identifiers, values, {})
    lines = [line for symbol, value in form.coefficients for line in printer.assign(symbol.name, value)]
    return Body(_yearly_reads(form, values), [Block("", lines)] if lines else [], printer.functions)


def steady_state_body(form: NormalForm) -> Body:
    """Names may be assigned twice here, so no subexpression is shared between lines."""
    lines, functions = [], set()
    for assignment, value in form.steady_state_model:
        printer = Printer(form.algebra, form.identifiers, [value], {})
        if not leaves_of([value]):
            *steps, last = printer.assign(form.identifiers[assignment.name], value)
            lines += [*steps, last._replace(code=f"np.float64({last.code})")]
        else:
            lines += printer.assign(form.identifiers[assignment.name], value)
        lines[-1] = lines[-1]._replace(comment=f"line {assignment.location.line}")
        functions |= printer.functions
    reads = _yearly_reads(form, [value for _, value in form.steady_state_model])
    return Body(reads, [Block("", lines)], functions)
