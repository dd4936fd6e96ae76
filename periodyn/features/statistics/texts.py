"""Statistics as the user writes them: their labels, their trees and the names in them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from periodyn.dsl import expressions as tree
from periodyn.dsl.expressions import Expression
from periodyn.dsl.fragments import parse_statistic
from periodyn.errors import Location, UsageError

Texts = str | Iterable[str] | Mapping[str, str]


class Written(NamedTuple):
    label: str
    expression: Expression
    location: Location


def labelled(texts: Texts) -> dict[str, str]:
    """One text, several, or several under labels of the user's."""
    try:
        found = (
            dict(texts)
            if isinstance(texts, Mapping)
            else {t: t for t in ([texts] if isinstance(texts, str) else texts)}
        )
    except TypeError:
        found = {}
    if not found or not all(isinstance(text, str) and text.strip() for text in found.values()):
        raise UsageError("expected statistics as text", hint='write a list such as ["std(y)", "corr(y, c(-1))"]')
    return found


def parse(texts: Mapping[str, str], seasons: tuple[str, ...]) -> list[Written]:
    return [
        Written(label, parse_statistic(text, seasons), Location("<statistic>", 1, 1, text))
        for label, text in texts.items()
    ]


def names_of(expressions: Sequence[Expression]) -> list[str]:
    return list(dict.fromkeys(node.name for root in expressions for node in tree.names_in(root)))


def names_in_texts(texts: Mapping[str, str]) -> list[str]:
    """The names alone, for when they must be known before the seasons are."""
    blanked = [re.sub(r"\[[^\]]*\]", lambda found: " " * len(found[0]), text) for text in texts.values()]
    return names_of([parse_statistic(text, ("1",)) for text in blanked])
