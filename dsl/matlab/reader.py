"""MATLAB inside a model file: arithmetic is kept to be evaluated, and all else says what it may assign."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from periodyn.dsl.expressions import Call, Name, Vector
from periodyn.dsl.matlab.arithmetic import Value, arithmetic, constant
from periodyn.dsl.matlab.copies import read_copy
from periodyn.dsl.matlab.effects import EVERYTHING, NOTHING, STRUCTURES, Effects, on_workspace
from periodyn.dsl.matlab.files import MatlabFile, read_file
from periodyn.dsl.matlab.loading import loaded_values, missing_file
from periodyn.dsl.matlab.mistakes import check_line
from periodyn.dsl.matlab.scope import Folder, Scope
from periodyn.dsl.matlab.taint import assignment_parts, of_expression, of_statement
from periodyn.dsl.matlab.tokens import BARE_KEYWORDS, ENDS, HEADERS, Scanner, Tokens, literal, split, texts
from periodyn.dsl.source.text import SourceText
from periodyn.dsl.statements import (
    ControlKind,
    MatlabAssignment,
    MatlabControl,
    MatlabOption,
    MatlabStatement,
    MatlabStore,
    OptionValue,
)
from periodyn.errors import Location, ModelError, suggestion

_CONTROLS: dict[str, ControlKind] = {
    "if": "if",
    "elseif": "elseif",
    "else": "else",
    **dict.fromkeys(("for", "parfor", "while", "switch", "try", "function"), "open"),
    **dict.fromkeys(ENDS, "end"),
    **dict.fromkeys(("return", "error", "exit", "quit"), "return"),
    **dict.fromkeys(("break", "continue"), "irregular"),
}
_LEFT_BY_COMMANDS = ("info", "var_list_")
_STORES_PARAMETER = ("param", "M_.params", True)
_MOST_SCRIPTS = 100
"""Scripts beyond so many, as when one runs itself, are skipped rather than read."""


class MatlabReader:
    """Reads the native lines of one model file, in order.

    `parameters` and `symbols` are live: the parameters declared so far, in order, and all declared names.
    """

    def __init__(self, source: SourceText, parameters: Sequence[str], symbols: Collection[str] = ()) -> None:
        self._source = source
        self._scope = Scope(parameters, Folder(source.folder), symbols, variables=set(_LEFT_BY_COMMANDS))
        self._scripts_read = 0
        self._previous: Tokens = ()

    def read(self, offset: int) -> tuple[tuple[MatlabStatement, ...], int]:
        """The statements of the line that starts at `offset`, and the offset after it."""
        scanner = Scanner(self._source, offset)
        statements = scanner.line()
        check_line(statements, self._source, self._scope)
        return self._records(statements, self._source), scanner.position

    def read_span(self, start: int, end: int) -> tuple[MatlabStatement, ...]:
        """The statements of a verbatim block."""
        return self._records(Scanner(self._source, start, end).rest(), self._source)

    def _records(self, statements: list[Tokens], source: SourceText) -> tuple[MatlabStatement, ...]:
        return tuple([record for tokens in statements for record in self._statement(tokens, source)])

    def _statement(self, tokens: Tokens, source: SourceText) -> Iterator[MatlabStatement]:
        word, location = tokens[0].text, source.locate(tokens[0].offset)
        target, sign, value = assignment_parts(tokens)
        previous, self._previous = self._previous, tokens
        stops = word in _CONTROLS and not sign and not self._scope.is_variable(word)
        if word in HEADERS or word in BARE_KEYWORDS or stops:
            yield from self._control(tokens, source, location)
        elif sign == "=" and (assignment := self._assignment(target, value, source, location)):
            yield assignment
            if self._scope.shapes.get(target[0].text) == "unknown":  # earlier lines of a loop assumed the old shape
                yield MatlabControl("irregular", None, location)
        elif texts(tokens) == ["set_param_value", "("] and (setting := self._setting(tokens, source)):
            # Unlike a write to M_.params, it also sets the MATLAB variable of that name.
            current = Call("parameter", (Name(setting.name, 0, location),), location)
            yield from (setting, MatlabAssignment("workspace", setting.name, current, location))
        elif (copy := read_copy(tokens, previous)) and (copy.names, copy.vector, copy.stores) == _STORES_PARAMETER:
            yield MatlabStore(Name(copy.counter, 0, location), location)
        elif texts(tokens) == ["load", "("] and not (
            self._scope.is_file("load") or self._scope.folder.may_have_changed
        ):
            yield from self._load(tokens, location)
        elif script := self._script(tokens):
            via = (f"run from {location.file_and_line}", *location.via)
            origins = [origin._replace(via=via) for origin in script.source.origins]
            yield from self._records(script.statements, replace(script.source, origins=origins))
        else:
            yield self._effects(tokens).skipped(location, self._scope.parameters)

    def _effects(self, tokens: Tokens) -> Effects:
        try:
            effects = of_statement(tokens, self._scope)
        except RecursionError:
            effects = EVERYTHING
        self._scope.folder.may_have_changed |= effects | EVERYTHING == effects
        return effects

    def _load(self, tokens: Tokens, location: Location) -> Iterator[MatlabStatement]:
        arguments, folder = split(tokens[1].inner), self._scope.folder.path
        if not (values := loaded_values(arguments, folder, location)):
            skipped = self._effects(tokens).skipped(location, self._scope.parameters)
            yield replace(skipped, missing_file=missing_file(arguments, folder))
            return
        yield MatlabControl("irregular", None, location)  # a loop around it might save the file anew
        if unread := [name for name, value in values.items() if value is None]:
            self._scope.variables.update(unread)
            yield on_workspace(*unread).skipped(location, self._scope.parameters)
        for name, value in values.items():
            if value is not None:
                self._scope.assign(name, value.shape)
                yield MatlabAssignment("workspace", name, value.expression, location)

    def _control(self, tokens: Tokens, source: SourceText, location: Location) -> Iterator[MatlabStatement]:
        kind = _CONTROLS.get(tokens[0].text)
        condition = arithmetic(tokens[1:], source, self._scope) if kind in ("if", "elseif") else None
        counter = self._counter(tokens, source, location)
        effects = NOTHING if condition or counter else self._effects(tokens)
        skipped: list[MatlabStatement] = (
            [] if effects == NOTHING else [effects.skipped(location, self._scope.parameters)]
        )
        expression = condition.expression if condition and condition.shape == "scalar" else None
        control: list[MatlabStatement] = [MatlabControl(kind, expression, location, counter)] if kind else []
        # What an elseif's condition does must not fall into the branch before it.
        yield from [*control, *skipped] if kind == "elseif" else [*skipped, *control]

    def _counter(self, header: Tokens, source: SourceText, location: Location) -> MatlabAssignment | None:
        target, sign, tokens = assignment_parts(header[1].inner if texts(header[1:]) == ["("] else header[1:])
        if header[0].text != "for" or sign != "=" or [token.kind for token in target] != ["name"]:
            return None
        values = arithmetic(tokens, source, self._scope)
        if values is None or values.shape == "column" or target[0].text in STRUCTURES:
            return None
        self._scope.assign(target[0].text, "scalar")
        return MatlabAssignment("workspace", target[0].text, values.expression, location)

    def _assignment(
        self, target: Tokens, tokens: Tokens, source: SourceText, location: Location
    ) -> MatlabStatement | None:
        value, path = arithmetic(tokens, source, self._scope), texts(target)
        if path[:2] == ["options_", "."] and len(path) > 2 and target[2].kind == "name":
            return self._option(target, tokens, value, location)
        if value is None:
            return None
        if len(target) == 1 and target[0].kind == "name" and path[0] not in STRUCTURES:
            self._scope.assign(path[0], value.shape)
            return MatlabAssignment("workspace", path[0], value.expression, location)
        if path == ["M_", ".", "params", "("] and (name := self._scope.parameter_at(target[3].inner)):
            return MatlabAssignment("parameter", name, value.expression, location)
        return None

    def _option(self, target: Tokens, tokens: Tokens, value: Value | None, location: Location) -> MatlabOption | None:
        if value is None and of_expression(tokens, self._scope) != NOTHING:
            return None
        path = "".join(texts(target[2:]))
        name = path.replace("{", "(").partition("(")[0].rstrip(".")
        if name != path:
            return MatlabOption(name, None, location)
        return MatlabOption(name, _option_value(value) if value else literal(tokens), location)

    def _setting(self, call: Tokens, source: SourceText) -> MatlabAssignment | None:
        """set_param_value with a literal name and an arithmetic value."""
        arguments = split(call[1].inner)
        if len(arguments) != 2 or (name := literal(arguments[0])) is None:
            return None
        if name not in self._scope.parameters:
            hint = suggestion(name, self._scope.parameters)
            raise ModelError(f"'{name}' is not a parameter", source.locate(arguments[0][0].offset), hint)
        value = arithmetic(arguments[1], source, self._scope)
        return value and MatlabAssignment("parameter", name, value.expression, source.locate(call[0].offset))

    def _script(self, tokens: Tokens) -> MatlabFile | None:
        """The script that a statement runs, if its statements can stand in the place of the call."""
        name = tokens[0].text if len(tokens) == 1 else ""
        if texts(tokens) == ["run", "("]:
            name = (literal(tokens[1].inner) or "").removesuffix(".m")
        if not self._scope.is_file(name) or self._scripts_read == _MOST_SCRIPTS:
            return None
        file = read_file(self._scope.folder.files[name])
        if file is None or any(statement[0].text in ("function", "return") for statement in file.statements):
            return None
        self._scripts_read += 1
        return file


def _option_value(value: Value) -> OptionValue:
    match value.expression:
        case Name("true" | "false" as word):
            return word == "true"
        case Vector(items):
            return tuple(_option_value(Value(item)) for item in items)
    number = constant(value.expression)
    return value.expression if number is None else number
