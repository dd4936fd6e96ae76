"""From the typed tree to sympy nodes. The user's text is never parsed by sympy."""

from abc import ABC, abstractmethod

from periodyn.compiler.algebra import Algebra, Node
from periodyn.compiler.functions import COMPARISONS, function_named, log_ratio
from periodyn.dsl.expressions import (
    REDUCTIONS,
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

Contextual = Name | Element | Vector | Expectation | Call
"""The nodes whose meaning depends on the block that they stand in."""


class Lowering(ABC):
    """Arithmetic and functions, which mean the same everywhere."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra

    @abstractmethod
    def contextual(self, node: Contextual, shift: int) -> Node:
        """A name, a season's value, a vector, an expectation, a reduction or `steady_state`."""

    def lower(self, node: Expression, shift: int = 0) -> Node:
        """The expression as of `shift` periods later."""
        algebra = self.algebra
        match node:
            case Name():
                return self.contextual(node, shift)
            case Number(value):
                return algebra.number(value)
            case Product(factors):
                return self.product(node, [self.lower(factor, shift) for factor in factors])
            case Sum(terms):
                return self.sum(node, [self.lower(term, shift) for term in terms])
            case Power(base, exponent):
                return algebra.power(self.lower(base, shift), self.lower(exponent, shift))
            case Comparison(operator, left, right):
                if operator.startswith(">"):
                    operator, left, right = operator.replace(">", "<"), right, left
                return algebra.apply(COMPARISONS[operator], self.lower(left, shift), self.lower(right, shift))
            case Call(function, arguments) if function != "steady_state" and function not in REDUCTIONS:
                return self._call(function, [self.lower(argument, shift) for argument in arguments])
        return self.contextual(node, shift)

    def sum(self, node: Sum, terms: list[Node]) -> Node:
        signed: list[Node] = []
        for term, minus in zip(terms, node.negated, strict=True):
            if minus and signed and term.func is signed[-1].func is function_named("log"):
                signed[-1] = self.algebra.apply(log_ratio, *signed[-1].args, *term.args)
            else:
                signed.append(self.algebra.negate(term) if minus else term)
        return self.algebra.add(signed)

    def product(self, node: Product, factors: list[Node]) -> Node:
        invert = self.algebra.reciprocal
        signed = zip(factors, node.inverted, strict=True)
        return self.algebra.multiply([invert(factor) if divides else factor for factor, divides in signed])

    def _call(self, function: str, arguments: list[Node]) -> Node:
        algebra = self.algebra
        match function, arguments:
            case "sqrt", [x]:
                return algebra.power(x, algebra.number(0.5))
            case "power", [x, exponent]:
                return algebra.power(x, exponent)
            case "logncdf", [x, mean, spread]:
                return self._call("normcdf", [self._call("log", [x]), mean, spread])
            case "norminv", [p, mean, spread]:
                return algebra.add([mean, algebra.multiply([spread, self._call(function, [p])])])
            case "normcdf" | "normpdf", [x, mean, spread]:
                scale = algebra.reciprocal(spread)
                standard = self._call(function, [algebra.multiply([algebra.subtract(x, mean), scale])])
                return standard if function == "normcdf" else algebra.multiply([standard, scale])
        return algebra.apply(function_named(function), *arguments)
