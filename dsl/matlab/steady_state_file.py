"""A NAME_steadystate.m beside the model file: its formulas, or else the parameters that it may set."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from periodyn.dsl.matlab.closed_form import closed_form
from periodyn.dsl.matlab.effects import EVERYTHING, Effects
from periodyn.dsl.matlab.files import MatlabFile, read_file
from periodyn.dsl.matlab.scope import Folder, Scope
from periodyn.dsl.matlab.taint import of_function
from periodyn.dsl.matlab.tokens import flattened, texts
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import Assignment, MatlabSkipped
from periodyn.errors import Location


def _path(source: SourceText, folder: Folder) -> Path | None:
    return folder.files.get(f"{PurePath(source.file).stem}_steadystate")


def steady_state_formulas(
    source: SourceText, variables: Sequence[str], parameters: Sequence[str], symbols: Collection[str]
) -> list[Assignment] | None:
    """None if there is no such file, or if it is more than a list of formulas."""
    folder = Folder(source.folder)
    path = _path(source, folder)
    file = read_file(path) if path else None
    return closed_form(file, Scope(parameters, folder, symbols), variables) if file else None


def steady_state_file(source: SourceText, parameters: Sequence[str]) -> MatlabSkipped | None:
    """None if there is no such file. The record's `parameters` is empty if the file sets none."""
    folder = Folder(source.folder)
    path = _path(source, folder)
    if path is None:
        return None
    file = read_file(path)
    if file is None or not file.is_function:
        return MatlabSkipped(Location(str(path), 1), parameters=("*",))
    vector = file.outputs[1] if file.outputs[2:] else None  # the older form returns no parameters
    scope = Scope(parameters, folder, variables={vector} if vector else set(), parameter_vector=vector)
    try:
        effects = of_function(_without_allocation(file, vector), scope)
    except RecursionError:
        effects = EVERYTHING
    lasting = Effects(parameters=effects.parameters, settings=effects.settings & {"covariance"})
    return lasting.skipped(file.source.locate(file.statements[0][0].offset), parameters)


def _without_allocation(file: MatlabFile, vector: str | None) -> MatlabFile:
    """Leave out `params = NaN(n, 1)` where a loop over M_.param_names goes on to fill it."""
    evals = (set(texts(list(flattened(each)))) for each in file.statements if each[0].text == "eval")
    if not any({"param_names", f"'{vector}('"} <= words for words in evals):
        return file
    allocations = [[vector, "=", filling, "("] for filling in ("NaN", "nan", "zeros")]
    return replace(file, statements=[each for each in file.statements if texts(each) not in allocations])
