"""The model as the runtime wants it: E_t f_s(y_{t-1}, y_t, y_{t+1}, u_t) = 0, in sympy nodes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from periodyn.compiler.algebra import Algebra, Node
from periodyn.compiler.dating import Auxiliary, Dating, Slot
from periodyn.compiler.equations import EquationLowering
from periodyn.compiler.identifiers import Identifiers
from periodyn.compiler.rewrite import plain_model
from periodyn.compiler.yearly import Coefficient, YearlyLowering
from periodyn.dsl.program import Program
from periodyn.dsl.statements import Assignment, Equation
from periodyn.errors import Location


@dataclass(frozen=True)
class Residual:
    value: Node
    location: Location
    text: str
    tags: tuple[tuple[str, str], ...] = ()
    seasons: tuple[int, ...] | None = None
    auxiliary: int | None = None
    """The variable that this equation defines, if it is not one of the user's."""


@dataclass(frozen=True)
class NormalForm:
    program: Program
    algebra: Algebra
    identifiers: Identifiers
    residuals: tuple[Residual, ...]
    auxiliaries: tuple[Auxiliary, ...]
    slots: Mapping[Node, Slot]
    coefficients: tuple[Coefficient, ...]
    local_names: Mapping[int, str]
    steady_state_model: tuple[tuple[Assignment, Node], ...]

    @property
    def size(self) -> int:
        return len(self.program.variables) + len(self.auxiliaries)

    def columns(self) -> dict[Node, int]:
        """Each symbol's position among [y_{t-1}, y_t, y_{t+1}, u_t, steady state]."""
        n, m = self.size, len(self.program.shocks)
        starts = {"past": 0, "now": n, "future": 2 * n, "shocks": 3 * n, "steady": 3 * n + m}
        return {
            symbol: starts[slot.argument] + slot.column
            for symbol, slot in self.slots.items()
            if slot.argument in starts
        }


def normal_form(program: Program, order: int) -> NormalForm:
    model, algebra, closed_form = plain_model(program), Algebra(), program.steady_state_model or ()
    defined = [assignment.name for assignment in (*model.locals, *closed_form)]
    identifiers = Identifiers([*(symbol.name for symbol in program.symbols), *defined])
    lowering = EquationLowering(program, model, algebra, identifiers, order)
    residuals = [_written(equation, lowering.residual(equation)) for equation in model.equations]
    residuals += _definitions(lowering.dating, algebra, len(program.seasons))
    yearly = YearlyLowering(algebra, identifiers, len(program.seasons), {})
    return NormalForm(
        program,
        algebra,
        identifiers,
        tuple(residuals),
        tuple(lowering.dating.auxiliaries),
        lowering.dating.slots,
        tuple(lowering.coefficients.values()),
        lowering.local_names,
        tuple((assignment, yearly.assigned_value(assignment)) for assignment in closed_form),
    )


def _written(equation: Equation, value: Node) -> Residual:
    return Residual(value, equation.location, equation.text, equation.tags, equation.seasons)


def _definitions(dating: Dating, algebra: Algebra, seasons: int) -> Iterator[Residual]:
    for index, auxiliary in enumerate(dating.auxiliaries, dating.declared):
        location = auxiliary.location
        symbol = dating.variable(index, 0, location)
        unread = tuple(sorted(set(range(seasons)) - auxiliary.seasons)) if auxiliary.seasons else ()
        read = tuple(sorted(auxiliary.seasons)) if unread else None
        text = f"{symbol.name} stands for {auxiliary.label}"
        yield Residual(algebra.subtract(symbol, auxiliary.value), location, text, (), read, index)
        if unread:
            yield Residual(symbol, location, f"{symbol.name} is not used", (), unread, index)
