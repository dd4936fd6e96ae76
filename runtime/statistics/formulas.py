"""Statistics as small trees, which mean the same for a sample and for a model. Seasons count from 0."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from periodyn.errors import Location, PeriodynError
from periodyn.runtime.arrays import Floats
from periodyn.runtime.statistics.filters import Filter


@dataclass(frozen=True)
class Column:
    """One of the source's series."""

    index: int


@dataclass(frozen=True)
class Constant:
    values: tuple[float, ...]
    """One number, or one for each season."""


@dataclass(frozen=True)
class Operation:
    """A function of OPERATIONS: of series, period by period, or of moments."""

    function: str
    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Filtered:
    filter: Filter
    operand: "Node"


@dataclass(frozen=True)
class Centred:
    """A series less its mean or, if `seasonal`, less the gap between its season's mean and its mean."""

    operand: "Node"
    seasonal: bool


@dataclass(frozen=True)
class Moment:
    """Of one or two series, over the periods of one season or, with None, over all."""

    kind: Literal["mean", "covariance", "correlation"]
    operands: tuple["Node", ...]
    season: int | None


Node: TypeAlias = Column | Constant | Operation | Filtered | Centred | Moment


@dataclass(frozen=True)
class Statistic:
    """A number: moments of series, joined by arithmetic."""

    formula: Node
    label: str = field(compare=False)
    location: Location | None = field(default=None, compare=False)
    optional: bool = field(default=False, compare=False)
    """Whether a value that does not exist is NaN, and no error."""

    @contextmanager
    def computing(self) -> Iterator[None]:
        """Within this, errors name the statistic, and numpy leaves the checking of numbers to its caller."""
        try:
            with np.errstate(all="ignore"):
                yield
        except PeriodynError as error:
            error.message = f"cannot compute {self.label}: {error.message}"
            error.args, error.location = (error.message,), self.location
            raise

    @contextmanager
    def attempting(self) -> Iterator[None]:
        """As `computing`, but an error in an optional statistic only ends the block."""
        with suppress(*[PeriodynError] * self.optional), self.computing():
            yield


@dataclass(frozen=True)
class Function:
    value: Callable[..., Floats]
    partials: Callable[..., tuple[Floats | float, ...]] | None
    """The derivative in each operand; None for a step."""
    has_kink: bool = False


def _indicator(test: np.ufunc) -> Function:
    return Function(lambda a, b: test(a, b) + 0.0 * (a + b), None)


OPERATIONS = {
    "+": Function(lambda *terms: np.sum(terms, axis=0), lambda *terms: (1.0,) * len(terms)),
    "*": Function(np.multiply, lambda a, b: (b, a)),
    "/": Function(np.divide, lambda a, b: (1 / b, -a / b**2)),
    "^": Function(np.power, lambda a, b: (b * a ** (b - 1), a**b * np.log(a))),
    "exp": Function(np.exp, lambda a: (np.exp(a),)),
    "log": Function(np.log, lambda a: (1 / a,)),
    "log10": Function(np.log10, lambda a: (1 / (a * np.log(10)),)),
    "sqrt": Function(np.sqrt, lambda a: (0.5 / np.sqrt(a),)),
    "abs": Function(np.abs, lambda a: (np.sign(a),), has_kink=True),
    "sign": Function(np.sign, None),
    "max": Function(np.maximum, lambda a, b: (a >= b, a < b), has_kink=True),
    "min": Function(np.minimum, lambda a, b: (a <= b, a > b), has_kink=True),
    "<": _indicator(np.less),
    "<=": _indicator(np.less_equal),
    ">": _indicator(np.greater),
    ">=": _indicator(np.greater_equal),
    "==": _indicator(np.equal),
    "!=": _indicator(np.not_equal),
}


def descendants(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    yield node
    match node:
        case Operation(_, operands) | Moment(_, operands):
            for operand in operands:
                yield from descendants(operand)
        case Filtered(_, operand) | Centred(operand):
            yield from descendants(operand)


def is_random(node: Node) -> bool:
    return any(isinstance(part, Column) for part in descendants(node))


def uses_seasons(node: Node) -> bool:
    return any(
        (isinstance(part, Moment) and part.season is not None) or (isinstance(part, Centred) and part.seasonal)
        for part in descendants(node)
    )


def divisor_check(node: Operation) -> Moment | None:
    """For a division by a variance or its root, a moment that fails if that is only rounding error."""
    match node:
        case Operation("/", (_, (Moment() as spread) | Operation("sqrt", (Moment() as spread,)))):
            return Moment("correlation", spread.operands, spread.season) if spread.kind == "covariance" else None
    return None


def domain_fault(function: str, operands: list[float]) -> str:
    """Words for an operation that has no finite value."""
    shown = [f"{operand:.6g}" for operand in operands]
    written = f"{function}({', '.join(shown)})" if function.isalnum() else f" {function} ".join(shown)
    return f"it needs {written}"
