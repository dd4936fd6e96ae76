"""Dynare's data files: .mat, and .m files that only list numbers. Nothing in them is run."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np

from periodyn.data.calendars import Calendar
from periodyn.data.cells import Column, Origin, RawTable, shown
from periodyn.data.delimited import decode_lines
from periodyn.data.spellings import CERTAIN, readings
from periodyn.runtime.arrays import Floats

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?|NaN|nan|NA|Inf|inf)")
_STATEMENT = re.compile(r"(?:\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^;,\n])+")
_ASSIGNMENT = re.compile(r"([A-Za-z]\w*)\s*=\s*(.*?)\s*", re.DOTALL)
_COLUMN_OF = re.compile(r"(\w+)\s*\(\s*:\s*,\s*(\d+)\s*\)")
_RESHAPE = re.compile(r"reshape\s*\(\s*(\w+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)")
_CLEAR = re.compile(r"clear\b([\w\s]*)")
_HARMLESS = re.compile(r"clc|close all|format \w+|(NAMES|TEX|OPS|TAGS)__\b.*", re.DOTALL)
_HINT = "only lists of numbers are read: run the file in MATLAB or Octave and save its series as .mat or CSV"


def read_mat(name: str, expected: Collection[str]) -> RawTable:
    from scipy.io import loadmat

    try:
        stored = loadmat(os.path.expanduser(name))
    except Exception as error:  # scipy raises many kinds of error on a damaged file.
        hint = "save it again with save('-v7', ...): version 7.3 and Octave's text format are not read"
        raise Origin(name).error(None, "it cannot be read as a .mat file", hint) from error
    found = {key: value for key, value in stored.items() if isinstance(value, np.ndarray)}
    arrays = {key: value.astype(float) for key, value in found.items() if value.dtype.kind in "fiub"}
    if "DATA__" in arrays and "NAMES__" in found:
        names = [str(np.squeeze(entry)).strip() for entry in found["NAMES__"].ravel()]
        arrays = dict(zip(names, arrays["DATA__"].T, strict=False))
    first_date = str(np.squeeze(found["INIT__"])) if "INIT__" in found else ""
    return _table(Origin(name), arrays, first_date, expected)


def read_m(name: str, content: bytes, encoding: str | None, expected: Collection[str]) -> RawTable:
    origin = Origin(name, decode_lines(name, content, encoding))
    arrays: dict[str, Floats] = {}
    first_date = ""
    for line, statement in _statements(origin):
        assignment = _ASSIGNMENT.fullmatch(statement)
        if assignment and assignment[1] == "INIT__":
            first_date = assignment[2].strip("'\"")
        elif assignment and not _HARMLESS.fullmatch(statement):
            arrays[assignment[1]] = _evaluate(origin, line, assignment[2], arrays)
        elif cleared := _CLEAR.fullmatch(statement):
            for key in list(arrays) if cleared[1].split() in ([], ["all"]) else cleared[1].split():
                arrays.pop(key, None)
        elif not _HARMLESS.fullmatch(statement):
            raise origin.error(line, "this is not a plain list of numbers", _HINT)
    return _table(Origin(name), arrays, first_date, expected)


def _statements(origin: Origin) -> Iterator[tuple[int, str]]:
    """Each statement with its first line. A continued line ends in a form feed: blank, but counted."""
    pieces, depth = [], 0
    for line in origin.lines:
        depth += line.strip() == "%{"
        code = "" if depth else re.split("[%#]", line)[0]
        depth -= depth > 0 and line.strip() == "%}"
        pieces.append(code.partition("...")[0] + ("\f" if "..." in code else "\n"))
    text = "".join(pieces)
    line_number, position = 1, 0
    for match in _STATEMENT.finditer(text):
        line_number += _line_ends(text[position : match.start()])
        position = match.start()
        if match[0].strip():
            yield line_number, match[0].strip()


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count("\f")


def _evaluate(origin: Origin, line: int, text: str, arrays: dict[str, Floats]) -> Floats:
    """A number, a list in brackets, or an earlier name, whole, reshaped or one column; perhaps transposed."""
    if text.endswith("'"):
        return _evaluate(origin, line, text[:-1].removesuffix(".").rstrip(), arrays).T
    if text in arrays:
        return arrays[text]
    picked = _COLUMN_OF.fullmatch(text)
    if picked and picked[1] in arrays and 1 <= int(picked[2]) <= arrays[picked[1]].shape[1]:
        return arrays[picked[1]][:, [int(picked[2]) - 1]]
    shaped = _RESHAPE.fullmatch(text)
    if shaped and shaped[1] in arrays and arrays[shaped[1]].size == int(shaped[2]) * int(shaped[3]):
        return arrays[shaped[1]].reshape(int(shaped[2]), int(shaped[3]), order="F")
    if _NUMBER.fullmatch(text) or (text.startswith("[") and text.endswith("]")):
        return _matrix(origin, line, text.removeprefix("[").removesuffix("]"))
    raise origin.error(line, "this is not a plain list of numbers", _HINT)


def _matrix(origin: Origin, line: int, text: str) -> Floats:
    rows: list[list[float]] = []
    for piece in re.findall(r"[^;\n]*[;\n]?", text):
        words = piece.replace(",", " ").replace(";", " ").split()
        for word in words:
            if not _NUMBER.fullmatch(word):
                line += _line_ends(piece[: piece.index(word)])
                raise origin.error(line, f"{shown(word)} is not a number", _HINT, word)
        if words:
            rows.append([np.nan if word == "NA" else float(word.lower().replace("d", "e")) for word in words])
            if len(words) != len(rows[0]):
                raise origin.error(line, f"{len(words)} numbers, but the rows above have {len(rows[0])}")
        line += _line_ends(piece)
    return np.array(rows, ndmin=2)


def _table(origin: Origin, arrays: dict[str, Floats], first_date: str, expected: Collection[str]) -> RawTable:
    """The vectors as columns: the expected ones, and the others that are as long."""
    vectors = {
        name: array.ravel()
        for name, array in arrays.items()
        if array.size == max(array.shape) > 0 and not name.endswith("__")
    }
    asked = {name.casefold() for name in expected}
    needed = {name: len(vector) for name, vector in vectors.items() if name.casefold() in asked}
    lengths = needed or {name: len(vector) for name, vector in vectors.items() if len(vector) > 1}
    if not lengths:
        raise origin.error(None, "it holds no series", "store each series as a vector under its own name")
    length = Counter(lengths.values()).most_common(1)[0][0]
    for name, other in lengths.items():
        if other != length and (needed or not asked):
            message = f"'{name}' has {other} values, but other series have {length}"
            raise origin.error(None, message, "fill it with NaN, or choose the columns to read")
    columns = [Column(name, vector.tolist()) for name, vector in vectors.items() if len(vector) == length]
    if first_date:
        columns.insert(0, Column("date", _dates(origin, first_date, length)))
    return RawTable(origin, columns, range(1, length + 1))


def _dates(origin: Origin, first: str, length: int) -> list[str]:
    stamp = readings(first).get(CERTAIN)
    if stamp is None or not (stamp.frequency or "m" in first.lower()):
        raise origin.error(None, f"INIT__ is {shown(first)}, which is not a date such as '1990Q3'")
    calendar = Calendar(stamp.frequency or 12)
    suffix = "Y" if calendar.frequency == 1 else ""
    return [calendar.label(calendar.period_of(stamp.day) + k) + suffix for k in range(length)]
