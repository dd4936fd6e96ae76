"""Reading the TeX that names are usually written in: letters, scripts, accents, fonts and fractions."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace

from periodyn.report.formulas.boxes import THIN_SPACE, Accented, Atom, Box, Fraction, Root, Row, Scripted, row
from periodyn.report.formulas.letters import ACCENTS, FUNCTIONS, LETTERS, SIGNS

_LONGEST = 200
_TEXT_COMMANDS = "text|textrm|textit|textnormal|mbox|mathrm|operatorname"
_TOKEN = re.compile(rf"\\(?:{_TEXT_COMMANDS})\s*\{{[^{{}}\\^_]*\}}|\\[A-Za-z]+|\\.|\S", re.DOTALL)
_SPACES = ("~", r"\,", r"\;", r"\:", "\\ ", r"\quad")
_WITHOUT_EFFECT = (r"\left", r"\right", r"\!", r"\displaystyle", r"\big", r"\Big")
_ALPHABETS = {"mathbb": "DOUBLE-STRUCK", "mathcal": "SCRIPT", "mathbf": "BOLD", "boldsymbol": "BOLD ITALIC"}
_RESPELT = {"-": "−", "*": "∗"}


class _Unreadable(Exception):
    pass


def read_tex_name(source: str) -> Box | None:
    """None for anything else, such as a macro of the author's own."""
    if len(source) > _LONGEST:
        return None
    pending = ["}", *(token for token in reversed(_TOKEN.findall(source)) if token not in _WITHOUT_EFFECT)]
    try:
        box = _group(pending)
    except (_Unreadable, IndexError):
        return None
    return None if pending or box == Row(()) else box


def _group(pending: list[str]) -> Box:
    """Up to the closing brace. The next token is the last of `pending`."""
    items: list[Box] = []
    while pending[-1] != "}":
        if pending[-1] in ("_", "^", "'"):
            mark = pending.pop()
            script = Atom("operator", "′") if mark == "'" else _argument(pending)
            items.append(_scripted(items.pop() if items else Row(()), mark, script))
        else:
            items.append(_argument(pending))
    pending.pop()
    return row(*items)


def _scripted(base: Box, mark: str, script: Box) -> Box:
    if isinstance(base, Scripted) and (base.below if mark == "_" else base.above) is None:
        return replace(base, below=script) if mark == "_" else replace(base, above=script)
    return Scripted(base, below=script) if mark == "_" else Scripted(base, above=script)


def _argument(pending: list[str]) -> Box:
    token = pending.pop()
    if token == "{":
        return _group(pending)
    if token in _SPACES:
        return THIN_SPACE
    if token.startswith("\\"):
        return _command(token[1:], pending)
    if token in "}_^#&%\\" or not token.isprintable():
        raise _Unreadable
    if token.isalpha():
        return Atom("name", token)
    return Atom("number" if token.isdigit() or token == "." else "operator", _RESPELT.get(token, token))


def _command(name: str, pending: list[str]) -> Box:
    if name in ("%", "_", "&", "#", "{", "}"):
        return Atom("text", name)
    if name.endswith("}"):
        return Atom("text", name[name.index("{") + 1 : -1])
    if name in LETTERS:
        return Atom("name", LETTERS[name])
    if name in SIGNS:
        return Atom("operator", SIGNS[name])
    if name in FUNCTIONS:
        return row(Atom("function", name), THIN_SPACE)
    if name in ACCENTS:
        return Accented(_argument(pending), name)
    if name in ("frac", "tfrac", "dfrac"):
        return Fraction(_argument(pending), _argument(pending))
    if name == "sqrt" and pending[-1] != "[":
        return Root(_argument(pending))
    if name in _ALPHABETS:
        return _in_alphabet(_argument(pending), _ALPHABETS[name])
    if name in ("mathit", "mathrm"):
        return _argument(pending)
    raise _Unreadable


def _in_alphabet(box: Box, alphabet: str) -> Box:
    if isinstance(box, Row):
        return row(*[_in_alphabet(item, alphabet) for item in box.items])
    if isinstance(box, Atom) and len(box.text) == 1:
        letter = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(box.text, ""))
        for prefix in ("MATHEMATICAL ", ""):  # a few letters, such as ℝ, are older than their alphabets
            with suppress(KeyError):
                return replace(box, text=unicodedata.lookup(f"{prefix}{alphabet} {letter}"))
    raise _Unreadable
