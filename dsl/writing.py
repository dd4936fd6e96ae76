"""Expressions as the text of a model file."""

from collections.abc import Callable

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

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


def written(node: Expression, spell: Callable[[Expression], str | None] = lambda _: None) -> str:
    """`spell` may give any node a text of its own, which is taken as needing no parentheses."""

    def within(part: Expression, precedence: int) -> str:
        own = spell(part)
        text, binding = (own, _ATOM) if own is not None else _parts(part, within)
        return text if binding >= precedence else f"({text})"

    return within(node, _COMPARISON)


def _parts(node: Expression, within: Callable[[Expression, int], str]) -> tuple[str, int]:
    match node:
        case Number(value):
            return repr(float(value)).removesuffix(".0"), _SUM if value < 0 else _ATOM
        case Name(name, shift):
            return f"{name}({shift:+d})" if shift else name, _ATOM
        case Element(name, season):
            return f"{name}[{season + 1}]", _ATOM
        case Vector(items):
            return f"[{', '.join([within(item, _COMPARISON) for item in items])}]", _ATOM
        case Sum(terms, negated):
            signed = [
                (" - " if minus else " + ") + within(t, _PRODUCT) for t, minus in zip(terms, negated, strict=True)
            ]
            return "-" * negated[0] + "".join(signed)[3:], _SUM
        case Product(factors, inverted):
            signed = [("/" if over else "*") + within(f, _POWER) for f, over in zip(factors, inverted, strict=True)]
            return "".join(signed)[1:], _PRODUCT
        case Power(base, exponent):
            return f"{within(base, _ATOM)}^{within(exponent, _ATOM)}", _POWER
        case Comparison(operator, left, right):
            return f"{within(left, _SUM)} {operator} {within(right, _SUM)}", _COMPARISON
        case Call(function, arguments):
            return (f"{function}({', '.join([within(argument, _COMPARISON) for argument in arguments])})", _ATOM)
        case Expectation(shift, operand):
            return f"EXPECTATION({shift})({within(operand, _COMPARISON)})", _ATOM
