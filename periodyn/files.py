"""Writing files so that they appear whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from periodyn.errors import PeriodynError


def write_whole(path: Path, content: str | bytes) -> None:
    """Write beside the target, then rename. Text is UTF-8 with the same line ends on every system."""
    data = content.encode() if isinstance(content, str) else content
    partial = path.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be renamed over
            path.write_bytes(data)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise PeriodynError(f"cannot write {path}: {error.strerror}", hint="choose another place") from None
    finally:
        with suppress(OSError):
            partial.unlink()
