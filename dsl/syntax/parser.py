"""Runs the grammar on one phrase."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from periodyn.dsl.checks.nesting import check_nesting
from periodyn.dsl.expressions import Expression, Number
from periodyn.dsl.limits import MAX_NESTING
from periodyn.dsl.syntax import builder
from periodyn.dsl.syntax.builder import Target
from periodyn.dsl.syntax.mistakes import missing_semicolon, unclosed_bracket, unexpected
from periodyn.dsl.syntax.tokens import CLOSERS, OPENERS, Phrase, Token, outermost, starts_item
from periodyn.errors import ModelError

if TYPE_CHECKING:
    from lark import Lark

_PHRASES = ["expression", "equation", "assignment", "declarations", "tags", "names", "shock", "periods", "values"]


@cache
def _parser() -> "Lark":
    from lark import Lark

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start=_PHRASES, transformer=builder)


def parse(rule: str, phrase: Phrase) -> Any:
    """What builder.py makes of a phrase under one of the grammar's start rules."""
    from lark import UnexpectedToken

    tokens = _with_list_commas(phrase)
    last = tokens[-1]
    feed: Any = _parser().parse_interactive(start=rule).feed_token
    position = 0
    try:
        for position in range(len(tokens) - 1):
            feed(tokens[position])
        position = len(tokens) - 1
        return feed(Token("$END", "", last.start, last.gap, last.scope))
    except UnexpectedToken as error:
        raise unexpected(tokens, position, error.expected) from None


def parse_expression(phrase: Phrase) -> Expression:
    value: Expression = parse("expression", phrase)
    _check_depth(phrase, value)
    return value


def parse_equation(phrase: Phrase) -> tuple[Expression, Expression]:
    left, right = parse("equation", phrase)
    sides = left, Number(0.0) if right is None else right
    _check_depth(phrase, *sides)
    return sides


def parse_assignment(phrase: Phrase) -> tuple[Target, Expression]:
    target, value = parse("assignment", phrase)
    _check_depth(phrase, value)
    return target, value


def parse_shock(phrase: Phrase) -> tuple[tuple[Token, ...], Expression | None]:
    names, value = parse("shock", phrase)
    if value is not None:
        _check_depth(phrase, value)
    return names, value


def parse_values(phrase: Phrase) -> tuple[Expression, ...]:
    try:
        values: tuple[Expression, ...] = parse("values", phrase)
    except ModelError as error:
        if any(phrase[at].type in ("MULTIPLY", "CIRCUMFLEX") for at in outermost(phrase)):
            error.hint = "put each expression in parentheses, as in (2*a)"
        raise
    _check_depth(phrase, *values)
    return values


def bracketed(phrase: Phrase) -> tuple[Phrase, Phrase]:
    """For a phrase that starts with a bracket: the phrase inside, and the one after."""
    positions = outermost(phrase[:-1])
    next(positions)
    close = next(positions, None)
    if close is None or phrase[0].text + phrase[close].text not in ("()", "[]"):
        raise unclosed_bracket(phrase[0])
    return phrase[1 : close + 1], phrase[close + 1 :]


def expect_end(rest: Phrase) -> None:
    if len(rest) > 1:
        raise missing_semicolon(rest[0])


def _check_depth(phrase: Phrase, *roots: Expression) -> None:
    if len(phrase) > MAX_NESTING:
        for root in roots:
            check_nesting(root, phrase[0].location)


def _with_list_commas(phrase: Phrase) -> Phrase:
    """Put commas into lists that have only spaces, such as [1 -2 3]. A list cannot mix the two."""
    if not any(token.type == "LSQB" for token in phrase):
        return phrase
    opened: list[int] = []
    gaps: dict[int, list[int]] = {}
    for position, token in enumerate(phrase[:-1]):
        if opened and opened[-1] in gaps:
            if token.type == "COMMA":
                del gaps[opened[-1]]
            elif starts_item(*phrase[position - 1 : position + 2]):
                gaps[opened[-1]].append(position)
        if token.type in OPENERS:
            opened.append(position)
            if token.type == "LSQB":
                gaps[position] = []
        elif token.type in CLOSERS and opened:
            opened.pop()
    wanted = {position for positions in gaps.values() for position in positions}
    tokens = []
    for position, token in enumerate(phrase):
        if position in wanted:
            tokens.append(Token("COMMA", ",", token.start, token.gap, token.scope))
        tokens.append(token)
    return tokens
