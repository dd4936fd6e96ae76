"""Boxes and plain text as LaTeX."""

import re
import unicodedata

from periodyn.report.formulas.boxes import (
    THIN_SPACE,
    Accented,
    Atom,
    Box,
    Fenced,
    Fraction,
    Root,
    Row,
    Scripted,
    TexName,
)
from periodyn.report.formulas.letters import COMMANDS, FUNCTIONS

_ESCAPES = str.maketrans(
    {
        **{character: f"\\ensuremath{{{command}}}" for character, command in COMMANDS.items()},
        **{character: f"\\{character}" for character in "#$%&_{}"},
        **{
            character: f"{{{character}}}" for character in "[]*`"
        },  # or a line's end would take them as its own
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
    }
)


def escaped(text: object) -> str:
    """Text that LaTeX prints as it stands."""
    printable = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", str(text)))
    return re.sub("-(?=-)", "-{}", printable.translate(_ESCAPES))


def latex(box: Box) -> str:
    """For mathematics mode."""
    match box:
        case Atom():
            return _atom(box)
        case Row(items):
            return " ".join([latex(item) for item in items])
        case Fraction(top, bottom):
            return f"\\frac{{{latex(top)}}}{{{latex(bottom)}}}"
        case Scripted(base, below, above):
            scripts = [f"{mark}{{{latex(part)}}}" for mark, part in (("_", below), ("^", above)) if part]
            return latex(base) + "".join(scripts)
        case Fenced(Atom() | Row((Atom(), Atom(), Atom())) as inner, "()"):
            return f"({latex(inner)})"
        case Fenced(inner, fences):
            return f"\\left{fences[0]}{latex(inner)}\\right{fences[1]}"
        case Root(inner):
            return f"\\sqrt{{{latex(inner)}}}"
        case Accented(inner, accent):
            return f"\\{accent}{{{latex(inner)}}}"
        case TexName(source):
            return (
                f"{{{{}}{source}}}"  # without the inner braces, TeX unwraps an accent and sees two subscripts
            )


def _atom(atom: Atom) -> str:
    text = atom.text
    if atom == THIN_SPACE:
        return r"\,"
    if atom.kind == "function":
        return f"\\{text}" if text in FUNCTIONS else f"\\operatorname{{{escaped(text)}}}"
    if atom.kind == "text":
        return f"\\text{{{escaped(text)}}}"
    if text in COMMANDS:
        return COMMANDS[text]
    if not text.isascii():
        return f"\\textit{{{escaped(text)}}}"
    return (
        f"\\mathit{{{escaped(text)}}}" if atom.kind == "name" and not re.fullmatch("[A-Za-z]", text) else text
    )
