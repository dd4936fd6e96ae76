"""Evaluating an expression tree on numbers. A value is a scalar or an array whose last axis is the seasons."""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from periodyn.dsl.expressions import (
    FUNCTIONS,
    NUMERIC_FUNCTIONS,
    REDUCTIONS,
    Call,
    Comparison,
    Element,
    Expectation,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Vector,
)
from periodyn.dsl.recursion import deep_recursion
from periodyn.errors import ModelError

Value: TypeAlias = Any
Lookup = Callable[[Name | Element | Call], Value]
"""Gives the whole year of a name, unshifted, or the value of a call that is not one of the language's."""

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def _special(name: str) -> Callable[[Value], Value]:
    def call(x: Value) -> Value:
        from scipy import special

        return getattr(special, name)(x)

    return call


_OWN_SPELLINGS: dict[str, Callable[..., Value]] = {
    **{name: _special(name) for name in ("erf", "erfc", "erfinv", "gamma", "gammaln", "factorial")},
    **{name: getattr(np, f"logical_{name}") for name in ("and", "or", "not")},
    "max": np.maximum,
    "min": np.minimum,
    "fix": np.trunc,
    "rem": np.fmod,
    "mod": lambda x, y: np.where(y == 0, x, np.mod(x, y)),
    "round": lambda x: np.trunc(x + np.copysign(0.5, x)),
    "nthroot": lambda x, n: np.where(n % 2 == 1, np.sign(x) * np.abs(x) ** (1 / n), x ** (1 / n)),
    "normcdf": lambda x, mean=0, spread=1: _special("ndtr")((x - mean) / spread),
    "normpdf": lambda x, mean=0, spread=1: np.exp(-0.5 * ((x - mean) / spread) ** 2) / (2 * np.pi) ** 0.5 / spread,
    "norminv": lambda p, mean=0, spread=1: mean + spread * _special("ndtri")(p),
    "logncdf": lambda x, mean, spread: _special("ndtr")((np.log(x) - mean) / spread),
}


def evaluate(node: Expression, lookup: Lookup, seasons: int) -> Value:
    """What is not finite comes back as NaN or infinity, with no warning."""
    with np.errstate(all="ignore"), deep_recursion():
        return _Evaluator(lookup, seasons).value(node)


class _Evaluator:
    def __init__(self, lookup: Lookup, seasons: int) -> None:
        self._lookup, self._seasons = lookup, seasons

    def value(self, node: Expression) -> Value:
        match node:
            case Number(number):
                return np.float64(number)
            case Name(_, shift):
                value = self._lookup(node)
                return np.roll(value, -shift, axis=-1) if shift and np.ndim(value) else value
            case Sum(terms, negated):
                total = np.float64(0)
                for term, minus in zip(terms, negated, strict=True):
                    total = total - self.value(term) if minus else total + self.value(term)
                return total
            case Product(factors, inverted):
                total = np.float64(1)
                for factor, divides in zip(factors, inverted, strict=True):
                    total = total / self.value(factor) if divides else total * self.value(factor)
                return total
            case Power(base, exponent):
                return self.value(base) ** self.value(exponent)
            case Comparison(sign, left, right):
                return _COMPARISONS[sign](self.value(left), self.value(right)) * np.float64(1)
            case Element(_, season):
                return self._year(self._lookup(node))[..., season, None]
            case Vector():
                return self._vector(node)
            case Expectation(_, operand):
                return self.value(operand)
        return self._call(node)

    def _year(self, value: Value) -> Value:
        return value + np.zeros(self._seasons if np.size(value) == 1 else 1)

    def _vector(self, node: Vector) -> Value:
        items = [np.ravel(self.value(item)) for item in node.items]
        if len(items) == self._seasons > 1:  # an item that varies by season gives its own season's value
            return np.array([item[season % len(item)] for season, item in enumerate(items)])
        return np.concatenate(items) if items else np.zeros(0)

    def _call(self, node: Call) -> Value:
        name = node.function
        if name not in FUNCTIONS and name not in NUMERIC_FUNCTIONS and name not in REDUCTIONS:
            return self.value(node.arguments[0]) if name == "steady_state" else self._lookup(node)
        arguments = [self.value(argument) for argument in node.arguments]
        if name in REDUCTIONS:
            return getattr(np, name)(self._year(arguments[0]), axis=-1, keepdims=True)
        if len(arguments) not in FUNCTIONS.get(name, NUMERIC_FUNCTIONS.get(name, ())):
            raise ModelError(f"{name}() cannot take {len(arguments)} arguments", node.location)
        return (_OWN_SPELLINGS.get(name) or getattr(np, name))(*arguments) * np.float64(1)
