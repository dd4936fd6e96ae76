"""Macro variables given from outside the file, as by -D."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real

from periodyn.dsl.macro.evaluation import CONSTANTS, Evaluator
from periodyn.dsl.macro.syntax import NAME, parse
from periodyn.dsl.macro.values import Array, Boolean, MacroError, Tuple, Value, collect
from periodyn.errors import UsageError

_BARE_WORD = re.compile(r"[\w./\\:-]*[^\W\d][\w./\\:-]*")


def define_all(defines: Mapping[str, object], evaluator: Evaluator) -> None:
    """Define each in turn, so that an expression can use those before it."""
    for name, given in defines.items():
        if not isinstance(name, str) or not re.fullmatch(NAME, name) or name.lower() in CONSTANTS:
            raise UsageError(f"{name!r} cannot be the name of a macro variable", hint="write -D name=value")
        try:
            evaluator.variables[name] = _evaluated(given, evaluator) if isinstance(given, str) else _value(given)
        except MacroError as error:
            hint = "a string takes double quotes, which a shell needs quoted in turn: -D 'name=\"two words\"'"
            raise UsageError(f"cannot define the macro variable '{name}': {error.message}", hint=hint) from None
        except (RecursionError, OverflowError):
            raise UsageError(f"the value of the macro variable '{name}' is too large") from None


def _evaluated(text: str, evaluator: Evaluator) -> Value:
    try:
        return evaluator.evaluate(parse(text))
    except MacroError:
        if _BARE_WORD.fullmatch(text):
            return text
        raise


def _value(given: object) -> Value:
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, bool):
        return Boolean(given)
    if isinstance(given, Real):
        return float(given)
    if isinstance(given, str):
        return given
    if isinstance(given, list | tuple | range):
        items: Iterable[object] = given
        return collect(Tuple if isinstance(given, tuple) else Array, map(_value, items))
    raise MacroError(f"its value is a {type(given).__name__}, not a boolean, number, string, list or tuple")
