"""An equation's tags, in words."""

from collections.abc import Sequence
from itertools import groupby

from periodyn.dsl.statements import Equation
from periodyn.errors import listing

_RESTRICTIONS = {"static": "in the steady state only", "dynamic": "not in the steady state"}


def equation_marks(equation: Equation, seasons: Sequence[str], with_tags: bool = True) -> list[str]:
    """Where the equation holds, and then its other tags but the name."""
    marks = [] if equation.seasons is None else [_in_seasons(equation.seasons, seasons)]
    for key, value in equation.tags:
        if key in _RESTRICTIONS:
            marks.append(_RESTRICTIONS[key])
        elif with_tags and key not in ("name", "season"):
            marks.append(f"{key}: {value}" if value else key)
    return marks


def _in_seasons(chosen: Sequence[int], seasons: Sequence[str]) -> str:
    words = []
    for _, run in groupby(enumerate(chosen), key=lambda pair: pair[1] - pair[0]):
        names = [seasons[season] for _, season in run]
        words += [f"{names[0]} to {names[-1]}"] if len(names) > 3 else names
    noun = "" if not seasons[0].isdecimal() else "seasons " if chosen[1:] else "season "
    return f"in {noun}{listing(words, len(words))}"
