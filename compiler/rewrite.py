"""Rewriting the model's text into plain stationary equations in end-of-period timing.

This removes `diff`, `predetermined_variables`, deflators and trend variables.
"""

from collections.abc import Callable
from dataclasses import replace

from periodyn.dsl.expressions import (
    Call,
    Comparison,
    Expectation,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Vector,
    children,
    walk,
)
from periodyn.dsl.program import ModelBlock, Program, Symbol
from periodyn.errors import ModelError

_MOST_NESTED_DIFFS = 8
"""Each doubles the expression."""


def map_children(node: Expression, change: Callable[[Expression], Expression]) -> Expression:
    match node:
        case Sum(terms, negated):
            return Sum(tuple([change(term) for term in terms]), negated)
        case Product(factors, inverted):
            return Product(tuple([change(factor) for factor in factors]), inverted)
        case Power(base, exponent):
            return Power(change(base), change(exponent))
        case Comparison(operator, left, right):
            return Comparison(operator, change(left), change(right))
        case Call(_, arguments):
            return replace(node, arguments=tuple([change(argument) for argument in arguments]))
        case Vector(items):
            return replace(node, items=tuple([change(item) for item in items]))
        case Expectation(_, operand):
            return replace(node, operand=change(operand))
    return node


def shifted(node: Expression, periods: int) -> Expression:
    """The expression as of `periods` later."""
    if isinstance(node, Name):
        return replace(node, shift=node.shift + periods)
    if isinstance(node, Expectation):
        node = replace(node, shift=node.shift + periods)
    return map_children(node, lambda child: shifted(child, periods))


def _diff_depth(node: Expression) -> int:
    inner = max([_diff_depth(child) for child in children(node)], default=0)
    return inner + (isinstance(node, Call) and node.function == "diff")


class Stationariser:
    """Replaces x by its deflated self times its deflator, and a trend by its growth since the current period."""

    def __init__(self, symbols: tuple[Symbol, ...], trend_level: float = 0.0) -> None:
        """`trend_level` is the logarithm of every trend in the current period."""
        self._trend_level = trend_level
        self._special = {
            symbol.name: symbol
            for symbol in symbols
            if symbol.predetermined or symbol.deflator or symbol.log_deflator or symbol.growth
        }

    def model(self, model: ModelBlock) -> ModelBlock:
        return replace(
            model,
            equations=tuple(replace(e, left=self(e.left), right=self(e.right)) for e in model.equations),
            locals=tuple(replace(local, value=self(local.value)) for local in model.locals),
        )

    def __call__(self, node: Expression) -> Expression:
        if self._special or any(isinstance(part, Call) and part.function == "diff" for part in walk(node)):
            return self._rewrite(node)
        return node

    def _rewrite(self, node: Expression) -> Expression:
        if isinstance(node, Name) and node.name in self._special:
            symbol = self._special[node.name]
            return self._trend(symbol, symbol.growth, node) if symbol.growth else self._variable(symbol, node)
        if isinstance(node, Call) and node.function == "diff":
            (operand,) = node.arguments
            if _diff_depth(node) > _MOST_NESTED_DIFFS:
                message = f"diff is nested more than {_MOST_NESTED_DIFFS} times"
                raise ModelError(message, node.location, "give an inner difference a variable of its own")
            return Sum((self._rewrite(operand), self._rewrite(shifted(operand, -1))), (False, True))
        return map_children(node, self._rewrite)

    def _variable(self, symbol: Symbol, name: Name) -> Expression:
        name = replace(name, shift=name.shift - symbol.predetermined)
        if symbol.deflator:
            return Product((name, self._rewrite(shifted(symbol.deflator, name.shift))), (False, False))
        if symbol.log_deflator:
            return Sum((name, self._rewrite(shifted(symbol.log_deflator, name.shift))), (False, False))
        return name

    def _trend(self, symbol: Symbol, growth: Expression, name: Name) -> Expression:
        """A(+2) = A g(+1) g(+2) and A(-2) = A / (g g(-1)); sums for a log trend."""
        dates = range(1, name.shift + 1) if name.shift > 0 else range(0, name.shift, -1)
        steps = [self._rewrite(shifted(growth, date)) for date in dates]
        backwards = (False, *[name.shift < 0] * len(steps))
        if symbol.kind == "log_trend_var":
            return Sum((Number(self._trend_level), *steps), backwards)
        return Product((Number(2.0**self._trend_level), *steps), backwards)


def plain_model(program: Program) -> ModelBlock:
    return Stationariser(program.symbols).model(program.model)
