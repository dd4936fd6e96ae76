"""Splitting MATLAB text into statements, each a row of tokens in which a bracket holds what it encloses."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from periodyn.dsl.limits import MAX_NESTING
from periodyn.dsl.source.text import SourceText
from periodyn.errors import ModelError

ENDS = frozenset({"end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction"})
HEADERS = frozenset({"if", "elseif", "for", "parfor", "while", "switch", "case", "function"})
"""Keywords that are followed by an expression."""
BARE_KEYWORDS = ENDS | {"else", "try", "catch", "otherwise", "break", "continue", "return"}

_TOKEN = re.compile(
    r"""(?P<blank> [ \t]+ | \.\.\..*\n? | (?:%|//|\#).* | /\*(?s:.*?)\*/ )
    | (?P<date> [0-9]+ (?i:[ya]|[qmwsh][0-9]+) \b )
    | (?P<number> (?:[0-9]+(?:\.(?![*/\\^']|\.\.)[0-9]*)?|\.[0-9]+) (?:[eEdD][-+]?[0-9]+)? [ij]? )
    | (?P<name> [A-Za-z_][A-Za-z0-9_]* )
    | (?P<sign> [-+*/^=~!<>]= | && | \|\| | \.[*/\\^'] | /\* | (?s:.) )""",
    re.VERBOSE,
)
_STRING = re.compile(r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+"|"(?:[^"\\\n]|\\.)*+" """.strip())
_WORDS_FOLLOW = re.compile(r"[ \t]+(?![ \t=(,;\n%#]|//|/\*|\.\.\.|[-+*/\\^<>&|~!.:=]+\s|[-+*/^]=|\Z)")
_WORD = re.compile(r"""[ \t]*+(?!//|/\*)((?:'[^'\n]*'|"[^"\n]*"|[^\s,;%])+)""")
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    kind: Literal["name", "number", "string", "sign", "group"]
    text: str
    """A string has its quotes, and a group is its opening bracket."""
    offset: int
    inner: "Tokens" = ()

    @property
    def content(self) -> str:
        """What a string says."""
        return self.text[1:-1].replace(self.text[0] * 2, self.text[0])

    @property
    def ends_operand(self) -> bool:
        return self.kind != "sign" or self.text in ("'", ".'")


Tokens: TypeAlias = tuple[Token, ...]


def split(tokens: Tokens, separator: str = ",") -> list[Tokens]:
    if not tokens:
        return []
    cuts = [-1, *(i for i, token in enumerate(tokens) if token.text == separator), len(tokens)]
    return [tokens[cuts[i] + 1 : cuts[i + 1]] for i in range(len(cuts) - 1)]


def texts(tokens: Sequence[Token]) -> list[str]:
    return [token.text for token in tokens]


def spelled(tokens: Tokens) -> str:
    """The tokens as text without any spaces, even in strings."""
    return "".join(
        token.text + spelled(token.inner) + _CLOSERS[token.text]
        if token.kind == "group"
        else "".join(token.text.split())
        for token in tokens
    )


def literal(tokens: Tokens) -> str | None:
    """What the tokens say if they are one string."""
    return tokens[0].content if len(tokens) == 1 and tokens[0].kind == "string" else None


def flattened(tokens: Tokens) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from flattened(token.inner)


class Scanner:
    """Reads statements from `position` on. `hold on` comes out as `hold('on')`, and `[a b]` as `[a, b]`."""

    def __init__(self, source: SourceText, position: int = 0, end: int | None = None) -> None:
        self._source, self._text = source, source.text
        self.position = position
        self._end = len(source.text) if end is None else end
        self._at_line_end = False

    def line(self) -> list[Tokens]:
        """The statements up to the first line ending that is neither continued nor inside brackets."""
        statements = []
        self._at_line_end = False
        while not self._at_line_end and self.position < self._end:
            if tokens := self._statement():
                statements.append(tokens)
        return statements

    def rest(self) -> list[Tokens]:
        statements = []
        while self.position < self._end:
            self._skip_block_comment()
            statements += self.line()
        return statements

    def _skip_block_comment(self) -> None:
        if (first := _BLOCK_COMMENT.match(self._text, self.position, self._end)) and first[1] == "{":
            depth = 0
            for mark in _BLOCK_COMMENT.finditer(self._text, self.position, self._end):
                depth += 1 if mark[1] == "{" else -1
                if depth == 0:
                    self.position = mark.end()
                    return
            self.position = self._end

    def _error(self, message: str, offset: int, hint: str = "") -> ModelError:
        return ModelError(message, self._source.locate(offset), hint)

    def _statement(self) -> Tokens:
        row: list[Token] = []
        outer: list[tuple[Token, list[Token]]] = []
        spaced = False
        while found := _TOKEN.match(self._text, self.position, self._end):
            self.position = found.end()
            if found.lastgroup == "blank" or (found[0] == "\n" and outer and outer[-1][0].text == "("):
                spaced = True
                continue
            if not outer and found[0] in ",;\n":
                self._at_line_end = found[0] == "\n"
                break
            in_list = bool(outer) and outer[-1][0].text != "("
            after_operand = bool(row) and row[-1].ends_operand and (bool(outer) or texts(row[:2]) != ["case"])
            token = self._token(found, transposes=after_operand and not (spaced and in_list))
            if spaced and after_operand and in_list and self._starts_item(token):
                row.append(Token("sign", ",", token.offset))
            elif not outer and after_operand and _starts_body(row, token):
                self.position = token.offset
                break
            if not outer and not row and (whole := self._whole_statement(token)):
                return whole
            row, spaced = self._placed(token, row, outer), False
        if outer:
            bracket = outer[-1][0]
            raise self._error(f"this '{bracket.text}' is never closed", bracket.offset)
        return tuple(row)

    def _token(self, found: re.Match[str], transposes: bool) -> Token:
        text, offset = found[0], found.start()
        if text == "/*":
            raise self._error("this comment is never closed", offset, "add */")
        if text == '"' or (text == "'" and not transposes):
            if not (string := _STRING.match(self._text, offset, self._end)):
                raise self._error("this string is never closed", offset, f"add {text} on the same line")
            self.position = string.end()
            return Token("string", string[0], offset)
        if found.lastgroup == "date":
            return Token("string", f"'{text}'", offset)
        if text in _CLOSERS:
            return Token("group", text, offset)
        if found.lastgroup == "sign":
            return Token("sign", ";" if text == "\n" else text, offset)
        return Token("name" if found.lastgroup == "name" else "number", text, offset)

    def _starts_item(self, token: Token) -> bool:
        """Whether a token after a space starts an element of a list, as in [a -b] but not in [a - b]."""
        if token.text in ("+", "-"):
            return not self._text[self.position : self.position + 1].isspace()
        return token.kind != "sign" or token.text in ("@", "~", "!")

    def _placed(self, token: Token, row: list[Token], outer: list[tuple[Token, list[Token]]]) -> list[Token]:
        """Add a token, entering or leaving a bracket, and give the row that the next token joins."""
        if token.kind == "group":
            if len(outer) == MAX_NESTING:
                raise self._error(f"brackets are nested deeper than the limit of {MAX_NESTING}", token.offset)
            outer.append((token, row))
            return []
        if token.text in _CLOSERS.values():
            if not outer or _CLOSERS[outer[-1][0].text] != token.text:
                raise self._error(f"this '{token.text}' closes no bracket of its kind", token.offset)
            bracket, enclosing = outer.pop()
            token, row = bracket._replace(inner=tuple(row)), enclosing
        row.append(token)
        return row

    def _whole_statement(self, first: Token) -> Tokens:
        """A bare keyword, a shell escape or a command with words; nothing if the statement goes on."""
        if first.text in BARE_KEYWORDS:
            return (first,)
        if first.text == "!":
            line_end = self._text.find("\n", self.position, self._end)
            self.position = self._end if line_end < 0 else line_end
            return (Token("name", "system", first.offset),)
        if first.kind != "name" or first.text in HEADERS:
            return ()
        if not _WORDS_FOLLOW.match(self._text, self.position, self._end):
            return ()
        words: list[Token] = []
        while word := _WORD.match(self._text, self.position, self._end):
            if word[1].startswith("..."):
                self.position = self._text.find("\n", word.end(), self._end) + 1 or self._end
                continue
            self.position = word.end()
            unquoted = re.sub("['\"]", "", word[1])
            words += [Token("sign", ",", word.start(1)), Token("string", f"'{unquoted}'", word.start(1))]
        return first, Token("group", "(", first.offset, tuple(words[1:]))


def _starts_body(row: list[Token], token: Token) -> bool:
    """Whether a header ends without a comma, as in `if (x > 0) y = 1; end`."""
    return row[0].text in HEADERS and len(row) > 1 and (token.kind == "name" or token.text == "[")
