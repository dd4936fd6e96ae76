"""The words of statistics, each defined in the runtime's few kinds of node."""

from collections.abc import Callable
from dataclasses import dataclass

from periodyn.dsl.limits import MAX_SHIFT
from periodyn.runtime.statistics import filters
from periodyn.runtime.statistics.formulas import Centred, Constant, Filtered, Moment, Node, Operation


@dataclass(frozen=True)
class Setting:
    """A number that follows the series in a call."""

    name: str
    default: float
    least: float
    whole: bool = True
    quarterly_power: int = 0
    """If not zero, the default suits quarterly series only, and scales with this power of the frequency."""


@dataclass(frozen=True)
class Word:
    define: Callable[..., Node]
    """Takes the series, then the settings; a statistic takes its season before them."""
    series: int = 1
    settings: tuple[Setting, ...] = ()


def negative(node: Node) -> Node:
    return Operation("*", (Constant((-1.0,)), node))


def lag(x: Node, periods: int) -> Node:
    return Filtered(filters.shift(periods), x) if periods else x


def _diff(x: Node, periods: int) -> Node:
    return Filtered(filters.difference(periods), x)


def _band_pass(x: Node, shortest: float, longest: float, reach: int) -> Node:
    return Filtered(filters.baxter_king(shortest, longest, reach), x)


def _mean(season: int | None, x: Node) -> Node:
    return Moment("mean", (x,), season)


def _std(season: int | None, x: Node) -> Node:
    return Operation("sqrt", (Moment("covariance", (x, x), season),))


_PERIODS = Setting("periods", 1, 1)
_SHIFT = Setting("periods", 1, -MAX_SHIFT)
_SMOOTHING = Setting("smoothing", 1600, 1e-3, whole=False, quarterly_power=4)
_BAND = (
    Setting("shortest", 6, 2, whole=False, quarterly_power=1),
    Setting("longest", 32, 2, whole=False, quarterly_power=1),
    Setting("leads", 12, 1, quarterly_power=1),
)

TRANSFORMS = {
    "lag": Word(lag, settings=(_SHIFT,)),
    "lead": Word(lambda x, periods: lag(x, -periods), settings=(_SHIFT,)),
    "diff": Word(_diff, settings=(_PERIODS,)),
    "growth": Word(lambda x, periods: _diff(Operation("log", (x,)), periods), settings=(_PERIODS,)),
    "hp": Word(lambda x, weight: Filtered(filters.HodrickPrescott(weight), x), settings=(_SMOOTHING,)),
    "one_sided_hp": Word(
        lambda x, weight: Filtered(filters.OneSidedHodrickPrescott(weight), x), settings=(_SMOOTHING,)
    ),
    "bandpass": Word(_band_pass, settings=_BAND),
    "demean": Word(lambda x: Centred(x, seasonal=False)),
    "deseason": Word(lambda x: Centred(x, seasonal=True)),
}
"""From series to a series."""

STATISTICS = {
    "mean": Word(_mean),
    "std": Word(_std),
    "var": Word(lambda season, x: Moment("covariance", (x, x), season)),
    "cv": Word(lambda season, x: Operation("/", (_std(season, x), _mean(season, x)))),
    "relative_std": Word(lambda season, x, y: Operation("/", (_std(season, x), _std(season, y))), series=2),
    "cov": Word(lambda season, x, y: Moment("covariance", (x, y), season), series=2),
    "corr": Word(lambda season, x, y: Moment("correlation", (x, y), season), series=2),
    "autocorr": Word(
        lambda season, x, periods: Moment("correlation", (x, lag(x, periods)), season), settings=(_SHIFT,)
    ),
}
"""From series to a number."""
