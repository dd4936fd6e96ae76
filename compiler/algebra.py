"""Building sympy expressions cheaply.

sympy's constructors sort, flatten and simplify, which is slow and loses the order in which the economist wrote
the terms. These build unevaluated nodes, fold only numbers and signs, and return the same object for the same
expression, so that a model is a graph with shared parts.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import sympy

Node: TypeAlias = Any
"""A sympy expression; sympy ships no type annotations."""

ZERO, ONE, MINUS_ONE = sympy.S.Zero, sympy.S.One, sympy.S.NegativeOne
_LARGEST_EXACT_INTEGER = 2.0**53


def is_negation(node: Node) -> bool:
    return bool(node.is_Mul and node.args[0] is MINUS_ONE)


class Algebra:
    def __init__(self) -> None:
        self._nodes: dict[tuple[object, ...], Node] = {}
        self._numbers: dict[str, Node] = {}
        self._values: dict[int, float] = {}

    def value(self, node: Node) -> float | None:
        """The value of a number or of its reciprocal; None for anything else."""
        return self._values.get(id(node))

    def number(self, value: float) -> Node:
        value = float(value) + 0.0
        if (key := repr(value)) not in self._numbers:
            is_whole = value.is_integer() and abs(value) < _LARGEST_EXACT_INTEGER
            node = self._numbers[key] = sympy.Integer(int(value)) if is_whole else sympy.Float(value)
            self._values[id(node)] = value
        return self._numbers[key]

    def add(self, terms: Iterable[Node]) -> Node:
        kept = [term for term in terms if term is not ZERO]
        if len(kept) == 1:
            return kept[0]
        if (values := self._all_values(kept)) is not None:
            return self.number(sum(values))
        return self.apply(sympy.Add, *kept)

    def subtract(self, left: Node, right: Node) -> Node:
        return self.number(0) if left is right else self.add([left, self.negate(right)])

    def negate(self, node: Node) -> Node:
        if is_negation(node):
            return node.args[1]
        if (value := self.value(node)) is not None:
            return self.number(-value)
        return self.apply(sympy.Mul, self.number(-1), node)

    def multiply(self, factors: Iterable[Node]) -> Node:
        """A product, with its sign drawn out in front so that -a*b and a*b share a node."""
        kept, negative = [], False
        for factor in factors:
            if factor is ZERO:
                return self.number(0)
            if is_negation(factor) or (self.value(factor) or 0) < 0:
                factor, negative = self.negate(factor), not negative
            if factor is not ONE:
                kept.append(factor)
        if len(kept) == 1:
            product = kept[0]
        elif (values := self._all_values(kept)) is not None:
            product = self.number(math.prod(values))
        else:
            product = self.apply(sympy.Mul, *kept)
        return self.negate(product) if negative else product

    def power(self, base: Node, exponent: Node) -> Node:
        if exponent is ONE:
            return base
        if exponent is ZERO:
            return self.number(1)
        if (values := self._all_values([base, exponent])) is None:
            return self.apply(sympy.Pow, base, exponent)
        with np.errstate(all="ignore"):
            value = float(np.power(values[0], values[1]))
        if exponent is not MINUS_ONE or not base.is_Number or not 1 < values[0] < math.inf:
            return self.number(value)
        reciprocal = self.apply(sympy.Pow, base, exponent)  # x/3 should not read x*0.3333333333333333
        self._values[id(reciprocal)] = value
        return reciprocal

    def reciprocal(self, node: Node) -> Node:
        return self.power(node, self.number(-1))

    def apply(self, function: Any, *arguments: Node) -> Node:
        key = (function, *map(id, arguments))
        if (node := self._nodes.get(key)) is None:
            # The constructor of the base class stores the arguments and does nothing else.
            node = self._nodes[key] = sympy.Expr.__new__(function, *arguments)
            if function in (sympy.Add, sympy.Mul, sympy.Pow):
                node.is_commutative = True
        return node

    def adopt(self, expression: Node, replacements: Mapping[Node, Node]) -> Node:
        """Rebuild an expression that sympy made, with its symbols replaced."""
        if expression.is_Symbol:
            return replacements[expression]
        if expression.is_number:
            return self.number(float(expression))
        parts = [self.adopt(argument, replacements) for argument in expression.args]
        if expression.is_Add:
            return self.add(parts)
        if expression.is_Mul:
            return self.multiply(parts)
        return self.power(*parts) if expression.is_Pow else self.apply(expression.func, *parts)

    def _all_values(self, nodes: list[Node]) -> list[float] | None:
        values = []
        for node in nodes:
            if (value := self.value(node)) is None:
                return None
            values.append(value)
        return values


def leaves_of(roots: Iterable[Node]) -> list[Node]:
    """The symbols under some expressions, each once."""
    pending, seen, leaves = list(roots), set(), []
    while pending:
        node = pending.pop()
        if id(node) not in seen:
            seen.add(id(node))
            pending.extend(node.args)
            if node.is_Symbol:
                leaves.append(node)
    return leaves
