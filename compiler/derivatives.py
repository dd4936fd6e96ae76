"""Sparse symmetric derivatives by a memoised chain rule.

`sympy.diff` walks an expression once for every variable and evaluates what it builds. This takes all partial
derivatives of a node at once and asks sympy only for each function's own derivative, which is far faster.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy

from periodyn.compiler.algebra import ZERO, Algebra, Node
from periodyn.compiler.functions import power_derivative


class Derivative(NamedTuple):
    equation: int
    columns: tuple[int, ...]
    """The arguments differentiated by, in non-decreasing order."""
    value: Node


@cache
def _rule(function: Any, arity: int, position: int) -> tuple[tuple[Node, ...], Node]:
    """Placeholder arguments, and the function's derivative in one of them."""
    placeholders = tuple(sympy.Symbol(f"x{index}") for index in range(arity))
    return placeholders, function(*placeholders).fdiff(position + 1)


class Differentiator:
    def __init__(self, algebra: Algebra, columns: Mapping[Node, int]) -> None:
        """`columns` numbers the symbols to differentiate by; other symbols are constants."""
        self._algebra = algebra
        self._partials = {id(symbol): {column: algebra.number(1)} for symbol, column in columns.items()}
        self._past_first_order = False

    def first(self, residuals: Sequence[Node]) -> list[Derivative]:
        return [
            Derivative(equation, (column,), value)
            for equation, residual in enumerate(residuals)
            for column, value in sorted(self.partials(residual).items())
        ]

    def next_order(self, derivatives: Sequence[Derivative], column_limit: int) -> list[Derivative]:
        """The derivatives of one order more, by the columns below the limit."""
        self._past_first_order = True
        return [
            Derivative(equation, (*columns, column), value)
            for equation, columns, lower in derivatives
            for column, value in sorted(self.partials(lower).items())
            if columns[-1] <= column < column_limit
        ]

    def partials(self, node: Node) -> dict[int, Node]:
        """The non-zero first derivatives of a node, by column."""
        if (known := self._partials.get(id(node))) is not None:
            return known
        terms: dict[int, list[Node]] = {}
        for position, argument in enumerate(node.args):
            if inner := self.partials(argument):
                outer = self._outer_factors(node, position)
                for column, value in inner.items():
                    term = self._algebra.multiply([*outer, value]) if outer else value
                    terms.setdefault(column, []).append(term)
        sums = {column: self._algebra.add(parts) for column, parts in terms.items()}
        known = self._partials[id(node)] = {column: sum for column, sum in sums.items() if sum is not ZERO}
        return known

    def _outer_factors(self, node: Node, position: int) -> Sequence[Node]:
        """The factors of a node's derivative in one of its arguments."""
        if node.is_Add:
            return ()
        if node.is_Mul:
            return (*node.args[:position], *node.args[position + 1 :])
        if node.is_Pow:
            return self._power_factors(node, position)
        placeholders, rule = _rule(node.func, len(node.args), position)
        return (self._algebra.adopt(rule, dict(zip(placeholders, node.args, strict=True))),)

    def _power_factors(self, node: Node, position: int) -> Sequence[Node]:
        algebra, (base, exponent) = self._algebra, node.args
        if position == 1:
            return node, algebra.apply(sympy.log, base)
        if self._past_first_order and algebra.value(exponent) is None and not self.partials(exponent):
            return (algebra.apply(power_derivative, base, exponent, algebra.number(1)),)
        return exponent, algebra.power(base, algebra.add([exponent, algebra.number(-1)]))
