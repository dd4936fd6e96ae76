"""Cuts a file into statements, blocks and lines of MATLAB, as Dynare does."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice

from periodyn.dsl.keywords import BLOCKS, BOUNDARIES, KEYWORDS
from periodyn.dsl.syntax.mistakes import missing_semicolon, unexpected
from periodyn.dsl.syntax.parser import expect_end
from periodyn.dsl.syntax.scope import Place, Scope
from periodyn.dsl.syntax.tokens import Phrase, Token, tokenize
from periodyn.errors import ModelError

_VERBATIM_END = re.compile(r"\bend\s*;", re.IGNORECASE)
_FIRST_WORD = re.compile(r"^[ \t]*+(\w++)(?![ \t]*+[=.])", re.MULTILINE)


class Scanner:
    """A position in a file. `offset` moves past whatever is taken."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.offset = 0

    def peek(self) -> Token:
        """The first token of the next statement, or EOF."""
        for token in tokenize(self.scope, self.offset):
            _refuse_open_comment(token)
            if token.type != "SEMICOLON":
                break
        self.offset = token.start
        return token

    def classify(self, head: Token) -> str:
        """A keyword in lower case, the last word of `name.prior(...)`, "assignment" or "matlab"."""
        symbols = self.scope.declared.symbols
        if head.type == "FIELD":
            name, *_, last = head.text.split(".")
            return last if name in symbols and last in ("prior", "options", "subsamples") else "matlab"
        if head.type != "NAME":
            return "matlab"
        following = next(tokenize(self.scope, head.end))
        if following.type == "LSQB" and not following.spaced:
            return "assignment"
        keyword = head.word in KEYWORDS and self._starts_statement(head, following)
        if head.text in symbols and (not keyword or following.type == "EQUAL"):
            return "assignment"
        return head.word if keyword else "matlab"

    def phrase(self, place: Place = "statement", *, matrix: bool = False) -> Phrase:
        """The tokens up to the next semicolon; for a `matrix`, the next one after a closing bracket."""
        phrase: Phrase = []
        for token in tokenize(replace(self.scope, place=place), self.offset):
            phrase.append(token)
            if token.type == "SEMICOLON" and not matrix:
                break
            if token.type == "RSQB":
                matrix = False
            elif token.type == "OPEN_COMMENT":
                _refuse_open_comment(token)
        self.offset = phrase[-1].end
        if phrase[-1].type == "EOF" and len(phrase) > 1:
            raise _unfinished(phrase)
        return phrase

    def entries(self, opening: Token, place: Place, own_words: Collection[str] = ()) -> Iterator[Phrase]:
        """The phrases of a block up to its `end;`. `own_words` are the keywords that may start one."""
        while True:
            phrase = self.phrase(place)
            head = phrase[0]
            if head.word == "end":
                expect_end(phrase[1:])
                return
            if head.type == "EOF" or (head.word not in own_words and _is_statement(phrase)):
                raise _unclosed_block(opening, head)
            if len(phrase) > 1:
                yield phrase

    def verbatim(self, opening: Token) -> tuple[int, int]:
        """The span of a verbatim block's contents. As in Dynare, it may run to the end of the file."""
        text, start = self.scope.text, self.offset
        if close := _VERBATIM_END.search(text, start):
            self.offset = close.end()
            return start, close.start()
        for word in _FIRST_WORD.finditer(text, start):
            if word[1].lower() in KEYWORDS:
                raise _unclosed_block(opening, next(tokenize(self.scope, word.start())))
        self.offset = len(text)
        return start, len(text)

    def _starts_statement(self, head: Token, following: Token) -> bool:
        if following.type == "EQUAL":
            return head.word in ("sigma_e", "periods")
        if head.word == "seasons":
            return following.type in ("NAME", "NUMBER", "ADD", "STRING", "DATE")
        if head.word == "calibration":
            return following.type in ("SEMICOLON", "NAME") and self._is_calibration_block(following)
        if head.word == "statistics":
            return following.type in ("SEMICOLON", "LPAR") and self._is_statistics_block(following)
        return head.word != "sigma_e" and following.text not in ("[", ".", "{")

    def _is_statistics_block(self, start: Token) -> bool:
        """In a plain Dynare file, `statistics;` runs a script. Our block has options, or rows and an end."""
        in_header, before = True, start
        for token in tokenize(self.scope, start.start):
            if token.type == "EQUAL":
                return in_header
            if before.type == "SEMICOLON" and token.word == "end":
                return True
            if token.type in ("OTHER", "STRING", "FIELD") or token.word in ("if", "for", "while", *BLOCKS):
                return False
            in_header &= token.type != "SEMICOLON"
            before = token
        return False

    def _is_calibration_block(self, start: Token) -> bool:
        """In a plain Dynare file, `calibration;` runs a script. Our block lists declared parameters, or is empty."""
        lists_parameters, before = False, start
        for token in tokenize(self.scope, start.start):
            if before.word == "parameters" and token.text in self.scope.declared.symbols:
                return True
            if before.type == "SEMICOLON" and token.word == "end":
                return lists_parameters or before.start == start.start
            if before.type == "SEMICOLON" and token.word in BLOCKS:
                return False
            lists_parameters |= token.word == "parameters"
            before = token
        return False


def _is_statement(phrase: Phrase) -> bool:
    head = phrase[0]
    if head.word not in KEYWORDS or head.text in head.scope.declared.symbols:
        return False
    if phrase[1].type == "LPAR":
        return all(token.text != "|" for token in phrase)
    return phrase[1].type in ("SEMICOLON", "NAME")


def _refuse_open_comment(token: Token) -> None:
    if token.type == "OPEN_COMMENT":
        raise token.error("this comment is never closed", "end it with */")


def _unfinished(phrase: Phrase) -> ModelError:
    """The error for a statement that runs to the end of the file."""
    for position, token in enumerate(phrase):
        if token.type == "OTHER" and token.text in "'$":
            return unexpected(phrase, position, set())
    keywords = (token for token in islice(phrase, 1, None) if token.starts_line and token.word in BOUNDARIES)
    return missing_semicolon(next(keywords, phrase[-1]))


def _unclosed_block(opening: Token, found: Token) -> ModelError:
    hint = "add 'end;' after its last line"
    if found.type != "EOF":
        hint = f"add 'end;' before '{found.text}' on line {found.location.line}"
    return opening.error(f"this {opening.word} block is never closed", hint)
