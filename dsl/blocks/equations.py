"""Equations and their tags."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from periodyn.dsl.expressions import Comparison
from periodyn.dsl.statements import Equation
from periodyn.dsl.syntax.parser import bracketed, parse, parse_equation
from periodyn.dsl.syntax.tokens import OPERAND_STARTS, Phrase, Token, text_of

Tags = list[tuple[Token, Token | None]]
"""Each key, with its value if it has one."""


def tagged(phrases: Iterable[Phrase]) -> Iterator[tuple[Tags, Phrase]]:
    """Each phrase, apart from the tags before it. A semicolon may follow the tags."""
    tags: Tags = []
    for phrase in phrases:
        while _starts_with_tags(phrase):
            length = len(phrase) - len(bracketed(phrase)[1])
            tags += parse("tags", phrase[: length + 1])
            phrase = phrase[length:]
        if phrase[0].word == "end":
            break
        if len(phrase) > 1:
            yield tags, phrase
            tags = []
    if tags:
        raise tags[0][0].error("no equation follows these tags", "remove them, or add the equation")


def read_equation(tags: Tags, phrase: Phrase) -> Equation:
    texts: dict[str, str] = {}
    seasons = None
    for key, value in tags:
        if key.word in texts:
            raise key.error(f"the tag '{key.text}' is given twice", "keep one; list seasons as in season='1,3'")
        texts[key.word] = value.unquoted if value else ""
        if key.word == "season":
            seasons = _tagged_seasons(key, value)
        elif key.scope.declared.seasons_location and key.word[0] == "s" and _near_season(key):
            raise key.error(f"unknown tag '{key.text}'", "did you mean 'season'?")
    if "static" in texts and "dynamic" in texts:
        raise tags[0][0].error("an equation cannot be both static and dynamic", "without either tag it is both")
    left, right = parse_equation(phrase)
    if isinstance(left, Comparison) and all(token.type != "EQUAL" for token in phrase):
        hint = "write it with a single =; a bound is written with max or min, as in r = max(0, rule)"
        raise phrase[0].error(f"this is a comparison with {left.operator}, not an equation", hint)
    return Equation(left, right, phrase[0].location, text_of(phrase), tuple(texts.items()), seasons)


def _near_season(key: Token) -> bool:
    return bool(get_close_matches(key.word, ["season"], cutoff=0.8))


def _starts_with_tags(phrase: Phrase) -> bool:
    """A calibration target may start with a list of values instead."""
    if phrase[0].type != "LSQB":
        return False
    if phrase[0].scope.place == "model":
        return True
    inside, rest = bracketed(phrase)
    return any(token.type == "EQUAL" for token in inside) or rest[0].type in OPERAND_STARTS


def _tagged_seasons(key: Token, value: Token | None) -> tuple[int, ...]:
    """Seasons by number or name. A range, 2:4 or 2-4, may wrap around the end of the year."""
    items = re.sub(r"\s*[:-]\s*", ":", value.unquoted).replace(",", " ").split() if value else []
    if value is None or not items:
        raise key.error("the season tag names no season", "write it as in season='2' or season='1,3:4'")
    declared = key.scope.declared
    count = len(declared.seasons)
    seasons: set[int] = set()
    for item in items:
        start, colon, end = item.partition(":")
        if colon and not (start and end):
            raise value.error("a range of seasons needs both its ends", "write it as in season='2:4'")
        first, last = (declared.season(word, value.location) for word in (start, end or start))
        seasons.update((first + step) % count for step in range((last - first) % count + 1))
    return tuple(sorted(seasons))
