"""From a file as people save it to the text that its author sees."""

import codecs
import os
import re
from pathlib import Path

from periodyn.dsl.limits import MAX_FILE_BYTES
from periodyn.dsl.source.code_pages import decode_lines
from periodyn.dsl.source.text import SourceText
from periodyn.errors import ModelError, suggestion

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich text (RTF) document",
    b"MATLAB 5.0": "a MATLAB data file",
    b"MATLAB 7.3": "a MATLAB data file",
}
_SAVE_AS_TEXT = "give the .mod file, saved as plain text"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LINE_ENDING = re.compile("(?<!\r)\r+\n|\r")
_RARE_LINE_ENDING = re.compile("[\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff]")
_SPACE = re.compile("[\v\f\x1a\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LOOK_ALIKES = {
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63"), "-"),
    **dict.fromkeys(map(ord, "‘’′"), "'"),
    **dict.fromkeys(map(ord, "“”"), '"'),
    **dict.fromkeys(map(ord, "∗×⋅"), "*"),
    ord("ˆ"): "^",
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},  # the full-width forms of ASCII
}
_PROSE_OR_SIGN = re.compile(
    r"""(?P<prose> (?://|%).* | /\*(?s:.*?)(?:\*/|\Z) | \$[^$\n]*\$ | "[^"\n]*" | (?<![\w)\]}.'])'[^'\n]*' )
    | (?<![\w)\]}.']) ['‘’] (?P<single>.{0,300}?) ['‘’] (?!\w)
    | ["“”„] (?P<double>.{0,300}?) ["“”]
    | [^\x00-\x7f]""",
    re.VERBOSE,
)


def read_text(path: str | os.PathLike[str]) -> str:
    """The clean text of a file in any common encoding."""
    data = _read_bytes(Path(path))
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ModelError(f"'{path}' is {kind}, not a text file", hint=_SAVE_AS_TEXT)
    text = _decode(data).rstrip("\x00")
    if len(_CONTROL.findall(text)) > 2 + len(text) // 100:
        raise ModelError(f"'{path}' is not a text file", hint=_SAVE_AS_TEXT)
    text = clean_text(text)
    if "\x00" in text:
        location = SourceText.plain(text, str(path)).locate(text.index("\x00"))
        raise ModelError("there is a NUL character here, so the file may be damaged", location, _SAVE_AS_TEXT)
    return text


def clean_text(text: str) -> str:
    """Text with plain line endings and spaces, and plain signs and quotes outside comments and strings.

    Each visible character is replaced by one character, so columns stay where an editor shows them.
    """
    text = _SPACE.sub(" ", _LINE_ENDING.sub("\n", text))
    if text.isascii():
        return text
    # Among ordinary line endings, editors show these as characters, and what follows one is still a comment.
    text = _RARE_LINE_ENDING.sub(" " if "\n" in text.rstrip() else "\n", text)
    return _PROSE_OR_SIGN.sub(_plain, _SURROGATE.sub("\ufffd", _INVISIBLE.sub("", text)))


def _plain(found: re.Match[str]) -> str:
    match found.lastgroup:
        case "prose":
            return found[0]
        case "single":
            return f"'{found['single']}'"
        case "double":
            return f'"{found["double"]}"'
    return found[0].translate(_LOOK_ALIKES)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise ModelError(f"'{path}' is a folder, not a file", hint="name a .mod file inside it")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise ModelError(f"there is no file '{path}'", hint=similar_file(path)) from None
    except OSError as error:
        raise ModelError(f"cannot read '{path}': {error.strerror}") from None
    except ValueError:
        raise ModelError(f"{str(path)!r} is not a possible file name") from None
    if len(data) > MAX_FILE_BYTES:
        raise ModelError(f"'{path}' is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    return data


def similar_file(missing: Path) -> str:
    """A hint that names the file nearest to a missing one in its folder, or nothing."""
    try:
        return suggestion(missing.name, os.listdir(missing.parent))
    except (OSError, ValueError):
        return ""


def _decode(data: bytes) -> str:
    if wide := _wide_encoding(data):
        return data.decode(wide, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return decode_lines(data)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by its mark or else by being the reading that is largely printable ASCII."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    if b"\x00" in start:
        for _, encoding in _BYTE_ORDER_MARKS:
            text = start.decode(encoding, "replace")
            if sum("\t" <= character <= "~" for character in text) > len(text) / 4:
                return encoding
    return None
