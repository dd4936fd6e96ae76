"""The shocks and mshocks blocks, and the old Sigma_e matrix."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from periodyn.dsl.statements import Option, ShockMoment, ShockPath, ShocksBlock
from periodyn.dsl.syntax.mistakes import DECIMAL_POINT, is_decimal_comma, missing_semicolon
from periodyn.dsl.syntax.parser import bracketed, expect_end, parse, parse_expression, parse_shock, parse_values
from periodyn.dsl.syntax.tokens import Phrase, Token, split
from periodyn.errors import counted, suggestion

_WORDS = ("var", "corr", "stderr", "periods", "values")
_FORMS = "write 'var e; stderr 0.01;', 'var e = 0.0001;', 'corr e, u = 0.5;' or 'var e; periods 1; values 0.1;'"
_LAST_PERIOD = 10**9


def read_shocks_block(opening: Token, options: tuple[Option, ...], phrases: Iterator[Phrase]) -> ShocksBlock:
    name: Any = opening.word
    phrases = map(_alone, phrases)
    entries = tuple(_entry(phrase, phrases) for phrase in phrases)
    for entry in entries:
        if name == "mshocks" and isinstance(entry, ShockMoment):
            raise opening.error("mshocks takes only periods and values", "give variances in a shocks block")
    return ShocksBlock(name, options, entries, opening.location)


def read_sigma_e(phrase: Phrase) -> ShocksBlock:
    """`Sigma_e = [a b; c];`: the upper or lower triangle of the covariance matrix."""
    keyword = phrase[0]
    shocks = keyword.scope.declared.names("varexo")
    hint = "give its upper or lower triangle, as in Sigma_e = [0.01 0; 0.04]; or use a shocks block"
    if phrase[2].type != "LSQB":
        raise keyword.error("Sigma_e is the shocks' covariance matrix, unless it is declared as a parameter", hint)
    inside, rest = bracketed(phrase[2:])
    expect_end(rest)
    rows = [parse_values(row) for row in split(inside, "SEMICOLON") if len(row) > 1]
    lengths, lower = [len(row) for row in rows], list(range(1, len(shocks) + 1))
    if lengths not in (lower, lower[::-1]):
        raise keyword.error(f"Sigma_e is not a triangle for {counted(len(shocks), 'shock')}", hint)
    entries = []
    for i, row in enumerate(rows):
        for j, value in enumerate(row, 0 if lengths == lower else i):
            names = tuple(shocks[at] for at in sorted({i, j}))
            entries.append(ShockMoment("variance" if i == j else "covariance", names, value, keyword.location))
    return ShocksBlock("shocks", (Option("overwrite", True, keyword.location),), tuple(entries), keyword.location)


def _alone(phrase: Phrase) -> Phrase:
    """Refuse a phrase that runs into the next one."""
    for token, following in pairwise(phrase[1:]):
        undeclared = token.text not in token.scope.declared.symbols
        if (
            token.word in (*_WORDS, "end")
            and undeclared
            and (token.spaced and (following.spaced or token.word == "end"))
        ):
            raise missing_semicolon(token)
    return phrase


def _entry(phrase: Phrase, later: Iterator[Phrase]) -> ShockMoment | ShockPath:
    head = phrase[0]
    if head.word not in ("var", "corr"):
        hint = _FORMS if head.word in _WORDS else suggestion(head.text, _WORDS) or _FORMS
        raise head.error(f"expected 'var' or 'corr' but found '{head.text}'", hint)
    tokens, value = parse_shock(phrase[1:])
    names, location = tuple(token.text for token in tokens), tokens[0].location
    if value is not None and len(names) == 2:
        return ShockMoment("covariance" if head.word == "var" else "correlation", names, value, location)
    if head.word == "corr" or len(names) > 1:
        raise head.error("a covariance or correlation takes two names and a value", _FORMS)
    if value is not None:
        return ShockMoment("variance", names, value, location)
    detail = _following(tokens[0], later, "stderr", "periods")
    if detail[0].word == "stderr":
        return ShockMoment("stderr", names, parse_expression(detail[1:]), location)
    return _path(tokens[0], detail, _following(tokens[0], later, "values"))


def _following(name: Token, later: Iterator[Phrase], *words: str) -> Phrase:
    phrase = next(later, None)
    if phrase and phrase[0].word in words:
        return phrase
    wanted = " or ".join(f"'{word}'" for word in words)
    if phrase is None or phrase[0].word in ("var", "corr"):
        raise name.error(f"{wanted} is missing for '{name.text}'", _FORMS)
    raise phrase[0].error(
        f"expected {wanted} but found '{phrase[0].text}'", suggestion(phrase[0].text, words) or _FORMS
    )


def _path(name: Token, periods: Phrase, values: Phrase) -> ShockPath:
    ranges = tuple(_range(first, last or first) for first, last in parse("periods", periods[1:]))
    numbers = parse_values(values[1:])
    if len(numbers) != len(ranges):
        commas = any(map(is_decimal_comma, values, values[1:], values[2:]))
        raise values[0].error(
            f"{counted(len(numbers), 'value')} for {counted(len(ranges), 'range')} of periods",
            DECIMAL_POINT
            if commas and len(numbers) > len(ranges)
            else "give one for each, with an expression in parentheses and a range's values in [brackets]",
        )
    return ShockPath(name.text, ranges, numbers, name.location)


def _range(first: Token, last: Token) -> tuple[int, int]:
    if not (first.text + last.text).isdigit() or not float(first.text) <= float(last.text) < _LAST_PERIOD:
        raise first.error("periods are whole numbers, and a range rises", "write them as in 'periods 1 4:8;'")
    return int(float(first.text)), int(float(last.text))
