"""The ways to write one date. A cell may have several readings; its column decides between them."""

import re
import unicodedata
from datetime import date, timedelta
from typing import NamedTuple

from periodyn.data.cells import Cell

CERTAIN = "certain"
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"

_MONTHS = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_FREQUENCIES = {
    **dict.fromkeys(["q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "k", "kw"], 4),
    **dict.fromkeys(["m", "month"], 12),
    **dict.fromkeys(["h", "s"], 2),
}
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?$")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\bde\b")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_FIRST_SHORT_YEAR = 1940


class Stamp(NamedTuple):
    """A day, and the periods per year if the spelling states them, as 1990Q3 does."""

    day: date
    frequency: int | None = None


def readings(cell: Cell) -> dict[str, Stamp]:
    """What the cell may mean as a date, by the name of the convention. Empty if it is no date."""
    if isinstance(cell, date):
        return {CERTAIN: Stamp(cell)}
    text = f"{cell:.15g}" if isinstance(cell, float) else _plain(cell)
    found = _of_number(text) if re.fullmatch(r"\d+([.,]\d+)?", text) else _of_words(text)
    return {convention: stamp for convention, stamp in found.items() if stamp is not None}


def part_of_year(cell: Cell) -> tuple[int, int | None] | None:
    """The number of a quarter or month given without its year, and the periods per year if it shows them."""
    text = f"{cell:.15g}" if isinstance(cell, float) else _plain(str(cell)).rstrip(".")
    if match := re.fullmatch(r"([a-z]*) ?(\d{1,3})(?:\.0+)?", text):
        return (int(match[2]), _FREQUENCIES.get(match[1])) if match[1] in {"", *_FREQUENCIES} else None
    if text in _ROMAN:
        return _ROMAN[text], 4
    month = _month_named(text)
    return (month, 12) if month else None


def period_stamp(year: int, number: int, frequency: int) -> Stamp | None:
    """Period `number` of the year. Months state no frequency: quarters are often labelled by a month."""
    stamp = _day(year, (number - 1) * 12 // frequency + 1, 1)
    return stamp and Stamp(stamp.day, None if frequency == 12 else frequency)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _day(year: int, month: int, day: int) -> Stamp | None:
    try:
        return Stamp(date(year, month, day))
    except (ValueError, OverflowError):
        return None


def _year(digits: str) -> int:
    return _FIRST_SHORT_YEAR + (int(digits) - _FIRST_SHORT_YEAR) % 100 if len(digits) == 2 else int(digits)


def _month_named(word: str) -> int:
    """The month that the word names or abbreviates, or 0."""
    months = [k for k, names in enumerate(_MONTHS, 1) if any(n.startswith(word) for n in names.split())]
    return months[0] if len(months) == 1 and len(word) >= 3 else 0


def _quarter_or_month(year: int, number: int) -> dict[str, Stamp | None]:
    return {"quarters": period_stamp(year, number, 4), "months": period_stamp(year, number, 12)}


def _of_number(text: str) -> dict[str, Stamp | None]:
    """1990, 1990.3, 1990.5, 19903, 199007, 19900701, 07.1990 or a spreadsheet's count of days."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    if len(whole) <= 2 and len(fraction) == 4:
        return _quarter_or_month(int(fraction), int(whole)) if 1500 < int(fraction) < 2200 else {}
    year, rest = int(whole[:4]), whole[4:]
    is_year, is_whole = 1500 < year < 2200, not fraction.strip("0")
    found: dict[str, Stamp | None] = {}
    if is_year and not rest:
        twelfths = 12 * float(f"0.{fraction}0")
        if abs(twelfths - round(twelfths)) < 0.05:
            found["fractions of a year"] = period_stamp(year, round(twelfths) + 1, 12)
        if 1 <= len(fraction) <= 2:
            found |= _quarter_or_month(year, int(fraction))
            found["two-digit months"] = period_stamp(year, int(fraction.ljust(2, "0")), 12)
    elif is_whole and len(whole) == 5:
        found["spreadsheet days"] = Stamp(_SPREADSHEET_EPOCH + timedelta(int(whole)))
        found["quarters"] = period_stamp(year, int(rest), 4) if is_year else None
    elif is_whole and is_year and len(rest) == 2:
        found = _quarter_or_month(year, int(rest))
    elif is_whole and is_year and len(rest) == 4:
        found[CERTAIN] = _day(year, int(rest[:2]), int(rest[2:]))
    return found


def _of_words(text: str) -> dict[str, Stamp | None]:
    if len(text) > 50:
        return {}
    text = _FILLER.sub(" ", re.sub("[年月日]", " ", _TIME_OF_DAY.sub("", text)))
    if not re.fullmatch(r"[a-z\d][a-z\d\s.,:/'_-]*", text):
        return {}
    if "_" in text and not re.search(r"\d{4}", text):
        return {}  # A name such as k1_12.
    tokens = re.findall(r"\d+|[a-z]+", text)
    words = [token for token in tokens if token.isalpha()]
    numbers = [token for token in tokens if token.isdigit()]
    if len(words) == 1 and numbers:
        return {CERTAIN: _with_word(words[0], numbers, word_is_first=tokens[0] == words[0])}
    match [] if words else [len(number) for number in numbers]:
        case [4, 2] if "-" in text:
            return {CERTAIN: period_stamp(int(numbers[0]), int(numbers[1]), 12)}
        case [4, 1 | 2]:
            return _quarter_or_month(int(numbers[0]), int(numbers[1]))
        case [1 | 2, 4]:
            return _quarter_or_month(int(numbers[1]), int(numbers[0]))
        case [4, 1 | 2, 1 | 2]:
            return {CERTAIN: _day(*map(int, numbers))}
        case [1 | 2, 1 | 2, 2 | 4]:
            first, second, year = int(numbers[0]), int(numbers[1]), _year(numbers[2])
            return {DAY_FIRST: _day(year, second, first), MONTH_FIRST: _day(year, first, second)}
    return {}


def _with_word(word: str, numbers: list[str], word_is_first: bool) -> Stamp | None:
    """1990Q3, Q3 1990, 3Q90, 1990M07, 1990:III, 1990Y, Jul-90 or 1 July 1990."""
    month = _month_named(word)
    if len(numbers) == 1:
        if month and len(numbers[0]) in (2, 4):
            return period_stamp(_year(numbers[0]), month, 12)
        if word in _ROMAN and len(numbers[0]) == 4:
            return period_stamp(int(numbers[0]), _ROMAN[word], 4)
        return period_stamp(int(numbers[0]), 1, 1) if word in ("y", "a") and not word_is_first else None
    if len(numbers) > 2:
        return None
    first, second = numbers
    if month:
        day, year = (second, first) if len(first) == 4 else (first, second)
        return _day(_year(year), month, int(day))
    if word not in _FREQUENCIES:
        return None
    if word_is_first or len(second) == 4 or (len(first), len(second), _FREQUENCIES[word]) == (1, 2, 4):
        return period_stamp(_year(second), int(first), _FREQUENCIES[word])
    return period_stamp(int(first), int(second), _FREQUENCIES[word])
