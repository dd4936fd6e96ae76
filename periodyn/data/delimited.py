"""Text files of separated values, whatever their encoding and separator."""

import codecs
import csv
import re
from collections.abc import Sequence

from periodyn.data.cells import Origin, Row
from periodyn.data.layout import is_text, is_text_row, is_value
from periodyn.errors import UsageError

_SEPARATORS = ",;\t| "
_NO_SEPARATOR = "\x1f"
_SAMPLE_LINES = 60
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode_lines(name: str, content: bytes, encoding: str | None) -> list[str]:
    """The lines of a text file. Without a stated or marked encoding: UTF-8, else Windows Western."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise UsageError(f"unknown encoding '{encoding}'", hint="try utf-8, cp1252 or shift_jis") from None
    except UnicodeError:
        if encoding:
            raise Origin(name).error(None, f"it is not valid {encoding} text") from None
        text = content.decode("cp1252", errors="replace")
    if "\0" in text or re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise Origin(name).error(None, "it is not a table of data", "save it as CSV, Excel or .mat")
    return re.split(r"\r\r?\n|\r|\n", text.lstrip("\ufeff").rstrip("\x1a"))


def read_rows(name: str, content: bytes, encoding: str | None) -> tuple[Origin, list[Row]]:
    lines = decode_lines(name, content, encoding)
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        present = [mark for mark in _SEPARATORS if any(mark in line for line in sample)]
        separator = max([*present, _NO_SEPARATOR], key=lambda mark: _fit(Origin(name, sample, mark)))
    origin = Origin(name, lines, separator)
    return origin, _split(origin, strict=True)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero bytes of its first letters.
    if re.match(rb"([^\0]\0){2}", content):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", content) else None


def _split(origin: Origin, strict: bool) -> list[Row]:
    lines = (line.strip(" ") + "\n" for line in origin.lines)
    reader = csv.reader(lines, delimiter=origin.separator, skipinitialspace=True)
    rows: list[Row] = []
    number = 1
    try:
        for cells in reader:
            rows.append(Row(number, [cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise origin.error(number, "a field is too long", "is a quotation mark left open?") from None
    return rows


def _fit(origin: Origin) -> int:
    """How well a separator splits the lines: values less scraps, in the rows that some header covers."""
    score, widest_header = 0, 0
    for _, cells in _split(origin, strict=False):
        if is_text_row(cells):
            widest_header = max(widest_header, _width(cells))
        elif _width(cells) <= widest_header:
            score += 2 * sum(map(is_value, cells)) - sum(map(is_text, cells))
    return score


def _width(cells: Sequence[object]) -> int:
    return max((k for k, cell in enumerate(cells, 1) if cell != ""), default=0)
