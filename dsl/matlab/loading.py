"""The numbers that `load` brings in from a .mat or .txt file beside the model file."""

import os
import re
from pathlib import Path
from typing import Any

from periodyn.dsl.expressions import Number, Vector
from periodyn.dsl.matlab.arithmetic import Value
from periodyn.dsl.matlab.effects import STRUCTURES
from periodyn.dsl.matlab.tokens import Tokens, literal
from periodyn.errors import Location

_LONGEST_VECTOR = 2_000


def loaded_values(arguments: list[Tokens], folder: Path | None, location: Location) -> dict[str, Value | None] | None:
    """By name, with None for what is no number, row or column. None if it is not certain what is loaded."""
    if folder and len(arguments) == 1 and (found := re.fullmatch(r"([A-Za-z]\w*)\.txt", literal(arguments[0]) or "")):
        value = _listed_numbers(folder / found[0], location)
        return {found[1]: value} if value and found[1] not in STRUCTURES else None
    path, names = _mat_file(arguments, folder), [literal(argument) or "*" for argument in arguments[1:]]
    if path is None or not all(map(str.isidentifier, names)):
        return None
    stored = _contents(path, names)
    if stored is None or stored.keys() & STRUCTURES.keys() or not stored.keys() >= set(names):
        return None
    return {name: _value(array, location) for name, array in stored.items()}


def missing_file(arguments: list[Tokens], folder: Path | None) -> str | None:
    path = _mat_file(arguments, folder)
    return path.name if path and not (os.path.isfile(path) or os.path.isfile(path.with_suffix(""))) else None


def _mat_file(arguments: list[Tokens], folder: Path | None) -> Path | None:
    file = literal(arguments[0]) if arguments else None
    if folder is None or not file or not re.fullmatch(r"\w[\w -]*(\.mat)?", file):
        return None
    return folder / f"{file.removesuffix('.mat')}.mat"


def _listed_numbers(path: Path, location: Location) -> Value | None:
    """The contents of a text file with one row or one column of numbers, and nothing else."""
    try:
        rows = [[float(word) for word in line.split()] for line in path.read_bytes().splitlines() if line.strip()]
    except (OSError, ValueError):
        return None
    if len(set(map(len, rows))) != 1 or not _is_short((len(rows), len(rows[0]))):
        return None
    return _of_numbers([number for row in rows for number in row], len(rows), location)


def _contents(path: Path, names: list[str]) -> dict[str, Any] | None:
    if not os.path.isfile(path):
        return None
    from scipy.io import loadmat, whosmat

    try:
        kinds = {name: (shape, kind) for name, shape, kind in whosmat(str(path)) if not names or name in names}
        wanted = [name for name, (shape, kind) in kinds.items() if kind in ("double", "logical") and _is_short(shape)]
        stored = loadmat(str(path), variable_names=wanted) if wanted else {}
    except Exception:  # scipy raises errors of many kinds for a file that it cannot read
        return None
    return {name: stored.get(name) for name in kinds} if all(map(str.isidentifier, kinds)) else None


def _is_short(shape: tuple[int, ...]) -> bool:
    return len(shape) == 2 and min(shape) == 1 and max(shape) <= _LONGEST_VECTOR


def _value(array: Any, location: Location) -> Value | None:
    if not hasattr(array, "flat") or array.dtype.kind not in "fiub":
        return None
    return _of_numbers([float(number) for number in array.flat], len(array), location)


def _of_numbers(values: list[float], rows: int, location: Location) -> Value:
    numbers = tuple(map(Number, values))
    if len(numbers) == 1:
        return Value(numbers[0])
    return Value(Vector(numbers, location), "row" if rows == 1 else "column")
