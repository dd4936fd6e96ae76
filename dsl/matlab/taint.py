"""Working out all that a MATLAB statement may assign, without running it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from periodyn.dsl.matlab import library
from periodyn.dsl.matlab.commands import COMPUTED, PARAMETER_NAME, evaluated_text, of_clear, of_load
from periodyn.dsl.matlab.effects import (
    EVERYTHING,
    NOTHING,
    STRUCTURES,
    Effects,
    of_writing,
    on_parameters,
    on_workspace,
    union,
)
from periodyn.dsl.matlab.files import MatlabFile, read_file
from periodyn.dsl.matlab.scope import Scope
from periodyn.dsl.matlab.tokens import BARE_KEYWORDS, HEADERS, Scanner, Tokens, literal, split, texts
from periodyn.dsl.source.text import SourceText
from periodyn.errors import ModelError

_UPDATES = ("=", "+=", "-=", "*=", "/=", "^=")
_ANY_PIECE = f"(?:{COMPUTED}|{PARAMETER_NAME})"
_LOADS = re.compile(rf"{_ANY_PIECE}=(?:M_\.params\({COMPUTED}\)|get_param_by_name\('{_ANY_PIECE}'\));?")


def assignment_parts(tokens: Tokens) -> tuple[Tokens, str, Tokens]:
    """Target, sign and value; the first two are empty for a statement that is no assignment."""
    for position, token in enumerate(tokens):
        if token.text in _UPDATES:
            return tokens[:position], token.text, tokens[position + 1 :]
    if texts(tokens[-2:]) in (["+", "+"], ["-", "-"]):
        return tokens[:-2], "+=", ()
    return (), "", tokens


def of_statement(tokens: Tokens, scope: Scope) -> Effects:
    """The effects of one statement. The scope learns the variables that it assigns."""
    first = tokens[0].text
    if first in BARE_KEYWORDS or first == "function":
        return NOTHING
    if first in ("for", "parfor") and texts(tokens[1:]) == ["("]:
        tokens = (tokens[0], *split(tokens[1].inner or tokens[:1])[0])
    target, _, value = assignment_parts(tokens[1:] if first in HEADERS else tokens)
    if target:
        effects = _of_assignment(target, value, scope)
    elif first not in HEADERS and tokens[0].kind == "name" and texts(tokens[1:]) in ([], ["("]):
        effects = _of_command(first, split(tokens[-1].inner), scope)
    else:
        effects = of_expression(value, scope)
    scope.variables |= effects.workspace
    return effects


def of_expression(tokens: Tokens, scope: Scope) -> Effects:
    return union(_of_names(tokens, scope))


def _of_names(tokens: Tokens, scope: Scope) -> Iterator[Effects]:
    for position, token in enumerate(tokens):
        before = tokens[position - 1].text if position else ""
        after = tokens[position + 1] if position + 1 < len(tokens) else None
        if token.kind == "group" and before == "@":
            scope = replace(scope, variables=scope.variables | set(texts(token.inner)))
        elif token.kind == "group":
            yield from _of_names(token.inner, scope)
        elif token.kind == "name" and before != ".":
            if after and after.text == "(":
                yield _of_call(token.text, split(after.inner), scope)
            elif before == "@" or token.text in scope.handles or scope.is_file(token.text):
                yield _of_call(token.text, [], scope)


def _of_assignment(target: Tokens, value: Tokens, scope: Scope) -> Effects:
    effects = of_expression(value, scope)
    if texts(value[:1]) == ["@"]:
        scope.handles[target[0].text] = effects | scope.handles.get(target[0].text, NOTHING)
        effects = NOTHING
    targets = split(target[0].inner) if target[0].text == "[" else [target]
    if texts(value) in ([solver, "("] for solver in library.SOLVERS):
        handed_back = STRUCTURES.keys() & texts(value[1].inner)
        targets = [each for each in targets if len(each) != 1 or each[0].text not in handed_back]
    if texts(target) == [scope.parameter_vector] and texts(value) == ["M_", ".", "params"]:
        return NOTHING
    return effects | union(_of_target(each, scope) for each in targets if each and each[0].kind == "name")


def _of_target(target: Tokens, scope: Scope) -> Effects:
    name, subscripts = target[0].text, of_expression(target[1:], scope)
    if name == scope.parameter_vector or texts(target[:3]) == ["M_", ".", "params"]:
        return subscripts | on_parameters(scope.parameter_at(target[-1].inner) or "*")
    if COMPUTED in name or PARAMETER_NAME in name:
        return subscripts | on_workspace("*")
    field = target[2].text if len(target) > 2 and target[1].text == "." and target[2].kind == "name" else None
    return subscripts | of_writing(name, None if field and COMPUTED in field else field)


def _of_command(name: str, arguments: list[Tokens], scope: Scope) -> Effects:
    """A call that is a whole statement, and so may be a script or a command that assigns."""
    inside = union(of_expression(argument, scope) for argument in arguments)
    if scope.is_variable(name) or scope.is_file(name):
        return inside | _of_call(name, arguments, scope)
    match name:
        case "load":
            scope.has_loaded = True
            return inside | of_load(arguments, scope.folder.path)
        case "clear" | "clearvars":
            return inside | of_clear(arguments)
        case "global" | "persistent" | "syms":
            return on_workspace(*({literal(argument) or "*" for argument in arguments} - STRUCTURES.keys()))
    return inside | (_of_call(name, arguments, scope) if is_known(name, scope) else EVERYTHING)


def is_known(name: str, scope: Scope) -> bool:
    special = ("load", "clear", "clearvars", "global", "eval", "evalc", "run", "set_param_value")
    tables = (library.HARMLESS, library.CALLERS, library.SETTERS, special, scope.local_functions)
    return scope.is_variable(name) or scope.is_file(name) or any(name in table for table in tables)


def _of_call(name: str, arguments: list[Tokens], scope: Scope) -> Effects:
    """The effects of the function itself, apart from those of working out its arguments."""
    first = arguments[0] if arguments else ()
    if scope.is_variable(name) or name in scope.local_functions:
        return scope.handles.get(name, NOTHING)
    if scope.is_file(name):
        return _of_file(name, scope)
    scope.folder.may_have_changed |= name in library.FILE_CHANGERS
    if name in library.HARMLESS or name == "load":
        return NOTHING
    if name in library.CALLERS:
        return _of_callback(first, scope)
    match name:
        case "set_param_value":
            return on_parameters(word if (word := literal(first)) and word in scope.parameters else "*")
        case "eval" | "evalc":
            return union(_of_eval(evaluated_text(argument), scope) for argument in arguments)
        case "run" if scope.is_file(script := (literal(first) or "").removesuffix(".m")):
            return _of_file(script, scope)
    return library.SETTERS.get(name, NOTHING if _is_data(name, arguments, scope) else EVERYTHING)


def _is_data(name: str, subscripts: list[Tokens], scope: Scope) -> bool:
    """Whether a name that was never seen assigned is an array all the same, rather than a function."""
    if scope.is_result(name) or any(texts(each) == [":"] or "end" in texts(each) for each in subscripts):
        return True
    return scope.has_loaded and {token.kind for each in subscripts for token in each} == {"number"}


def _of_callback(function: Tokens, scope: Scope) -> Effects:
    """A handle's effects are counted where it is named, so only a function given as text is left."""
    if texts(function[:1]) == ["@"] or (len(function) == 1 and function[0].text in scope.handles):
        return NOTHING
    name = literal(function)
    return _of_call(name, [], scope) if name else EVERYTHING


