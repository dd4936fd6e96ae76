"""A NAME_steadystate.m that is only a list of formulas, read as a steady_state_model block."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from periodyn.dsl.expressions import FUNCTIONS, Call, Element, Expression, Name, Vector, walk
from periodyn.dsl.keywords import RESERVED_NAMES
from periodyn.dsl.matlab.arithmetic import arithmetic
from periodyn.dsl.matlab.copies import fills_with_zero, is_naming, read_copy
from periodyn.dsl.matlab.files import MatlabFile
from periodyn.dsl.matlab.scope import Scope
from periodyn.dsl.matlab.taint import assignment_parts
from periodyn.dsl.matlab.tokens import ENDS, Token, Tokens, spelled, split, texts
from periodyn.dsl.statements import Assignment

_COUNTS = {
    "param": re.compile(r"M_\.param_nbr|(?:length|numel)\(M_\.param(?:s|_names)\)|size\(M_\.params,1\)"),
    "endo": re.compile(r"M_\.(?:orig_)?endo_nbr|(?:length|numel)\(M_\.endo_names\)"),
}
_ALLOCATION = re.compile(r"(?:NaN|nan|zeros|ones)\([\w.,]+\)")
_WITHOUT_EFFECT = ("global", "disp", "fprintf")


class _NeedsMatlab(Exception):
    pass


def closed_form(file: MatlabFile, scope: Scope, variables: Sequence[str]) -> list[Assignment] | None:
    """None if the file does more than read the parameters, do arithmetic and hand back the results."""
    if len(file.functions) != 1 or len(file.outputs) not in (2, 3):
        return None
    try:
        return _Translation(file, scope, variables).read()
    except _NeedsMatlab:
        return None


def _require(condition: object) -> None:
    if not condition:
        raise _NeedsMatlab


class _Translation:
    """A local variable keeps its name, which is right as long as it agrees with what is handed back under that name."""

    def __init__(self, file: MatlabFile, scope: Scope, variables: Sequence[str]) -> None:
        self._file, self._scope = file, scope
        self._names = {"param": scope.parameters, "endo": variables}
        self._check = file.outputs[-1]
        self._vectors = {file.outputs[0]: "endo", file.outputs[1] if file.outputs[2:] else "M_.params": "param"}
        self._assignments: list[Assignment] = []
        self._readable: set[str] = set()
        self._assigned: set[str] = set()
        self._handed_back: set[str] = set()
        self._counts: dict[str, str] = {}
        self._keeps_parameters = not file.outputs[2:]

    def read(self) -> list[Assignment]:
        statements = iter(self._file.statements[1:])
        for tokens in statements:
            if tokens[0].text in ENDS:
                _require(next(statements, None) is None)
            elif tokens[0].text == "for":
                self._loop(tokens, statements)
            elif tokens[0].text not in _WITHOUT_EFFECT:
                self._assignment(tokens)
        parameters = set(self._scope.parameters)
        needed = parameters & self._assigned if self._keeps_parameters else parameters
        _require(self._handed_back >= needed.union(self._names["endo"]))
        return self._assignments

    def _assignment(self, tokens: Tokens) -> None:
        target, sign, value = assignment_parts(tokens)
        _require(target and sign == "=")
        name = spelled(target)
        if name in self._vectors:
            self._whole_vector(self._names[self._vectors[name]], value)
        elif spelled(target[:-1]) in self._vectors and spelled(target[-1].inner).isdigit():
            names, position = self._names[self._vectors[spelled(target[:-1])]], int(spelled(target[-1].inner))
            _require(1 <= position <= len(names))
            self._hand_back(names[position - 1], value)
        else:
            _require(len(target) == 1 and target[0].kind == "name")
            self._local(name, value)

    def _local(self, name: str, tokens: Tokens) -> None:
        self._counts.pop(name, None)
        if name == self._check:
            _require(spelled(tokens) in ("0", "false"))
        elif counted := self._counted(spelled(tokens)):
            self._forget([name])
            self._counts[name] = counted
        elif self._parameter_in(tokens) == name:
            self._load([name])
        else:
            self._assign(name, tokens)
            self._readable.add(name)
        self._scope.variables.add(name)

    def _whole_vector(self, names: Sequence[str], tokens: Tokens) -> None:
        if spelled(tokens) == "M_.params" or _ALLOCATION.fullmatch(spelled(tokens)):
            _require(self._handed_back.isdisjoint(names))
            if names is self._scope.parameters:
                self._keeps_parameters = spelled(tokens) == "M_.params"
            return
        _require(texts(tokens) in (["["], ["[", "'"]))
        items = [item for row in split(tokens[0].inner, ";") for item in split(row) if item]
        _require(len(items) == len(names))
        for name, item in zip(names, items, strict=True):
            self._hand_back(name, item)

    def _loop(self, header: Tokens, later: Iterator[Tokens]) -> None:
        body = list(takewhile(lambda tokens: tokens[0].text not in ENDS, later))
        _require(len(body) == 1 or (len(body) == 2 and is_naming(body[0])))
        index, _, count = spelled(header[1:]).partition("=1:")
        counted, copy = self._counted(count), read_copy(body[-1], body[0])
        helpers = [index, *(tokens[0].text for tokens in body[:-1])]
        self._forget(helpers)
        if counted == "endo" and fills_with_zero(body[-1], self._file.outputs[0], index):
            for name in self._names["endo"]:
                self._hand_back(name, (Token("number", "0", header[0].offset),))
        elif counted == "param" and copy == (counted, index, "M_.params", False):
            _require(set(helpers).isdisjoint(self._scope.parameters))
            self._load(self._scope.parameters)
        elif copy and copy == (counted, index, copy.vector, True) and self._vectors.get(copy.vector) == counted:
            _require(self._readable.issuperset(self._names[copy.names]))
            self._handed_back.update(self._names[copy.names])
        else:
            raise _NeedsMatlab

    def _counted(self, text: str) -> str | None:
        """The list of names whose length the text is."""
        return next((names for names, form in _COUNTS.items() if form.fullmatch(text)), self._counts.get(text))

    def _forget(self, names: Collection[str]) -> None:
        self._readable.difference_update(names)
        self._counts = {name: counted for name, counted in self._counts.items() if name not in names}

    def _load(self, parameters: Collection[str]) -> None:
        _require(self._assigned.isdisjoint(parameters))
        self._readable.update(parameters)
        self._scope.variables.update(parameters)

    def _hand_back(self, name: str, tokens: Tokens) -> None:
        if spelled(tokens) == name:
            _require(name in self._readable)
        else:
            self._assign(name, tokens)
            self._forget([name])
        self._handed_back.add(name)

    def _assign(self, name: str, tokens: Tokens) -> None:
        is_free = name not in self._scope.symbols and name.lower() not in {*RESERVED_NAMES, "inf", "nan"}
        _require(name not in self._handed_back and (is_free or any(name in each for each in self._names.values())))
        value, location = self._formula(tokens), self._file.source.locate(tokens[0].offset)
        self._assignments.append(Assignment(name, value, location, f"{name} = {spelled(tokens)}"))
        self._assigned.add(name)

    def _parameter_in(self, tokens: Tokens) -> str | None:
        return self._scope.parameter_at(tokens[3].inner) if texts(tokens) == ["M_", ".", "params", "("] else None

    def _formula(self, tokens: Tokens) -> Expression:
        if parameter := self._parameter_in(tokens):
            _require(parameter not in self._assigned)
            return Name(parameter, 0, self._file.source.locate(tokens[0].offset))
        if (value := arithmetic(tokens, self._file.source, self._scope)) is None:
            raise _NeedsMatlab
        for node in walk(value.expression):
            _require(not isinstance(node, Vector | Element))
            _require(not isinstance(node, Name) or node.name in self._readable)
            _require(not isinstance(node, Call) or node.function in FUNCTIONS)
        return value.expression
