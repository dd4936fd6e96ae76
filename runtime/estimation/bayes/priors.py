"""Dynare's prior families, each given by its mean and standard deviation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsFloat

from periodyn.errors import ModelError, listing, suggestion

_SYNONYMS = {"inv_gamma1": "inv_gamma"}


@dataclass(frozen=True)
class Prior:
    """The density of lower + scale * z (mean + scale * z if normal), z having the family's standard form.

    beta: z^(a-1) (1-z)^(b-1). gamma: z^(a-1) exp(-z). weibull: z^(a-1) exp(-z^a). inv_gamma2: 1/z is gamma.
    inv_gamma: 1/z^2 is gamma. On a normal, `lower` and `upper` are bounds that do not rescale the density.
    """

    family: str
    mean: float
    std: float
    lower: float
    upper: float
    scale: float
    a: float = 1.0
    b: float = 1.0

    def log_density(self, value: float) -> float:
        if not self.lower <= value <= self.upper:
            return -math.inf
        z = (value - self._origin) / self.scale
        try:
            return self._standard_log_density(z) - math.log(self.scale)
        except (ValueError, OverflowError, ZeroDivisionError):
            return -math.inf

    def quantile(self, probability: float) -> float:
        from scipy import special

        z: SupportsFloat
        match self.family:
            case "normal":
                z = special.ndtri(probability)
            case "beta":
                z = special.betaincinv(self.a, self.b, probability)
            case "gamma":
                z = special.gammaincinv(self.a, probability)
            case "inv_gamma" | "inv_gamma2":
                z = special.gammainccinv(self.a, probability) ** (-0.5 if self.family == "inv_gamma" else -1)
            case "weibull":
                z = (-math.log1p(-probability)) ** (1 / self.a)
            case _:
                z = probability
        return min(max(self._origin + self.scale * float(z), self.lower), self.upper)

    def bounds(self, tail: float) -> tuple[float, float]:
        """The support, less a probability of `tail` at each end."""
        if tail == 0 or self.family == "uniform":
            return self.lower, self.upper
        return self.quantile(tail), self.quantile(1 - tail) if 1 - tail < 1 else self.upper

    @property
    def _origin(self) -> float:
        return self.mean if self.family == "normal" else self.lower

    def _standard_log_density(self, z: float) -> float:
        a, b, log, lgamma = self.a, self.b, math.log, math.lgamma
        match self.family:
            case "normal":
                return -(z * z + log(2 * math.pi)) / 2
            case "beta":
                return (a - 1) * log(z) + (b - 1) * math.log1p(-z) + lgamma(a + b) - lgamma(a) - lgamma(b)
            case "gamma":
                return (a - 1) * log(z) - z - lgamma(a)
            case "inv_gamma":
                return log(2) - (2 * a + 1) * log(z) - 1 / z**2 - lgamma(a)
            case "inv_gamma2":
                return -(a + 1) * log(z) - 1 / z - lgamma(a)
            case "weibull":
                return log(a) + (a - 1) * log(z) - math.pow(z, a)
        return 0.0


FAMILIES = ("beta", "gamma", "inv_gamma", "inv_gamma2", "normal", "uniform", "weibull")


def make_prior(
    family: str, mean: float | None, std: float | None, lower: float | None = None, upper: float | None = None
) -> Prior:
    """`lower` and `upper` are Dynare's third and fourth parameters: the ends of the support."""
    name = family.lower().removesuffix("_pdf")
    name = _SYNONYMS.get(name, name)
    if name not in FAMILIES:
        hint = suggestion(name, FAMILIES) or f"the families are {listing(FAMILIES)}"
        raise ModelError(f"'{family}' is not a prior family", hint=hint)
    if name == "uniform":
        return _uniform(mean, std, lower, upper)
    if mean is None or std is None:
        raise ModelError(f"the {name} prior needs a mean and a standard deviation")
    if not std > 0 or (std == math.inf and not name.startswith("inv_gamma")):
        raise ModelError(f"the {name} prior cannot have a standard deviation of {std:g}")
    if upper not in (None, math.inf) and name not in ("beta", "normal"):
        raise ModelError(f"the {name} prior has no upper end", hint="leave its fourth parameter empty")
    lower = (-math.inf if name == "normal" else 0.0) if lower is None else lower
    upper = (1.0 if name == "beta" else math.inf) if upper is None else upper
    if name != "normal" and (math.isinf(lower) or (name == "beta" and math.isinf(upper))):
        raise ModelError(f"the ends of the {name} prior must be finite")
    if not (lower < upper and math.isfinite(mean) if name == "normal" else lower < mean < upper):
        raise ModelError(f"the {name} prior lies between {lower:g} and {upper:g}, but its mean is {mean:g}")
    return Prior(name, mean, std, lower, upper, *_scale_and_shapes(name, mean - lower, std, upper - lower))


def _uniform(mean: float | None, std: float | None, lower: float | None, upper: float | None) -> Prior:
    if mean is not None and std is not None and lower is None and upper is None:
        lower, upper = mean - math.sqrt(3) * std, mean + math.sqrt(3) * std
    elif mean is not None or std is not None or lower is None or upper is None:
        raise ModelError(
            "a uniform prior takes either a mean and a standard deviation or its two ends",
            hint="for the ends 0 and 1, write: uniform_pdf, , , 0, 1",
        )
    if not 0 < upper - lower < math.inf:
        raise ModelError(f"a uniform prior cannot run from {lower:g} to {upper:g}")
    return Prior("uniform", (lower + upper) / 2, (upper - lower) / math.sqrt(12), lower, upper, upper - lower)


def _scale_and_shapes(family: str, mean: float, std: float, width: float) -> tuple[float, ...]:
    """`mean` is measured from the lower end of the support."""
    if family == "normal":
        return (std,)
    lgamma, spread = math.lgamma, (std / mean) ** 2
    if family == "gamma":
        return mean * spread, 1 / spread
    if family == "inv_gamma2":
        return mean * (1 + 1 / spread), 2 + 1 / spread
    if family == "inv_gamma":
        from scipy.special import poch

        # E z = 1 / poch(a - 1/2, 1/2) and E z^2 = 1 / (a - 1).
        a = 1.0
        if std < math.inf:
            a += _shape_for(spread, lambda x: 2 * math.log(poch(x + 0.5, 0.5)) - math.log(x))
        return mean * float(poch(a - 0.5, 0.5)), a
    if family == "weibull":
        a = _shape_for(spread, lambda x: lgamma(1 + 2 / x) - 2 * lgamma(1 + 1 / x))
        return mean / math.gamma(1 + 1 / a), a
    widest = math.sqrt(mean * (width - mean))
    if std >= widest:
        raise ModelError(f"a beta prior with this mean needs a standard deviation below {widest:g}")
    total = (widest / std) ** 2 - 1
    return width, total * mean / width, total * (1 - mean / width)


def _shape_for(spread: float, log_moment_ratio: Callable[[float], float]) -> float:
    """The shape at which log(E z^2 / (E z)^2), which falls as the shape rises, is log(1 + spread)."""
    low, high = -40.0, 25.0
    for _ in range(64):
        middle = (low + high) / 2
        too_wide = log_moment_ratio(math.exp(middle)) > math.log1p(spread)
        low, high = (middle, high) if too_wide else (low, middle)
    return math.exp(low)
