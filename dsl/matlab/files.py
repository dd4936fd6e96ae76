"""A .m file beside the model file, split into statements."""

from dataclasses import dataclass
from pathlib import Path

from periodyn.dsl.matlab.tokens import Scanner, Tokens, flattened, texts
from periodyn.dsl.source.decoding import read_text
from periodyn.dsl.source.text import SourceText
from periodyn.errors import ModelError


@dataclass(frozen=True, slots=True)
class MatlabFile:
    source: SourceText
    statements: list[Tokens]

    def _starting_with(self, word: str) -> list[Tokens]:
        return [statement[1:] for statement in self.statements if statement[0].text == word]

    @property
    def is_function(self) -> bool:
        return bool(self.statements) and self.statements[0][0].text == "function"

    @property
    def functions(self) -> frozenset[str]:
        """The functions that it defines."""
        names = ([token.text for token in header if token.kind == "name"] for header in self._starting_with("function"))
        return frozenset(each[-1] for each in names if each)

    @property
    def arguments(self) -> frozenset[str]:
        """The inputs of all its functions."""
        lists = (header[-1].inner for header in self._starting_with("function") if texts(header[-1:]) == ["("])
        return frozenset(token.text for inputs in lists for token in inputs if token.kind == "name")

    @property
    def outputs(self) -> list[str]:
        """Those of `function [a, b] = ...`."""
        header = self.statements[0] if self.is_function else ()
        outputs = header[1].inner if texts(header[1:3]) == ["[", "="] else ()
        return [token.text for token in outputs if token.kind == "name"]

    @property
    def globals(self) -> frozenset[str]:
        words = (token for names in self._starting_with("global") for token in flattened(names))
        return frozenset(word.content for word in words if word.kind == "string")


def read_file(path: Path) -> MatlabFile | None:
    """None if the file cannot be read as MATLAB."""
    try:
        source = SourceText.plain(read_text(path), str(path), path.parent)
        return MatlabFile(source, Scanner(source).rest())
    except ModelError:
        return None
