"""The statements that declare names and seasons."""

from dataclasses import replace
from typing import Any

from periodyn.dsl.keywords import BLOCKS, BOUNDARIES, DECLARATIONS, RESERVED_NAMES
from periodyn.dsl.limits import MAX_SEASONS
from periodyn.dsl.program import Symbol
from periodyn.dsl.syntax.mistakes import missing_semicolon
from periodyn.dsl.syntax.options import RawOption, raw_options
from periodyn.dsl.syntax.parser import expect_end, parse, parse_expression
from periodyn.dsl.syntax.scope import KIND_NAMES, Declared
from periodyn.dsl.syntax.tokens import Phrase, Token, outermost
from periodyn.errors import listing, suggestion

_KINDS: dict[str, Any] = {"parameters": "parameter"} | {kind: kind for kind in KIND_NAMES if kind != "parameter"}
_FLAGS = {"var": ("log",), "parameters": ("seasonal",)}
_EXPRESSIONS = {
    "var": {"deflator": "deflator", "log_deflator": "log_deflator"},
    "trend_var": {"growth_factor": "growth"},
    "log_trend_var": {"log_growth_factor": "growth"},
}
"""For each declaration, the field of Symbol that each of its options sets."""
_SEASONS_FORMS = "write 'seasons 4;' or name them: 'seasons winter spring summer fall;'"
_NEVER_NAMES = (DECLARATIONS | BLOCKS | {"steady", "stoch_simul"}) - {"seasons", "calibration", "statistics"}


def read_declaration(phrase: Phrase) -> None:
    keyword = phrase[0]
    options, rest = raw_options(phrase[1:])
    fields = _option_fields(keyword, options)
    _refuse_run_on(rest)
    for name, tex, labels in parse("declarations", rest):
        long_names = [text.unquoted for key, text in labels or () if key.word == "long_name" and text]
        symbol = Symbol(
            name.text,
            _KINDS[keyword.word],
            name.location,
            tex.unquoted if tex else None,
            long_names[-1] if long_names else None,
            **fields,
        )
        declare(keyword.scope.declared, symbol, name)


def declare(declared: Declared, symbol: Symbol, name: Token) -> None:
    """Add a symbol. As in Dynare, the same declaration may be made again."""
    if symbol.name.lower() in RESERVED_NAMES:
        raise name.error(f"'{symbol.name}' is a word of the language", f"choose another name, such as {symbol.name}_")
    earlier = declared.symbols.setdefault(symbol.name, symbol)
    if earlier is symbol and symbol.kind == "parameter":
        declared.parameters.append(symbol.name)
    if earlier.kind != symbol.kind:
        raise name.error(
            f"'{symbol.name}' is declared as {KIND_NAMES[symbol.kind]} here, "
            f"but as {KIND_NAMES[earlier.kind]} at {earlier.location.file_and_line}",
            "rename one of them, or remove one declaration",
        )
    if _meaning(earlier) != _meaning(symbol):
        raise name.error(
            f"'{symbol.name}' is declared with other options at {earlier.location.file_and_line}",
            "remove it from the plain parameters line to make it seasonal"
            if earlier.seasonal != symbol.seasonal
            else "keep only the declaration that you mean",
        )


def read_local_declaration(phrase: Phrase) -> None:
    """model_local_variable only gives TeX names, which nothing uses."""
    _refuse_run_on(phrase[1:])
    parse("declarations", phrase[1:])


def read_predetermined(phrase: Phrase) -> None:
    declared = phrase[0].scope.declared
    for name in read_names(phrase[1:]):
        declared.require(name.text, name.location, ("var",), "predetermined_variables lists declared variables")
        declared.symbols[name.text] = replace(declared.symbols[name.text], predetermined=True)


