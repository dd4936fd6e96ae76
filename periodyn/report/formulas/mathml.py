"""Boxes as MathML Core, which browsers draw with no script."""

from collections.abc import Iterator, Sequence
from html import escape

from markupsafe import Markup

from periodyn.report.formulas.boxes import (
    DOT,
    EQUALS,
    MINUS,
    PLUS,
    SLASH,
    THIN_SPACE,
    WIDEST_UNBROKEN,
    Accented,
    Atom,
    Box,
    Fenced,
    Fraction,
    Root,
    Row,
    Scripted,
    TexName,
    width,
    with_subscript,
)
from periodyn.report.formulas.letters import ACCENTS

_BREAK_BEFORE = (PLUS, MINUS, EQUALS, DOT, SLASH)
_BEFORE_OPERAND = [Atom("operator", sign) for sign in "([,=≠<≤>≥"]
_RIGID = "()[]|/"
_TIGHT = "/∗⋆′†∘∙"


def mathml(box: Box) -> Markup:
    """Browsers do not break a formula across lines, so it is written as pieces that wrap like words."""
    pieces: list[list[Box]] = [[]]
    for item in _opened(box):
        if item in _BREAK_BEFORE and pieces[-1] and pieces[-1][-1] not in _BEFORE_OPERAND:
            pieces.append([])
        pieces[-1].append(item)
    written = (_elements(piece, continues=index > 0) for index, piece in enumerate(pieces))
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in written))


def _elements(items: Sequence[Box], continues: bool = False) -> str:
    """A browser takes a sign as unary just where it comes first, which is not always right."""
    parts = [_element(item) for item in items]
    for index, item in enumerate(items):
        if index == 0 and continues:
            parts[index] = parts[index].replace("<mo>", '<mo form="infix">')
        elif index and item == MINUS and items[index - 1] in _BEFORE_OPERAND:
            parts[index] = parts[index].replace("<mo>", '<mo form="prefix">')
    return "".join(parts)


def _opened(box: Box) -> Iterator[Box]:
    """The boxes along the line, with wide brackets taken apart."""
    match box:
        case Row(items):
            for item in items:
                yield from _opened(item)
        case Fenced(inner, fences) if width(inner) > WIDEST_UNBROKEN:
            yield from (Atom("operator", fences[0]), *_opened(inner), Atom("operator", fences[1]))
        case Scripted(Fenced(inner) as base, below, above) if width(inner) > WIDEST_UNBROKEN:
            *inside, closing = _opened(base)
            yield from (*inside, Scripted(closing, below, above))
        case _:
            yield box


def _element(box: Box) -> str:
    """Always one element."""
    match box:
        case Atom():
            return _atom(box)
        case Row(items):
            return f"<mrow>{_elements(items)}</mrow>"
        case Fraction(top, bottom):
            return f"<mfrac>{_element(top)}{_element(bottom)}</mfrac>"
        case Scripted():
            return _scripted(box)
        case Fenced(inner, fences):
            rigid = "" if _is_tall(inner) else ' stretchy="false"'
            return f"<mrow><mo{rigid}>{fences[0]}</mo>{_element(inner)}<mo{rigid}>{fences[1]}</mo></mrow>"
        case Root(inner):
            return f"<msqrt>{_element(inner)}</msqrt>"
        case Accented(inner, "bar" | "overline"):
            return f'<mrow style="border-top:.05em solid;padding-top:.1em">{_element(inner)}</mrow>'
        case Accented(inner, accent):
            mark = ACCENTS[accent]
            return f'<mover accent="true">{_element(inner)}<mo stretchy="false">{mark}</mo></mover>'
        case TexName(_, reading):
            return _element(reading)


def _scripted(box: Scripted) -> str:
    """The scripts of a TeX name share their places with the date and the exponent."""
    base, below, above = box.base, box.below, box.above
    if isinstance(base, TexName) and isinstance(own := base.reading, Scripted) and not (above and own.above):
        base, below, above = (own.base, with_subscript(own, below).below if below else own.below, above or own.above)
    tag = "msup" if below is None else "msub" if above is None else "msubsup"
    return f"<{tag}>{''.join([_element(part) for part in (base, below, above) if part is not None])}</{tag}>"


def _atom(atom: Atom) -> str:
    text = escape(atom.text)
    match atom.kind:
        case "name" if len(atom.text) > 1:
            return f'<mi class="word">{text}</mi>'
        case "name" if "Α" <= atom.text <= "Ω":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "name":
            return f"<mi>{text}</mi>"
        case "number":
            return f"<mn>{text}</mn>"
        case "function" | "text":
            return f"<mtext>{text}</mtext>"
    if atom == THIN_SPACE:
        return f'<mo rspace=".2em">{text}</mo>'
    if atom.text in _RIGID + _TIGHT:
        return f'<mo stretchy="false" lspace="0" rspace="0">{text}</mo>'
    return f"<mo>{text}</mo>"


def _is_tall(box: Box) -> bool:
    match box:
        case Row(items):
            return True in [_is_tall(item) for item in items]
        case Fenced(inner) | Scripted(inner) | Root(inner) | Accented(inner) | TexName(_, inner):
            return _is_tall(inner)
    return isinstance(box, Fraction)
