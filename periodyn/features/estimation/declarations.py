"""Reads estimated_params, estimated_params_init and estimated_params_bounds into estimated quantities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from periodyn.dsl.expressions import Element, Expression, Name, Number
from periodyn.dsl.statements import Row, RowsBlock
from periodyn.errors import ModelError, suggestion
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.bayes.priors import Prior, make_prior
from periodyn.runtime.estimation.quantities import Quantity, Specification, current_values

Evaluate: TypeAlias = Callable[[Expression], Floats]

_NATURAL_BOUNDS = {"parameter": (-math.inf, math.inf), "stderr": (0.0, math.inf), "corr": (-1.0, 1.0)}


class Names(NamedTuple):
    parameters: tuple[str, ...]
    seasonal: frozenset[str]
    """The parameters declared with parameters(seasonal)."""
    shocks: tuple[str, ...]
    observed: tuple[str, ...]
    seasons: tuple[str, ...]


@dataclass
class _Entry:
    """What the blocks have said so far about one quantity."""

    quantity: Quantity
    row: Row
    start: float | None = None
    lower: float | None = None
    upper: float | None = None


def read_quantities(
    blocks: Sequence[RowsBlock], names: Names, given: Specification, evaluate: Evaluate, *, prior_tail: float = 0.0
) -> tuple[Quantity, ...]:
    """The quantities in the order of their rows, each with a start that lies within its bounds.

    The bounds are those of the rows, narrowed to the prior's support less `prior_tail` at each end.
    """
    entries: dict[str, _Entry] = {}
    use_calibration = False
    for block in blocks:
        for option in block.options:
            if (block.name, option.name) == ("estimated_params_init", "use_calibration"):
                use_calibration = True
            elif (block.name, option.name) == ("estimated_params", "overwrite"):
                entries.clear()
            else:
                raise ModelError(f"{block.name} has no option '{option.name}'", option.location)
        for row in block.rows:
            _read_row(block.name, row, entries, names, evaluate)
    calibrated = current_values([entry.quantity for entry in entries.values()], given)
    return tuple(
        _completed(entry, float(value), use_calibration, prior_tail)
        for entry, value in zip(entries.values(), calibrated, strict=True)
    )


def _read_row(block: str, row: Row, entries: dict[str, _Entry], names: Names, evaluate: Evaluate) -> None:
    quantity = _subject(row, names)
    fields = row.fields[len(quantity.indices) :]
    if block == "estimated_params":
        _refuse_overlap(quantity, row, entries)
        shape = next((at for at, field in enumerate(fields) if _family(field, names)), len(fields))
        if shape > 3:
            raise ModelError("expected a start, two bounds and then a prior family such as beta_pdf", row.location)
        prior = _prior(fields[shape:], row, names, evaluate) if shape < len(fields) else None
        values = _numbers(fields[:shape], row, evaluate)
        if len(values) == 2:
            raise ModelError("give both bounds or neither", row.location, "a bound may be inf or left empty")
        entries[quantity.name] = _Entry(replace(quantity, prior=prior), row, *values)
        return
    if quantity.name not in entries:
        hint = suggestion(quantity.name, entries) or "list it in an estimated_params block before this one"
        raise ModelError(f"'{quantity.name}' is not estimated", row.location, hint)
    entry = entries[quantity.name]
    match block, _numbers(fields, row, evaluate):
        case "estimated_params_init", [start]:
            entry.start, entry.row = start, row
        case "estimated_params_bounds", [lower, upper]:
            entry.lower, entry.upper = lower, upper
        case "estimated_params_remove", []:
            del entries[quantity.name]
        case _:
            expected = {"estimated_params_init": "one value", "estimated_params_bounds": "two bounds"}
            raise ModelError(f"expected {expected.get(block, 'nothing')} after the name", row.location)


def _subject(row: Row, names: Names) -> Quantity:
    """The quantity that a row begins with, as yet without numbers."""
    count = 2 if row.keyword == "corr" else 1
    nodes = [node for node in row.fields[:count] if isinstance(node, Name | Element)]
    if len(nodes) < count or any(isinstance(node, Name) and node.shift for node in nodes):
        raise ModelError("expected a parameter, 'stderr NAME' or 'corr NAME, NAME'", row.location)
    seasons = {node.season for node in nodes if isinstance(node, Element)}
    if len(seasons) > 1:
        raise ModelError("a correlation belongs to one season, but two are named", row.location)
    season = min(seasons, default=None)
    suffix = "" if season is None else f"[{names.seasons[season]}]"
    measurement = bool(row.keyword) and nodes[0].name in names.observed
    known = names.observed if measurement else names.shocks if row.keyword else names.parameters
    for node in nodes:
        if node.name not in known:
            raise _unknown(node, row, names)
    indices = tuple(sorted({known.index(node.name) for node in nodes}))
    if len(indices) < count:
        raise ModelError("a correlation needs two different names", row.location)
    if season is not None and not row.keyword and nodes[0].name not in names.seasonal:
        hint = f"declare it with parameters(seasonal) {nodes[0].name};"
        raise ModelError(f"'{nodes[0].name}' has one value for all seasons", nodes[0].location, hint)
    label = f"{row.keyword} {', '.join(known[index] + suffix for index in indices)}".strip()
    return Quantity(label, row.keyword or "parameter", indices, season, measurement)


def _unknown(node: Name | Element, row: Row, names: Names) -> ModelError:
    if row.keyword and node.name in names.shocks + names.observed:
        return ModelError("a shock cannot be correlated with a measurement error", node.location)
    if row.keyword:
        hint = suggestion(node.name, names.shocks + names.observed) or "a measurement error needs varobs"
        return ModelError(f"'{node.name}' is neither a shock nor an observed variable", node.location, hint)
    hint = f"write 'stderr {node.name}'" if node.name in names.shocks else ""
    hint = hint or suggestion(node.name, names.parameters)
    return ModelError(f"'{node.name}' is not a parameter", node.location, hint)


def _refuse_overlap(quantity: Quantity, row: Row, entries: dict[str, _Entry]) -> None:
    for entry in entries.values():
        other = entry.quantity
        same = replace(other, name=quantity.name, season=quantity.season, prior=None) == quantity
        if same and (other.season == quantity.season or None in (other.season, quantity.season)):
            earlier = f"line {entry.row.location.line} already estimates '{other.name}'"
            raise ModelError(f"'{quantity.name}' is estimated twice: {earlier}", row.location)


def _family(field: Expression | None, names: Names) -> str:
    named = isinstance(field, Name) and field.name.lower().endswith("_pdf")
    return field.name if named and isinstance(field, Name) and field.name not in names.parameters else ""


def _prior(fields: Sequence[Expression | None], row: Row, names: Names, evaluate: Evaluate) -> Prior:
    # A fifth number scales the quantity's jumps. The sampler learns those, so it is only checked.
    values = _numbers(fields[1:], row, evaluate)
    if len(values) > 5:
        raise ModelError("a prior takes at most five numbers", row.location)
    try:
        return make_prior(_family(fields[0], names), *[*values, None, None, None, None][:4])
    except ModelError as error:
        raise ModelError(error.message, row.location, error.hint) from None


def _numbers(fields: Sequence[Expression | None], row: Row, evaluate: Evaluate) -> list[float | None]:
    def number(field: Expression | None) -> float | None:
        if field is None or (isinstance(field, Number) and math.isnan(field.value)):
            return None
        values = evaluate(field)
        if np.isnan(values).any():
            raise ModelError("one of these fields is not a real number", row.location)
        if not (values == values[0]).all():
            hint = "pick one season's value, as in theta[1]"
            raise ModelError("each field is one number, but this one differs by season", row.location, hint)
        return float(values[0])

    return [number(field) for field in fields]


def _completed(entry: _Entry, calibrated: float, use_calibration: bool, prior_tail: float) -> Quantity:
    quantity, prior, where = entry.quantity, entry.quantity.prior, entry.row.location
    given = (-math.inf if entry.lower is None else entry.lower, math.inf if entry.upper is None else entry.upper)
    lows, highs = zip(given, _NATURAL_BOUNDS[quantity.kind], prior.bounds(prior_tail) if prior else given, strict=True)
    lower, upper = max(lows), min(highs)
    if not lower < upper:
        raise ModelError(f"the bounds of '{quantity.name}' leave it no room: {lower:g} to {upper:g}", where)
    start = entry.start
    if start is None:
        unset = math.isnan(calibrated) or (quantity.kind != "parameter" and calibrated == 0)
        keeps_calibration = use_calibration and not unset and lower <= calibrated <= upper
        start = prior.mean if prior and not keeps_calibration else calibrated
    hint = "give another start in its row or in estimated_params_init"
    if not math.isfinite(start):
        raise ModelError(f"'{quantity.name}' has no starting value", where, hint)
    if prior and (prior.log_density(start) == -math.inf or not lows[2] <= start <= highs[2]):
        span = f"{prior.family} prior ({lows[2]:.6g} to {highs[2]:.6g})"
        raise ModelError(f"'{quantity.name}' starts at {start:g}, outside its {span}", where, hint)
    if not lower <= start <= upper:
        span = f"bounds ({lower:g} to {upper:g})"
        raise ModelError(f"'{quantity.name}' starts at {start:g}, outside its {span}", where, hint)
    return replace(quantity, start=start, lower=lower, upper=upper)
