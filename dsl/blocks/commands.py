"""Commands: a keyword, options in parentheses, and a list of names."""

import re
from itertools import takewhile

from periodyn.dsl.blocks.declarations import read_names
from periodyn.dsl.expressions import Name
from periodyn.dsl.keywords import LATEX_FUNCTIONS
from periodyn.dsl.statements import Command, Option
from periodyn.dsl.syntax.options import read_options, read_value
from periodyn.dsl.syntax.parser import bracketed, expect_end
from periodyn.dsl.syntax.tokens import Phrase, Token, split, text_of, tokenize

_SEED = re.compile(r"set_dynare_seed *\( *(?:'\w+' *, *)?(?:[0-9]+|'\w+') *\)")
_NO_ARGUMENTS = re.compile(r" *(?:\( *\))?(?= *(?:[;%\n]|//|$))")
_WITH_A_FILE = ("dynasave", "dynatype", "load_params_and_steady_state", "save_params_and_steady_state")


def read_command(phrase: Phrase) -> Command:
    keyword, rest = phrase[0], phrase[1:]
    options: tuple[Option, ...] = ()
    if keyword.word == "periods":
        return _periods(phrase)
    if keyword.word in _WITH_A_FILE and rest[0].type == "LPAR":
        inside, rest = bracketed(rest)
        options = (Option("filename", text_of(inside).strip("'\""), inside[0].location),)
    elif keyword.word == "resid" and rest[0].type == "LPAR" and rest[1].type in ("NUMBER", "STRING"):
        rest = bracketed(rest)[1]  # in Dynare 4 this was a MATLAB function that ignored its argument
    else:
        options, rest = read_options(rest)
    names = read_names(rest) if len(rest) > 1 else ()
    return Command(keyword.word, options, tuple(Name(name.text, 0, name.location) for name in names), keyword.location)


def read_function_command(head: Token) -> tuple[Command, int] | None:
    """A command that is a MATLAB function in Dynare, and so needs no semicolon; with its end."""
    if head.text in LATEX_FUNCTIONS and (bare := _NO_ARGUMENTS.match(head.scope.text, head.end)):
        return Command(head.text, (), (), head.location), bare.end()
    call = _SEED.match(head.scope.text, head.start)
    if call is None:
        return None
    arguments = list(takewhile(lambda token: token.start < call.end(), tokenize(head.scope, head.end)))
    values = tuple(read_value(part) for part in split(arguments[1:]))
    option = Option("seed", values[0] if len(values) == 1 else values, arguments[1].location)
    return Command("set_dynare_seed", (option,), (), head.location), call.end()


def _periods(phrase: Phrase) -> Command:
    keyword = phrase[0]
    value = phrase[2:] if phrase[1].type == "EQUAL" else phrase[1:]
    if value[0].type != "NUMBER":
        raise keyword.error("periods needs a number", "write it as in 'periods 200;'")
    expect_end(value[1:])
    return Command("periods", (Option("periods", read_value(value), value[0].location),), (), keyword.location)
