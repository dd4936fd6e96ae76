"""From expressions to boxes: dates and seasons as subscripts, fractions, and no more brackets than needed."""

import math
from collections.abc import Set
from dataclasses import dataclass, replace
from itertools import groupby

from periodyn.dsl import expressions as tree
from periodyn.dsl.expressions import Expression, names_in
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Assignment, Equation
from periodyn.report.formulas.boxes import (
    DOT,
    EQUALS,
    MINUS,
    PLUS,
    SLASH,
    THIN_SPACE,
    WIDEST_UNBROKEN,
    Accented,
    Atom,
    Box,
    Fenced,
    Fraction,
    Root,
    Row,
    Scripted,
    TexName,
    row,
    separated,
    width,
    with_subscript,
)
from periodyn.report.formulas.symbols import symbols_of

_COMPARISON, _SUM, _PRODUCT, _FACTOR, _ATOM = range(5)
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_T, _S = Atom("name", "t"), Atom("name", "s")


@dataclass(frozen=True)
class Layout:
    seasons: tuple[str, ...]
    symbols: dict[str, Box]
    dated: Set[str]
    """The names that change from period to period."""
    seasonal: Set[str]
    """Those that only repeat with the year."""
    shocks: Set[str]
    static: bool = False
    """Whether every name stands for its steady state, and so has a season but no date."""
    barred: bool = False
    """Inside steady_state()."""

    @classmethod
    def of(cls, program: Program, static: bool = False) -> "Layout":
        dated = {symbol.name for symbol in program.symbols if symbol.kind != "parameter"}
        seasonal = {symbol.name for symbol in program.symbols if symbol.seasonal}
        temporaries = [a for a in program.steady_state_model or () if a.name not in program.parameters]
        for definition in (*program.model.locals, *(temporaries if static else ())):
            read = {node.name for node in names_in(definition.value) if isinstance(node, tree.Name)}
            if read & dated:
                dated.add(definition.name)
            elif read & seasonal or any(isinstance(n, tree.Vector) for n in tree.walk(definition.value)):
                seasonal.add(definition.name)
        return cls(program.seasons, symbols_of(program), dated, seasonal, set(program.shocks), static)

    def statement(self, statement: Equation | Assignment) -> Box:
        if isinstance(statement, Equation):
            return row(self._within(statement.left, _SUM), EQUALS, self._within(statement.right, _SUM))
        name, season = statement.name, statement.season
        target = self._name(name, 0) if season is None else self._element(name, season)
        return row(target, EQUALS, self._within(statement.value, _SUM))

    def _within(self, node: Expression, needed: int = _COMPARISON) -> Box:
        box, binding = self._bound(node)
        return box if binding >= needed else Fenced(box)

    def _bound(self, node: Expression) -> tuple[Box, int]:
        """The box, and how tightly it binds."""
        match node:
            case tree.Number(value):
                return _number(value)
            case tree.Name(name, shift):
                return self._name(name, shift), _ATOM
            case tree.Element(name, season):
                return self._element(name, season), _ATOM
            case tree.Vector(items):
                return Fenced(separated([self._within(item) for item in items]), "[]"), _ATOM
            case tree.Sum(terms, negated):
                signs = [MINUS if minus else PLUS for minus in negated]
                parts = [p for s, t in zip(signs, terms, strict=True) for p in (s, self._within(t, _PRODUCT))]
                return row(*parts[not negated[0] :]), _SUM
            case tree.Product():
                return self._product(node), _PRODUCT
            case tree.Power(base, exponent):
                return _raised(self._within(base, _ATOM), self._within(exponent)), _FACTOR
            case tree.Comparison(operator, left, right):
                relation = Atom("operator", _RELATIONS.get(operator, operator))
                return row(self._within(left, _SUM), relation, self._within(right, _SUM)), _COMPARISON
            case tree.Expectation(_, operand) if self.static or self.barred:
                return self._bound(operand)
            case tree.Expectation(shift, operand):
                operator_box = Scripted(Atom("function", "E"), _moved(_T, shift))
                return row(operator_box, Fenced(self._within(operand), "[]")), _FACTOR
            case tree.Call():
                return self._call(node)

    def _name(self, name: str, shift: int) -> Box:
        symbol, is_dated = self.symbols[name], name in self.dated
        is_steady = self.barred and is_dated and name not in self.shocks
        if is_steady and not self.static:
            symbol = Accented(symbol, "overline" if width(symbol) > 1 else "bar")
        if is_dated and not (self.static or is_steady):
            return with_subscript(symbol, _moved(_T, shift))
        if len(self.seasons) > 1 and (is_dated or name in self.seasonal):
            return with_subscript(symbol, _moved(_S, shift) if self.static else row(_S, Fenced(_moved(_T, shift))))
        return symbol

    def _element(self, name: str, season: int) -> Box:
        return with_subscript(self.symbols[name], row(_S, EQUALS, Atom("text", self.seasons[season])))

    def _product(self, node: tree.Product) -> Box:
        """a*b/c*d/e is the fraction ab over c, times the fraction d over e."""
        pairs = zip(node.factors, node.inverted, strict=True)
        runs = [[factor for factor, _ in run] for _, run in groupby(pairs, key=lambda pair: pair[1])]
        parts = [self._fraction(top, bottom) for top, bottom in zip(runs[::2], runs[1::2], strict=False)]
        rest = [self._factors(runs[-1], _PRODUCT)] if len(runs) % 2 else []
        return _multiplied([*parts, *rest])

    def _fraction(self, top: list[Expression], bottom: list[Expression]) -> Box:
        upper, lower = self._factors(top, _COMPARISON), self._factors(bottom, _COMPARISON)
        if max(width(upper), width(lower)) <= 1.25 * WIDEST_UNBROKEN:
            return Fraction(upper, lower)
        return Fenced(row(Fenced(upper), SLASH, Fenced(lower)), "[]")

    def _factors(self, factors: list[Expression], needed_alone: int) -> Box:
        return _multiplied([self._within(f, _PRODUCT if factors[1:] else needed_alone) for f in factors])

    def _call(self, call: tree.Call) -> tuple[Box, int]:
        if call.function == "steady_state":
            return replace(self, barred=True)._bound(call.arguments[0])
        arguments = separated([self._within(argument) for argument in call.arguments])
        if call.function == "abs":
            return Fenced(arguments, "||"), _ATOM
        if call.function == "sqrt" and width(arguments) <= WIDEST_UNBROKEN:
            return Root(arguments), _FACTOR
        function = Atom("name", "Δ") if call.function == "diff" else Atom("function", call.function)
        return row(function, Fenced(arguments)), _FACTOR


