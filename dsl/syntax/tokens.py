"""Text to tokens, and the cutting of token lists at commas and brackets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from periodyn.dsl.syntax.scope import Scope
from periodyn.errors import Location, ModelError

GAP = r"(?:\s++|(?://|%)[^\n]*+|/\*(?s:.*?)\*/)*+"
"""White space and comments."""
WORD = r"[A-Za-z_][A-Za-z0-9_]*+"

_TOKEN = re.compile(
    rf"""{GAP}(?:
      (?P<FIELD>{WORD}(?:\.{WORD})++) | (?P<NAME>{WORD})
    | (?P<DATE>[0-9]++[YyAaSsHhQqMmWw][0-9]*+(?![A-Za-z_.]))
    | (?P<NUMBER>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?)
    | (?P<OPEN_COMMENT>/\*) | (?P<ADD>[-+]) | (?P<MULTIPLY>[*/])
    | (?P<LPAR>\() | (?P<RPAR>\)) | (?P<LSQB>\[) | (?P<RSQB>\]) | (?P<CIRCUMFLEX>\^)
    | (?P<EQUALITY>[=!]=) | (?P<ORDER>[<>]=?) | (?P<EQUAL>=)
    | (?P<SEMICOLON>;) | (?P<COMMA>,) | (?P<COLON>:)
    | (?P<STRING>'[^']*+'|"[^"\n]*+") | (?P<TEX>\$[^$]*+\$)
    | (?P<OTHER>.) | (?P<EOF>\Z))""",
    re.VERBOSE,
)
OPENERS = frozenset(("LPAR", "LSQB"))
CLOSERS = frozenset(("RPAR", "RSQB"))
OPERAND_STARTS = frozenset(("NAME", "FIELD", "NUMBER", "DATE", "STRING")) | OPENERS
OPERAND_ENDS = frozenset(("NAME", "FIELD", "NUMBER", "DATE", "STRING", "TEX")) | CLOSERS


@dataclass(slots=True)
class Token:
    type: str
    """A terminal of the grammar."""
    text: str
    start: int
    gap: int
    """Where the white space and comments before the token start."""
    scope: Scope

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def location(self) -> Location:
        return self.scope.locate(self.start)

    @property
    def spaced(self) -> bool:
        return self.gap < self.start

    @property
    def starts_line(self) -> bool:
        return self.scope.text.find("\n", self.gap, self.start) >= 0

    @property
    def word(self) -> str:
        """The text in lower case, as keywords are compared."""
        return self.text.lower()

    @property
    def unquoted(self) -> str:
        return self.text[1:-1] if self.type in ("STRING", "TEX") else self.text

    def error(self, message: str, hint: str = "") -> ModelError:
        return ModelError(message, self.location, hint)


Phrase: TypeAlias = list[Token]
"""Tokens, the last of which only ends the phrase: a semicolon, a comma or a closing bracket."""


def tokenize(scope: Scope, offset: int) -> Iterator[Token]:
    """The tokens from an offset on. The last is EOF, and a character that fits nothing is OTHER."""
    for match in _TOKEN.finditer(scope.text, offset):
        kind = match.lastgroup or ""
        yield Token(kind, match[kind], match.start(kind), match.start(), scope)
        if kind == "EOF":
            return


def text_of(phrase: Phrase) -> str:
    """A phrase as written, on one line and without comments."""
    return "".join([" " + token.text if token.gap < token.start else token.text for token in phrase[:-1]]).strip()


def outermost(tokens: list[Token]) -> Iterator[int]:
    """The positions of the tokens that are inside no brackets, the outermost brackets among them."""
    depth = 0
    for position, token in enumerate(tokens):
        if token.type in CLOSERS:
            depth -= 1
        if depth <= 0:
            yield position
        if token.type in OPENERS:
            depth += 1


def split(phrase: Phrase, separator: str = "COMMA") -> list[Phrase]:
    """The parts of a phrase between its outermost separators."""
    parts, start = [], 0
    for position in outermost(phrase[:-1]):
        if phrase[position].type == separator:
            parts.append(phrase[start : position + 1])
            start = position + 1
    return [*parts, phrase[start:]]


def starts_item(before: Token, token: Token, after: Token) -> bool:
    """Whether a space separates two items of a list, by MATLAB's rule: `[a -b]` has two and `[a - b]` one."""
    signed = token.type == "ADD" and not after.spaced
    return token.spaced and before.type in OPERAND_ENDS and (signed or token.type in OPERAND_STARTS)
