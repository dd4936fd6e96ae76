"""The statements of a file that take effect in order: assignments, blocks of values and commands."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from periodyn.dsl.expressions import Expression, Name
from periodyn.errors import Location

OptionValue: TypeAlias = "bool | float | str | tuple[OptionValue, ...] | Expression"
"""True for a bare flag; str for a word, a file name, a date or quoted text; a tuple for a list or a range."""

ControlKind: TypeAlias = Literal["if", "elseif", "else", "open", "end", "return", "irregular"]


@dataclass(frozen=True, slots=True)
class Option:
    name: str
    """In lower case."""
    value: OptionValue
    location: Location


@dataclass(frozen=True, slots=True)
class Assignment:
    """`x = value;`, `x[2] = value;` (a `season`, from 0) or, in histval, `x(-1) = value;` (a `shift`)."""

    name: str
    value: Expression
    location: Location
    text: str
    season: int | None = None
    shift: int = 0


@dataclass(frozen=True, slots=True)
class Equation:
    """`left = right;`. An equation written without a right side has Number(0) there."""

    left: Expression
    right: Expression
    location: Location
    text: str
    """As written, after macro expansion, on one line, without tags, comments or the semicolon."""
    tags: tuple[tuple[str, str], ...] = ()
    """Every tag; `[static]` is ("static", "")."""
    seasons: tuple[int, ...] | None = None
    """The seasons of a `season` tag, from 0 and in order."""

    def tag(self, key: str) -> str | None:
        return dict(self.tags).get(key)


@dataclass(frozen=True, slots=True)
class ValuesBlock:
    name: Literal["initval", "endval", "histval"]
    options: tuple[Option, ...]
    assignments: tuple[Assignment, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class ShockMoment:
    """A standard error or variance of one name, or a covariance or correlation of two.

    The names are shocks, or variables whose measurement errors are meant.
    """

    kind: Literal["stderr", "variance", "covariance", "correlation"]
    names: tuple[str, ...]
    value: Expression
    location: Location


@dataclass(frozen=True, slots=True)
class ShockPath:
    """`var e; periods 1:4 6; values a b;`: one value for each (first, last) range, counted from 1.

    A value that is a Vector or a MATLAB vector holds one number for each period of its range.
    """

    name: str
    periods: tuple[tuple[int, int], ...]
    values: tuple[Expression, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class ShocksBlock:
    """A shocks or mshocks block. `Sigma_e = [...]` is read as a shocks block with `overwrite`."""

    name: Literal["shocks", "mshocks"]
    options: tuple[Option, ...]
    entries: tuple[ShockMoment | ShockPath, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class Row:
    """Comma-separated fields, None where one is left empty, after an optional `stderr` or `corr`."""

    keyword: Literal["", "stderr", "corr"]
    fields: tuple[Expression | None, ...]
    location: Location
    text: str


@dataclass(frozen=True, slots=True)
class RowsBlock:
    """estimated_params and its kin, and matched_moments. The command that uses the rows checks them."""

    name: str
    options: tuple[Option, ...]
    rows: tuple[Row, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class CalibrationBlock:
    """`calibration; parameters a b; n = 0.31; mean(k/y) = 10; end;`: free parameters and their targets."""

    free: tuple[Name, ...]
    targets: tuple[Equation, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class Command:
    """`name(options) names;`, with the name in lower case. `periods 200;` has the option `periods`."""

    name: str
    options: tuple[Option, ...]
    names: tuple[Name, ...]
    location: Location


@dataclass(frozen=True, slots=True)
class Unsupported:
    """A block or command of Dynare's whose contents are not read."""

    name: str
    location: Location


@dataclass(frozen=True, slots=True)
class MatlabAssignment:
    """Arithmetic that is evaluated: `x = value`, or set_param_value and `M_.params(i) = value`."""

    target: Literal["workspace", "parameter"]
    name: str
    value: Expression
    location: Location


@dataclass(frozen=True, slots=True)
class MatlabStore:
    """Gives the parameter at a position, from 1, the value of the MATLAB variable of its name."""

    position: Expression
    location: Location


@dataclass(frozen=True, slots=True)
class MatlabOption:
    """`options_.name = value`, with dots in the name of a nested field; None for a value not understood."""

    name: str
    value: "OptionValue | None"
    location: Location


@dataclass(frozen=True, slots=True)
class MatlabSkipped:
    """MATLAB that is not run, with all that it may assign. If it only prints or plots, that is nothing."""

    location: Location
    workspace: tuple[str, ...] = ()
    """MATLAB variables; "*" stands for any."""
    parameters: tuple[str, ...] = ()
    """Model parameters; "*" stands for any."""
    settings: tuple[Literal["covariance", "values", "paths", "options"], ...] = ()
    """The shocks' covariance, initial or steady-state values, deterministic paths, or any option."""
    missing_file: str | None = None
    """Of a `load`, the file that is not there."""


@dataclass(frozen=True, slots=True)
class MatlabControl:
    """A line of control flow: `open` starts a loop, switch or try; `return` also stands for error().

    `irregular` marks what keeps the loops around it from being followed, such as a break.
    """

    kind: ControlKind
    condition: Expression | None
    """Of an if or elseif, where it is plain arithmetic."""
    location: Location
    counter: MatlabAssignment | None = None
    """Of a for loop, its variable with all the values that it takes, where they are plain arithmetic."""


MatlabStatement: TypeAlias = MatlabAssignment | MatlabStore | MatlabOption | MatlabSkipped | MatlabControl
Statement: TypeAlias = (
    Assignment | ValuesBlock | ShocksBlock | RowsBlock | CalibrationBlock | Command | Unsupported | MatlabStatement
)
