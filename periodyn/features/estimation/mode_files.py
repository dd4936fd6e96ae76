"""Reads a mode found earlier: Dynare's NAME_mode.mat, or the table of estimates that periodyn writes."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from periodyn.errors import DataError, counted, listing
from periodyn.runtime.arrays import Floats
from periodyn.runtime.estimation.quantities import Quantity


def read_mode(path: Path, quantities: Sequence[Quantity]) -> tuple[Floats, Floats | None]:
    """The (p,) point in the order of the quantities, and the (p, p) Hessian if the file has one."""
    try:
        names, point, hessian = _read_table(path) if path.suffix.lower() == ".csv" else _read_mat(path)
    except Exception:  # scipy raises many kinds of error on a damaged file.
        hint = "give a .mat file with xparam1 (version 7 at most), or the estimates.csv of an earlier run"
        raise DataError(f"{path} cannot be read as a mode file", hint=hint) from None
    keys = [_key(quantity.name) for quantity in quantities]
    if names is None:
        if len(point) != len(keys):
            raise DataError(f"{path} holds {counted(len(point), 'value')}, but {len(keys)} are estimated")
        names = [quantity.name for quantity in sorted(quantities, key=_dynare_group)]
    stored = [_key(name) for name in names]
    if missing := [quantity.name for quantity, key in zip(quantities, keys, strict=True) if key not in stored]:
        raise DataError(f"{path} has no value for {listing(missing)}", hint="find the mode again without it")
    order = [stored.index(key) for key in keys]
    for quantity, value in zip(quantities, point[order], strict=True):
        if not quantity.lower <= value <= quantity.upper:
            span = f"its prior or bounds ({quantity.lower:g} to {quantity.upper:g})"
            raise DataError(f"{path} gives '{quantity.name}' the value {value:g}, outside {span}")
    complete = hessian is not None and hessian.shape == (len(keys), len(keys))
    return point[order], hessian[np.ix_(order, order)] if hessian is not None and complete else None


def _read_table(path: Path) -> tuple[list[str] | None, Floats, Floats | None]:
    header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    column = header.index("mode" if "mode" in header else "estimate")
    return [row[0] for row in rows], np.array([float(row[column]) for row in rows]), None


def _read_mat(path: Path) -> tuple[list[str] | None, Floats, Floats | None]:
    from scipy.io import loadmat

    stored = loadmat(path, simplify_cells=True)
    names = [str(name) for name in np.ravel(stored["parameter_names"])] if "parameter_names" in stored else None
    hessian = np.atleast_2d(stored["hh"]).astype(float) if "hh" in stored else None
    return names, np.ravel(stored["xparam1"]).astype(float), hessian


def _key(name: str) -> frozenset[str]:
    """Dynare names a standard error by its shock alone, and a correlation's shocks in either order."""
    return frozenset(name.replace(",", " ").split()) - {"stderr"}


def _dynare_group(quantity: Quantity) -> tuple[int, bool]:
    return ("stderr", "corr", "parameter").index(quantity.kind), quantity.measurement
