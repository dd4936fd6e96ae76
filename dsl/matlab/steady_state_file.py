"""The parameters that a NAME_steadystate.m beside the model file may set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from periodyn.dsl.matlab.effects import EVERYTHING, Effects
from periodyn.dsl.matlab.files import MatlabFile, read_file
from periodyn.dsl.matlab.scope import Folder, Scope
from periodyn.dsl.matlab.taint import of_function
from periodyn.dsl.matlab.tokens import flattened, texts
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import MatlabSkipped
from periodyn.errors import Location


def steady_state_file(source: SourceText, parameters: Sequence[str]) -> MatlabSkipped | None:
    """None if there is no such file. The record's `parameters` is empty if the file sets none."""
    folder = Folder(source.folder)
    path = folder.files.get(f"{PurePath(source.file).stem}_steadystate")
    if path is None:
        return None
    file = read_file(path)
    if file is None or not file.is_function:
        return MatlabSkipped(Location(str(path), 1), parameters=("*",))
    vector = _parameter_output(file)
    scope = Scope(parameters, folder, variables={vector} if vector else set(), parameter_vector=vector)
    try:
        effects = of_function(_without_allocation(file, vector), scope)
    except RecursionError:
        effects = EVERYTHING
    lasting = Effects(parameters=effects.parameters, settings=effects.settings & {"covariance"})
    return lasting.skipped(file.source.locate(file.statements[0][0].offset), parameters)


def _parameter_output(file: MatlabFile) -> str | None:
    """The second output of `function [ys, params, check] = ...`; the older form has only two."""
    header = file.statements[0]
    outputs = header[1].inner if texts(header[1:3]) == ["[", "="] else ()
    names = [token.text for token in outputs if token.kind == "name"]
    return names[1] if len(names) > 2 else None


def _without_allocation(file: MatlabFile, vector: str | None) -> MatlabFile:
    """Leave out `params = NaN(n, 1)` where a loop over M_.param_names goes on to fill it."""
    evals = (set(texts(list(flattened(each)))) for each in file.statements if each[0].text == "eval")
    if not any({"param_names", f"'{vector}('"} <= words for words in evals):
        return file
    allocations = [[vector, "=", filling, "("] for filling in ("NaN", "nan", "zeros")]
    return replace(file, statements=[each for each in file.statements if texts(each) not in allocations])
