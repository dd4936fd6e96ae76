"""The nodes of an expression. Equality ignores locations."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from periodyn.errors import Location


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """`x`, or `x(-1)` with a shift."""

    name: str
    shift: int
    location: Location = field(compare=False)


@dataclass(frozen=True, slots=True)
class Element:
    """`alpha[2]` or `alpha[spring]`: one season's value. `season` counts from 0."""

    name: str
    season: int
    location: Location = field(compare=False)


@dataclass(frozen=True, slots=True)
class Vector:
    """`[a, b, c, d]`: one value for each season."""

    items: tuple["Expression", ...]
    location: Location = field(compare=False)


@dataclass(frozen=True, slots=True)
class Sum:
    """Terms added left to right, each subtracted where `negated` says so. `-x` is a sum of one term.

    Sums and products are flat so that thousands of terms make a shallow tree.
    """

    terms: tuple["Expression", ...]
    negated: tuple[bool, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """Factors multiplied left to right, each a divisor where `inverted` says so (never the first)."""

    factors: tuple["Expression", ...]
    inverted: tuple[bool, ...]


@dataclass(frozen=True, slots=True)
class Power:
    base: "Expression"
    exponent: "Expression"


@dataclass(frozen=True, slots=True)
class Comparison:
    """1 where it holds and 0 elsewhere. `operator` is one of < <= > >= == !=."""

    operator: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True, slots=True)
class Call:
    """A function of FUNCTIONS or REDUCTIONS, `steady_state` or `diff`, by its lower-case name."""

    function: str
    arguments: tuple["Expression", ...]
    location: Location = field(compare=False)


@dataclass(frozen=True, slots=True)
class Expectation:
    """`EXPECTATION(-1)(x)`: the operand as expected in the period `shift` away."""

    shift: int
    operand: "Expression"
    location: Location = field(compare=False)


Expression: TypeAlias = Number | Name | Element | Vector | Sum | Product | Power | Comparison | Call | Expectation

FUNCTIONS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("exp", "log", "log10", "sqrt", "cbrt", "abs", "sign", "erf", "erfc"), (1,)),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan"), (1,)),
    **dict.fromkeys(("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"), (1,)),
    **dict.fromkeys(("max", "min"), (2,)),
    **dict.fromkeys(("normcdf", "normpdf"), (1, 3)),
}
"""The functions of a model, with the numbers of arguments that each takes. `ln` is read as `log`."""

NUMERIC_FUNCTIONS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("floor", "ceil", "round", "fix", "log2", "log1p", "expm1", "real"), (1,)),
    **dict.fromkeys(("gamma", "gammaln", "factorial", "erfinv", "not"), (1,)),
    **dict.fromkeys(("mod", "rem", "power", "nthroot", "and", "or"), (2,)),
    **dict.fromkeys(("norminv",), (1, 3)),
    **dict.fromkeys(("logncdf",), (3,)),
}
"""MATLAB functions that are evaluated outside the model block, where nothing is differentiated."""

REDUCTIONS = ("sum", "mean", "prod")
"""Functions that reduce their one argument over the seasons."""


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Sum(parts, _) | Product(parts, _) | Vector(parts) | Call(_, parts):
            return parts
        case Power(left, right) | Comparison(_, left, right):
            return left, right
        case Expectation(_, operand):
            return (operand,)
    return ()


def walk(root: Expression) -> Iterator[Expression]:
    """Every node, parents first and left to right."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def names_in(root: Expression) -> Iterator[Name | Element]:
    return (node for node in walk(root) if isinstance(node, Name | Element))
