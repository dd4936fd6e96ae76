"""A whole file, checked: what it declares, its model, and the statements to carry out."""

from dataclasses import dataclass
from typing import Literal

from periodyn.dsl.expressions import Expression
from periodyn.dsl.statements import Assignment, Equation, Statement
from periodyn.errors import Location


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    kind: Literal["var", "varexo", "varexo_det", "parameter", "trend_var", "log_trend_var"]
    location: Location
    tex: str | None = None
    long_name: str | None = None
    seasonal: bool = False
    predetermined: bool = False
    log: bool = False
    """Declared with var(log)."""
    deflator: Expression | None = None
    log_deflator: Expression | None = None
    growth: Expression | None = None
    """The growth_factor of a trend_var or the log_growth_factor of a log_trend_var."""


@dataclass(frozen=True, slots=True)
class ModelBlock:
    """All the model blocks of a file, joined."""

    equations: tuple[Equation, ...]
    locals: tuple[Assignment, ...]
    """The `#` definitions, each after those that it uses."""
    linear: bool
    location: Location
    differenced_leads: Location | None = None
    """The option differentiate_forward_vars, which changes only the end of a deterministic path."""


@dataclass(frozen=True, slots=True)
class Program:
    file: str
    seasons: tuple[str, ...]
    """The names of the seasons, or "1", "2", ...; one season for a file without a seasons line."""
    symbols: tuple[Symbol, ...]
    """In the order of declaration, each once."""
    model: ModelBlock
    steady_state_model: tuple[Assignment, ...] | None
    statements: tuple[Statement, ...]
    model_digest: str
    """A hash of all that the fields above `statements` were read from, with its files and lines."""
    warnings: tuple[str, ...] = ()
    has_steady_state_formulas: bool = False
    """Whether `steady_state_model` was read from NAME_steadystate.m."""

    def names(self, *kinds: str) -> tuple[str, ...]:
        """The names of each kind in turn."""
        return tuple(symbol.name for kind in kinds for symbol in self.symbols if symbol.kind == kind)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.names("var")

    @property
    def shocks(self) -> tuple[str, ...]:
        """Stochastic shocks, then deterministic ones."""
        return self.names("varexo", "varexo_det")

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.names("parameter")
