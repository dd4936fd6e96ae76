"""A cache of files named by a hash of all that they were built from.

An entry ends in a checksum, so a damaged one is rebuilt. A cache that cannot be written only costs time.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import periodyn.compiler
import periodyn.dsl
from periodyn.errors import PeriodynError
from periodyn.files import write_whole
from periodyn.version import __version__

T = TypeVar("T")


def cache_folder() -> Path:
    if chosen := os.environ.get("PERIODYN_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("periodyn", appauthor=False)


def cached(key: object, suffix: str, build: Callable[[], bytes]) -> bytes:
    """The entry for `key`, which must have a repr that tells all of it."""
    name = hashlib.sha256(ascii((_compiler_identity(), key)).encode()).hexdigest()[:40]
    path = cache_folder() / f"{name}{suffix}"
    with suppress(OSError):
        stored = path.read_bytes()
        content = stored[: -len(_seal(name, b""))]
        if stored == content + _seal(name, content):
            return content
    content = build()
    with suppress(PeriodynError):
        write_whole(path, content + _seal(name, content))
    return content


def cached_object(key: object, suffix: str, build: Callable[[], T]) -> T:
    built: list[T] = []

    def pickled() -> bytes:
        built.append(build())
        return pickle.dumps(built[0])

    stored = cached(key, suffix, pickled)
    return built[0] if built else pickle.loads(stored)


def _seal(name: str, content: bytes) -> bytes:
    return f"\n# sha256 {hashlib.sha256(name.encode() + content).hexdigest()}\n".encode()


@cache
def _compiler_identity() -> tuple[object, ...]:
    """The version alone would not notice a checkout that was edited or pulled."""
    stamps = []
    for package in (periodyn.dsl, periodyn.compiler):
        for folder, _, names in os.walk(package.__path__[0]):
            if not folder.endswith("__pycache__"):
                stamps += [(name, os.stat(os.path.join(folder, name)).st_mtime_ns) for name in names]
    return __version__, sys.implementation.cache_tag, sorted(stamps)
