"""Expressions on whole years, where every name is an array over the seasons."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy

from periodyn.compiler.algebra import Algebra, Node
from periodyn.compiler.functions import function_named
from periodyn.compiler.identifiers import Identifiers
from periodyn.compiler.lowering import Contextual, Lowering
from periodyn.dsl.expressions import Call, Element, Expectation, Expression, Name, Vector
from periodyn.dsl.statements import Assignment


class YearlyLowering(Lowering):
    def __init__(
        self, algebra: Algebra, identifiers: Identifiers, seasons: int, inlined: Mapping[str, Expression]
    ) -> None:
        super().__init__(algebra)
        self._identifiers = identifiers
        self._seasons = seasons
        self._inlined = inlined
        self._symbols: dict[str, Node] = {}
        self._lowered: dict[tuple[str, int], Node] = {}

    def symbol(self, name: str) -> Node:
        if name not in self._symbols:
            self._symbols[name] = sympy.Symbol(self._identifiers[name])
        return self._symbols[name]

    def contextual(self, node: Contextual, shift: int) -> Node:
        match node:
            case Name(name, own_shift) if name in self._inlined:
                if (key := (name, shift + own_shift)) not in self._lowered:
                    self._lowered[key] = self.lower(self._inlined[name], shift + own_shift)
                return self._lowered[key]
            case Name(name, own_shift):
                return self._shifted(self.symbol(name), shift + own_shift)
            case Element(name, season):
                return self._in_season(self.symbol(name), season)
            case Vector(items):
                return self._shifted(self._stack(self.lower(item) for item in items), shift)
            case Expectation(_, operand) | Call("steady_state", (operand,)):
                return self.lower(operand, shift)
        assert isinstance(node, Call)
        return self.algebra.apply(function_named(node.function), self.lower(node.arguments[0]))

    def assigned_value(self, assignment: Assignment) -> Node:
        """The whole year of the assigned name, also where only one season is assigned."""
        value = self.lower(assignment.value)
        if assignment.season is None:
            return value
        old = self.symbol(assignment.name)
        return self._stack(value if season == assignment.season else old for season in range(self._seasons))

    def _shifted(self, node: Node, shift: int) -> Node:
        if shift % self._seasons == 0:
            return node
        return self.algebra.apply(function_named("shifted"), node, self.algebra.number(shift))

    def _in_season(self, node: Node, season: int) -> Node:
        return self.algebra.apply(function_named("in_season"), node, self.algebra.number(season + 1))

    def _stack(self, items: Iterable[Node]) -> Node:
        return self.algebra.apply(function_named("stack_seasons"), *items)


class Coefficient(NamedTuple):
    """A number of the equations that is read from other seasons' parameters, such as alpha(+1)."""

    symbol: Node
    value: Node
