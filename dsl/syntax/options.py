"""The options of any command or block, read without knowing which ones it takes."""

from itertools import pairwise
from typing import NamedTuple

from periodyn.dsl.expressions import Number
from periodyn.dsl.statements import Option, OptionValue
from periodyn.dsl.syntax.mistakes import is_decimal_comma, unexpected
from periodyn.dsl.syntax.parser import bracketed, parse_expression
from periodyn.dsl.syntax.tokens import OPENERS, Phrase, Token, outermost, split, starts_item, text_of

_LONGEST_RANGE = 100_000
_DEEPEST_LIST = 8


class RawOption(NamedTuple):
    name: Token
    value: Phrase | None


def raw_options(phrase: Phrase) -> tuple[list[RawOption], Phrase]:
    """The options in the parentheses that a phrase may start with, and the phrase after them."""
    if phrase[0].type != "LPAR":
        return [], phrase
    inside, rest = bracketed(phrase)
    for position in outermost(inside[:-2]):
        if position and is_decimal_comma(*inside[position - 1 : position + 2]):
            raise unexpected(inside, position, set())
    return [_raw_option(part) for part in split(inside) if len(part) > 1], rest


def read_options(phrase: Phrase) -> tuple[tuple[Option, ...], Phrase]:
    options, rest = raw_options(phrase)
    return tuple(
        Option(name.word, True if value is None else read_value(value), name.location) for name, value in options
    ), rest


def read_value(phrase: Phrase, depth: int = 0) -> OptionValue:
    first = phrase[0]
    if len(phrase) == 2 and first.type in ("NAME", "STRING", "TEX") and first.word != "inf":
        return {"true": True, "false": False}.get(first.word, first.unquoted)
    if first.type in OPENERS and len(bracketed(phrase)[1]) == 1:
        return _list(first, bracketed(phrase)[0], depth + 1)
    if _is_text(phrase):
        return text_of(phrase)
    if len(ends := split(phrase, "COLON")) > 1:
        return _range(first, ends)
    value = parse_expression(phrase)
    return value.value if isinstance(value, Number) else value


def _is_text(phrase: Phrase) -> bool:
    """Whether a value is a date, a file name, a range of cells such as B2:D9, or a lone colon."""
    tokens = phrase[:-1]
    kinds = [token.type for token in tokens]
    digits_first = any(a.type == "NUMBER" and b.type == "NAME" and not b.spaced for a, b in pairwise(tokens))
    return digits_first or "DATE" in kinds or "FIELD" in kinds or kinds in (["COLON"], ["NAME", "COLON", "NAME"])


def _raw_option(part: Phrase) -> RawOption:
    name = part[0]
    if name.type != "NAME":
        raise name.error(f"expected the name of an option but found {name.text}", "write options as in order=1")
    for position in outermost(part[:-1]):
        before, token = part[position - 1], part[position]
        if position and token.type == "NAME" and starts_item(before, token, token):
            raise token.error(f"missing comma before '{token.text}'", "options are separated by commas")
    if len(part) == 2:
        return RawOption(name, None)
    if part[1].type != "EQUAL":
        raise unexpected(part, 1, {"EQUAL", "COMMA"})
    if len(part) == 3:
        raise name.error(f"the option '{name.text}' has no value", "give one after the '='")
    return RawOption(name, part[2:])


def _list(opener: Token, inside: Phrase, depth: int) -> tuple[OptionValue, ...]:
    if depth > _DEEPEST_LIST:
        raise opener.error(f"lists in an option nest at most {_DEEPEST_LIST} deep", "remove some brackets")
    items: list[OptionValue] = []
    for part in split(inside):
        starts = [at for at in outermost(part[:-1]) if at == 0 or starts_item(*part[at - 1 : at + 2])]
        for start, end in zip(starts, [*starts[1:], len(part) - 1], strict=False):
            item = read_value(part[start : end + 1], depth)
            is_range = part[start].type not in OPENERS
            items.extend(item if isinstance(item, tuple) and is_range else [item])
    return tuple(items)


def _range(first: Token, ends: list[Phrase]) -> tuple[float, ...]:
    """Every number of `first:last` or `first:step:last`."""
    values = [parse_expression(end) for end in ends]
    numbers = [int(value.value) for value in values if isinstance(value, Number) and value.value.is_integer()]
    if len(numbers) == len(ends) <= 3:
        step = numbers[1] if len(numbers) == 3 else 1
        if step > 0 and 0 <= numbers[-1] - numbers[0] < _LONGEST_RANGE * step:
            return tuple(map(float, range(numbers[0], numbers[-1] + 1, step)))
    raise first.error(f"a range holds 1 to {_LONGEST_RANGE:,} rising whole numbers", "write it as in 1:8")
