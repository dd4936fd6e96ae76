"""Refusing beforehand a request that cannot fit in memory."""

import os
import sys
from pathlib import Path

from periodyn.errors import SolveError

_ALWAYS_FITS = 64 * 2**20
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(n_bytes: float, what: str, hint: str = "") -> None:
    """Raise SolveError if `what` (say, "simulating 1,000,000 periods") needs more memory than there is."""
    if n_bytes <= _ALWAYS_FITS:
        return
    available = available_memory()
    if n_bytes > available:
        raise SolveError(
            f"{what} needs about {readable_size(n_bytes)} of memory, and {readable_size(available)} is available",
            hint=hint or "ask for less, or use a machine with more memory",
            reason="out of memory",
        )


def available_memory() -> int:
    """The bytes that this process may still take, within the limits of its machine and its container."""
    limits = [_machine_memory(), _address_space_limit(), *map(_container_limit, _CONTAINER_LIMITS)]
    return min((limit for limit in limits if limit), default=sys.maxsize)


def readable_size(n_bytes: float) -> str:
    size = n_bytes / 1e6
    for unit in ("MB", "GB", "TB"):
        if size < 1000:
            return f"{size:.1f} {unit}"
        size /= 1000
    return f"{size:.3g} PB"


def _system_file(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8")
    except OSError:
        return ""


def _container_limit(path: str) -> int | None:
    limit = _system_file(path).strip()
    return int(limit) if limit.isdigit() else None


if sys.platform == "win32":

    def _machine_memory() -> int | None:
        import ctypes

        # MEMORYSTATUSEX as eight words: its own length comes first, and the free physical memory third.
        status = (ctypes.c_uint64 * 8)(64)
        return int(status[2]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else None

    def _address_space_limit() -> int | None:
        return None

else:

    def _machine_memory() -> int | None:
        for line in _system_file("/proc/meminfo").splitlines():
            if line.startswith("MemAvailable:"):
                return 1024 * int(line.split()[1])
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")

    def _address_space_limit() -> int | None:
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        return None if limit == resource.RLIM_INFINITY else limit
