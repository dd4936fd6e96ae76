"""Reading bytes that are not UTF-8: the legacy code page in which they look most like writing.

A model file is nearly all ASCII, with a few words in comments and long names. That is too little for
detectors that count letter frequencies, so each reading is scored by the shape of its non-ASCII words.
"""

import re
from collections.abc import Callable
from functools import partial

_SAMPLE_LINES = 200
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")
_WESTERN_MARKS = "\xa0‘’“”–—…°§²·×€£µ´"
_RARE_LETTERS = "ðÐþÞýÝªº¹ƒÿŸ"


def decode_lines(data: bytes) -> str:
    """Decode line by line, so that no lead byte can swallow a line ending.

    A file edited in two programs can mix UTF-8 with a code page, so lines of valid UTF-8 are read as that.
    """
    lines = data.splitlines(keepends=True)
    unicode = [_decoded(line, "utf-8") for line in lines]
    sample = [line for line, text in zip(lines, unicode, strict=True) if text is None][:_SAMPLE_LINES]
    page = max(_SCORES, key=lambda page: sum(_score(line, page) for line in sample))
    return "".join(
        text or _decoded(line, page) or line.decode("cp1252", "replace")
        for line, text in zip(lines, unicode, strict=True)
    )


def _decoded(line: bytes, encoding: str) -> str | None:
    try:
        return line.decode(encoding)
    except UnicodeDecodeError:
        return None


def _score(line: bytes, page: str) -> float:
    """About one point for each byte that reads as ordinary writing."""
    text = _decoded(line, page)
    if text is None:
        return -len(line)
    total = 0.0
    for run in _FOREIGN_RUN.finditer(text):
        neighbours = text[max(run.start() - 1, 0) : run.start()] + text[run.end() : run.end() + 1]
        total += _SCORES[page](run[0], any(letter.isalpha() for letter in neighbours))
    return total


def _latin(run: str, in_latin_word: bool) -> float:
    if len(run.replace("\xa0", "")) > 3:
        return 0.0
    letters = sum(c.isalpha() and c not in _RARE_LETTERS for c in run)
    return letters * (1.1 if in_latin_word else 0.6) + sum(c in _WESTERN_MARKS for c in run)


def _alphabet(run: str, in_latin_word: bool) -> float:
    is_word = run.isalpha() and len(run) > 2 and (run.islower() or run.istitle())
    return 1.05 * len(run) if is_word and not in_latin_word else 0.0


def _east_asian(page: str, common: tuple[tuple[int, int, float], ...], run: str, in_latin_word: bool) -> float:
    """`common` gives points to ranges of two-byte codes: each standard groups its everyday characters."""
    codes = [int.from_bytes(character.encode(page, "replace")) for character in run]
    points = sum(weight for code in codes for first, last, weight in common if first <= code <= last)
    return points / 4 if in_latin_word and len(run) == 1 else points


def _gb2312(run: str, in_latin_word: bool) -> float:
    return _east_asian("gb2312", ((0xA1A1, 0xA8C0, 2.0), (0xB0A1, 0xD7F9, 2.0)), run, in_latin_word)


def _hangul(run: str, in_latin_word: bool) -> float:
    return _east_asian("euc_kr", ((0xA1A1, 0xA1FE, 2.0), (0xB0A1, 0xC8FE, 2.05)), run, in_latin_word)


_SCORES: dict[str, Callable[[str, bool], float]] = {
    "cp1252": _latin,
    "cp1250": lambda run, in_latin_word: 0.9 * _latin(run, in_latin_word),
    "cp1251": _alphabet,
    "cp932": partial(_east_asian, "cp932", ((0x8140, 0x83D6, 2.3), (0x889F, 0x9872, 2.0))),
    "gb18030": _gb2312,
    "cp949": _hangul,
    "cp950": partial(_east_asian, "cp950", ((0xA140, 0xC67E, 1.95),)),
    "euc_jp": partial(_east_asian, "euc_jp", ((0xA1A1, 0xA5F6, 2.3), (0xB0A1, 0xCFD3, 1.9))),
}
