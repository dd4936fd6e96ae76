"""Single expressions that come as text from Python or the command line, not from a file."""

from periodyn.dsl.checks.model import ModelNames
from periodyn.dsl.expressions import Expression
from periodyn.dsl.program import Program
from periodyn.dsl.syntax.parser import parse_expression
from periodyn.dsl.syntax.scope import Declared, Place, Scope
from periodyn.dsl.syntax.tokens import tokenize
from periodyn.errors import Location


def parse_statistic(text: str, seasons: tuple[str, ...]) -> Expression:
    """An expression as matched_moments takes it. Its names and functions are not checked."""
    return _parse(text, "<statistic>", Declared(seasons=seasons), "statistic")


def parse_model_expression(text: str, program: Program, label: str = "<expression>") -> Expression:
    """An expression as the program's model block would take it. Errors give `label` as the file."""
    declared = Declared({symbol.name: symbol for symbol in program.symbols}, program.seasons)
    expression = _parse(text, label, declared, "model")
    names = ModelNames(declared, {local.name: local for local in program.model.locals}, list(program.statements))
    for local in program.model.locals:
        names.define(local)
    names.check(expression, Location(label, 1, 1, text))
    return expression


def _parse(text: str, label: str, declared: Declared, place: Place) -> Expression:
    scope = Scope(text, lambda offset: Location(label, 1, offset + 1, text), declared, place)
    return parse_expression(list(tokenize(scope, 0)))
