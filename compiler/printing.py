"""From sympy nodes to lines of numpy, with shared subexpressions named once."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import count
from typing import NamedTuple

from periodyn.compiler.algebra import ONE, Algebra, Node, is_negation
from periodyn.compiler.functions import SPELLINGS
from periodyn.compiler.identifiers import Identifiers

_SUM, _NEGATION, _PRODUCT, _POWER, _ATOM = range(5)

# Python's own parser and compiler are recursive, and give up on very long or deep expressions.
_LONGEST_CHAIN = 40
_DEEPEST = 12

_COST_WORTH_A_NAME = 2
"""Operations; a repeated `1 - alpha` reads better than a name for it."""


class Line(NamedTuple):
    target: str
    code: str
    comment: str = ""


class _Code(NamedTuple):
    text: str
    precedence: int = _ATOM
    cost: int = 0
    depth: int = 0

    def within(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"


def number_text(value: float) -> str:
    if not math.isfinite(value):
        return str(value).replace("inf", "np.inf").replace("nan", "np.nan")
    return repr(value).removesuffix(".0")


def _combined(text: str, precedence: int, parts: list[_Code], cost: int) -> _Code:
    return _Code(text, precedence, cost + sum(p.cost for p in parts), 1 + max(p.depth for p in parts))


class Printer:
    """Prints the body of one function, whose `roots` it is told beforehand."""

    def __init__(
        self, algebra: Algebra, identifiers: Identifiers, roots: Iterable[Node], names: Mapping[int, str]
    ) -> None:
        self.symbols: list[Node] = []
        """Those that the lines so far read."""
        self.functions: set[str] = set()
        self._algebra = algebra
        self._given_names = names
        self._temporaries = (name for index in count(1) if (name := f"t{index}") not in identifiers)
        self._printed: dict[int, _Code] = {}
        self._lines: list[Line] = []
        self._uses: Counter[int] = Counter()
        self._count_uses(list(roots))

    def assign(self, target: str, node: Node, comment: str = "") -> list[Line]:
        """The lines that set `target`, after those for the subexpressions that it is the first to need."""
        text = self._code(node).text
        lines, self._lines = [*self._lines, Line(target, text, comment)], []
        return lines

    def _count_uses(self, pending: list[Node]) -> None:
        while pending:
            node = pending.pop()
            self._uses[id(node)] += 1
            if self._uses[id(node)] == 1 or self._is_mere_operator(node):
                pending.extend(node.args)

    def _is_mere_operator(self, node: Node) -> bool:
        """Whether a node prints as a minus or division sign in its parent."""
        return (is_negation(node) or self._is_divisor(node)) and id(node) not in self._given_names

    def _is_divisor(self, node: Node) -> bool:
        return bool(node.is_Pow and (self._algebra.value(node.args[1]) or 0) < 0)

    def _code(self, node: Node) -> _Code:
        if (code := self._printed.get(id(node))) is None:
            code = self._spell(node)
            is_shared = self._uses[id(node)] > 1 and not self._is_mere_operator(node)
            name = self._given_names.get(id(node))
            if name or code.depth > _DEEPEST or (is_shared and code.cost >= _COST_WORTH_A_NAME):
                code = self._name(code, name)
            self._printed[id(node)] = code
        return code

    def _name(self, code: _Code, name: str | None = None) -> _Code:
        self._lines.append(Line(name or next(self._temporaries), code.text))
        return _Code(self._lines[-1].target)

    def _spell(self, node: Node) -> _Code:
        if node.is_Symbol:
            self.symbols.append(node)
            return _Code(node.name)
        if node.is_Add:
            return self._chain([self._term(term) for term in node.args], _SUM)
        if is_negation(node):
            operand = self._code(node.args[1])
            return _Code(f"-{operand.within(_PRODUCT)}", _NEGATION, operand.cost, operand.depth + 1)
        if node.is_Mul or self._is_divisor(node):
            return self._product(node.args if node.is_Mul else (node,))
        if node.is_Pow:
            return self._power(*node.args)
        if (value := self._algebra.value(node)) is not None:
            return _Code(number_text(value), _NEGATION if value < 0 else _ATOM)
        self.functions.add(name := node.func.__name__)
        arguments = [self._code(argument) for argument in node.args]
        return _combined(SPELLINGS[name].format(", ".join(a.text for a in arguments)), _ATOM, arguments, 2)

    def _term(self, node: Node) -> tuple[str, _Code]:
        if (is_negation(node) and self._is_mere_operator(node)) or (self._algebra.value(node) or 0) < 0:
            return " - ", self._code(self._algebra.negate(node))
        return " + ", self._code(node)

    def _factor(self, node: Node) -> tuple[str, _Code]:
        if not (self._is_divisor(node) and self._is_mere_operator(node)):
            return "*", self._code(node)
        base, exponent = node.args[0], self._algebra.negate(node.args[1])
        return "/", self._code(base) if exponent is ONE else self._power(base, exponent)

    def _product(self, factors: tuple[Node, ...]) -> _Code:
        if len(factors) == 1 and not self._is_mere_operator(factors[0]):
            return self._power(*factors[0].args)
        links = [self._factor(factor) for factor in factors]
        first = next((index for index, (sign, _) in enumerate(links) if sign == "*"), None)
        return self._chain([("*", _Code("1")) if first is None else links.pop(first), *links], _PRODUCT)

    def _power(self, base: Node, exponent: Node) -> _Code:
        parts = [self._code(base), self._code(exponent)]
        if self._algebra.value(exponent) == 0.5:
            return _combined(f"np.sqrt({parts[0].text})", _ATOM, parts, 2)
        cost = 1 if self._algebra.value(exponent) == 2 else 2
        return _combined("**".join(part.within(_ATOM) for part in parts), _POWER, parts, cost)

    def _chain(self, links: list[tuple[str, _Code]], precedence: int) -> _Code:
        """Operands joined by their operators, in named pieces if there are many."""
        head = links[:_LONGEST_CHAIN]
        code = self._join(head, precedence)
        for start in range(_LONGEST_CHAIN, len(links), _LONGEST_CHAIN):
            code = self._join([("", self._name(code)), *links[start : start + _LONGEST_CHAIN]], precedence)
        return code

    @staticmethod
    def _join(links: list[tuple[str, _Code]], precedence: int) -> _Code:
        (sign, first), *rest = links
        text = f"-{first.within(_PRODUCT)}" if sign == " - " else first.within(precedence)
        text += "".join(sign + code.within(_POWER if sign == "/" else _PRODUCT) for sign, code in rest)
        return _combined(text, precedence, [code for _, code in links], len(rest))
