"""From the trees of statistics to the runtime's formulas."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from periodyn.dsl import expressions as tree
from periodyn.dsl.expressions import Expression
from periodyn.dsl.limits import MAX_SHIFT
from periodyn.errors import ModelError, listing, suggestion
from periodyn.features.statistics.texts import Written
from periodyn.features.statistics.vocabulary import STATISTICS, TRANSFORMS, Setting, Word, lag, negative
from periodyn.runtime.statistics.formulas import (
    OPERATIONS,
    Centred,
    Column,
    Constant,
    Node,
    Operation,
    Statistic,
    is_random,
)

_LARGEST_SMOOTHING = 1e12
_DEEPEST = 40


@dataclass(frozen=True)
class Translator:
    columns: Sequence[str]
    seasons: tuple[str, ...]
    constants: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """A model's parameters, season by season."""
    steady_state: Callable[[str], tuple[float, ...]] | None = None
    others: Sequence[str] = ()
    """Further names, to suggest after a misspelling."""
    seasonal_means: bool = True
    """Whether a pooled moment includes the movement of the seasons' means."""
    demean: bool = False
    """Dynare's prefilter: every column has its mean taken out."""

    def statistic(self, written: Written, season: int | None = None) -> Statistic:
        """`season` is for statistics that name none. A series alone stands for its mean, as in Dynare."""
        _require_shallow(written)
        calls = (node.function for node in tree.walk(written.expression) if isinstance(node, tree.Call))
        if any(function in STATISTICS for function in calls):
            formula = self._number(written.expression, season)
        else:
            formula = self._number(tree.Call("mean", (written.expression,), written.location), season)
        if not is_random(formula):
            raise ModelError("this statistic names no series", written.location)
        label = written.label if season is None else f"{written.label} in season {self.seasons[season]}"
        return Statistic(formula, label, written.location)

    def transformed(self, written: Written) -> Node:
        _require_shallow(written)
        return self._series(written.expression)

    def _number(self, node: Expression, season: int | None) -> Node:
        match node:
            case tree.Call("season", (inner, tree.Number(chosen))):
                return self._number(inner, int(chosen))
            case tree.Call(function) if function in STATISTICS:
                series, settings = self._arguments(node, STATISTICS[function])
                if not self.seasonal_means and season is None and len(self.seasons) > 1:
                    series = [Centred(part, seasonal=True) for part in series]
                return STATISTICS[function].define(season, *series, *settings)
            case tree.Name(name) | tree.Element(name) | tree.Call(name) if name in (*self.columns, *TRANSFORMS):
                hint = "put it inside mean(), std(), corr() or the like; for x less its mean write demean(x)"
                raise ModelError(f"'{name}' gives a series where a number is needed", node.location, hint)
            case tree.Name() | tree.Element() | tree.Call("steady_state"):
                constant = self._series(node)
                assert isinstance(constant, Constant)
                if season is None and len(set(constant.values)) > 1:
                    raise ModelError("this value differs by season", node.location, "choose one, as in beta[2]")
                return Constant((constant.values[(season or 0) % len(constant.values)],))
        return self._arithmetic(node, lambda part: self._number(part, season))

    def _series(self, node: Expression) -> Node:
        match node:
            case tree.Name(name, shift) if name in self.columns:
                column = Column(self.columns.index(name))
                return lag(Centred(column, seasonal=False) if self.demean else column, -shift)
            case tree.Name(name, shift) if name in self.constants:
                return _rotated(self.constants[name], shift)
            case tree.Element(name, season) if name in self.constants:
                return Constant((self.constants[name][season],))
            case tree.Call("steady_state", (tree.Name(name, shift),)) if self.steady_state and name in self.columns:
                return _rotated(self.steady_state(name), shift)
            case tree.Call(function) if function in TRANSFORMS:
                series, settings = self._arguments(node, TRANSFORMS[function])
                return TRANSFORMS[function].define(*series, *settings)
            case tree.Name() | tree.Element() | tree.Call("season" | "steady_state"):
                raise self._not_a_series(node)
            case tree.Call(function) if function in STATISTICS:
                hint = "for x less its mean write demean(x)"
                raise ModelError(f"{function}() gives a number where a series is needed", node.location, hint)
        return self._arithmetic(node, self._series)

    def _not_a_series(self, node: tree.Name | tree.Element | tree.Call) -> ModelError:
        if isinstance(node, tree.Call) and node.function == "steady_state":
            message = "steady_state() takes one variable, and only in the statistics of a model alone"
            return ModelError(message, node.location)
        if isinstance(node, tree.Call) or node.name in self.columns:
            return ModelError("a season belongs to a statistic, not to a series", node.location, "write std(y)[2]")
        hint = suggestion(node.name, [*self.others, *self.constants]) or f"there are {listing(self.others)}"
        return ModelError(f"there is no series '{node.name}'", node.location, hint)

    def _arithmetic(self, node: Expression, translate: Callable[[Expression], Node]) -> Node:
        if isinstance(node, tree.Call) and node.function not in OPERATIONS:
            known = [*STATISTICS, *TRANSFORMS, *filter(str.isalnum, OPERATIONS)]
            hint = suggestion(node.function, known) or f"the functions are {listing(known, 30)}"
            raise ModelError(f"statistics have no function '{node.function}'", node.location, hint)
        if isinstance(node, tree.Vector | tree.Expectation):
            raise ModelError("this cannot be part of a statistic", node.location, "make it a variable of the model")
        parts = tuple(map(translate, tree.children(node)))
        match node:
            case tree.Number(value):
                return Constant((value,))
            case tree.Sum(_, negated):
                return Operation(
                    "+", tuple(negative(x) if minus else x for x, minus in zip(parts, negated, strict=True))
                )
            case tree.Product(_, inverted):
                above, below = (
                    [x for x, under in zip(parts, inverted, strict=True) if under == side] for side in (False, True)
                )
                return Operation("/", (_product(above), _product(below))) if below else _product(above)
            case tree.Comparison(function) | tree.Call(function):
                return Operation(function, parts)
        return Operation("^", parts)

    def _arguments(self, call: tree.Call, word: Word) -> tuple[list[Node], list[float]]:
        given = call.arguments[word.series :]
        if len(call.arguments) < word.series or len(given) > len(word.settings):
            form = ", ".join([*"xy"[: word.series], *(setting.name for setting in word.settings)])
            raise ModelError(f"wrong number of arguments: write {call.function}({form})", call.location)
        settings = [self._setting(call, setting, given[at : at + 1]) for at, setting in enumerate(word.settings)]
        if call.function == "bandpass" and settings[0] >= settings[1]:
            raise ModelError("the shortest cycle must be shorter than the longest", call.location)
        return [self._series(argument) for argument in call.arguments[: word.series]], settings

    def _setting(self, call: tree.Call, setting: Setting, given: Sequence[Expression]) -> float:
        if not given and setting.quarterly_power and len(self.seasons) not in (1, 4):
            suited = setting.default * (len(self.seasons) / 4) ** setting.quarterly_power
            raise ModelError(
                f"{call.function}() needs its '{setting.name}': the default suits only quarterly series",
                call.location,
                f"with {len(self.seasons)} seasons, the counterpart of {setting.default:g} is {suited:.0f}",
            )
        number = given[0] if given else tree.Number(setting.default)
        value = number.value if isinstance(number, tree.Number) else math.nan
        most = MAX_SHIFT if setting.whole else _LARGEST_SMOOTHING
        if not setting.least <= value <= most or (setting.whole and value % 1):
            kind = "a whole number" if setting.whole else "a number"
            message = f"'{setting.name}' of {call.function}() must be {kind} from {setting.least:g} to {most:g}"
            raise ModelError(message, call.location)
        return int(value) if setting.whole else value


def _rotated(values: tuple[float, ...], shift: int) -> Constant:
    return Constant(values[shift % len(values) :] + values[: shift % len(values)])


def _product(factors: list[Node]) -> Node:
    half = len(factors) // 2
    return Operation("*", (_product(factors[:half]), _product(factors[half:]))) if half else factors[0]


def _require_shallow(written: Written) -> None:
    level = [written.expression]
    for _ in range(_DEEPEST):
        level = [child for node in level for child in tree.children(node)]
    if level:
        raise ModelError(f"this is nested more than {_DEEPEST} deep", written.location, "make a part of it a variable")
