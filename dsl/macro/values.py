"""The values of the macro language, how they print, and the casts between them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from periodyn.dsl.limits import MAX_MACRO_ELEMENTS

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_REAL_TEXT = re.compile(rf"\s*[-+]?(?:{NUMBER}|inf|nan)", re.IGNORECASE)


class MacroError(Exception):
    """A fault in a macro expression, `offset` characters into it. The processor says where that is."""

    def __init__(self, message: str, hint: str = "", offset: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.offset = offset


class LimitError(MacroError):
    """An expansion that grew past one of the limits."""


class Boolean(Enum):
    """Not Python's bool, because `true == 1` is false in the macro language."""

    FALSE = False
    TRUE = True


@dataclass(frozen=True, slots=True)
class Collection:
    items: tuple["Value", ...]
    size: int = field(compare=False)
    """Elements at every depth and characters of strings: a bound on the work of printing or comparing."""


class Array(Collection):
    __slots__ = ()


class Tuple(Collection):
    __slots__ = ()


Value: TypeAlias = Boolean | float | str | Collection
TYPES: dict[str, type] = {"boolean": Boolean, "real": float, "string": str, "tuple": Tuple, "array": Array}


def size_of(value: Value) -> int:
    if isinstance(value, Collection):
        return value.size
    return 1 + len(value) // 16 if isinstance(value, str) else 1


def check_size(size: float) -> None:
    if size > MAX_MACRO_ELEMENTS:
        raise LimitError(f"this macro value is larger than the limit of {MAX_MACRO_ELEMENTS:,} elements")


def collect(kind: type[Collection], values: Iterable[Value]) -> Collection:
    items, size = [], 0
    for value in values:
        items.append(value)
        size += size_of(value)
        check_size(size)
    return kind(tuple(items), max(size, 1))


def describe(value: Value) -> str:
    """'the string "US"', for a message."""
    kind = next(name for name, kind in TYPES.items() if isinstance(value, kind))
    shown = f'"{value}"' if isinstance(value, str) else render(value)
    return f"the {kind} {shown if len(shown) <= 40 else shown[:37] + '...'}"


def render(value: Value) -> str:
    """The text that @{...} stands for. Reals have 15 significant digits, as in Dynare."""
    if isinstance(value, str):
        return value
    if isinstance(value, Boolean):
        return value.name.lower()
    if isinstance(value, Collection):
        inside = ", ".join(map(render, value.items))
        return f"[{inside}]" if isinstance(value, Array) else f"({inside})"
    return f"{value:.15g}"


def truth(value: Value) -> bool:
    if isinstance(value, Boolean):
        return value is Boolean.TRUE
    if isinstance(value, float):
        return value != 0
    raise MacroError(f"a condition must be a boolean or a real, not {describe(value)}")


def real(value: Value) -> float:
    if not isinstance(value, float):
        raise MacroError(f"expected a real, not {describe(value)}", "(real) converts a value")
    return value


def whole_number(value: Value) -> int:
    number = real(value)
    if not math.isfinite(number) or not number.is_integer():
        raise MacroError(f"expected a whole number, not {render(number)}")
    return int(number)


def cast(kind: str, value: Value) -> Value:
    """`(kind) value`."""
    if kind == "string":
        return render(value)
    if kind in ("array", "tuple"):
        items = value.items if isinstance(value, Collection) else (value,)
        return collect(Array if kind == "array" else Tuple, items)
    match value:
        case Collection((only,)):
            return cast(kind, only)
        case str() if kind == "bool" and value.lower() in ("true", "false"):
            return Boolean(value.lower() == "true")
        case str() if _REAL_TEXT.fullmatch(value):
            return cast(kind, float(value))
        case Boolean() | float() if kind == "bool":
            return Boolean(truth(value))
        case Boolean():
            return float(truth(value))
        case float():
            return value
    raise MacroError(f"{describe(value)} cannot be converted to ({kind})")
