"""What a piece of text is read against: where it stands, and all that is declared before it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from periodyn.dsl.program import Symbol
from periodyn.errors import Location, ModelError, counted, listing, suggestion

Place: TypeAlias = Literal["model", "steady_state_model", "calibration", "statistic", "statement"]

KIND_NAMES = {
    "var": "a variable",
    "varexo": "a shock",
    "varexo_det": "a deterministic shock",
    "parameter": "a parameter",
    "trend_var": "a trend variable",
    "log_trend_var": "a log trend variable",
}
ADD_SEASONS = "a seasonal model starts with a line such as 'seasons 4;', with no '=' or parentheses"


@dataclass(slots=True)
class Declared:
    """The declarations of a file, filled in as it is read."""

    symbols: dict[str, Symbol] = field(default_factory=dict)
    seasons: tuple[str, ...] = ("1",)
    seasons_location: Location | None = None
    parameters: list[str] = field(default_factory=list)
    """Kept in step with `symbols`, for the reader of MATLAB lines."""
    temporaries: set[str] = field(default_factory=set)
    """The undeclared names that steady_state_model has assigned."""
    external_functions: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    """On what is valid, but likely meant otherwise."""

    def kind(self, name: str) -> str | None:
        symbol = self.symbols.get(name)
        return symbol.kind if symbol else None

    def names(self, *kinds: str) -> list[str]:
        return [name for name, symbol in self.symbols.items() if symbol.kind in kinds]

    def is_plain_parameter(self, name: str) -> bool:
        return self.kind(name) == "parameter" and not self.symbols[name].seasonal

    def require(self, name: str, location: Location, kinds: tuple[str, ...], rule: str) -> None:
        """Refuse a name that is not of one of the kinds. `rule` says what the place takes."""
        kind = self.kind(name)
        if kind is None:
            raise ModelError(f"unknown name '{name}'", location, suggestion(name, self.names(*kinds)) or rule)
        if kind not in kinds:
            where = self.symbols[name].location.file_and_line
            raise ModelError(f"'{name}' is {KIND_NAMES[kind]} (declared at {where})", location, rule)

    def season(self, word: str, location: Location) -> int:
        """The index, from 0, of a season given by name or by number from 1."""
        count = len(self.seasons)
        if word in self.seasons:
            return self.seasons.index(word)
        if word.isascii() and word.isdigit() and len(word) < 10 and 1 <= int(word) <= count:
            return int(word) - 1
        if count == 1 and self.seasons_location is None:
            raise ModelError(f"there is no season '{word}': no seasons are declared yet", location, ADD_SEASONS)
        hint = f"the seasons are numbered from 1 to {count}"
        if not self.seasons[0].isdigit():
            hint = suggestion(word, self.seasons) or f"{hint} and named {listing(self.seasons, 12)}"
        raise ModelError(f"there is no season '{word}' in a year of {counted(count, 'season')}", location, hint)


@dataclass(frozen=True, slots=True)
class Scope:
    text: str
    locate: Callable[[int], Location]
    declared: Declared
    place: Place
