"""The parts of a typeset formula, apart from any notation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias


@dataclass(frozen=True, slots=True)
class Atom:
    """A name is set in italics, and a function or text upright. An operator is one Unicode character."""

    kind: Literal["name", "function", "text", "number", "operator"]
    text: str


@dataclass(frozen=True, slots=True)
class Row:
    items: tuple["Box", ...]


@dataclass(frozen=True, slots=True)
class Fraction:
    top: "Box"
    bottom: "Box"


@dataclass(frozen=True, slots=True)
class Scripted:
    base: "Box"
    below: "Box | None" = None
    above: "Box | None" = None


@dataclass(frozen=True, slots=True)
class Fenced:
    inner: "Box"
    fences: str = "()"


@dataclass(frozen=True, slots=True)
class Root:
    inner: "Box"


@dataclass(frozen=True, slots=True)
class Accented:
    inner: "Box"
    accent: str
    """The TeX command, without its backslash."""


@dataclass(frozen=True, slots=True)
class TexName:
    """What the user wrote between dollar signs, and what stands for it where there is no TeX."""

    source: str
    reading: "Box"


Box: TypeAlias = Atom | Row | Fraction | Scripted | Fenced | Root | Accented | TexName

THIN_SPACE = Atom("operator", "\N{INVISIBLE TIMES}")
COMMA, PLUS, MINUS, EQUALS, DOT, SLASH = (Atom("operator", sign) for sign in ",+−=⋅/")

WIDEST_UNBROKEN = 48
"""In characters. Wider fractions, roots and brackets are written so that a line can break inside them."""


def row(*items: Box) -> Box:
    flat = tuple(part for item in items for part in (item.items if isinstance(item, Row) else (item,)))
    return flat[0] if len(flat) == 1 else Row(flat)


def separated(items: Sequence[Box], separator: Box = COMMA) -> Box:
    return row(*[part for item in items for part in (separator, item)][1:])


def with_subscript(box: Box, index: Box) -> Scripted:
    """An earlier subscript is continued after a comma."""
    if isinstance(box, Scripted):
        return replace(box, below=index if box.below is None else row(box.below, COMMA, index))
    return Scripted(box, index)


def width(box: Box | None) -> float:
    """Roughly, in characters."""
    match box:
        case Atom(kind, text):
            return 0.3 if box == THIN_SPACE else len(text) + sum(map(str.isupper, text)) / 2 + (kind == "operator")
        case Row(items):
            return sum([width(item) for item in items])
        case Fraction(top, bottom):
            return max(width(top), width(bottom)) + 0.5
        case Scripted(base, below, above):
            return width(base) + 0.6 * max(width(below), width(above))
        case Fenced(inner) | Root(inner):
            return width(inner) + 2
        case Accented(inner) | TexName(_, inner):
            return width(inner)
    return 0
