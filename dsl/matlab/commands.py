"""What `load` and `clear` may assign, and the text that `eval` is given."""

import os
import re
from pathlib import Path, PurePath

from periodyn.dsl.matlab.effects import NOTHING, STRUCTURES, Effects, of_writing, on_workspace, union
from periodyn.dsl.matlab.tokens import Tokens, flattened, literal, split, texts

COMPUTED = "computed_text_"
"""In the text of an eval, a name that stands for a piece which is not known before the file runs."""
PARAMETER_NAME = "computed_parameter_name_"
"""Likewise, for a piece that is taken from M_.param_names."""

_CONVERSION = re.compile(r"%[-+ #0-9.]*[a-zA-Z]")


def of_clear(arguments: list[Tokens]) -> Effects:
    words = [literal(argument) or "*" for argument in arguments]
    if words in (["functions"], ["mex"]):
        return NOTHING
    if not words or "all" in words or "variables" in words or not all(map(str.isidentifier, words)):
        return on_workspace("*")
    return union(map(of_writing, words))


def of_load(arguments: list[Tokens], folder: Path | None) -> Effects:
    """`load` without an output: the variables named, the one of a text file, or else any."""
    words = [literal(argument) or "*" for argument in arguments]
    file, *names = [word for word in words if not word.startswith("-")] or ["*"]
    if names and "-regexp" not in words and all(map(str.isidentifier, names)):
        return union(map(of_writing, names))
    path = PurePath(file)
    if path.suffix.lower() in (".csv", ".dat", ".txt") and path.stem.isidentifier() and "-mat" not in words:
        return of_writing(path.stem)
    return on_workspace("*") | union(map(of_writing, _structures_in(path, folder)))


def _structures_in(file: PurePath, folder: Path | None) -> set[str]:
    """Those of Dynare's structures that a .mat file holds, or may hold if it cannot be looked into."""
    if file.stem.endswith("_results") or file.name in ("*", ""):
        return set(STRUCTURES)
    if folder is None or not any(os.path.isfile(folder / name) for name in (file, f"{file}.mat")):
        return set()
    from scipy.io import whosmat

    try:
        return {name for name, _, _ in whosmat(str(folder / file))} & set(STRUCTURES)
    except Exception:  # scipy raises errors of many kinds for a file that it cannot read
        return set(STRUCTURES)


def evaluated_text(argument: Tokens) -> str:
    """The text of a string, a concatenation or a sprintf, with COMPUTED for each piece not literal."""
    if (text := literal(argument)) is not None:
        return text
    if texts(argument) in (["["], ["strcat", "("], ["horzcat", "("]):
        return "".join(map(evaluated_text, split(argument[-1].inner)))
    if texts(argument) == ["sprintf", "("] and argument[1].inner:
        template, *values = map(evaluated_text, split(argument[1].inner))
        return _CONVERSION.sub(lambda _: values.pop(0) if values else COMPUTED, template)
    return PARAMETER_NAME if any(token.text == "param_names" for token in flattened(argument)) else COMPUTED
