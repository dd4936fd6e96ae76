"""The symbol that stands for each name of a model."""

import re
from collections import Counter

from periodyn.dsl.program import Program, Symbol
from periodyn.report.formulas.boxes import Atom, Box, Fenced, Fraction, Row, Scripted, TexName, separated
from periodyn.report.formulas.letters import GREEK
from periodyn.report.formulas.tex_names import read_tex_name

_STEM_AND_INDICES = re.compile(r"([A-Za-z]+)([0-9]*)((?:_[A-Za-z0-9]+)*)")
_OWN_DATE = re.compile(r"(?<!\\)_(?:t|\{t\})(?=\}?$)")
_DATES = ("t", "s")


def symbols_of(program: Program) -> dict[str, Box]:
    """The TeX name if there is one. Otherwise rho_a is ρ with the index a, unless that could be misread."""
    defined = (*program.model.locals, *(program.steady_state_model or ()))
    tex = {item.name: "" for item in defined} | {s.name: _tex(s) for s in program.symbols}
    readings = {name: read_tex_name(source) for name, source in tex.items()}
    guesses = {name: _guess(name) for name in tex}
    uses = Counter(readings[name] or guesses[name] for name in tex)

    def symbol(name: str) -> Box:
        stem, _, index = name.rpartition("_")
        is_ambiguous = uses[guesses[name]] > 1 or (index in _DATES and stem in tex)
        reading = readings[name] or (Atom("name", name) if is_ambiguous else guesses[name])
        box = TexName(tex[name], reading) if tex[name] else reading
        return Fenced(box) if _is_compound(reading) else box

    return {name: symbol(name) for name in tex}


def _tex(symbol: Symbol) -> str:
    """A variable's own subscript t is left off, since every use gets its date."""
    source = (symbol.tex or "").strip()
    return source if symbol.kind == "parameter" else _OWN_DATE.sub("", source)


def _guess(name: str) -> Box:
    """A name such as US_GDP stays whole: its first part is not what it is about."""
    if not (match := _STEM_AND_INDICES.fullmatch(name)):
        return Atom("name", name)
    stem, *indices = [_part(part) for part in (match[1], match[2], *match[3].split("_")) if part]
    if not indices:
        return stem
    is_indexed = len(stem.text) == 1 or (stem.text.islower() and all(len(i.text) <= 2 for i in indices))
    return Scripted(stem, separated(indices)) if is_indexed else Atom("name", name)


def _part(text: str) -> Atom:
    return Atom("number", text) if text.isdecimal() else Atom("name", GREEK.get(text, text))


def _is_compound(reading: Box) -> bool:
    """A name such as r - π or C/Y needs brackets to stay one quantity."""
    depth = 0
    for item in reading.items if isinstance(reading, Row) else ():
        if isinstance(item, Atom) and item.kind == "operator":
            depth += (item.text in "([") - (item.text in ")]")
            if item.text in "+−/" and not depth:
                return True
    return isinstance(reading, Fraction)
