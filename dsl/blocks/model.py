"""The model blocks of a file, and the statements that amend them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from periodyn.dsl.blocks.declarations import declare
from periodyn.dsl.blocks.equations import Tags, read_equation, tagged
from periodyn.dsl.blocks.values import read_assignment
from periodyn.dsl.expressions import names_in
from periodyn.dsl.program import Symbol
from periodyn.dsl.statements import Assignment, Equation
from periodyn.dsl.syntax.calls import REFUSED_OPERATORS
from periodyn.dsl.syntax.options import raw_options
from periodyn.dsl.syntax.parser import bracketed, expect_end
from periodyn.dsl.syntax.tokens import Phrase, Token, split, text_of
from periodyn.errors import Location, suggestion

_ALGORITHM_OPTIONS = (
    "balanced_growth_test_tol",
    "block",
    "bytecode",
    "cutoff",
    "linear_decomposition",
    "mfs",
    "no_static",
    "parallel_local_files",
    "static_mfs",
    "use_dll",
)
_KINDS_BY_TAG: dict[str, Any] = {"endogenous": "var", "exogenous": "varexo", "parameter": "parameter"}
_KINDS_BY_LETTER: dict[str, Any] = {"e": "var", "x": "varexo", "p": "parameter"}


@dataclass(slots=True)
class ModelDraft:
    """The model as read so far, not yet checked."""

    equations: list[Equation] = field(default_factory=list)
    locals: dict[str, Assignment] = field(default_factory=dict)
    linear: bool = False
    location: Location | None = None
    differenced_leads: Location | None = None

    def read_options(self, header: Phrase) -> None:
        options, rest = raw_options(header[1:])
        expect_end(rest)
        for name, value in options:
            if name.word == "linear" and value is None:
                self.linear = True
            elif name.word == "differentiate_forward_vars":
                self.differenced_leads = name.location
            elif name.word not in _ALGORITHM_OPTIONS:
                hint = suggestion(name.text, ["linear", *_ALGORITHM_OPTIONS]) or "remove it"
                raise name.error(f"the model block does not take the option '{name.text}' in this form", hint)

    def read_entries(self, opening: Token, phrases: Iterable[Phrase]) -> None:
        self.location = self.location or opening.location
        for tags, written in tagged(phrases):
            _declare_by_tags(tags)
            phrase = _declare_in_place(written)
            _refuse_operators(phrase)
            if phrase[0].text != "#":
                self.equations.append(read_equation(tags, phrase))
            elif tags:
                raise phrase[0].error("a # definition cannot have tags", "move the tags to their equation")
            else:
                self._define(phrase[1:])

    def remove_tagged(self, header: Phrase) -> None:
        """Drop the equations that `model_replace('name', key='value')` selects."""
        usage = "write model_replace('name of an equation', key='value');"
        if header[1].type != "LPAR":
            raise header[0].error("model_replace needs the equations to replace", usage)
        inside, rest = bracketed(header[1:])
        expect_end(rest)
        for part in split(inside):
            shape = [token.type for token in part[:-1]]
            if shape not in (["STRING"], ["NAME", "EQUAL", "STRING"]):
                raise part[0].error("expected the name or a tag of an equation", usage)
            key, value = "name" if len(shape) == 1 else part[0].word, part[-2].unquoted
            kept = [equation for equation in self.equations if equation.tag(key) != value]
            if len(kept) == len(self.equations):
                known = filter(None, (equation.tag(key) for equation in kept))
                raise part[0].error(f"no equation has the tag {text_of(part)}", suggestion(value, known) or usage)
            self.equations = kept

    def refuse_use_of(self, names: Iterable[Token]) -> None:
        """What a lead or lag means depends on the kind of its name, so change_type must come first."""
        sides = [side for equation in self.equations for side in (equation.left, equation.right)]
        sides += [local.value for local in self.locals.values()]
        used = {node.name for side in sides for node in names_in(side)}
        for name in names:
            if name.text in used:
                raise name.error(f"the model already uses '{name.text}'", "move change_type above the model block")

    def _define(self, phrase: Phrase) -> None:
        local = read_assignment(phrase)
        if local.season is not None:
            raise phrase[0].error("a # definition holds in every season", "use a seasonal parameter in it")
        earlier = self.locals.setdefault(local.name, local)
        if earlier is not local:
            where = earlier.location.file_and_line
            raise phrase[0].error(f"'{local.name}' is already defined at {where}", "rename or remove one of them")


def _refuse_operators(phrase: Phrase) -> None:
    for head in [before for before, token in pairwise(phrase) if token.type == "LPAR"]:
        if head.word in REFUSED_OPERATORS and head.text not in head.scope.declared.symbols:
            raise head.error(f"the {head.word} operator is not supported", "write its terms out in the equation")


def _declare_by_tags(tags: Tags) -> None:
    for key, value in tags:
        if key.word in _KINDS_BY_TAG and value and value.unquoted not in key.scope.declared.symbols:
            if not (value.unquoted.isidentifier() and value.unquoted.isascii()):
                raise value.error(f"{value.text} is not a name", f"the {key.word} tag declares one name")
            declare(key.scope.declared, Symbol(value.unquoted, _KINDS_BY_TAG[key.word], value.location), value)


def _declare_in_place(phrase: Phrase) -> Phrase:
    """Declare each `c|e`, `u|x` and `alpha|p`, and give the phrase without those marks."""
    marks: set[int] = set()
    for position in [at for at, token in enumerate(phrase) if token.text == "|" and at]:
        name, letter = phrase[position - 1], phrase[position + 1]
        if name.type == "NAME" and letter.text in _KINDS_BY_LETTER:
            declare(name.scope.declared, Symbol(name.text, _KINDS_BY_LETTER[letter.text], name.location), name)
            marks |= {position, position + 1}
    return [token for at, token in enumerate(phrase) if at not in marks] if marks else phrase
