"""Reading a command's options. One that is neither read nor known to be harmless is refused."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from periodyn.dsl.statements import Command, Option, OptionValue
from periodyn.errors import ModelError, suggestion
from periodyn.execution.state import State
from periodyn.output.records import Outcome

ALGORITHM_OPTIONS = frozenset(
    """solve_algo maxit tolf tolx markowitz homotopy_mode homotopy_steps homotopy_force_continue
    qz_zero_threshold k_order_solver aim_solver sylvester sylvester_fixed_point_tol dr dr_algo
    dr_cycle_reduction_tol dr_logarithmic_reduction_tol dr_logarithmic_reduction_maxiter lyapunov
    lyapunov_fixed_point_tol lyapunov_doubling_tol lyapunov_complex_threshold schur_vec_tol simul
    simul_algo simul_seed""".split()
)
"""They choose how Dynare computes, not what."""

DISPLAY_OPTIONS = frozenset(("nodisplay", "graph_format", "tex", "console_mode", "nomodelsummary"))

_OPPOSITES = {"graph": "nograph", "print": "noprint"}


def remember(command: Command, state: State) -> None:
    """Keep a command's options in force, as Dynare does. The exception there too is `order`."""
    state.options.pop("order", None)
    state.doubts.pop(("option", "order"), None)
    for option in command.options:
        if option.name in _OPPOSITES:
            option = Option(_OPPOSITES[option.name], False, option.location)
        if option.name == "bandpass_filter" and isinstance(option.value, tuple):
            state.options["bandpass.passband"] = option
        state.options[option.name] = option
        state.doubts.pop(("option", option.name), None)


class Options:
    def __init__(self, state: State, given: Mapping[str, Option]) -> None:
        self._state, self._given = state, given

    @classmethod
    def in_force(cls, state: State) -> "Options":
        return cls(state, state.options)

    @classmethod
    def of(cls, command: Command, state: State, known: Collection[str], lasting: bool = True) -> "Options":
        """Refuse options outside `known`. With `lasting`, those of earlier commands count and these stay."""
        for option in command.options:
            if option.name not in known:
                message = f"the option '{option.name}' of {command.name} is not supported"
                hint = suggestion(option.name, known) or "remove it, if the result is still the one that you want"
                raise ModelError(message, option.location, hint)
        if not lasting:
            return cls(state, {option.name: option for option in command.options})
        remember(command, state)
        return cls.in_force(state)

    def __contains__(self, name: str) -> bool:
        return self.value(name) is not None

    def value(self, name: str) -> "OptionValue | None":
        if self._given is self._state.options:
            self._state.require("option", [name], "the option {}")
        return self._given[name].value if name in self._given else None

    def error(self, name: str, message: str, hint: str = "") -> ModelError:
        return ModelError(f"the option '{name}' {message}", self._given[name].location, hint)

    def flag(self, name: str) -> bool:
        return bool(self.value(name))

    def numbers(self, name: str) -> list[float]:
        return [self._number(name, item) for item in self._items(name)]

    def number(self, name: str, default: float, above: float = float("-inf")) -> float:
        numbers = self.numbers(name)
        if numbers and not (len(numbers) == 1 and numbers[0] > above):
            raise self.error(name, "needs one number" + (f" above {above:g}" if above > float("-inf") else ""))
        return numbers[0] if numbers else default

    def integers(self, name: str, least: int = 0) -> list[int]:
        numbers = self.numbers(name)
        if not all(number.is_integer() and number >= least for number in numbers):
            raise self.error(name, f"needs a whole number of at least {least}")
        return [int(number) for number in numbers]

    def integer(self, name: str, default: int, least: int = 0) -> int:
        self.integers(name, least)
        return int(self.number(name, default))

    def words(self, name: str, allowed: Collection[str] | None = None) -> list[str]:
        words = []
        for item in self._items(name):
            if not isinstance(item, str):
                raise self.error(name, "needs a name")
            if allowed is not None and item not in allowed:
                raise self.error(name, f"cannot be '{item}'", suggestion(item, allowed))
            words.append(item)
        return words

    def _items(self, name: str) -> "tuple[OptionValue, ...]":
        value = self.value(name)
        items = () if value is None else value if isinstance(value, tuple) else (value,)
        return tuple(part for item in items for part in (item if isinstance(item, tuple) else (item,)))

    def _number(self, name: str, item: OptionValue) -> float:
        if isinstance(item, bool | str | tuple):
            raise self.error(name, "needs a number")
        return item if isinstance(item, float) else self._state.number(item, self._given[name].location)


def as_asked(outcome: Outcome, options: Options) -> Outcome:
    """Without what nograph and noprint leave out."""
    is_drawn = not options.flag("nograph") and options.value("graph_format") not in ("none", ("none",))
    digest = () if options.flag("noprint") else outcome.digest
    return replace(outcome, digest=digest, plots=outcome.plots if is_drawn else ())
