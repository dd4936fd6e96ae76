"""Lines that reach the MATLAB reader only because they are broken."""

from difflib import get_close_matches
from itertools import pairwise

from periodyn.dsl.keywords import BLOCKS, DECLARATIONS, KEYWORDS
from periodyn.dsl.matlab.scope import Scope
from periodyn.dsl.matlab.taint import assignment_parts, is_known
from periodyn.dsl.matlab.tokens import BARE_KEYWORDS, HEADERS, Token, Tokens, texts
from periodyn.dsl.source.text import SourceText
from periodyn.errors import ModelError

_CANNOT_END = frozenset({"+", "-", "*", "/", "^", ".*", "./", ".^", "=", "."})


def check_line(statements: list[Tokens], source: SourceText, scope: Scope) -> None:
    """Refuse a line of a model file that is neither Dynare nor MATLAB."""
    for earlier, later in pairwise(statements):
        comma = later[0].offset - 1
        if earlier[-1].kind == later[0].kind == "number" and source.text[comma] == ",":
            hint = f"write {earlier[-1].text}.{later[0].text}"
            raise ModelError("a number has a decimal comma", source.locate(comma), hint)
    for position, tokens in enumerate(statements):
        if tokens[0].text in HEADERS | BARE_KEYWORDS:
            continue
        target, sign, value = assignment_parts(tokens)
        if sign == "=":
            _check_assignment(target, tokens[len(target)], value, source)
        elif tokens[0].kind == "name" and not sign:
            _check_command(tokens, position > 0, source, scope)


def _check_assignment(target: Tokens, sign: Token, value: Tokens, source: SourceText) -> None:
    is_path = all(token.kind in ("name", "group") or token.text == "." for token in target)
    if not target or not is_path or (target[0].kind != "name" and texts(target) != ["["]):
        hint = "an equation belongs between 'model;' and 'end;'"
        raise ModelError("only a name can be assigned here", source.locate((*target, sign)[0].offset), hint)
    for before, token in pairwise((sign, *value)):
        if before.ends_operand and token.kind in ("name", "number") and value[0].text != "@":
            hint = "a semicolon or an operator is missing before it"
            raise ModelError(f"unexpected '{token.text}'", source.locate(token.offset), hint)
    if (last := (sign, *value)[-1]).text in _CANNOT_END:
        hint = "unless it sets a declared parameter, an assignment continues only after ..."
        raise ModelError(f"a value is missing after '{last.text}'", source.locate(last.offset), hint)


def _check_command(tokens: Tokens, after_matlab: bool, source: SourceText, scope: Scope) -> None:
    word, location = tokens[0].text, source.locate(tokens[0].offset)
    has_options = len(tokens) > 1 and "=" in texts(tokens[1].inner)
    is_dynare = word.lower() in KEYWORDS and (has_options or word.lower() in DECLARATIONS | BLOCKS)
    if after_matlab and is_dynare and not scope.is_variable(word):
        message = f"'{word}' follows MATLAB code, and so the whole line is read as MATLAB"
        raise ModelError(message, location, f"start a new line before '{word}'")
    if word.lower() in KEYWORDS or is_known(word, scope) or texts(tokens[1:2]) == ["."]:
        return
    alike = sorted(keyword for keyword in KEYWORDS if keyword != "rplot")  # scripts are often called plots or plot1
    if nearest := get_close_matches(word.lower(), alike, n=1, cutoff=0.8):
        raise ModelError(f"unknown statement '{word}'", location, f"did you mean '{nearest[0]}'?")
