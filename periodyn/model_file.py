"""From a file to its Program and its compiled model, through the cache."""

import hashlib
import marshal
import os
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from periodyn.cache import cached
from periodyn.dsl.macro.processor import expand_file, expand_text
from periodyn.dsl.program import Program
from periodyn.dsl.recursion import deep_recursion
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import MatlabSkipped
from periodyn.errors import UsageError
from periodyn.runtime.model import CompiledModel

HIGHEST_ORDER = 3


@dataclass(frozen=True)
class ModelFile:
    program: Program
    folder: Path | None
    """Where the data files that the model names are looked for."""
    digest: str
    """The SHA-256 of the text after macro expansion."""
    notes: tuple[str, ...] = ()
    steady_state_file: MatlabSkipped | None = None
    """What a NAME_steadystate.m beside the file may assign."""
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
    return _read(expand_file(Path(path), defines))


def read_string(text: str, defines: Mapping[str, object]) -> ModelFile:
    return _read(expand_text(text, "model.mod", None, defines))


def _read(source: SourceText) -> ModelFile:
    def parse() -> bytes:
        from periodyn.dsl.matlab.steady_state_file import steady_state_file
        from periodyn.dsl.reader import read_program

        program = read_program(source)
        return pickle.dumps((program, steady_state_file(source, program.parameters)))

    digest = hashlib.sha256(source.text.encode(errors="replace")).hexdigest()
    with deep_recursion():
        program, steady_state = pickle.loads(cached((digest, _origins(source)), ".program", parse))
    return ModelFile(program, source.folder, digest, (*source.echoes, *source.warnings), steady_state)


def _origins(source: SourceText) -> tuple[object, ...]:
    """What a Program depends on besides the expanded text: where that came from, and MATLAB files nearby."""
    files = {origin.file.name: origin.file.text for origin in source.origins}
    pieces = [(origin.file.name, *origin[1:]) for origin in source.origins]
    nearby = sorted([*source.folder.glob("*.m"), *source.folder.glob("*.mat")]) if source.folder else []
    scripts = [(str(path.resolve()), path.stat().st_mtime_ns) for path in nearby if path.is_file()]
    return source.file, files, pieces, source.starts, scripts


def _compile(program: Program, order: int) -> CompiledModel:
    def generate() -> bytes:
        from periodyn.compiler.driver import compile_program

        return compile_program(program, order).encode()

    key = (program.model_digest, program.file, order)
    source = cached(key, ".py", generate).decode()
    code = cached(key, ".code", lambda: marshal.dumps(compile(source, "<generated>", "exec")))
    places = [equation.location for equation in program.model.equations]
    return CompiledModel.from_code(marshal.loads(code), source, places)
