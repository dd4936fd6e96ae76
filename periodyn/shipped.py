"""The models that ship with periodyn."""

from pathlib import Path

import periodyn.models


def shipped_models() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(periodyn.models.__path__[0]).glob("*.mod"))}


def description(path: Path) -> str:
    """A model's first line, which is a comment."""
    return path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("//").strip()


def resolve(path: Path) -> Path:
    """The file itself; or, as in Dynare, with .mod added; or else the shipped model of that name."""
    if path.suffix or not path.name or path.is_file():
        return path
    if path.with_suffix(".mod").is_file():
        return path.with_suffix(".mod")
    return shipped_models().get(str(path), path)
