"""MATLAB arithmetic on numbers, and on rows or columns element by element, as expressions."""

import math
from typing import Literal, NamedTuple

from periodyn.dsl.expressions import (
    FUNCTIONS,
    NUMERIC_FUNCTIONS,
    REDUCTIONS,
    Call,
    Comparison,
    Element,
    Expression,
    Name,
    Number,
    Power,
    Product,
    Sum,
    Vector,
)
from periodyn.dsl.limits import MAX_NESTING
from periodyn.dsl.matlab.effects import STRUCTURES
from periodyn.dsl.matlab.library import HARMLESS
from periodyn.dsl.matlab.scope import Scope, Shape, name_sought
from periodyn.dsl.matlab.tokens import Token, Tokens, literal, spelled, split, texts
from periodyn.dsl.source.text import SourceText

_LONGEST_VECTOR = 100_000
_CONSTANTS = ("pi", "eps", "Inf", "inf", "NaN", "nan", "true", "false")
_LOOSEST_FIRST = ("||", "&&", "|", "&", "< <= > >= == ~= !=", ":", "+ -", "* / .* ./")
_LEVELS = {sign: level for level, signs in enumerate(_LOOSEST_FIRST) for sign in signs.split()}
_ARITIES = FUNCTIONS | NUMERIC_FUNCTIONS | {"ln": (1,)}
_PARAMETER_COUNTS = ("M_.params", "M_.param_names")
_TRANSPOSED: dict[Shape, Shape] = {"scalar": "scalar", "row": "column", "column": "row"}


class Value(NamedTuple):
    expression: Expression
    shape: Shape = "scalar"


class _NotArithmetic(Exception):
    pass


def arithmetic(tokens: Tokens, source: SourceText, scope: Scope) -> Value | None:
    """The tokens as an expression, or None if they need more of MATLAB than that."""
    try:
        return _Parser(tokens, source, scope).whole()
    except (_NotArithmetic, RecursionError):
        return None


def constant(node: Expression) -> float | None:
    """The value of a number with or without a sign."""
    match node:
        case Number(value):
            return value
        case Sum((Number(value),), (negated,)):
            return -value if negated else value
    return None


def _require(condition: object) -> None:
    if not condition:
        raise _NotArithmetic


def _common_shape(values: list[Value]) -> Shape:
    """A row and a column would broadcast to a matrix."""
    shapes = {value.shape for value in values} - {"scalar"}
    _require(len(shapes) <= 1 and "unknown" not in shapes)
    return shapes.pop() if shapes else "scalar"


def _is_whole(value: Value) -> bool:
    number = constant(value.expression)
    return number is not None and number.is_integer()


def _whole_number(value: Value) -> int:
    number = constant(value.expression)
    if number is None or not math.isfinite(number) or not number.is_integer():
        raise _NotArithmetic
    return int(number)


def _items(value: Value, along: Shape) -> tuple[Expression, ...]:
    if value.shape == "scalar":
        return (value.expression,)
    if value.shape != along or not isinstance(value.expression, Vector):
        raise _NotArithmetic
    return value.expression.items


