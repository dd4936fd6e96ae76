"""Parsing a macro expression. lark is loaded only for one that is more than a name, a number or a string."""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from periodyn.dsl.limits import MAX_NESTING
from periodyn.dsl.macro.values import NUMBER, LimitError, MacroError

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_ONE_TOKEN = re.compile(rf'\s*(?:(?P<NUMBER>{NUMBER})|(?P<STRING>"[^"]*")|(?P<NAME>{NAME}))\s*')
_HINTS = {
    "'": 'macro strings take double quotes, as in "US"',
    "=": "compare with ==",
    "%": "a comment after a directive starts with //; the remainder is mod(a, b)",
    "~": "negate with ! and compare with !=",
    "^": "write (a^b)^c or a^(b^c)",
    "@": "inside a directive, write a macro variable without @{}",
    '"': "a string is not closed",
}


class Node(NamedTuple):
    """A rule of expression.lark with its children, or a token (an upper-case kind) with its text."""

    kind: str
    offset: int
    text: str = ""
    children: tuple["Node", ...] = ()


@lru_cache(maxsize=4096)
def parse(text: str, start: Literal["expression", "loop"] = "expression") -> Node:
    if start == "expression" and (token := _ONE_TOKEN.fullmatch(text)) and token.lastgroup:
        return Node(token.lastgroup, token.start(token.lastgroup), token[token.lastgroup])
    from lark import UnexpectedInput, UnexpectedToken

    try:
        return _node(_parser().parse(text, start), 0)
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            message = "the macro expression is incomplete" if text.strip() else "a macro expression is missing"
            hint = "a directive continues on the next line only after \\\\"
            raise MacroError(message, hint, len(text.rstrip())) from None
        offset = error.pos_in_stream or 0
        found = str(error.token) if isinstance(error, UnexpectedToken) else text[offset]
        raise MacroError(f"unexpected '{found}' in a macro expression", _HINTS.get(found, ""), offset) from None


@cache
def _parser() -> "Lark":
    from lark import Lark

    grammar = Path(__file__).with_name("expression.lark").read_text(encoding="utf-8")
    flags = re.IGNORECASE | re.ASCII
    return Lark(grammar, parser="lalr", lexer="basic", start=["expression", "loop"], g_regex_flags=flags)


def _node(tree: "Tree[Token] | Token", depth: int) -> Node:
    if depth > MAX_NESTING:
        raise LimitError(f"the macro expression is nested deeper than the limit of {MAX_NESTING}")
    if isinstance(tree, str):
        return Node(tree.type, tree.start_pos or 0, str(tree))
    children = tuple([_node(child, depth + 1) for child in tree.children if child is not None])
    return Node(str(tree.data), children[0].offset if children else 0, "", children)
