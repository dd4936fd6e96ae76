"""Estimated quantities stated in Python, turned into the rows of an estimated_params block."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Literal, TypeAlias

from periodyn.data.dataset import season_index
from periodyn.dsl.expressions import Element, Expression, Name, Number
from periodyn.dsl.statements import Row, RowsBlock
from periodyn.errors import Location, UsageError

Field: TypeAlias = float | str | None
Stated: TypeAlias = Mapping[str, Field | Sequence[Field]]
"""Each row's fields by name: {"rho": ("beta", 0.5, 0.2), "theta[2]": (0.5, 0, 1), "stderr e": 0.01}."""

_SUBJECT = re.compile(r"\s*(\w+)\s*(?:\[\s*(\w+)\s*\])?\s*")
_KEYWORDS: tuple[Literal["stderr", "corr"], ...] = ("stderr", "corr")
_EXAMPLE = """for example {"rho": ("beta", 0.5, 0.2), "theta[2]": (0.5, 0, 1), "stderr e": 0.01}"""


def stated_block(stated: Stated, seasons: Sequence[str]) -> RowsBlock:
    if not isinstance(stated, Mapping):
        raise UsageError("the estimated quantities must be a dictionary", hint=_EXAMPLE)
    rows = tuple(_row(str(key), stated[key], line, seasons) for line, key in enumerate(stated, 1))
    return RowsBlock("estimated_params", (), rows, Location("<estimated>", 1))


def _row(key: str, value: Field | Sequence[Field], line: int, seasons: Sequence[str]) -> Row:
    text = f"{key!r}: {value!r}"
    where = Location("<estimated>", line, text=text)
    keyword: Literal["", "stderr", "corr"] = next((word for word in _KEYWORDS if key.startswith(f"{word} ")), "")
    subjects: list[Expression | None] = []
    for part in key.removeprefix(keyword).split(",", 1 if keyword == "corr" else 0):
        if not (match := _SUBJECT.fullmatch(part)):
            raise UsageError(f"'{key}' does not name a parameter, standard error or correlation", where, _EXAMPLE)
        name, season = match.groups()
        subjects.append(Element(name, season_index(season, seasons), where) if season else Name(name, 0, where))
    fields = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return Row(keyword, (*subjects, *(_field(field, where) for field in fields)), where, text)


def _field(field: object, where: Location) -> Expression | None:
    if isinstance(field, str):
        return Name(field.lower().removesuffix("_pdf") + "_pdf", 0, where)
    if isinstance(field, Real):
        return Number(float(field))
    if field is not None:
        raise UsageError(f"{field!r} is not a number, a prior family or None", where, _EXAMPLE)
    return None
