"""The points of a sweep: each is the values to set, by parameter."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from periodyn.api.arguments import in_season_order, whole_number
from periodyn.api.model import Model
from periodyn.errors import UsageError, listing
from periodyn.runtime.arrays import Floats
from periodyn.runtime.memory import require_memory

Value: TypeAlias = float | tuple[float, ...]
Point: TypeAlias = dict[str, Value]

_BYTES_PER_POINT = 1500


def crossed(
    model: Model, grid: Mapping[str, Any], random: Mapping[str, Any], draws: int | None, seed: int
) -> list[Point]:
    """Every combination of the grid's values, each with the same draws of the random parameters."""
    if both := [name for name in grid if name in random]:
        raise UsageError(f"{listing(both)} cannot be both on the grid and random")
    if bool(random) != (draws is not None):
        raise UsageError("random parameters and a number of draws go together: give both or neither")
    if not grid and not random:
        raise UsageError("there is nothing to sweep", hint="give a grid of values, or random parameters")
    axes = [[{name: value} for value in values_of(model, name, values)] for name, values in grid.items()]
    count = 1 if draws is None else whole_number("draws", draws, 1)
    total = count * math.prod(map(len, axes))
    require_memory(_BYTES_PER_POINT * total, f"a sweep of {total:,} points", "use a coarser grid or fewer draws")
    shares = np.random.default_rng(whole_number("seed", seed)).random((count, len(random)))
    drawn = {name: _quantiles(name, law, shares[:, k]) for k, (name, law) in enumerate(random.items())}
    axes.append(listed(model, drawn) if random else [{}])
    return [{name: value for part in parts for name, value in part.items()} for parts in product(*axes)]


def listed(model: Model, columns: Mapping[str, Any]) -> list[Point]:
    """A point for each row of equally long columns."""
    checked = [values_of(model, name, values) for name, values in columns.items()]
    if not checked:
        raise UsageError("the table of points has no columns")
    return [dict(zip(columns, row, strict=True)) for row in zip(*checked, strict=True)]


def one_at_a_time(model: Model, changes: Mapping[str, Any]) -> list[tuple[str, Value | None, Point]]:
    """The baseline, then each value of each parameter, or a named case that sets several at once."""
    if not isinstance(changes, Mapping) or not changes:
        raise UsageError("give values by parameter", hint='such as {"beta": [0.98, 0.995]}')
    cases: list[tuple[str, Value | None, Point]] = [("baseline", None, {})]
    for label, values in changes.items():
        if isinstance(values, Mapping):
            cases.append((label, None, {name: values_of(model, name, [values[name]])[0] for name in values}))
        else:
            cases += [(label, value, {label: value}) for value in values_of(model, label, values)]
    return cases


def values_of(model: Model, name: str, values: object) -> list[Value]:
    """A parameter's values, checked before any point is solved. For a seasonal one, each may be a year."""
    given = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not given:
        raise UsageError(f"no values were given for '{name}'")
    for value in given:
        model.set(**{str(name): value})
    seasons = model._file.program.seasons
    arrays = (np.asarray(in_season_order(name, value, seasons), dtype=float).squeeze() for value in given)
    return [tuple(array.tolist()) if array.ndim else float(array) for array in arrays]


def _quantiles(name: str, law: Any, shares: Floats) -> Floats:
    """Of a distribution of scipy.stats, or of the uniform one on (low, high)."""
    if inverse := getattr(law, "ppf", None) or getattr(law, "icdf", None):
        return np.asarray(inverse(shares), dtype=float)
    try:
        low, high = map(float, law)
    except (TypeError, ValueError):
        low = high = math.nan
    if not -math.inf < low < high < math.inf:
        raise UsageError(f"'{name}' needs a range (low, high) or a distribution of scipy.stats, not {law!r}")
    return low + (high - low) * shares
