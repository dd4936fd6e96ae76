"""Lowering the model's equations to one lead and one lag."""

import sympy

from periodyn.compiler.algebra import Algebra, Node
from periodyn.compiler.dating import Auxiliary, Dating, Slot
from periodyn.compiler.identifiers import Identifiers, dated
from periodyn.compiler.lowering import Contextual, Lowering
from periodyn.compiler.yearly import Coefficient, YearlyLowering
from periodyn.dsl.expressions import Call, Element, Expectation, Expression, Name, Product, Sum, children
from periodyn.dsl.program import ModelBlock, Program
from periodyn.dsl.statements import Equation

_NO_DATE = -(10**9)
"""The longest lead of an expression without variables or shocks."""


class EquationLowering(Lowering):
    def __init__(
        self, program: Program, model: ModelBlock, algebra: Algebra, identifiers: Identifiers, order: int
    ) -> None:
        super().__init__(algebra)
        self.dating = Dating(program, algebra, identifiers)
        self.coefficients: dict[int, Coefficient] = {}
        self.local_names: dict[int, str] = {}
        """The identifier for each node that a # line defines, by the node's id."""
        self._identifiers = identifiers
        self._needs_whole_terms = order > 1
        self._season_count = len(program.seasons)
        self._symbols = {symbol.name: symbol for symbol in program.symbols}
        groups = (program.variables, program.shocks, program.parameters)
        self._positions = {name: index for names in groups for index, name in enumerate(names)}
        self._parameter_count = len(program.parameters)
        self._locals = {local.name: local.value for local in model.locals}
        self.yearly = YearlyLowering(algebra, identifiers, self._season_count, self._locals)
        self._lowered_locals: dict[tuple[object, ...], Node] = {}
        self._local_leads: dict[str, int] = {}
        self._terms: dict[int, int] = {}
        self._in_steady_state = False
        self._equation = model.equations[0]
        self._seasons: frozenset[int] = frozenset()

    def residual(self, equation: Equation) -> Node:
        self._equation = equation
        self._seasons = frozenset(equation.seasons or range(self._season_count))
        return self.algebra.subtract(self._expected(equation.left, 0), self._expected(equation.right, 0))

    def contextual(self, node: Contextual, shift: int) -> Node:
        match node:
            case Name(name, own_shift) if name in self._locals:
                return self._local(name, shift + own_shift)
            case Name(name, own_shift):
                return self._declared(node, shift + own_shift)
            case Expectation(_, operand) if self._in_steady_state:
                return self.lower(operand, shift)
            case Expectation(formed, operand):
                return self._through_auxiliary(operand, -formed, shift + formed, "expected")
            case Call("steady_state", (operand,)):
                outside, self._in_steady_state = self._in_steady_state, True
                lowered = self.lower(operand, shift)
                self._in_steady_state = outside
                return lowered
            case Element(name, season):
                return self._coefficient(node, 0, f"{self._identifiers[name]}_{season + 1}")
        return self._coefficient(node, shift, f"year_{node.function}" if isinstance(node, Call) else "values")

    def _declared(self, name: Name, shift: int) -> Node:
        symbol, index, location = self._symbols[name.name], self._positions[name.name], name.location
        if symbol.kind == "parameter":
            if symbol.seasonal and shift % self._season_count:
                return self._coefficient(name, shift - name.shift, dated(self._identifiers[name.name], shift))
            return self.dating.symbol(Slot("coefficients", index), self._identifiers[name.name])
        if symbol.kind != "var":
            if not self._in_steady_state:
                return self.dating.shock(index, name.name, shift, location)
            index = self.dating.shock_copy(index, name.name, location)
        if self._in_steady_state:
            return self.dating.steady(index, shift if shift % self._season_count else 0, location)
        if symbol.log:
            logarithm = self.dating.variable(self.dating.logarithm(index, location), shift, location)
            return self.algebra.apply(sympy.exp, logarithm)
        return self.dating.variable(index, shift, location)

    def _coefficient(self, node: Expression, shift: int, identifier: str) -> Node:
        value = self.yearly.lower(node, shift)
        if id(value) not in self.coefficients:
            slot = Slot("coefficients", self._parameter_count + len(self.coefficients))
            self.coefficients[id(value)] = Coefficient(self.dating.symbol(slot, identifier, True), value)
        return self.coefficients[id(value)].symbol

    def _local(self, name: str, shift: int, is_expected: bool = False) -> Node:
        key = (name, shift, is_expected, self._in_steady_state, self._seasons)
        if key not in self._lowered_locals:
            lower = self._expected if is_expected else self.lower
            node = self._lowered_locals[key] = lower(self._locals[name], shift)
            if node.args and id(node) not in self.local_names:
                identifier = self._identifiers[name]
                if shift or self._in_steady_state or identifier in self.local_names.values():
                    identifier = self._identifiers.fresh(dated(identifier, shift))
                self.local_names[id(node)] = identifier
        return self._lowered_locals[key]

    def _expected(self, node: Expression, shift: int) -> Node:
        """Lower an expression that the equation takes the expectation of as it stands.

        E_t g(x_{t+2}) is not E_t g(E_{t+1} x_{t+2}), so above first order a nonlinear term with a long lead
        gets one auxiliary for the whole term. Sums, and factors known by t+1, can stay outside it.
        """
        if not self._needs_whole_terms or (lead := self._longest_lead(node) + shift) < 2:
            return self.lower(node, shift)
        match node:
            case Name(name, own_shift) if name in self._locals:
                return self._local(name, shift + own_shift, is_expected=True)
            case Name(name) if not self._symbols[name].log:
                return self.lower(node, shift)
            case Sum(terms):
                return self.sum(node, [self._expected(term, shift) for term in terms])
            case Product(factors, inverted):
                late = [i for i, factor in enumerate(factors) if self._longest_lead(factor) + shift > 1]
                if len(late) == 1 and not inverted[late[0]]:
                    return self.product(node, [self._expected(factor, shift) for factor in factors])
            case Expectation():
                return self.lower(node, shift)
        return self._through_auxiliary(node, shift - (lead - 1), lead - 1, "term")

    def _through_auxiliary(self, node: Expression, shift: int, date: int, identifier: str) -> Node:
        """a(date), where a_t is the expectation at t of the expression as of `shift` periods later."""
        outer_seasons, location = self._seasons, self._equation.location
        self._seasons = frozenset((season + date) % self._season_count for season in outer_seasons)
        value = self._expected(node, shift)
        if id(value) not in self._terms:
            auxiliary = Auxiliary(f"the expectation in line {location.line}", location, value=value)
            self._terms[id(value)] = self.dating.add(auxiliary, f"{identifier}{len(self._terms) + 1}")
        index = self._terms[id(value)]
        self.dating.auxiliaries[index - self.dating.declared].seasons |= self._seasons
        self._seasons = outer_seasons
        return self.dating.variable(index, date, location)

    def _longest_lead(self, node: Expression) -> int:
        match node:
            case Name(name, shift) if name in self._locals:
                if name not in self._local_leads:
                    self._local_leads[name] = self._longest_lead(self._locals[name])
                return self._local_leads[name] + shift
            case Name(name, shift):
                return _NO_DATE if self._symbols[name].kind == "parameter" else shift
            case Expectation(formed):
                return formed
            case Call("steady_state"):
                return _NO_DATE
        return max([self._longest_lead(child) for child in children(node)], default=_NO_DATE)
