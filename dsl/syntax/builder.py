"""One function for each rule of the grammar, called with the rule's parts as the parser reduces it."""

from typing import Any, NamedTuple

from periodyn.dsl.expressions import (
    Call,
    Comparison,
    Element,
    Expectation,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Vector,
)
from periodyn.dsl.syntax.calls import read_call, read_shift, unknown_function
from periodyn.dsl.syntax.mistakes import missing_semicolon
from periodyn.dsl.syntax.tokens import Token

_CONSTANTS = ("inf", "nan")


class Target(NamedTuple):
    """The left side of an assignment."""

    name: Token
    season: int | None = None
    shift: int | None = None


def _as_tuple(parts: list[Any]) -> tuple[Any, ...]:
    return tuple(parts)


equation = declarations = declaration = pairs = pair = _as_tuple
names = shock = periods = period = values = arguments = _as_tuple


def second(parts: list[Any]) -> Any:
    return parts[1]


def assign(parts: list[Any]) -> tuple[Target, Expression]:
    return Target(parts[0]), parts[1]


def assign_season(parts: list[Any]) -> tuple[Target, Expression]:
    head, bracket, season, value = parts
    return Target(head, season=_season(bracket, season)), value


def assign_period(parts: list[Any]) -> tuple[Target, Expression]:
    head, _, shift, value = parts
    return Target(head, shift=read_shift(head, shift)), value


def comparison(parts: list[Any]) -> Comparison:
    left, operator, right = parts
    return Comparison(operator.text, left, right)


def sum(parts: list[Any]) -> Sum:
    first, negated = parts[0], [sign.text == "-" for sign in parts[1::2]]
    if isinstance(first, Sum):
        return Sum((*first.terms, *parts[2::2]), (*first.negated, *negated))
    return Sum(tuple(parts[::2]), (False, *negated))


def product(parts: list[Any]) -> Product:
    first, inverted = parts[0], [sign.text == "/" for sign in parts[1::2]]
    if isinstance(first, Product):
        return Product((*first.factors, *parts[2::2]), (*first.inverted, *inverted))
    return Product(tuple(parts[::2]), (False, *inverted))


def power(parts: list[Expression]) -> Power:
    return Power(*parts)


def signed(parts: list[Any]) -> Expression:
    operand: Expression = parts[1]
    if parts[0].text == "+":
        return operand
    return Number(-operand.value) if isinstance(operand, Number) else Sum((operand,), (True,))


def number(parts: list[Token]) -> Number:
    return Number(float(parts[0].word.replace("d", "e")))


def name(parts: list[Token]) -> Name | Number:
    token = parts[0]
    if token.word in _CONSTANTS and token.text not in token.scope.declared.symbols:
        return Number(float(token.word))
    return Name(token.text, 0, token.location)


def element(parts: list[Token]) -> Element:
    head, bracket, season = parts
    return Element(head.text, _season(bracket, season), head.location)


def vector(parts: list[Any]) -> Vector:
    bracket, items = parts
    if bracket.scope.place == "model":
        raise bracket.error(
            "a list of values cannot stand in the model block",
            "give it to a parameter declared with parameters(seasonal); group with parentheses",
        )
    return Vector(items, bracket.location)


def call(parts: list[Any]) -> Expression:
    return read_call(*parts)


def call_twice(parts: list[Any]) -> Expression:
    head, bracket, first, second_bracket, operand = parts
    if head.word == "expectation" and head.scope.place == "model" and len(first) == 1:
        return Expectation(read_shift(head, first[0]), operand, head.location)
    called = read_call(head, bracket, first)
    if second_bracket.starts_line:
        raise missing_semicolon(second_bracket)
    if head.scope.place == "statistic":
        return Call("lag", (called, Number(float(-read_shift(head, operand)))), head.location)
    raise second_bracket.error(
        "nothing joins ')' and '('", "for a product, add a *; a lead or lag goes on a name, as in log(x(-1))"
    )


def call_in_season(parts: list[Any]) -> Call:
    head, bracket, inside, square_bracket, season = parts
    index = _season(square_bracket, season)
    if head.scope.place != "statistic":
        raise square_bracket.error("a season in brackets can only follow a name", "write it as in alpha[2]")
    return Call("season", (read_call(head, bracket, inside), Number(float(index))), head.location)


def matlab_field(parts: list[Any]) -> Call:
    head, _, inside = parts
    if head.scope.place not in ("statement", "statistic"):
        raise unknown_function(head)
    return Call(head.text, inside or (), head.location)


def _season(bracket: Token, season: Token) -> int:
    if bracket.starts_line:
        raise missing_semicolon(bracket)
    return season.scope.declared.season(season.text, season.location)
