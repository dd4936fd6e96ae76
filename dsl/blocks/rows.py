"""Blocks of comma-separated rows, and the calibration block."""

from collections.abc import Iterable
from typing import Any

from periodyn.dsl.blocks.declarations import read_names
from periodyn.dsl.blocks.equations import read_equation, tagged
from periodyn.dsl.expressions import Name
from periodyn.dsl.statements import CalibrationBlock, Option, Row, RowsBlock
from periodyn.dsl.syntax.parser import parse_expression
from periodyn.dsl.syntax.tokens import Phrase, Token, split, text_of


def read_rows_block(opening: Token, options: tuple[Option, ...], phrases: Iterable[Phrase]) -> RowsBlock:
    read_row = {"observation_trends": _trend, "shock_groups": _group}.get(opening.word, _row)
    return RowsBlock(opening.word, options, tuple(map(read_row, phrases)), opening.location)


def read_calibration(opening: Token, phrases: Iterable[Phrase]) -> CalibrationBlock:
    free: list[Name] = []
    targets = []
    for tags, phrase in tagged(phrases):
        if phrase[0].word == "parameters" and not tags:
            free += [Name(name.text, 0, name.location) for name in read_names(phrase[1:])]
        else:
            targets.append(read_equation(tags, phrase))
    return CalibrationBlock(tuple(free), tuple(targets), opening.location)


def _trend(phrase: Phrase) -> Row:
    """`y (slope);` has the fields y and slope."""
    head = phrase[0]
    if head.type != "NAME" or phrase[1].type != "LPAR":
        raise head.error("expected a variable and its trend", "write it as in 'y (0.01);'")
    fields = Name(head.text, 0, head.location), parse_expression(phrase[1:])
    return Row("", fields, head.location, text_of(phrase))


def _group(phrase: Phrase) -> Row:
    """`'label' = e, u;` has the label and then the shocks as its fields, all as names."""
    head = phrase[0]
    if head.type not in ("NAME", "STRING") or phrase[1].type != "EQUAL":
        raise head.error("expected the name of a group and its shocks", "write it as in 'supply = e_a, e_z;'")
    fields = tuple(Name(token.unquoted, 0, token.location) for token in (head, *read_names(phrase[2:])))
    return Row("", fields, head.location, text_of(phrase))


def _row(phrase: Phrase) -> Row:
    head = phrase[0]
    keyword: Any = head.word if head.word in ("stderr", "corr") and phrase[1].type == "NAME" else ""
    parts = split(phrase[1:] if keyword else phrase)
    fields = tuple(parse_expression(part) if len(part) > 1 else None for part in parts)
    return Row(keyword, fields, head.location, text_of(phrase))
