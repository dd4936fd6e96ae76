"""The lines of a generated module that belong to each equation."""

import re
from collections.abc import Iterator
from textwrap import dedent
from typing import NamedTuple

from periodyn.runtime.model import CompiledModel

_ENTRY = re.compile(r"^out\[([0-9]+)\] =", re.MULTILINE)


class EquationCode(NamedTuple):
    residual: str
    derivatives: str


def code_by_equation(model: CompiledModel) -> list[EquationCode]:
    """For each of `model.equations`, without the comment that repeats the equation."""
    owners = model.entries(1)[:, 0]
    residuals = dict(_blocks(model, "residuals"))
    derivatives = {int(owners[entry]): code for entry, code in _blocks(model, "jacobian")}
    return [EquationCode(residuals[index], derivatives.get(index, "")) for index in range(len(model.equations))]


def function_source(model: CompiledModel, name: str) -> str:
    start = model.source.index(f"\ndef {name}(") + 1
    return model.source[start : model.source.index("\n\n\n", start)]


def _blocks(model: CompiledModel, function: str) -> Iterator[tuple[int, str]]:
    """Each paragraph of a function that fills in `out`, with the first entry that it fills."""
    for paragraph in function_source(model, function).split("\n\n"):
        code = dedent("\n".join(line for line in paragraph.split("\n") if not line.lstrip().startswith("#")))
        if entry := _ENTRY.search(code):
            yield int(entry[1]), code
