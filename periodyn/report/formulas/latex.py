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
from periodyn.report.formulas.tex_names import read_tex_name

_RELATIONS = [Atom("operator", sign) for sign in "=≠<≤>≥"]
_TOKEN = r"\\[A-Za-z]+|[A-Za-z0-9*]"
_INSIDE = r"(?:[^{}]|\{[^{}]*\})+"
_SUBSCRIPTED = re.compile(rf"(.+)_(?:\{{({_INSIDE})\}}|({_TOKEN}))(\^(?:\{{{_INSIDE}\}}|{_TOKEN}))?")
_ESCAPES = str.maketrans(
    {
        **{character: f"\\ensuremath{{{command}}}" for character, command in COMMANDS.items()},
        **{character: f"\\{character}" for character in "#$%&_{}"},
        **{character: f"{{{character}}}" for character in "[]*`"},  # or a line's end would take them as its own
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
            start, own_index = _open_to_scripts(base, box) if isinstance(base, TexName) else (latex(base), "")
            index = f"_{{{own_index}{latex(below)}}}" if below else ""
            return start + index + (f"^{{{latex(above)}}}" if above else "")
        case Fenced(Row(items) as inner) if any(item in _RELATIONS for item in items):
            return f"{{\\left({latex(inner)}\\right)}}"  # breqn would start a new line at the relation
        case Fenced(Atom() | Row((Atom(), Atom(), Atom())) as inner, "()"):
            return f"({latex(inner)})"
        case Fenced(inner, fences):
            return f"\\left{fences[0]}{latex(inner)}\\right{fences[1]}"
        case Root(inner):
            return f"\\sqrt{{{latex(inner)}}}"
        case Accented(inner, accent):
            return f"\\{accent}{{{latex(inner)}}}"
        case TexName():
            return f"{{{_unbraced(box)}}}"


def _unbraced(name: TexName) -> str:
    inner = name.source[1:-1]
    return inner if name.source.startswith("{") and read_tex_name(inner) == name.reading else name.source


def _open_to_scripts(name: TexName, box: Scripted) -> tuple[str, str]:
    """The name without a subscript of its own, and that subscript, so that a date can join it."""
    reading, source = name.reading, _unbraced(name)
    if read_tex_name(source) and "'" not in source:
        if "_" not in source and "^" not in source:
            return source, ""
        if isinstance(reading, Scripted) and box.below and not (box.above and reading.above):
            if (parts := _SUBSCRIPTED.fullmatch(source)) and "_" not in parts[1]:
                return parts[1] + (parts[4] or ""), f"{parts[2] or parts[3]},"
            if "_" not in source:
                return source, ""
    return f"{{{{}}{source}}}", ""  # without the empty group, TeX unwraps an accent and sees two subscripts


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
    return f"\\mathit{{{escaped(text)}}}" if atom.kind == "name" and not re.fullmatch("[A-Za-z]", text) else text
