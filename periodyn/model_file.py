"""From a file to its Program and its compiled model, through the cache."""

import hashlib
import marshal
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from periodyn.cache import cached, cached_object
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.source.decoding import read_text
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import MatlabSkipped
from periodyn.errors import UsageError
from periodyn.runtime.model import CompiledModel

HIGHEST_ORDER = 3
_INCLUDE = re.compile(r"@#[\s\\]*include", re.IGNORECASE)


@dataclass(frozen=True)
class ModelFile:
    program: Program
    folder: Path | None
    """Where the data files that the model names are looked for."""
    digest: str
    """The SHA-256 of the text after macro expansion."""
    notes: tuple[str, ...] = ()
    steady_state_file: MatlabSkipped | None = None
    """What a NAME_steadystate.m beside the file may assign, unless its formulas were read."""
    _compiled: dict[tuple[str, int], CompiledModel] = field(default_factory=dict, repr=False, compare=False)

    def compiled(self, order: int) -> CompiledModel:
        key = (self.program.model_digest, order)
        if key not in self._compiled:
            self._compiled[key] = _compile(self.program, checked_order(order))
        return self._compiled[key]


def checked_order(order: int) -> int:
    if order not in range(1, HIGHEST_ORDER + 1):
        raise UsageError(f"order {order} is not available", hint="use order 1, 2 or 3")
    return int(order)


def read_file(path: str | os.PathLike[str], defines: Mapping[str, object]) -> ModelFile:
    path = Path(path)
    return _read(read_text(path), str(path), path.parent, defines)


def read_string(text: str, defines: Mapping[str, object]) -> ModelFile:
    return _read(text, "model.mod", None, defines)


def _read(text: str, name: str, folder: Path | None, defines: Mapping[str, object]) -> ModelFile:
    @cache
    def source() -> SourceText:
        from periodyn.dsl.macro.processor import expand_text

        return expand_text(text, name, folder, defines)

    # Only expanding the macros tells which files are included.
    expansion = _fingerprint(source()) if _INCLUDE.search(text) else None
    key = (text, name, repr(defines), expansion, _matlab_files(folder))
    with deep_recursion():
        return cached_object(key, ".program", lambda: _parse(source()))


def _fingerprint(source: SourceText) -> tuple[object, ...]:
    files = {origin.file.name: origin.file.text for origin in source.origins}
    return source.text, source.echoes, files


def _parse(source: SourceText) -> ModelFile:
    from periodyn.dsl.matlab.steady_state_file import steady_state_file
    from periodyn.dsl.reader import read_program

    program, digest = read_program(source), hashlib.sha256(source.text.encode(errors="replace")).hexdigest()
    notes = (*source.echoes, *source.warnings, *program.warnings)
    unread = None if program.has_steady_state_formulas else steady_state_file(source, program.parameters)
    return ModelFile(program, source.folder, digest, notes, unread)


def _matlab_files(folder: Path | None) -> list[tuple[str, int]]:
    """What a line of MATLAB may assign depends on the scripts and data beside the model."""
    nearby = sorted(path for kind in ("m", "mat", "txt") for path in folder.glob(f"*.{kind}")) if folder else []
    return [(str(path.resolve()), path.stat().st_mtime_ns) for path in nearby if path.is_file()]


def _compile(program: Program, order: int) -> CompiledModel:
    def generate() -> bytes:
        from periodyn.compiler.driver import compile_program

        return compile_program(program, order).encode()

    key = (program.model_digest, program.file, order)
    source = cached(key, ".py", generate).decode()
    code = cached(key, ".code", lambda: marshal.dumps(compile(source, "<generated>", "exec")))
    places = [equation.location for equation in program.model.equations]
    return CompiledModel.from_code(marshal.loads(code), source, places)