def _moved(date: Box, shift: int) -> Box:
    return row(date, PLUS if shift > 0 else MINUS, Atom("number", str(abs(shift)))) if shift else date


def _number(value: float) -> tuple[Box, int]:
    if value < 0:
        return row(MINUS, _number(-value)[0]), _SUM
    if not math.isfinite(value):
        return Atom("name", "∞") if value > 0 else Atom("text", "NaN"), _ATOM
    digits, _, exponent = repr(abs(float(value))).removesuffix(".0").partition("e")
    if not exponent:
        return Atom("number", digits), _ATOM
    scale = Scripted(Atom("number", "10"), above=_number(int(exponent))[0])
    return (scale, _FACTOR) if digits == "1" else (row(Atom("number", digits), DOT, scale), _PRODUCT)


def _raised(base: Box, exponent: Box) -> Box:
    """A base that has a superscript already, or is named in several parts as log y is, gets brackets."""
    symbol = base.base if isinstance(base, Scripted) else base
    reading = symbol.reading if isinstance(symbol, TexName) else symbol
    if isinstance(reading, Row) or (isinstance(reading, Scripted) and reading.above):
        base = Fenced(base)
    return replace(base, above=exponent) if isinstance(base, Scripted) else Scripted(base, above=exponent)


def _multiplied(factors: list[Box]) -> Box:
    """A dot is written where two numbers would run together, and in a wide product, for lines to break at."""
    parts, is_wide = factors[:1], width(row(*factors)) > WIDEST_UNBROKEN / 2
    for factor in factors[1:]:
        parts += [DOT if is_wide or _starts_with_digit(factor) else THIN_SPACE, factor]
    return row(*parts)


def _starts_with_digit(box: Box) -> bool:
    match box:
        case Row((first, *_)) | Scripted(first) | Fraction(first):
            return _starts_with_digit(first)
    return isinstance(box, Atom) and box.kind == "number"
