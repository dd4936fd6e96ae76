"""A compiler for Dynare-style macroeconomic models with seasons.

The names in `__all__` are the whole public interface. Each is imported when first used, to keep start-up short.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from periodyn.errors import DataError, ModelError, PeriodynError, PeriodynWarning, SolveError, UsageError
from periodyn.version import __version__

if TYPE_CHECKING:
    from periodyn.api.estimate import Estimate, estimate
    from periodyn.api.filtering import Forecast, History, forecast, log_likelihood, smooth
    from periodyn.api.foresight import foresight
    from periodyn.api.model import Model, load, loads
    from periodyn.api.solution import Solution
    from periodyn.api.sweep import sensitivity, sweep
    from periodyn.api.welfare import consumption_equivalent, welfare
    from periodyn.cli.script import run_generated
    from periodyn.data.reader import read_data

# In a checkout, dsl/, compiler/, runtime/ and models/ lie beside this package instead of inside it.
if not os.path.isdir(os.path.join(__path__[0], "runtime")):
    __path__.append(os.path.dirname(__path__[0]))

_HOMES = {
    "Estimate": "api.estimate",
    "Forecast": "api.filtering",
    "History": "api.filtering",
    "Model": "api.model",
    "Solution": "api.solution",
    "consumption_equivalent": "api.welfare",
    "estimate": "api.estimate",
    "forecast": "api.filtering",
    "foresight": "api.foresight",
    "load": "api.model",
    "loads": "api.model",
    "log_likelihood": "api.filtering",
    "read_data": "data.reader",
    "run_generated": "cli.script",
    "sensitivity": "api.sweep",
    "smooth": "api.filtering",
    "sweep": "api.sweep",
    "welfare": "api.welfare",
}

__all__ = [
    "DataError",
    "Estimate",
    "Forecast",
    "History",
    "Model",
    "ModelError",
    "PeriodynError",
    "PeriodynWarning",
    "Solution",
    "SolveError",
    "UsageError",
    "__version__",
    "consumption_equivalent",
    "estimate",
    "forecast",
    "foresight",
    "load",
    "loads",
    "log_likelihood",
    "read_data",
    "run_generated",
    "sensitivity",
    "smooth",
    "sweep",
    "welfare",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'periodyn' has no attribute {name!r}")
    return getattr(import_module(f"periodyn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
