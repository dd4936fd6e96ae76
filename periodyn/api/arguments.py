"""Checks on the arguments of public functions."""

import math
import os
from collections.abc import Iterable
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from periodyn.errors import UsageError, listing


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


def in_season_order(name: str, value: Any, seasons: tuple[str, ...]) -> object:
    """A year of values. A groupby sorts the seasons alphabetically, so a pandas object is read by its labels."""
    if not hasattr(value, "iloc") or len(value) != len(seasons) or len(value) == 1:
        return value
    if list(value.index) == list(range(len(seasons))):
        return value
    from periodyn.execution.parameters import season_position

    with suppress(UsageError, ValueError):
        positions = [season_position(label, seasons) for label in value.index]
        return value.iloc[[positions.index(season) for season in range(len(seasons))]]
    hint = f"label them {listing(seasons, 12)}, or pass a list in that order"
    raise UsageError(f"the values of '{name}' are labelled {listing(value.index, 12)}", hint=hint)
