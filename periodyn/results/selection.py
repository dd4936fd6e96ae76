"""The variables or shocks that a result is about."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from periodyn.api.arguments import names_of
from periodyn.dsl.program import Program
from periodyn.errors import UsageError, listing, suggestion
from periodyn.runtime.arrays import Ints


class Selection(NamedTuple):
    names: tuple[str, ...]
    positions: Ints
    titles: tuple[str, ...]
    """The long name where there is one."""

    def part(self, chosen: slice | Ints) -> "Selection":
        kept = np.arange(len(self.names))[chosen]
        return Selection(tuple(self.names[i] for i in kept), self.positions[kept], tuple(self.titles[i] for i in kept))


def _select(program: Program, known: tuple[str, ...], names: str | Iterable[str] | None, noun: str) -> Selection:
    chosen = tuple(dict.fromkeys(known if names is None else names_of(f"{noun}s", names)))
    positions = {name: index for index, name in enumerate(known)}
    for name in chosen:
        if name not in positions:
            hint = suggestion(str(name), known) or f"its {noun}s are {listing(known, 20) or 'none'}"
            raise UsageError(f"the model has no {noun} '{name}'", hint=hint)
    long_names = {symbol.name: symbol.long_name for symbol in program.symbols}
    titles = tuple(long_names[name] or name for name in chosen)
    return Selection(chosen, np.array([positions[name] for name in chosen], dtype=np.intp), titles)


def select_variables(program: Program, names: str | Iterable[str] | None = None) -> Selection:
    return _select(program, program.variables, names, "variable")


def select_shocks(program: Program, names: str | Iterable[str] | None = None) -> Selection:
    """Among the stochastic shocks."""
    return _select(program, program.names("varexo"), names, "shock")
