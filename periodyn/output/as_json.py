"""Results as JSON. What is not a finite number is null."""

import json
import math
from collections.abc import Mapping

import numpy as np

from periodyn.output.records import Outcome, Table


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist() if value.dtype.kind == "f" and np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def json_text(data: Mapping[str, object]) -> str:
    return json.dumps(_plain(data), allow_nan=False)


def table_entry(table: Table) -> dict[str, object]:
    return {"levels": table.levels, "rows": list(table.rows), "columns": list(table.columns), "values": table.values}


def outcome_entry(outcome: Outcome) -> dict[str, object]:
    return {
        "command": outcome.command,
        "line": outcome.location.line if outcome.location else None,
        "summary": outcome.summary,
        **outcome.data,
        "tables": {table.name: table_entry(table) for table in outcome.tables},
    }
