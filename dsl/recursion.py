"""Room for the passes that recurse over expressions."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 20_000
"""Enough for the third derivative of an expression at the limit of nesting."""


@contextmanager
def deep_recursion() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
