"""Splitting a file into plain text, substitutions and directives, with @#if and @#for blocks nested."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from periodyn.dsl.limits import MAX_NESTING
from periodyn.dsl.source.text import OriginalFile
from periodyn.errors import ModelError, suggestion

_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SINGLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")
_KEYWORDS = (*_CLOSERS, *_SINGLE, "elseif", "else", "endif", "endfor")
_MACRO = re.compile(r"^[ \t]*(?P<directive>@#)[ \t]*(?P<keyword>[A-Za-z]*)|@\{", re.MULTILINE)
_SUBSTITUTION = re.compile(r'@\{(?:"[^"\n]*"|(?!@\{)[^"}])*+\}')
_CONTINUATION = r"\\\\[ \t]*(?://.*)?(?:\n|\Z)"
_ARGUMENT = re.compile(rf'(?:"[^"\n]*"|//.*|{_CONTINUATION}|.)*+')
_LAYOUT = re.compile(rf'(?P<string>"[^"\n]*")|//.*|{_CONTINUATION}')
_IN_COMMENT = re.compile(r"""(?:"[^"]*"|'[^']*'|\$[^$]*\$|[^%/]|/(?!/))*+(?:%|//)""")


class Text(NamedTuple):
    start: int
    end: int


class Substitution(NamedTuple):
    """From the @ to just after the closing brace."""

    start: int
    end: int


class Directive(NamedTuple):
    keyword: str
    start: int
    argument: str
    """With comments and continuation marks blanked out, so that offsets into it hold in the file too."""
    argument_start: int


@dataclass(slots=True)
class Block:
    """An @#for with its body, or an @#if with its branches."""

    branches: list[tuple[Directive, list["Piece"]]] = field(default_factory=list)


Piece: TypeAlias = Text | Substitution | Directive | Block


def has_macros(text: str) -> bool:
    return "@#" in text or "@{" in text


def in_line_comment(text: str, offset: int) -> bool:
    return _IN_COMMENT.match(text, text.rfind("\n", 0, offset) + 1, offset) is not None


def read_pieces(file: OriginalFile, via: tuple[str, ...]) -> list[Piece]:
    top: list[Piece] = []
    unclosed: list[Block] = []
    for piece in _scan(file, via):
        body = unclosed[-1].branches[-1][1] if unclosed else top
        if not isinstance(piece, Directive) or piece.keyword in _SINGLE:
            body.append(piece)
        elif piece.keyword in _CLOSERS:
            unclosed.append(Block([(piece, [])]))
            body.append(unclosed[-1])
            if len(unclosed) > MAX_NESTING:
                message = f"@#if and @#for are nested deeper than the limit of {MAX_NESTING}"
                raise ModelError(message, file.locate(piece.start, via))
        else:
            _check_place(piece, unclosed[-1] if unclosed else None, file, via)
            if piece.keyword.startswith("end"):
                unclosed.pop()
            else:
                unclosed[-1].branches.append((piece, []))
    if unclosed:
        opening = unclosed[-1].branches[0][0]
        message = f"this @#{opening.keyword} is never closed"
        raise ModelError(message, file.locate(opening.start, via), f"add @#{_CLOSERS[opening.keyword]}")
    return top


def _check_place(directive: Directive, block: Block | None, file: OriginalFile, via: tuple[str, ...]) -> None:
    """Refuse an @#else, @#elseif, @#endif or @#endfor that does not fit the innermost open block."""
    keyword, location = directive.keyword, file.locate(directive.start, via)
    opener = "for" if keyword == "endfor" else "if"
    if block is None:
        raise ModelError(f"@#{keyword} has no @#{opener} before it", location)
    opening = block.branches[0][0]
    if _CLOSERS[opening.keyword] != _CLOSERS[opener]:
        line = file.locate(opening.start).line
        message = f"@#{keyword} comes while the @#{opening.keyword} of line {line} is open"
        raise ModelError(message, location, f"close that with @#{_CLOSERS[opening.keyword]} first")
    if keyword.startswith("else") and block.branches[-1][0].keyword == "else":
        raise ModelError(f"@#{keyword} cannot follow @#else", location)
    if keyword != "elseif" and (extra := directive.argument.strip()):
        hint = "write @#elseif as one word" if extra.startswith("if") else "a comment here starts with //"
        raise ModelError(f"unexpected text after @#{keyword}", location, hint)


def _scan(file: OriginalFile, via: tuple[str, ...]) -> Iterator[Text | Substitution | Directive]:
    text, done, position = file.text, 0, 0
    while found := _MACRO.search(text, position):
        piece: Substitution | Directive
        if found["directive"]:
            piece = _directive(found, file, via)
            position = _end_of_argument(text, found.end()) + 1
        elif closed := _SUBSTITUTION.match(text, found.start()):
            piece, position = Substitution(*closed.span()), closed.end()
            if "\n" in closed[0] and in_line_comment(text, found.start()):
                position = found.end()
                continue
        elif in_line_comment(text, found.start()):
            position = found.end()
            continue
        else:
            raise ModelError(
                "this @{ is never closed", file.locate(found.start(), via), "add }; one @{...} cannot hold another"
            )
        if done < found.start():
            yield Text(done, found.start())
        yield piece
        done = position
    if done < len(text):
        yield Text(done, len(text))


def _end_of_argument(text: str, start: int) -> int:
    argument = _ARGUMENT.match(text, start)
    return argument.end() if argument else start


def _directive(found: re.Match[str], file: OriginalFile, via: tuple[str, ...]) -> Directive:
    keyword, start = found["keyword"].lower(), found.start("directive")
    if keyword not in _KEYWORDS:
        hint = suggestion(f"@#{keyword}", [f"@#{known}" for known in _KEYWORDS])
        raise ModelError(f"unknown macro directive '@#{found['keyword']}'", file.locate(start, via), hint)
    written = file.text[found.end() : _end_of_argument(file.text, found.end())]
    argument = _LAYOUT.sub(lambda part: part["string"] or " " * len(part[0]), written)
    return Directive(keyword, start, argument.rstrip().removesuffix(";"), found.end())
