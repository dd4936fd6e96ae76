"""The built-in functions of the macro language."""

import math
from collections.abc import Callable, Sequence

from periodyn.dsl.macro.values import TYPES, Boolean, Collection, MacroError, Value, describe, real, render


def _round(x: float) -> float:
    """Halves go away from zero."""
    return math.copysign(math.floor(abs(x)) + (abs(x) % 1 >= 0.5), x)


def _normpdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    return math.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * math.sqrt(2 * math.pi))


def _normcdf(x: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    return (1 + math.erf((x - mean) / deviation / math.sqrt(2))) / 2


_AS_IN_MATH = "exp log log10 sin cos tan asin acos atan sqrt cbrt floor ceil trunc erf erfc gamma lgamma"
_OF_REALS: dict[str, tuple[Callable[..., float], tuple[int, ...]]] = {
    **{name: (getattr(math, name), (1,)) for name in _AS_IN_MATH.split()},
    "ln": (math.log, (1,)),
    "abs": (abs, (1,)),
    "sign": (lambda x: (x > 0) - (x < 0), (1,)),
    "round": (_round, (1,)),
    "max": (max, (2,)),
    "min": (min, (2,)),
    "mod": (math.fmod, (2,)),
    "normpdf": (_normpdf, (1, 3)),
    "normcdf": (_normcdf, (1, 3)),
}
BUILT_IN = frozenset({*_OF_REALS, "length", "isempty", "empty", "sum", *(f"is{kind}" for kind in TYPES)})


def call_built_in(name: str, arguments: Sequence[Value]) -> Value:
    counts = _OF_REALS[name][1] if name in _OF_REALS else (1,)
    if len(arguments) not in counts:
        wanted = " or ".join(map(str, counts)) + (" argument" if counts == (1,) else " arguments")
        raise MacroError(f"{name} takes {wanted}, not {len(arguments)}")
    if name not in _OF_REALS:
        return _of_any_value(name, arguments[0])
    try:
        return float(_OF_REALS[name][0](*map(real, arguments)))
    except (ValueError, ArithmeticError):
        raise MacroError(f"{name}({', '.join(map(render, arguments))}) is not a finite number") from None


def _of_any_value(name: str, value: Value) -> Value:
    if kind := TYPES.get(name.removeprefix("is")):
        return Boolean(isinstance(value, kind))
    if name == "sum" and isinstance(value, Collection):
        return sum(map(real, value.items), 0.0)
    if name != "sum" and isinstance(value, str | Collection):
        length = len(value if isinstance(value, str) else value.items)
        return float(length) if name == "length" else Boolean(length == 0)
    raise MacroError(f"{name} cannot be applied to {describe(value)}")