def _of_eval(text: str, scope: Scope) -> Effects:
    compact = "".join(text.split())
    if _LOADS.fullmatch(compact):
        return Effects(loads_parameters=True)
    vector = "|".join(filter(None, [r"M_\.params", scope.parameter_vector]))
    if re.fullmatch(rf"(?:{vector})\({COMPUTED}(?:,1)?\)={PARAMETER_NAME};?", compact):
        return Effects(stores_parameters=True)
    try:
        return union(of_statement(each, scope) for each in Scanner(SourceText.plain(text, "eval")).rest())
    except ModelError:
        return EVERYTHING


def _of_file(name: str, scope: Scope) -> Effects:
    """The effects of a script or function beside the model file. One that calls itself may do anything."""
    known = scope.folder.effects
    if name not in known:
        known[name] = EVERYTHING
        known[name] = _of_path(scope.folder.files[name], scope)
    return known[name]


def _of_path(path: Path, scope: Scope) -> Effects:
    file = read_file(path)
    if file is None:
        return EVERYTHING
    if file.is_function:
        return of_function(file, Scope(scope.parameters, scope.folder))
    script = replace(scope, local_functions=file.functions)
    return union(of_statement(statement, script) for statement in file.statements)


def of_function(file: MatlabFile, scope: Scope) -> Effects:
    """The effects of a function file on its caller. Its own M_ is taken to be Dynare's."""
    scope.variables |= file.arguments
    scope.local_functions = file.functions
    body = union(of_statement(statement, scope) for statement in file.statements)
    if body | EVERYTHING == body:
        return EVERYTHING
    return body.seen_by_caller(scope.parameters, file.globals - STRUCTURES.keys())
