"""The operators of the macro language."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from periodyn.dsl.macro.values import (
    Array,
    Boolean,
    Collection,
    MacroError,
    Tuple,
    Value,
    cast,
    check_size,
    collect,
    describe,
    real,
    truth,
    whole_number,
)


def _divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(math.inf, right)


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
    except ValueError:
        return math.inf if base == 0 else math.nan


_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
}
_ORDERINGS: dict[str, Callable[..., bool]] = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("==", "!="):
        return Boolean((left == right) == (symbol == "=="))
    match left, right:
        case (float(), float()) if symbol in _ARITHMETIC:
            return _ARITHMETIC[symbol](left, right)
        case (float(), float()) | (str(), str()) if symbol in _ORDERINGS:
            return Boolean(_ORDERINGS[symbol](left, right))
        case (str(), str()) if symbol == "+":
            check_size(len(left) + len(right))
            return left + right
        case (Array(), Array()) if symbol == "+":
            check_size(left.size + right.size)
            return Array(left.items + right.items, left.size + right.size)
        case (Array(), Array()) if symbol in ("-", "|", "&", "*"):
            return collect(Array, _combined(symbol, left.items, right.items))
        case (Array(), float()) if symbol == "^":
            return _cartesian_power(left, whole_number(right))
    hint = "(string) turns a number into text" if isinstance(left, str) != isinstance(right, str) else ""
    raise MacroError(f"'{symbol}' cannot join {describe(left)} and {describe(right)}", hint)


def _combined(symbol: str, left: Sequence[Value], right: Sequence[Value]) -> Iterator[Value]:
    """Order and repeats are Dynare's: a union keeps those of the left, an intersection those of the right."""
    in_left, in_right = set(left), set(right)
    if symbol == "-":
        yield from (item for item in left if item not in in_right)
    elif symbol == "&":
        yield from (item for item in right if item in in_left)
    elif symbol == "|":
        yield from left
        yield from (item for item in dict.fromkeys(right) if item not in in_left)
    else:
        check_size(len(left) * len(right))
        yield from map(_joined, product(left, right))


def _joined(parts: Sequence[Value]) -> Value:
    flat = (item for part in parts for item in (part.items if isinstance(part, Tuple) else (part,)))
    return collect(Tuple, flat)


def _cartesian_power(array: Array, times: int) -> Value:
    if times < 1:
        raise MacroError(f"the power of an array must be 1 or more, not {times}")
    check_size(times * max(1, _power(len(array.items), times)))
    return array if times == 1 else collect(Array, map(_joined, product(array.items, repeat=times)))


def prefix(symbol: str, value: Value) -> Value:
    """A sign, a negation or a cast such as `(real)`."""
    if symbol == "!":
        return Boolean(not truth(value))
    if symbol in ("+", "-"):
        return real(value) if symbol == "+" else -real(value)
    return cast(symbol[1:-1].strip().lower(), value)


def contains(collection: Value, item: Value) -> Value:
    if not isinstance(collection, Collection):
        raise MacroError(f"'in' needs an array or a tuple on its right, not {describe(collection)}")
    return Boolean(item in collection.items)


def span(first: float, step: float, last: float) -> Value:
    """`first:step:last`. Steps are added up as in Dynare, so rounding can leave `last` out."""
    if step:
        check_size((last - first) / step)

    def values() -> Iterator[float]:
        value = first
        while (step > 0 and value <= last) or (step < 0 and value >= last):
            yield value
            value += step

    return collect(Array, values())


def index(whole: Value, subscripts: Sequence[Value]) -> Value:
    """`whole[subscripts]`, from 1. One position gives the element itself, even when a range names it."""
    if not isinstance(whole, str | Collection):
        raise MacroError(f"{describe(whole)} has no elements to pick")
    listed = collect(Array, subscripts).items
    positions = [whole_number(p) for each in listed for p in (each.items if isinstance(each, Array) else [each])]
    items = whole if isinstance(whole, str) else whole.items
    for position in positions:
        if not 1 <= position <= len(items):
            raise MacroError(f"{describe(whole)} has no element {position}", "elements count from 1")
    if isinstance(whole, str):
        return "".join(whole[position - 1] for position in positions)
    picked = [items[position - 1] for position in positions]
    return picked[0] if len(picked) == 1 else collect(type(whole), picked)
