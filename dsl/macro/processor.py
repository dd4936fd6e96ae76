"""The macro processor: a file and its includes become one text that remembers where it was written."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from periodyn.dsl.limits import MAX_EXPANDED_CHARACTERS, MAX_INCLUDE_DEPTH, MAX_NESTED_TURNS
from periodyn.dsl.macro.defines import define_all
from periodyn.dsl.macro.directives import (
    Block,
    Directive,
    Piece,
    Substitution,
    Text,
    has_macros,
    in_line_comment,
    read_pieces,
)
from periodyn.dsl.macro.evaluation import CONSTANTS, Evaluator, Function
from periodyn.dsl.macro.syntax import NAME, parse
from periodyn.dsl.macro.values import LimitError, MacroError, Value, describe, render, truth
from periodyn.dsl.source.decoding import clean_text, read_text, similar_file
from periodyn.dsl.source.text import Origin, OriginalFile, SourceText
from periodyn.errors import Location, ModelError, suggestion

_DEFINITION = re.compile(rf"\s*({NAME})\s*(?:\(\s*((?:{NAME}(?:\s*,\s*{NAME})*)?)\s*\)\s*(?==))?(=|\Z)")
_TOO_DEEP = "macro functions, values or blocks are nested too deeply here"


def expand_text(
    text: str, name: str = "<text>", folder: Path | None = None, defines: Mapping[str, object] | None = None
) -> SourceText:
    """Expand text that is called `name` in messages. It can include files only if it has a folder.

    `defines` holds values, or expression text as after -D.
    """
    text, defines = clean_text(text), defines or {}
    if len(text) > MAX_EXPANDED_CHARACTERS:
        raise ModelError(f"'{name}' is longer than the limit of {MAX_EXPANDED_CHARACTERS:,} characters")
    if not defines and not has_macros(text):
        return SourceText.plain(text, name, folder)
    return _Expansion(OriginalFile(name, text), folder, defines).result()


class _Expansion:
    def __init__(self, file: OriginalFile, folder: Path | None, defines: Mapping[str, object]) -> None:
        self._file, self._folder = file, folder
        self._via: tuple[str, ...] = ()
        self._depth = 0
        self._turns = 1
        self._include_paths: list[str] = []
        self._included: dict[Path, tuple[OriginalFile, list[Piece]]] = {}
        self._evaluator = Evaluator()
        define_all(defines, self._evaluator)
        self._given = dict(self._evaluator.variables)
        self._texts: list[str] = []
        self._starts: list[int] = []
        self._origins: list[Origin] = []
        self._length = 0
        self._warnings: list[str] = []
        self._echoes: list[str] = []

    def result(self) -> SourceText:
        self._run(read_pieces(self._file, ()))
        self._emit("", len(self._file.text), copied=False)
        for name in self._given:
            if name not in self._evaluator.consulted:
                hint = suggestion(name, self._evaluator.consulted)
                self._warnings.append(f"-D {name} has no effect: the file never uses it" + (hint and f"; {hint}"))
        text, notes = "".join(self._texts), (tuple(self._warnings), tuple(self._echoes))
        return SourceText(text, self._file.name, self._folder, self._starts, self._origins, *notes)

    def _locate(self, offset: int) -> Location:
        return self._file.locate(offset, self._via)

    def _emit(self, text: str, offset: int, *, copied: bool) -> None:
        self._texts.append(text)
        self._starts.append(self._length)
        self._origins.append(Origin(self._file, offset, copied, self._via))
        self._length += len(text)
        if self._length > MAX_EXPANDED_CHARACTERS:
            message = f"the expanded text is longer than the limit of {MAX_EXPANDED_CHARACTERS:,} characters"
            raise ModelError(message, self._locate(offset), "check the ranges of the loops")

    def _refusal(self, error: MacroError | RecursionError, start: int, expression_start: int) -> ModelError:
        if isinstance(error, RecursionError):
            return ModelError(_TOO_DEEP, self._locate(start), "check for a function that calls itself")
        offset = start if error.offset is None else expression_start + error.offset
        return ModelError(error.message, self._locate(offset), error.hint)

    def _run(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            match piece:
                case Text(start, end):
                    self._emit(self._file.text[start:end], start, copied=True)
                case Substitution(start, end):
                    self._substitute(start, end)
                case Directive():
                    self._carry_out(piece, [])
                case Block(branches):
                    for directive, body in branches:
                        if self._carry_out(directive, body):
                            self._run(body)
                            break

    def _substitute(self, start: int, end: int) -> None:
        text = self._file.text
        try:
            self._evaluator.count_steps()
            self._emit(render(self._evaluate(text[start + 2 : end - 1])), start, copied=False)
        except (MacroError, RecursionError) as error:
            if isinstance(error, LimitError) or not in_line_comment(text, start):
                raise self._refusal(error, start, start + 2) from None
            self._emit(text[start:end], start, copied=True)

    def _evaluate(self, text: str) -> Value:
        return self._evaluator.evaluate(parse(text))

    def _carry_out(self, directive: Directive, body: list[Piece]) -> bool:
        """Act on a directive. True if it is a branch whose body is to be expanded."""
        keyword, start, argument, argument_start = directive
        try:
            self._evaluator.count_steps()
            match keyword:
                case "if" | "elseif":
                    return truth(self._evaluate(argument))
                case "ifdef" | "ifndef":
                    if not re.fullmatch(NAME, argument.strip()):
                        raise MacroError(f"@#{keyword} takes one name", "use @#if for a condition")
                    return self._evaluator.is_defined(argument.strip()) == (keyword == "ifdef")
                case "for":
                    self._loop(directive, body)
                case "define":
                    self._define(directive)
                case "include":
                    self._include(self._path(argument), start)
                case "includepath":
                    self._include_paths.append(self._path(argument))
                case "echo":
                    self._echoes.append(render(self._evaluate(argument)))
                case "echomacrovars":
                    self._echo_variables(re.sub(r"^\s*\(\s*save\s*\)", "", argument).split())
                case "error":
                    raise MacroError(f"the file stops with @#error: {render(self._evaluate(argument))}")
        except (MacroError, RecursionError) as error:
            raise self._refusal(error, start, argument_start) from None
        return keyword == "else"

    def _loop(self, directive: Directive, body: list[Piece]) -> None:
        head, *condition = parse(directive.argument, "loop").children
        outer, place = self._via, self._locate(directive.start).file_and_line
        target = head.children[0] if head.children else head
        names = target.text or f"({', '.join(name.text for name in target.children)})"
        # Dynare settles which elements pass the filter before it expands the body for any of them.
        items, outer_turns = list(self._evaluator.turns(head, *condition)), self._turns
        self._turns *= len(items)
        if self._turns > MAX_NESTED_TURNS:
            message = f"nested loops make {self._turns:,} turns, more than the limit of {MAX_NESTED_TURNS:,}"
            raise LimitError(message, "check the ranges of the loops")
        for item in items:
            self._evaluator.bind(target, item)
            self._via = (f"in the @#for at {place}, with {names} = {render(item)[:60]}", *outer)
            self._run(body)
        self._via, self._turns = outer, outer_turns

    def _define(self, directive: Directive) -> None:
        found = _DEFINITION.match(directive.argument)
        if not found or found[1].lower() in CONSTANTS:
            raise MacroError("expected '@#define NAME = VALUE' or '@#define NAME(ARGUMENTS) = VALUE'")
        name, parameters, equals = found.groups()
        expression = " " * found.end() + directive.argument[found.end() :] if equals else "1"
        if parameters is not None:
            names = tuple(re.findall(NAME, parameters))
            self._evaluator.functions[name] = Function(names, parse(expression), directive.argument.strip())
            return
        value = self._evaluator.variables[name] = self._evaluate(expression)
        if name in self._given and self._given[name] != value:
            self._warnings.append(
                f"{self._locate(directive.start).file_and_line}: this @#define replaces -D {name}="
                f"{render(self._given.pop(name))} with {render(value)}; to let -D decide, put it between "
                f"@#ifndef {name} and @#endif"
            )

    def _echo_variables(self, names: list[str]) -> None:
        variables, functions = self._evaluator.variables, self._evaluator.functions
        for name in names or sorted({*variables, *functions}):
            if name in variables:
                self._echoes.append(f"{name} = {render(variables[name])}")
            elif name in functions:
                self._echoes.append(functions[name].text)

    def _path(self, argument: str) -> str:
        path = self._evaluate(argument)
        if not isinstance(path, str):
            raise MacroError(f"a file or folder is named by a string, not by {describe(path)}")
        return path.replace("\\", "/")

    def _find(self, name: str) -> Path:
        if self._folder is None:
            raise MacroError(f"cannot include '{name}': this text has no folder", "load the model from a file")
        folders = [self._folder, *(self._folder / path for path in self._include_paths)]
        for folder in [*folders, Path(self._file.name).parent] if self._depth else folders:
            if os.path.isfile(folder / name):
                return folder / name
        hint = similar_file(self._folder / name) or "name its folder with @#includepath"
        raise MacroError(f"there is no file '{name}' to include", hint)

    def _include(self, name: str, start: int) -> None:
        if self._depth == MAX_INCLUDE_DEPTH:
            message = f"files are included deeper than the limit of {MAX_INCLUDE_DEPTH}"
            location = self._file.locate(start, self._via[-3:])
            raise ModelError(message, location, f"check whether '{name}' includes itself")
        path, outer = self._find(name), (self._file, self._via, self._depth)
        via = (f"included from {self._locate(start).file_and_line}", *self._via)
        if path not in self._included:
            try:
                file = OriginalFile(str(path), read_text(path).removesuffix("\n") + "\n")
            except ModelError as error:
                raise MacroError(error.message, error.hint) from None
            self._included[path] = file, read_pieces(file, via)
        (self._file, pieces), self._via, self._depth = self._included[path], via, self._depth + 1
        self._run(pieces)
        self._file, self._via, self._depth = outer
