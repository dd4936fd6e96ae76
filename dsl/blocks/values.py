"""Assignments, alone or in initval, endval, histval and steady_state_model."""

from collections.abc import Iterable
from typing import Any

from periodyn.dsl.statements import Assignment, Option, ValuesBlock
from periodyn.dsl.syntax.parser import parse_assignment
from periodyn.dsl.syntax.scope import KIND_NAMES
from periodyn.dsl.syntax.tokens import Phrase, Token, text_of
from periodyn.errors import ModelError


def read_assignment(phrase: Phrase, *, dated: bool = False) -> Assignment:
    """`x = value` or `x[2] = value`, and where `dated`, `x(-1) = value`."""
    target, value = parse_assignment(phrase)
    name = target.name
    if target.shift is not None and not dated:
        raise name.error(
            "only histval assigns to a lead or lag",
            f"one season's value is written {name.text}[{max(target.shift, 1)}], with square brackets"
            if name.scope.declared.seasons_location
            else f"write {name.text} = ...",
        )
    return Assignment(name.text, value, name.location, text_of(phrase), target.season, target.shift or 0)


def read_parameter_assignment(phrase: Phrase) -> Assignment:
    name = phrase[0]
    kind = name.scope.declared.kind(name.text)
    if kind is None:
        name.scope.declared.require(name.text, name.location, ("parameter",), "declare it with parameters(seasonal)")
    elif kind != "parameter":
        raise assigned_outside_block(name.text, kind, name)
    return read_assignment(phrase)


def assigned_outside_block(name: str, kind: str, place: Token | Assignment) -> ModelError:
    return ModelError(
        f"'{name}' is {KIND_NAMES[kind]}, and only parameters are assigned outside a block",
        place.location,
        "an equation belongs between 'model;' and 'end;', a starting value between 'initval;' and 'end;'",
    )


def read_values_block(opening: Token, options: tuple[Option, ...], phrases: Iterable[Phrase]) -> ValuesBlock:
    name: Any = opening.word
    assignments = tuple(read_assignment(phrase, dated=name == "histval") for phrase in phrases)
    return ValuesBlock(name, options, assignments, opening.location)


def read_steady_state_model(phrases: Iterable[Phrase]) -> list[Assignment]:
    assignments = []
    for phrase in phrases:
        if phrase[0].type == "LSQB":
            raise phrase[0].error(
                "external functions are not supported: only MATLAB can assign several names at once",
                "write a formula for each name, or give guesses in initval for the steady-state search",
            )
        assignments.append(read_assignment(phrase))
        phrase[0].scope.declared.temporaries.add(phrase[0].text)
    return assignments
