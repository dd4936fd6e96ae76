"""Calibration targets and equations that come as text from Python, for a program that is already read."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from periodyn.dsl.blocks.equations import read_equation, tagged
from periodyn.dsl.blocks.model import ModelDraft
from periodyn.dsl.checks.model import check_model
from periodyn.dsl.checks.statements import check_statements
from periodyn.dsl.expressions import Name
from periodyn.dsl.keywords import RESERVED_NAMES
from periodyn.dsl.program import Program, Symbol
from periodyn.dsl.statements import CalibrationBlock, Equation
from periodyn.dsl.syntax.scope import Declared, Place, Scope
from periodyn.dsl.syntax.tokens import split, tokenize
from periodyn.errors import Location, ModelError, listing, suggestion


def _declared(program: Program) -> Declared:
    seasons_line = Location(program.file, 1) if len(program.seasons) > 1 else None
    return Declared({symbol.name: symbol for symbol in program.symbols}, program.seasons, seasons_line)


def _equations(text: str, label: str, declared: Declared, place: Place) -> list[Equation]:
    """One equation, or several with semicolons between them."""
    line = text.replace("\n", " ")
    scope = Scope(text, lambda offset: Location(label, 1, offset + 1, line), declared, place)
    phrases = split(list(tokenize(scope, 0)), "SEMICOLON")
    if equations := [read_equation(tags, phrase) for tags, phrase in tagged(phrases)]:
        return equations
    raise ModelError("expected an equation", scope.locate(0), "write it as in 'a = b'")


def calibration_block(program: Program, free: Sequence[str], targets: Sequence[str]) -> CalibrationBlock:
    declared = _declared(program)
    block = CalibrationBlock(
        tuple(Name(name, 0, Location("<free>", 1, 1, name)) for name in free),
        tuple(target for text in targets for target in _equations(text, "<target>", declared, "calibration")),
        Location("<calibration>", 1),
    )
    check_statements([block], declared)
    return block


def with_equations(program: Program, equations: Mapping[str, str], parameters: Mapping[str, bool]) -> Program:
    """The named equations replaced in place. `parameters` are new ones, and whether each is seasonal."""
    declared = _declared(program)
    for name, is_seasonal in parameters.items():
        location = Location("<parameters>", 1, 1, name)
        if name in declared.symbols or name.lower() in RESERVED_NAMES or not (name.isidentifier() and name.isascii()):
            raise ModelError(f"'{name}' cannot be a new parameter", location, "choose a name that is not in use")
        declared.symbols[name] = Symbol(name, "parameter", location, seasonal=is_seasonal)
    kept = list(program.model.equations)
    for name, text in equations.items():
        position = _position(kept, name)
        new = [_named(equation, name) for equation in _equations(text, f"<{name}>", declared, "model")]
        kept[position:] = new + [equation for equation in kept[position:] if equation.tag("name") != name]
    draft = ModelDraft(kept, {local.name: local for local in program.model.locals}, program.model.linear)
    digest = hashlib.sha256(ascii((program.model_digest, equations, parameters)).encode()).hexdigest()
    model = check_model(draft, program.model.location, declared, list(program.statements))
    return replace(program, symbols=tuple(declared.symbols.values()), model=model, model_digest=digest)


def _position(equations: Sequence[Equation], name: str) -> int:
    names = [equation.tag("name") for equation in equations]
    if name in names:
        return names.index(name)
    known = list(dict.fromkeys(filter(None, names)))
    hint = f"the names are {listing(known, 20)}" if known else "tag it in the file, as in [name='policy']"
    raise ModelError(f"no equation is named '{name}'", hint=suggestion(name, known) or hint)


def _named(equation: Equation, name: str) -> Equation:
    return equation if equation.tag("name") else replace(equation, tags=(("name", name), *equation.tags))