def read_change_type(phrase: Phrase) -> tuple[Token, ...]:
    """Change the kinds of some names, and give those names."""
    declared = phrase[0].scope.declared
    options, rest = raw_options(phrase[1:])
    kinds = ("var", "varexo", "varexo_det", "parameters")
    if len(options) != 1 or options[0].name.word not in kinds:
        raise phrase[0].error(f"change_type needs one of {listing(kinds)}", "write change_type(var) a b;")
    kind, names = _KINDS[options[0].name.word], read_names(rest)
    for name in names:
        declared.require(name.text, name.location, tuple(KIND_NAMES), "change_type lists declared names")
        old = declared.symbols[name.text]
        if old.kind != kind:
            declared.symbols[name.text] = Symbol(old.name, kind, old.location, old.tex, old.long_name)
    declared.parameters[:] = declared.names("parameter")
    return names


def read_seasons(phrase: Phrase) -> None:
    keyword, first = phrase[:2]
    declared = keyword.scope.declared
    if declared.seasons_location:
        where = declared.seasons_location.file_and_line
        raise keyword.error(f"the seasons are already declared at {where}", "keep one seasons line")
    if first.type == "NAME":
        declared.seasons = _season_names(phrase[1:])
    elif first.text.isdigit() and 1 <= float(first.text) <= MAX_SEASONS:
        if phrase[2].type in ("NUMBER", "COMMA"):
            raise phrase[2].error("seasons takes their number, not a list of numbers", _SEASONS_FORMS)
        expect_end(phrase[2:])
        declared.seasons = tuple(str(number + 1) for number in range(int(float(first.text))))
    else:
        raise first.error(f"the number of seasons must be a whole number from 1 to {MAX_SEASONS:,}", _SEASONS_FORMS)
    declared.seasons_location = keyword.location


def read_names(phrase: Phrase) -> tuple[Token, ...]:
    """A list of names in use, in which an undeclared keyword can only be the next statement."""
    for token in phrase[:-1]:
        if token.word in BOUNDARIES and token.text not in token.scope.declared.symbols:
            raise missing_semicolon(token)
    names: tuple[Token, ...] = parse("names", phrase)
    return names


def _season_names(phrase: Phrase) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for token in read_names(phrase):
        if token.text in names:
            raise token.error(f"two seasons are named '{token.text}'", "give each season a name of its own")
        if len(names) == MAX_SEASONS:
            raise token.error(f"a year has at most {MAX_SEASONS:,} seasons", "use a longer period")
        names[token.text] = None
    if len(names) == 1 and phrase[0].text in phrase[0].scope.declared.symbols:
        raise phrase[0].error("the number of seasons cannot be a parameter", "write the number, or use @{name}")
    return tuple(names)


def _refuse_run_on(phrase: Phrase) -> None:
    for position in outermost(phrase[:-1]):
        token = phrase[position]
        if token.word in _NEVER_NAMES and (token.starts_line or token.word in ("var", "varexo", "parameters")):
            raise missing_semicolon(token)


def _meaning(symbol: Symbol) -> tuple[object, ...]:
    return symbol.seasonal, symbol.log, symbol.deflator, symbol.log_deflator, symbol.growth


def _option_fields(keyword: Token, options: list[RawOption]) -> dict[str, Any]:
    flags, expressions = _FLAGS.get(keyword.word, ()), _EXPRESSIONS.get(keyword.word, {})
    fields: dict[str, Any] = {}
    for name, value in options:
        if value is None and name.word in flags:
            fields[name.word] = True
        elif value is not None and name.word in expressions:
            fields[expressions[name.word]] = parse_expression(value)
        else:
            known = [*flags, *(f"{option}=..." for option in expressions)]
            hint = suggestion(name.text, known) or f"it takes {listing(known) or 'no options'}"
            raise name.error(f"{keyword.word} does not take the option '{name.text}' in this form", hint)
    if keyword.word.endswith("trend_var") and "growth" not in fields:
        form = f"{keyword.word}({next(iter(expressions))}=g) A;"
        raise keyword.error(f"{keyword.word} needs its growth factor", f"write {form}")
    if "log_deflator" in fields and len(fields) > 1:
        raise keyword.error("log_deflator cannot be combined with log or deflator", "keep one of them")
    return fields
