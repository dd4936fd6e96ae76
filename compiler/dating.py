"""The symbols of the equations, and the auxiliary variables that bring every date within one period."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import sympy

from periodyn.compiler.algebra import Algebra, Node
from periodyn.compiler.identifiers import Identifiers, dated
from periodyn.dsl.program import Program
from periodyn.errors import Location

Argument = Literal["past", "now", "future", "shocks", "steady", "coefficients"]
ARGUMENTS: tuple[Argument, ...] = ("past", "now", "future", "shocks", "steady", "coefficients")


class Slot(NamedTuple):
    """Where the generated functions read a symbol from."""

    argument: Argument
    column: int


@dataclass
class Auxiliary:
    """A variable that users never see, with the equation `auxiliary = value`."""

    label: str
    """What it stands for, in the user's names."""
    location: Location
    source: str | None = None
    shift: int = 0
    logged: bool = False
    """With a source, the auxiliary is that variable or shock, shifted and perhaps in logs."""
    value: Node = None
    seasons: set[int] = field(default_factory=set)
    """Where nothing reads an auxiliary without a source, it is zero: its value may not exist there."""


def shift_label(name: str, shift: int) -> str:
    return f"{name}({shift:+d})" if shift else name


class Dating:
    def __init__(self, program: Program, algebra: Algebra, identifiers: Identifiers) -> None:
        self._algebra = algebra
        self._identifiers = identifiers
        self.declared = len(program.variables)
        self.names = [identifiers[name] for name in program.variables]
        """The identifier of every variable."""
        self.labels = list(program.variables)
        self.auxiliaries: list[Auxiliary] = []
        self.slots: dict[Node, Slot] = {}
        self._symbols: dict[Slot, Node] = {}
        self._copies: dict[tuple[object, ...], int] = {}

    def symbol(self, slot: Slot, identifier: str, is_fresh: bool = False) -> Node:
        if slot not in self._symbols:
            symbol = sympy.Symbol(self._identifiers.fresh(identifier) if is_fresh else identifier)
            self._symbols[slot], self.slots[symbol] = symbol, slot
        return self._symbols[slot]

    def add(self, auxiliary: Auxiliary, identifier: str) -> int:
        self.auxiliaries.append(auxiliary)
        self.names.append(self._identifiers.fresh(identifier))
        self.labels.append(auxiliary.label)
        return len(self.names) - 1

    def variable(self, index: int, shift: int, location: Location) -> Node:
        """A variable at any date, through a chain of auxiliaries if that is over one period away."""
        step = (shift > 0) - (shift < 0)
        link = index
        for distance in range(step, shift, step or 1):
            link = self._link(index, distance, self._near(link, step), location)
        return self._near(link, step)

    def steady(self, index: int, shift: int, location: Location) -> Node:
        """The steady state of the season `shift` periods away."""
        current = self.symbol(Slot("steady", index), f"{self.names[index]}_steady", is_fresh=True)
        if shift == 0:
            return current
        copy = Auxiliary(f"steady_state({self.labels[index]})", location, value=current)
        return self.variable(self._once(("steady", index), copy, f"{current.name}_copy"), shift, location)

    def shock(self, index: int, name: str, shift: int, location: Location) -> Node:
        if shift == 0:
            return self.symbol(Slot("shocks", index), self._identifiers[name])
        return self.variable(self.shock_copy(index, name, location), shift, location)

    def shock_copy(self, index: int, name: str, location: Location) -> int:
        """The auxiliary that equals a shock, and so has its other dates and its steady state."""
        current = self.shock(index, name, 0, location)
        copy = Auxiliary(name, location, name, value=current)
        return self._once(("shock", index), copy, f"{current.name}_copy")

    def logarithm(self, index: int, location: Location) -> int:
        """The auxiliary that stands for the logarithm of a variable declared with var(log)."""
        name, value = self.labels[index], self._algebra.apply(sympy.log, self._near(index, 0))
        copy = Auxiliary(f"log({name})", location, name, logged=True, value=value)
        return self._once(("log", index), copy, f"log_{self.names[index]}")

    def _near(self, index: int, shift: int) -> Node:
        slot = Slot(ARGUMENTS[1 + shift], index)
        return self._symbols.get(slot) or self.symbol(slot, dated(self.names[index], shift), shift != 0)

    def _link(self, index: int, distance: int, value: Node, location: Location) -> int:
        origin = self.auxiliaries[index - self.declared] if index >= self.declared else None
        source, logged = (origin.source, origin.logged) if origin else (self.labels[index], False)
        link = Auxiliary(shift_label(self.labels[index], distance), location, source, distance, logged, value)
        identifier = f"{self.names[index]}_{'ahead' if distance > 0 else 'back'}{abs(distance)}"
        return self._once(("link", index, distance), link, identifier)

    def _once(self, key: tuple[object, ...], auxiliary: Auxiliary, identifier: str) -> int:
        if key not in self._copies:
            self._copies[key] = self.add(auxiliary, identifier)
        return self._copies[key]
