"""The year's dynamics as one matrix pencil, and its roots."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from periodyn.errors import SolveError
from periodyn.runtime.arrays import Bools, Complexes, Floats
from periodyn.runtime.solve.records import Linearisation

_ZERO = 1e-11
"""An entry of a triangular factor of the scaled model that is this small counts as zero."""
_SUSPECT_ENTRY = 1e-6
_CLEAR_GAIN = 7.0


class SingularModel(Exception):
    """The equations do not determine the variables, whatever the dates."""


@dataclass(frozen=True)
class Pencil:
    """E x' = F x, where x = [y_{t-1}[states]; y_t[forward]] in the first season and x' is x a year later."""

    E: Floats
    F: Floats


@dataclass(frozen=True)
class Roots:
    values: Complexes
    """By rising modulus; infinite where a lead is no more than a static relation."""
    stable_count: int
    stable_space: Floats
    """(k + f, stable_count), orthonormal."""


def balance(model: Linearisation) -> tuple[Linearisation, Floats]:
    """The same model in the variables y / sizes, with rows and columns of about unit length; and sizes (n,).

    The factors are powers of two, which round nothing.
    """
    magnitudes = np.abs(model.current)
    magnitudes[..., model.states] += np.abs(model.lag)
    magnitudes[..., model.forward] += np.abs(model.lead)
    rows, sizes = _equilibrate(magnitudes, np.ones(magnitudes.shape[-1]))
    if (magnitudes * rows[..., None] * sizes).min(initial=1, where=magnitudes > 0) < _SUSPECT_ENTRY:
        other = _equilibrate(magnitudes, _geometric_sizes(magnitudes))
        if _log_volume(*other) > _log_volume(rows, sizes) + _CLEAR_GAIN:
            rows, sizes = other
    rows, sizes = (np.ldexp(1.0, np.frexp(factors)[1]) for factors in (rows[..., None], sizes))
    lead, lag = model.lead * sizes[model.forward], model.lag * sizes[model.states]
    parts = (rows * part for part in (lead, model.current * sizes, lag, model.shock))
    return Linearisation(model.states, model.forward, *parts), sizes


def _equilibrate(magnitudes: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """Factors for the rows (S, n) and columns (n,), by a few of Sinkhorn's steps from `sizes`."""
    for _ in range(4):
        rows = _reciprocal(magnitudes @ sizes)
        sizes = _reciprocal((rows[:, None] @ magnitudes).mean(axis=0)[0])
    return rows, sizes


def _geometric_sizes(magnitudes: Floats) -> Floats:
    """The column factors that bring the logarithms of the non-zero entries nearest to zero (Curtis and Reid).

    They undo any choice of units at once, where Sinkhorn's steps may crawl, but a stray tiny entry misleads them.
    """
    entries = magnitudes.reshape(-1, magnitudes.shape[-1])
    is_used = entries > 0
    logs = np.log(np.where(is_used, entries, 1.0))
    shares = is_used / np.maximum(is_used.sum(axis=1, keepdims=True), 1)
    normal = np.diag(is_used.sum(axis=0) + 1e-9) - shares.T @ is_used
    return np.asarray(np.exp(np.linalg.solve(normal, logs.sum(axis=1) @ shares - logs.sum(axis=0)).clip(-200, 200)))


def _log_volume(rows: Floats, sizes: Floats) -> float:
    """What the factors add to the log of a season's determinant. With unit columns, more is better conditioned."""
    return float(np.log(rows).sum(axis=1).mean() + np.log(sizes).sum())


def _reciprocal(sums: Floats) -> Floats:
    return 1 / np.where(sums > 1e-290, sums, 1.0)


def _eliminate(columns: Floats, rest: Floats) -> Floats:
    """The combinations of the rows of `rest` in which `columns` (r, c) vanishes: Q2' rest, (r - c, w)."""
    count = columns.shape[1]
    if count == 0:
        return rest
    factors, reflectors, _, _ = lapack.dgeqrf(columns, lwork=64 * count)
    if np.abs(factors.diagonal()).min() < _ZERO * 1e-3:
        raise SingularModel
    return np.asarray(lapack.dormqr("L", "T", factors, reflectors, rest, 64 * max(1, rest.shape[1]))[0][count:])


def _season_pencils(model: Linearisation) -> list[Floats]:
    """[E_s F_s] for each season, with the variables that have neither lead nor lag eliminated."""
    seasons, n, k = model.lag.shape
    size = k + len(model.forward)
    state_position = np.full(n, -1)
    state_position[model.states] = np.arange(k)
    is_static = state_position < 0
    is_static[model.forward] = False
    is_both = state_position[model.forward] >= 0
    both = np.flatnonzero(is_both)
    rows = np.zeros((seasons, n + len(both), 2 * size))
    rows[:, :n, :k], rows[:, :n, k:size] = model.current[..., model.states], model.lead
    rows[:, :n, size : size + k] = -model.lag
    rows[:, :n, size + k :] = -model.current[..., model.forward] * ~is_both
    links = n + np.arange(len(both))  # a variable with a lead and a lag stands in x twice
    rows[:, links, state_position[model.forward[both]]] = rows[:, links, size + k + both] = 1
    return [
        np.concatenate([_eliminate(current[:, is_static], season[:n]), season[n:]])
        for current, season in zip(model.current, rows, strict=True)
    ]


def yearly_pencil(model: Linearisation) -> Pencil:
    """Merge E x_s = F x_0 with E_s x_{s+1} = F_s x_s by eliminating x_s (Benner and Byers' collapsing)."""
    merged, *later = _season_pencils(model)
    size = len(merged)
    for season in later:
        rest = np.zeros((2 * size, 2 * size))
        rest[size:, :size], rest[:size, size:] = season[:, :size], merged[:, size:]
        merged = _eliminate(np.concatenate([merged[:, :size], -season[:, size:]]), rest)
        lengths = np.linalg.norm(merged, axis=1, keepdims=True)
        if lengths.min(initial=1) < _ZERO * 1e-3:
            raise SingularModel
        merged /= lengths
    return Pencil(merged[:, :size], merged[:, size:])


def find_roots(pencil: Pencil, largest_stable: float) -> Roots:
    """Solve F v = root E v by a QZ decomposition with the stable roots first."""
    if len(pencil.E) == 0:
        return Roots(np.zeros(0, complex), 0, np.zeros((0, 0)))
    F, E, _, real, imaginary, scale, _, Z, _, failed = lapack.dgges(
        lambda *_: None, pencil.F, pencil.E, jobvsl=0, lwork=64 * len(pencil.E) + 16
    )
    moduli = np.hypot(real, imaginary)
    if (np.maximum(moduli, scale) < _ZERO).any():
        raise SingularModel
    is_stable: Bools = moduli <= largest_stable * scale
    if not failed:
        *_, Z, _, _, _, _, failed = lapack.dtgsen(is_stable, F, E, Z, Z, ijob=0, wantq=0, lwork=4 * len(F) + 16)
    if failed:
        raise SolveError(
            "the roots of the model could not be computed accurately",
            hint="look for variables or coefficients of very different sizes",
        )
    is_finite = scale > 1e-14 * moduli
    values = np.full(len(scale), np.inf, complex)
    values[is_finite] = (real + 1j * imaginary)[is_finite] / scale[is_finite]
    count = int(is_stable.sum())
    return Roots(values[np.argsort(np.abs(values), kind="stable")], count, Z[:, :count])
