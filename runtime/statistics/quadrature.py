"""Where to evaluate a spectrum, given its poles.

A yearly root mu is a pole at the complex angle -i log(mu), at a distance |log |mu|| from the real line.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from periodyn.runtime.arrays import Complexes, Floats

_UNIT_ROOT_TOLERANCE = 1e-6
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(16)
CIRCLE: Complexes = np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)


@dataclass(frozen=True)
class Poles:
    """Complex angles with real part in [0, pi]; their mirror images are no nearer to that interval."""

    stable: Complexes
    unit: Complexes
    tolerance: float
    """The distance from the real line within which a pole is a unit root."""
    degree: float
    """The longest lag, in years, that is not described by a pole."""


@dataclass(frozen=True)
class Contour:
    """A circle round a unit root that holds no other pole."""

    centre: float
    radius: float
    offset: float
    """How far from the centre the roots inside it lie."""


def poles_of(yearly_roots: Complexes, seasons: int, degree: float) -> Poles:
    roots = yearly_roots[np.abs(yearly_roots) > 1e-8]
    angles = np.abs(np.angle(roots)) - 1j * np.log(np.abs(roots))
    tolerance = seasons * _UNIT_ROOT_TOLERANCE
    unit = angles.imag < tolerance
    return Poles(angles[~unit], angles[unit], tolerance, max(degree, 1.0))


def graded_nodes(poles: Poles) -> tuple[Floats, Floats]:
    """Angles and weights for the mean over [0, pi], good to about twelve digits however persistent the model.

    Gauss-Legendre panels are halved until none is wider than twice its distance from a stable pole. Unit
    roots, which cancel in any series that has moments, become ends of panels so that no node meets them.
    """
    ends = np.unique([0.0, np.pi, *(contour.centre for contour in contours(poles))])
    pending = list(pairwise(ends))
    panels = []
    while pending:
        low, high = pending.pop()
        half = (high - low) / 2
        nearest = np.abs(poles.stable - np.clip(poles.stable.real, low, high)).min(initial=np.inf)
        if half > min(nearest, 8 / poles.degree):
            pending += [(low, low + half), (low + half, high)]
        else:
            panels.append((low + half, half))
    middles, halves = np.array(panels).T[:, :, None]
    return (middles + halves * _GAUSS_NODES).ravel(), (halves * _GAUSS_WEIGHTS / np.pi).ravel()


def uniform_nodes(poles: Poles, count: int) -> tuple[Floats, Floats]:
    """The angles 2 pi j / count in [0, pi], weighted for their mirror images too, and off unit roots."""
    steps = np.arange(count // 2 + 1)
    angles = 2 * np.pi * steps / count
    singular = (np.abs(angles[:, None] - poles.unit) < 2 * poles.tolerance).any(axis=1)
    return angles + 10 * poles.tolerance * singular, np.where(2 * steps % count == 0, 1.0, 2.0) / count


def contours(poles: Poles) -> list[Contour]:
    found = []
    remaining = poles.unit
    while len(remaining):
        together = np.abs(remaining.real - remaining[0].real) < 2 * poles.tolerance
        centre = float(remaining[together].real.mean())
        centre = next((end for end in (0.0, np.pi) if abs(centre - end) < 2 * poles.tolerance), centre)
        distances = np.abs(np.concatenate([poles.stable, poles.unit]) - centre)
        apart = np.concatenate([distances, [2 * centre, 2 * (np.pi - centre)]])
        clear = apart[apart > 4 * poles.tolerance].min(initial=np.inf)
        radius = max(min(clear / 3, 0.1, 1 / poles.degree), 8 * poles.tolerance)
        found.append(Contour(centre, radius, float(np.abs(remaining[together] - centre).max())))
        remaining = remaining[~together]
    return found
