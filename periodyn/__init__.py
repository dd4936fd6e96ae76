"""A compiler for Dynare-style macroeconomic models with seasons.

The names in `__all__` are the whole public interface. Each is imported when first used, to keep start-up short.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from periodyn.errors import DataError, ModelError, PeriodynError, PeriodynWarning, SolveError, UsageError
from periodyn.version import __version__

if TYPE_CHECKING:
    from periodyn.api.break_test import BreakTest, break_test
    from periodyn.api.calibration import calibrate, hold_calibration
    from periodyn.api.estimate import Estimate, estimate
    from periodyn.api.filtering import Forecast, History, forecast, log_likelihood, smooth
    from periodyn.api.foresight import foresight
    from periodyn.api.lucas_critique import lucas_critique
    from periodyn.api.method_of_moments import method_of_moments, stability_tests
    from periodyn.api.model import Model, load, loads
    from periodyn.api.moment_estimate import MomentEstimate
    from periodyn.api.policies import compare_policies, replace_equations
    from periodyn.api.policy_comparison import PolicyComparison
    from periodyn.api.solution import Solution
    from periodyn.api.statistics import seasonal_patterns, statistics, transform
    from periodyn.api.sweep import sensitivity, sweep
    from periodyn.api.var import Var, var
    from periodyn.api.var_responses import VarResponses
    from periodyn.api.welfare import consumption_equivalent, welfare
    from periodyn.cli.script import run_generated
    from periodyn.data.reader import read_data

# In a checkout, dsl/, compiler/, runtime/ and models/ lie beside this package instead of inside it.
if not os.path.isdir(os.path.join(__path__[0], "runtime")):
    __path__.append(os.path.dirname(__path__[0]))

_HOMES = {
    "BreakTest": "api.break_test",
    "Estimate": "api.estimate",
    "Forecast": "api.filtering",
    "History": "api.filtering",
    "Model": "api.model",
    "MomentEstimate": "api.moment_estimate",
    "PolicyComparison": "api.policy_comparison",
    "Solution": "api.solution",
    "Var": "api.var",
    "VarResponses": "api.var_responses",
    "break_test": "api.break_test",
    "calibrate": "api.calibration",
    "compare_policies": "api.policies",
    "consumption_equivalent": "api.welfare",
    "estimate": "api.estimate",
    "forecast": "api.filtering",
    "foresight": "api.foresight",
    "hold_calibration": "api.calibration",
    "load": "api.model",
    "loads": "api.model",
    "log_likelihood": "api.filtering",
    "lucas_critique": "api.lucas_critique",
    "method_of_moments": "api.method_of_moments",
    "read_data": "data.reader",
    "replace_equations": "api.policies",
    "run_generated": "cli.script",
    "seasonal_patterns": "api.statistics",
    "sensitivity": "api.sweep",
    "smooth": "api.filtering",
    "stability_tests": "api.method_of_moments",
    "statistics": "api.statistics",
    "sweep": "api.sweep",
    "transform": "api.statistics",
    "var": "api.var",
    "welfare": "api.welfare",
}

__all__ = [
    "BreakTest",
    "DataError",
    "Estimate",
    "Forecast",
    "History",
    "Model",
    "ModelError",
    "MomentEstimate",
    "PeriodynError",
    "PeriodynWarning",
    "PolicyComparison",
    "Solution",
    "SolveError",
    "UsageError",
    "Var",
    "VarResponses",
    "__version__",
    "break_test",
    "calibrate",
    "compare_policies",
    "consumption_equivalent",
    "estimate",
    "forecast",
    "foresight",
    "hold_calibration",
    "load",
    "loads",
    "log_likelihood",
    "lucas_critique",
    "method_of_moments",
    "read_data",
    "replace_equations",
    "run_generated",
    "seasonal_patterns",
    "sensitivity",
    "smooth",
    "stability_tests",
    "statistics",
    "sweep",
    "transform",
    "var",
    "welfare",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'periodyn' has no attribute {name!r}")
    return getattr(import_module(f"periodyn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
