"""The language's functions as sympy classes, and how each is spelt in numpy."""

from functools import cache
from typing import Any

import sympy


class absolute(sympy.Function):  # type: ignore[misc]
    """sympy's own Abs, sign, Max and Min differentiate into complex parts and Dirac deltas."""

    def fdiff(self, argindex: int = 1) -> Any:
        return sign(self.args[0])


class _Step(sympy.Function):  # type: ignore[misc]
    def fdiff(self, argindex: int = 1) -> Any:
        return sympy.S.Zero


class sign(_Step): ...


class less(_Step): ...


class less_equal(_Step): ...


class equal(_Step): ...


class not_equal(_Step): ...


class maximum(sympy.Function):  # type: ignore[misc]
    """At a tie the derivative is the second argument's, as in Dynare."""

    def fdiff(self, argindex: int = 1) -> Any:
        first, second = self.args
        return less(second, first) if argindex == 1 else less_equal(first, second)


class minimum(sympy.Function):  # type: ignore[misc]
    def fdiff(self, argindex: int = 1) -> Any:
        first, second = self.args
        return less(first, second) if argindex == 1 else less_equal(second, first)


class cbrt(sympy.Function):  # type: ignore[misc]
    """The real cube root; sympy's is the principal one."""

    def fdiff(self, argindex: int = 1) -> Any:
        return 1 / (3 * self**2)


class log10(sympy.Function):  # type: ignore[misc]
    def fdiff(self, argindex: int = 1) -> Any:
        return 1 / (self.args[0] * sympy.log(10))


class log_ratio(sympy.Function):  # type: ignore[misc]
    """log(a) - log(b), which Dynare also computes where both are negative, as the imaginary parts cancel."""

    def fdiff(self, argindex: int = 1) -> Any:
        return 1 / self.args[0] if argindex == 1 else -1 / self.args[1]


class normcdf(sympy.Function):  # type: ignore[misc]
    def fdiff(self, argindex: int = 1) -> Any:
        return normpdf(self.args[0])


class normpdf(sympy.Function):  # type: ignore[misc]
    def fdiff(self, argindex: int = 1) -> Any:
        return -self.args[0] * self


class power_derivative(sympy.Function):  # type: ignore[misc]
    """The k-th derivative of x^p in x, kept whole so that it is 0 rather than NaN at x = 0 for a whole p < k."""

    def fdiff(self, argindex: int = 1) -> Any:
        base, exponent, order = self.args
        return power_derivative(base, exponent, order + 1)


_SAME_IN_SYMPY = ("exp", "log", "erf", "erfc", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_INVERSES = ("asin", "acos", "atan", "asinh", "acosh", "atanh")
_DIFFERENTIABLE: dict[str, Any] = {
    **{name: getattr(sympy, name) for name in _SAME_IN_SYMPY + _INVERSES},
    **{own.__name__: own for own in (sign, cbrt, log10, normcdf, normpdf)},
    "abs": absolute,
    "max": maximum,
    "min": minimum,
}
COMPARISONS: dict[str, Any] = {"<": less, "<=": less_equal, "==": equal, "!=": not_equal}


@cache
def function_named(name: str) -> Any:
    """The sympy class for a function of the language; one that is never differentiated is left undefined."""
    return _DIFFERENTIABLE.get(name) or sympy.Function(name)


_SAME_IN_NUMPY = (
    *("exp", "log", "log10", "log2", "log1p", "expm1", "cbrt", "sign", "maximum", "minimum"),
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "floor", "ceil", "real"),
)
SPELLINGS: dict[str, str] = {
    **{name: f"np.{name}({{}})" for name in _SAME_IN_NUMPY},
    **{name: f"np.arc{name[1:]}({{}})" for name in _INVERSES},
    **{name: f"special.{name}({{}})" for name in ("erf", "erfc", "erfinv", "gamma", "gammaln", "factorial")},
    **{own.__name__: f"np.where(np.{own.__name__}({{}}), 1.0, 0.0)" for own in COMPARISONS.values()},
    **{name: f"np.where(np.logical_{name}({{}}), 1.0, 0.0)" for name in ("and", "or", "not")},
    "log_ratio": "np.log(np.divide({}))",
    "absolute": "np.abs({})",
    "fix": "np.trunc({})",
    "rem": "np.fmod({})",
    "normcdf": "special.ndtr({})",
    "norminv": "special.ndtri({})",
    "normpdf": "normpdf({})",
    "round": "round_half_away({})",
    "mod": "modulo({})",
    "nthroot": "nthroot({})",
    "power_derivative": "power_derivative({})",
    "shifted": "shifted({})",
    "in_season": "in_season({})",
    "stack_seasons": "stack_seasons({})",
    **{name: f"over_year(np.{name}, {{}})" for name in ("sum", "mean", "prod")},
}
"""Each function's call in the generated module, by the name of its class."""
