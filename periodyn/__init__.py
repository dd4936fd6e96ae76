"""A compiler for Dynare-style macroeconomic models with seasons.

The names in `__all__` are the whole public interface. Each is imported when first used, to keep start-up short.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from periodyn.errors import DataError, ModelError, PeriodynError, PeriodynWarning, SolveError, UsageError
from periodyn.version import __version__

if TYPE_CHECKING:
    from periodyn.api.model import Model, load, loads
    from periodyn.api.solution import Solution
    from periodyn.cli.script import run_generated
    from periodyn.data.reader import read_data

# In a checkout, dsl/, compiler/, runtime/ and models/ lie beside this package instead of inside it.
if not os.path.isdir(os.path.join(__path__[0], "runtime")):
    __path__.append(os.path.dirname(__path__[0]))

_HOMES = {
    "Model": "api.model",
    "Solution": "api.solution",
    "load": "api.model",
    "loads": "api.model",
    "read_data": "data.reader",
    "run_generated": "cli.script",
}

__all__ = [
    "DataError",
    "Model",
    "ModelError",
    "PeriodynError",
    "PeriodynWarning",
    "Solution",
    "SolveError",
    "UsageError",
    "__version__",
    "load",
    "loads",
    "read_data",
    "run_generated",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'periodyn' has no attribute {name!r}")
    return getattr(import_module(f"periodyn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
