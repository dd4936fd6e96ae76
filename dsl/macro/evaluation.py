"""Evaluating macro expressions against the macro variables and functions defined so far."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from periodyn.dsl.limits import MAX_MACRO_STEPS
from periodyn.dsl.macro import operators
from periodyn.dsl.macro.functions import BUILT_IN, call_built_in
from periodyn.dsl.macro.syntax import Node
from periodyn.dsl.macro.values import (
    Array,
    Boolean,
    Collection,
    LimitError,
    MacroError,
    Tuple,
    Value,
    collect,
    describe,
    real,
    size_of,
    truth,
)
from periodyn.errors import counted, suggestion

CONSTANTS: dict[str, Value] = {"true": Boolean.TRUE, "false": Boolean.FALSE, "inf": math.inf, "nan": math.nan}
_ELEMENTS_PER_STEP = 20


class Function(NamedTuple):
    parameters: tuple[str, ...]
    body: Node
    text: str


class Evaluator:
    """The macro variables and functions of one expansion.

    As in Dynare, a function sees its own arguments and the global variables at the time of the call, and the
    variable of a loop or comprehension keeps its last value afterwards.
    """

    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self.functions: dict[str, Function] = {}
        self.consulted: set[str] = set()
        """The global variables that were read, or asked after."""
        self._scope = self.variables
        self._steps = 0

    def count_steps(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MAX_MACRO_STEPS:
            message = f"macro expansion takes more than the limit of {MAX_MACRO_STEPS:,} steps"
            raise LimitError(message, "check the ranges of the loops")

    def is_defined(self, name: str) -> bool:
        self.consulted.add(name)
        return name in self._scope or name in self.variables or name in self.functions

    def evaluate(self, node: Node) -> Value:
        try:
            value = self._value(node)
            if node.children:
                self.count_steps(1 + size_of(value) // _ELEMENTS_PER_STEP)
        except MacroError as error:
            if error.offset is None:
                error.offset = node.offset
            raise
        return value

    def turns(self, head: Node, condition: Node | None = None) -> Iterator[Value]:
        """Bind the names of `names in array` to each element that meets the condition, and yield it."""
        if head.kind != "membership":
            raise MacroError("expected 'NAME in ARRAY'", 'for example: country in ["US", "EA"]', head.offset)
        target, source = head.children
        array = self.evaluate(source)
        if not isinstance(array, Collection):
            raise MacroError(f"a loop runs over an array, not {describe(array)}", offset=source.offset)
        for item in array.items:
            self.count_steps()
            self.bind(target, item)
            if condition is None or truth(self.evaluate(condition)):
                yield item

    def bind(self, target: Node, item: Value) -> None:
        if target.kind == "NAME" and target.text.lower() not in CONSTANTS:
            self._scope[target.text] = item
        elif target.kind != "tuple":
            raise MacroError("a loop variable is a name or a tuple of names", offset=target.offset)
        elif isinstance(item, Tuple) and len(item.items) == len(target.children):
            for name, part in zip(target.children, item.items, strict=True):
                self.bind(name, part)
        else:
            names = counted(len(target.children), "name")
            raise MacroError(f"{describe(item)} cannot be spread over {names}", offset=target.offset)

    def _value(self, node: Node) -> Value:
        parts = node.children
        match node.kind:
            case "NAME":
                return self._variable(node.text)
            case "NUMBER":
                return float(node.text)
            case "STRING":
                return node.text[1:-1]
            case "chain":
                return self._chain(parts)
            case "prefix":
                return operators.prefix(parts[0].text, self.evaluate(parts[1]))
            case "disjunction":
                return Boolean(any(truth(self.evaluate(part)) for part in parts))
            case "conjunction":
                return Boolean(all(truth(self.evaluate(part)) for part in parts))
            case "membership":
                item = self.evaluate(parts[0])
                return operators.contains(self._scanned(parts[1]), item)
            case "range":
                first, *step, last = (real(self.evaluate(part)) for part in parts)
                return operators.span(first, step[0] if step else 1.0, last)
            case "index":
                return operators.index(self.evaluate(parts[0]), [self._scanned(part) for part in parts[1:]])
            case "call":
                return self._call(parts[0].text, parts[1:])
            case "filter":
                return collect(Array, self.turns(*parts))
            case "map":
                return collect(Array, (self.evaluate(parts[0]) for _ in self.turns(*parts[1].children)))
        return collect(Array if node.kind == "array" else Tuple, map(self.evaluate, parts))

    def _scanned(self, node: Node) -> Value:
        """An operand whose every element is looked at, which counts towards the limit."""
        value = self.evaluate(node)
        self.count_steps(size_of(value) // _ELEMENTS_PER_STEP)
        return value

    def _variable(self, name: str) -> Value:
        if self._scope is not self.variables and name in self._scope:
            return self._scope[name]
        if name in self.variables:
            self.consulted.add(name)
            return self.variables[name]
        if name.lower() in CONSTANTS:
            return CONSTANTS[name.lower()]
        if name in self.functions:
            raise MacroError(f"the macro function '{name}' needs its arguments")
        hint = suggestion(name, {*self.variables, *self._scope})
        raise MacroError(f"unknown macro variable '{name}'", hint or f"set it with @#define or -D {name}=VALUE")

    def _chain(self, parts: tuple[Node, ...]) -> Value:
        value = self._scanned(parts[0])
        for symbol, operand in zip(parts[1::2], parts[2::2], strict=True):
            value = operators.binary(symbol.text, value, self._scanned(operand))
        return value

    def _call(self, name: str, arguments: tuple[Node, ...]) -> Value:
        if name.lower() == "defined":
            if [argument.kind for argument in arguments] != ["NAME"]:
                raise MacroError("defined takes the name of one macro variable")
            return Boolean(self.is_defined(arguments[0].text))
        if name in self.functions:
            return self._apply(name, [self.evaluate(argument) for argument in arguments])
        if name.lower() in BUILT_IN:
            read = self._scanned if name.lower() == "sum" else self.evaluate
            return call_built_in(name.lower(), [read(argument) for argument in arguments])
        hint = f"pick an element with {name}[...]" if name in self.variables else ""
        raise MacroError(f"unknown macro function '{name}'", hint or suggestion(name, {*self.functions, *BUILT_IN}))

    def _apply(self, name: str, arguments: list[Value]) -> Value:
        parameters, body, _ = self.functions[name]
        if len(arguments) != len(parameters):
            raise MacroError(f"{name} takes {counted(len(parameters), 'argument')}, not {len(arguments)}")
        outer, self._scope = self._scope, dict(zip(parameters, arguments, strict=True))
        try:
            return self.evaluate(body)
        except MacroError as error:
            # The offset belongs to the function's own text, so the error is shown at the call instead.
            error.offset = None
            if outer is self.variables:
                error.message += f", in the macro function '{name}'"
            raise
        finally:
            self._scope = outer