class _Parser:
    def __init__(self, tokens: Tokens, source: SourceText, scope: Scope) -> None:
        self._tokens, self._source, self._scope = tokens, source, scope
        self._position = 0

    def whole(self) -> Value:
        value = self._binary(0)
        _require(self._position == len(self._tokens))
        return value

    def _part(self, tokens: Tokens) -> "_Parser":
        return _Parser(tokens, self._source, self._scope)

    def _peek(self) -> str:
        return self._tokens[self._position].text if self._position < len(self._tokens) else ""

    def _next(self) -> Token:
        _require(self._position < len(self._tokens))
        self._position += 1
        return self._tokens[self._position - 1]

    def _call(self, function: str, arguments: list[Value], at: Token) -> Value:
        expressions = tuple(argument.expression for argument in arguments)
        return Value(Call(function, expressions, self._source.locate(at.offset)), _common_shape(arguments))

    def _vector(self, items: list[Expression], shape: Literal["row", "column"], at: Token) -> Value:
        _require(0 < len(items) <= _LONGEST_VECTOR)
        if len(items) == 1:
            return Value(items[0])
        return Value(Vector(tuple(items), self._source.locate(at.offset)), shape)

    def _binary(self, loosest: int) -> Value:
        value = self._operand()
        while (level := _LEVELS.get(self._peek(), -1)) >= loosest:
            signs, operands = [], [value]
            while _LEVELS.get(self._peek()) == level:
                signs.append(self._next())
                operands.append(self._binary(level + 1))
            value = self._joined(signs, operands)
        return value

    def _joined(self, signs: list[Token], operands: list[Value]) -> Value:
        """Operands with signs of one precedence between them."""
        shape, parts = _common_shape(operands), tuple(operand.expression for operand in operands)
        if signs[0].text == ":":
            return self._range(operands, signs[0])
        if signs[0].text in ("+", "-"):
            return Value(Sum(parts, (False, *(sign.text == "-" for sign in signs))), shape)
        if signs[0].text in ("*", "/", ".*", "./"):
            vector_so_far = operands[0].shape != "scalar"
            for sign, operand in zip(signs, operands[1:], strict=True):
                if operand.shape != "scalar":
                    _require(sign.text in (".*", "./") or (sign.text == "*" and not vector_so_far))
                    vector_so_far = True
            return Value(Product(parts, (False, *(sign.text.endswith("/") for sign in signs))), shape)
        _require(len(signs) <= MAX_NESTING)
        value = operands[0]
        for sign, operand in zip(signs, operands[1:], strict=True):
            if sign.text[0] in "&|":
                value = self._call("and" if sign.text[0] == "&" else "or", [value, operand], sign)
            else:
                value = Value(Comparison(sign.text.replace("~", "!"), value.expression, operand.expression), shape)
        return value

    def _range(self, operands: list[Value], at: Token) -> Value:
        _require(len(operands) <= 3 and _common_shape(operands) == "scalar")
        computed = Value(self._call("colon", operands, at).expression, "row")
        if not all(map(_is_whole, operands)):
            return computed
        bounds = list(map(_whole_number, operands))
        first, step, last = bounds if len(bounds) == 3 else (bounds[0], 1, bounds[-1])
        _require(step and (last - first) // step < _LONGEST_VECTOR)
        numbers = range(first, last + (1 if step > 0 else -1), step)
        return self._vector([Number(float(number)) for number in numbers], "row", at) if numbers else computed

    def _operand(self, *, exponent: bool = False) -> Value:
        """Powers bind tighter than signs and go from left to right, but an exponent may have a sign."""
        signs = []
        while self._peek() in ("+", "-", "~", "!"):
            signs.append(self._next())
        start, value = self._position, self._primary()
        while not exponent and self._peek() in ("^", ".^", "'", ".'"):
            if (sign := self._next().text).endswith("'"):
                value = Value(value.expression, _TRANSPOSED[value.shape])
                continue
            power = self._operand(exponent=True)
            shape = _common_shape([value, power])
            _require(sign == ".^" or shape == "scalar")
            value = Value(Power(value.expression, power.expression), shape)
        _require(len(signs) + self._position - start <= MAX_NESTING)
        for prefix in reversed(signs):
            if prefix.text == "-":
                value = Value(Sum((value.expression,), (True,)), value.shape)
            elif prefix.text != "+":
                value = self._call("not", [value], prefix)
        return value

    def _primary(self) -> Value:
        token = self._next()
        if token.kind == "number" and token.text[-1] not in "ij":
            return Value(Number(float(token.text.lower().replace("d", "e"))))
        if token.text == "(":
            return self._part(token.inner).whole()
        if token.text == "[":
            return self._list(token)
        _require(token.kind == "name")
        ahead = self._tokens[self._position : self._position + 3]
        if token.text == "M_" and texts(ahead) == [".", "params", "("]:
            self._position += 3
            return self._parameter(self._scope.parameter_at(ahead[2].inner), token)
        if token.text == "M_" and texts(ahead[:2]) == [".", "param_nbr"]:
            self._position += 2
            return self._call("parameter_count", [], token)
        if token.text == "oo_" and texts(ahead) == [".", "steady_state", "("]:
            self._position += 3
            return self._steady_state(ahead[2].inner, token)
        if self._peek() == "(":
            return self._applied(token, self._next().inner)
        shape = self._scope.shapes.get(token.text, "scalar")
        is_function = self._scope.is_file(token.text) or (
            token.text in HARMLESS and token.text not in _CONSTANTS and not self._scope.is_variable(token.text)
        )
        _require(shape != "unknown" and token.text not in STRUCTURES and not is_function)
        return Value(Name(token.text, 0, self._source.locate(token.offset)), shape)

    def _parameter(self, name: str | None, at: Token) -> Value:
        if name is None or name not in self._scope.parameters:
            raise _NotArithmetic
        return self._call("parameter", [Value(Name(name, 0, self._source.locate(at.offset)))], at)

    def _steady_state(self, inside: Tokens, at: Token) -> Value:
        index = self._position_of(inside, at) if name_sought(inside, "endo_names") else self._part(inside).whole()
        _require(index.shape == "scalar")
        return self._call("oo_.steady_state", [index], at)

    def _position_of(self, search: Tokens, at: Token) -> Value:
        if (name := name_sought(search, "endo_names")) is None:
            raise _NotArithmetic
        return self._call("variable_position", [Value(Name(name, 0, self._source.locate(at.offset)))], at)

    def _list(self, bracket: Token) -> Value:
        rows = [[self._part(item).whole() for item in split(row) if item] for row in split(bracket.inner, ";")]
        rows = [row for row in rows if row]
        if len(rows) == 1 and len(rows[0]) == 1:
            return rows[0][0]
        if len(rows) == 1:
            return self._vector([item for value in rows[0] for item in _items(value, "row")], "row", bracket)
        _require(all(len(row) == 1 for row in rows))
        return self._vector([item for (value,) in rows for item in _items(value, "column")], "column", bracket)

    def _applied(self, name: Token, inside: Tokens) -> Value:
        """`name(...)`: an element of a vector, or a call."""
        function = name.text
        if function == "get_param_by_name":
            return self._parameter(literal(inside), name)
        if self._scope.is_variable(function):
            return self._element(name, self._part(inside).whole())
        _require(not self._scope.is_file(function))
        if function in ("find", "strmatch", "varlist_indices"):
            return self._position_of((name, Token("group", "(", name.offset, inside)), name)
        if function in ("length", "numel") and spelled(inside) in _PARAMETER_COUNTS:
            return self._call("parameter_count", [], name)
        arguments = [self._part(argument).whole() for argument in split(inside)]
        if function in ("length", "numel") and len(arguments) == 1:
            return Value(self._call("numel", arguments, name).expression)
        if function in ("cumprod", "cumsum") and len(arguments) == 1:
            return self._call(function, arguments, name)
        if function == "linspace" and len(arguments) == 3 and _common_shape(arguments) == "scalar":
            return Value(self._call(function, arguments, name).expression, "row")
        if function in ("zeros", "ones") and len(arguments) == 2:
            rows, columns = map(_whole_number, arguments)
            _require(1 in (rows, columns) and rows * columns <= _LONGEST_VECTOR)
            filling: list[Expression] = [Number(float(function == "ones"))]
            return self._vector(filling * (rows * columns), "row" if rows == 1 else "column", name)
        if function in REDUCTIONS and len(arguments) == 1:
            return Value(_reduced(function, _items(arguments[0], arguments[0].shape)))
        _require(len(arguments) in _ARITIES.get(function, ()))
        return self._call("log" if function == "ln" else function, arguments, name)

    def _element(self, name: Token, index: Value) -> Value:
        _require(self._scope.shapes.get(name.text) in ("row", "column") and index.shape == "scalar")
        location = self._source.locate(name.offset)
        if constant(index.expression) is None:
            return Value(Call("element", (Name(name.text, 0, location), index.expression), location))
        _require((position := _whole_number(index)) >= 1)
        return Value(Element(name.text, position - 1, location))


def _reduced(function: str, items: tuple[Expression, ...]) -> Expression:
    """Written out, because a Call of these names would reduce over the seasons."""
    plain = (False,) * len(items)
    if function == "mean":
        return Product((Sum(items, plain), Number(float(len(items)))), (False, True))
    return Sum(items, plain) if function == "sum" else Product(items, plain)
