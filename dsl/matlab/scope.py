"""What the names in a piece of MATLAB stand for, as far as reading can tell."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeAlias

from periodyn.dsl.matlab.effects import STRUCTURES, Effects
from periodyn.dsl.matlab.tokens import Tokens, literal, split, texts

Shape: TypeAlias = Literal["scalar", "row", "column", "unknown"]


class Folder:
    """The .m files beside a model file."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.effects: dict[str, Effects] = {}
        """What calling each function file may assign, once it has been worked out."""
        self.may_have_changed = False
        """Whether skipped MATLAB may have written a data file here, or gone to another folder."""

    @cached_property
    def files(self) -> dict[str, Path]:
        if self.path is None:
            return {}
        try:
            return {name[:-2]: self.path / name for name in os.listdir(self.path) if name.endswith(".m")}
        except OSError:
            return {}


@dataclass
class Scope:
    """The model file's workspace, or a function's."""

    parameters: Sequence[str]
    folder: Folder
    symbols: Collection[str] = ()
    """All that the model file declares."""
    variables: set[str] = field(default_factory=set)
    """Names that may have been assigned."""
    has_loaded: bool = False
    """Whether `load` may have brought in further variables."""
    shapes: dict[str, Shape] = field(default_factory=dict)
    handles: dict[str, Effects] = field(default_factory=dict)
    """What calling each function handle may assign."""
    local_functions: frozenset[str] = frozenset()
    parameter_vector: str | None = None
    """The output in which a steady-state file returns the parameters."""

    def is_variable(self, name: str) -> bool:
        return name in self.variables or name in STRUCTURES or name in self.parameters

    def is_file(self, name: str) -> bool:
        return name in self.folder.files and not self.is_variable(name)

    def is_result(self, name: str) -> bool:
        """Dynare leaves simulated series and impulse responses in the workspace, as `y` and `y_e`."""
        cuts = (position for position, letter in enumerate(name) if letter == "_")
        symbols = self.symbols
        return name in symbols or any(name[:cut] in symbols and name[cut + 1 :] in symbols for cut in cuts)

    def assign(self, name: str, shape: Shape) -> None:
        """A name given two shapes has neither for sure, since either assignment may be in a branch."""
        self.variables.add(name)
        self.shapes[name] = shape if self.shapes.get(name, shape) == shape else "unknown"

    def parameter_at(self, index: Tokens) -> str | None:
        """The parameter in `M_.params(index)`, for a number or a search of M_.param_names for one name."""
        if len(index) == 1 and index[0].kind == "number" and index[0].text.isdigit():
            position = float(index[0].text)
            return self.parameters[int(position) - 1] if 1 <= position <= len(self.parameters) else None
        name = name_sought(index, "param_names")
        return name if name in self.parameters else None


def name_sought(search: Tokens, field: str) -> str | None:
    """The one name that a call such as `strmatch('k', M_.endo_names, 'exact')` looks for in a field of M_."""
    if texts(search) == ["find", "("]:
        return name_sought(search[1].inner, field)
    if texts(search[:-1]) == ["M_", ".", field, "=="] and search[-1].text.startswith('"'):
        return literal(search[-1:])
    if texts(search) not in (["strcmp", "("], ["strmatch", "("], ["varlist_indices", "("]):
        return None
    arguments = split(search[1].inner)
    words = [word for argument in arguments if (word := literal(argument)) is not None]
    others = [texts(argument) for argument in arguments if literal(argument) is None]
    exact = words[1:] == (["exact"] if search[0].text == "strmatch" else [])
    return words[0] if exact and words and others == [["M_", ".", field]] else None
