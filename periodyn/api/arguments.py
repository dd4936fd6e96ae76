"""Checks on the arguments of public functions."""

import math
import os
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path

from periodyn.errors import UsageError


def whole_number(name: str, value: object, least: int = 0) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise UsageError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def names_of(name: str, value: object) -> tuple[str, ...]:
    """One name, or several."""
    names = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    if not all(isinstance(one, str) for one in names):
        raise UsageError(f"{name} must be a name or a list of names, not {value!r}")
    return tuple(map(str, names))


def path_of(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise UsageError(f"{name} must be a path, not {value!r}")
    return Path(value)


def finite_number(name: str, value: object) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise UsageError(f"{name} must be a finite number, not {value!r}")
    return float(value)
