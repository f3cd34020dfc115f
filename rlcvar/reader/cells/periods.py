"""Labels of periods and ages: years, halves, quarters, months, dates and lags."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from rlcvar.reader.cells.headings import is_summary, is_total, words
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.sheet import Cell, Since1904, as_text


class Period(NamedTuple):
    start: int
    """Months since the start of year 0."""
    months: int
    day: int = 0
    """The day of the month, if the label is a date."""

    @property
    def end(self) -> int:
        """The month at whose start a valuation with this label stands."""
        return self.start + (self.day != 1) * self.months


_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz maer mrt",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
)
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_PREFIX = re.compile(r"^((accident|underwriting|policy|calendar|origin|as|at|of|year|[acfpu]y|uwy?|ye|x) )+")
_CLOCK = re.compile(r"[ T]\d\d?:\d\d.*$")
_FOOTNOTE = re.compile(r" ?(\*+|[†‡¹²³]|\(\w\)|\[\w\])$")
_INTERVAL = re.compile(r"([0-9]{1,3}) ?(?:[-–:/]|to) ?([0-9]{1,3})")
_YEAR = r"(\d{4}|\d\d)"
_EXCEL_EPOCH = date(1899, 12, 30)
_DAYS_TO_1904 = 1462
# Labels such as 01/04/2020, 2010/11, 2020-02 and "2. 2019" are settled by the other labels of their axis.
_CONVENTIONS = ("usual", "day first", "months", "quarters", "halves", "numbered")


def last_day(end: float) -> date | None:
    """The day before a month begins."""
    year, month = divmod(round(end), 12)
    return date(year, month + 1, 1) - timedelta(days=1) if 1 < year <= 9999 else None


def _clean(cell: Cell) -> str:
    """The label without footnote or time of day, and without a number format meant for amounts."""
    text = _FOOTNOTE.sub("", _CLOCK.sub("", as_text(cell)[:80])).strip("'=\"")
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[0-9](\.[0-9]+)?[eE][-+]?[0-9]{1,2}", text):
        return as_text(float(text))
    text = re.sub(r"^([12])[,. ']([09]\d\d)(?=$|[.,]0+$)", r"\1\2", text)
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (1900 if int(digits) >= 60 else 2000)


def _dated(year: int, month: int, day: int) -> Period | None:
    try:
        date(year, month, day)
    except ValueError:
        return None
    return Period(year * 12 + month - 1, 1, day)


def _part(year: int, number: int, months: int) -> Period | None:
    return Period(year * 12 + (number - 1) * months, months) if 1 <= number <= 12 // months else None


@lru_cache(maxsize=65536, typed=True)
def period(cell: Cell, convention: str = "usual") -> Period | None:
    return _exact(cell, convention) or _exact(_split_remark(cell)[0], convention)


@lru_cache(maxsize=65536, typed=True)
def remark(cell: Cell) -> str:
    """The words beside a period, such as "unaudited" in "2025 unaudited"."""
    return "" if _exact(cell, "usual") or not is_period(cell) else _split_remark(cell)[1]


def _split_remark(cell: Cell) -> tuple[str, str]:
    if not isinstance(cell, str) or len(cell) > 50 or is_summary(cell) or is_prior(cell) or is_number(cell):
        return "", ""
    parts = words(cell).split()
    for start, end in ((0, -1), (0, -2), (0, -3), (1, None), (1, -1)):
        rest, said = " ".join(parts[start:end]), "".join(parts[:start] + (parts[end:] if end else []))
        # "1200 months" is an age.
        if (
            said.isalpha()
            and not re.fullmatch(r"(?!19|20)\d{4}|\d{5}", rest)
            and any(_exact(rest, convention) for convention in _CONVENTIONS[:2])
        ):
            return rest, " ".join(parts[:start] + (parts[end:] if end else []))
    return "", ""


def _exact(cell: Cell, convention: str) -> Period | None:
    if isinstance(cell, date):
        return _dated(cell.year, cell.month, cell.day)
    # 12/24 may also be the step between two ages, and 09/10 a financial year.
    if match := re.fullmatch(r"(0\d|1[01]|12)/(\d\d)", as_text(cell)):
        doubtful = match[1] == "12" or int(match[2]) - int(match[1]) == 1
        return None if doubtful and convention != "months" else _part(_year(match[2]), int(match[1]), 1)
    if match := re.fullmatch(r"(\d\d)-([A-Za-z]{3})", as_text(cell)):  # as Excel saves a typed Jan-25
        return _part(_year(match[1]), month_named(match[2].lower()), 1)
    text = _PREFIX.sub("", words(_clean(cell)))
    if not text.isascii() or as_text(cell).startswith("-"):
        return None
    if re.fullmatch(r"[1-9]\d{3}", text):
        return Period(int(text) * 12, 12)
    if re.fullmatch(r"([acfpu]y|ye|uwy?) \d\d", words(cell)) and len(text) == 2 and convention == "usual":
        return Period(_year(text) * 12, 12)
    if (match := re.fullmatch(r"[acfpu]y (\d\d) (\d\d)", words(cell))) and int(match[2]) - int(match[1]) == 1:
        return Period(_year(match[1]) * 12, 12)
    if match := re.fullmatch(r"(\d{4}) (\d{4}|\d\d)", text):
        following = int(match[1]) + 1
        if convention == "usual" and int(match[2]) in (following, following % 100):
            return Period(int(match[1]) * 12, 12)
    if match := re.fullmatch(r"((?:19|20)\d\d) ?(\d\d?)", text):
        months = {"quarters": 3, "halves": 6}.get(convention, 1)
        return _part(int(match[1]), int(match[2]), months)
    if re.fullmatch(r"[2-6]\d{4}", text):
        return period(_EXCEL_EPOCH + timedelta(days=int(text) + _DAYS_TO_1904 * isinstance(cell, Since1904)))
    if match := re.fullmatch(r"(\d\d?) ((?:19|20)\d\d)", text):
        numbered = convention == "numbered"  # as Schedule P numbers its lines
        return Period(int(match[2]) * 12, 12) if numbered else _part(int(match[2]), int(match[1]), 1)
    if match := re.fullmatch(r"(\d{4}) (\d\d?) (\d\d?)", text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _dated(*map(int, match.groups()))
    if match := re.fullmatch(rf"(\d\d?) (\d\d?) {_YEAR}", text):
        month, day = (match[2], match[1]) if convention == "day first" else (match[1], match[2])
        return _dated(_year(match[3]), int(month), int(day))
    return _lettered(text)


def month_named(name: str) -> int:
    """1 for January, and 0 for a word that is no month."""
    return next((n for n, names in enumerate(_MONTHS, 1) if name.startswith(tuple(names.split()))), 0)


def _lettered(text: str) -> Period | None:
    """A period with a letter or a month's name in it."""
    for letter, months in (("(?:q|qtr|quarter|t)", 3), ("[hs]", 6), ("m", 1)):
        if match := re.fullmatch(rf"{_YEAR} ?{letter} (\d\d?)", text):
            return _part(_year(match[1]), int(match[2]), months)
        match = re.fullmatch(rf"{letter} (\d) ?{_YEAR}", text) or re.fullmatch(rf"(\d){letter} {_YEAR}", text)
        if match:
            return _part(_year(match[2]), int(match[1]), months)
    match = re.fullmatch(
        r"(?:(\d{4}|\d\d?)(?:st|nd|rd|th)? ?)?([a-z]{3,9})(?: (\d\d?))??(?: (\d{4}|\d\d))?", text
    )
    if not match:
        return None
    before, name, after, year = match.groups()
    if before and len(before) == 4:
        before, after, year = None, after or year, before
    month = month_named(name)
    if not month or not year:
        return None
    day = before or after
    return _dated(_year(year), month, int(day)) if day else _part(_year(year), month, 1)


@lru_cache(maxsize=65536, typed=True)
def is_period(cell: Cell) -> bool:
    return bool(period(cell) or period(cell, "day first") or period(cell, "numbered"))


def periods(labels: Sequence[Cell]) -> list[Period] | None:
    """Every label's period, by the convention that spaces them most evenly; None if none reads them all."""
    return _periods(*labels)


@lru_cache(maxsize=64, typed=True)  # a file's segments share their labels
def _periods(*labels: Cell) -> list[Period] | None:
    best, best_score = None, (False, False, 0.0, False)
    for convention in _CONVENTIONS:
        found = [read for label in labels if (read := period(label, convention))]
        if len(found) < len(labels) or not any(map(is_period, labels)):
            continue
        remarks = {(read, remark(label)) for read, label in zip(found, labels, strict=True)}
        if len(remarks) > len(set(found)):  # "Spring 2024" and "Autumn 2024" are not the year 2024
            continue
        starts = sorted({read.start for read in found})
        steps = [later - earlier for earlier, later in pairwise(starts)] or [1]
        alike = len({read.months for read in found}) == 1
        score = (
            alike,
            len(starts) == len(set(found)),
            steps.count(min(steps)) / len(steps),
            12 % min(steps) == 0,
        )
        if score > best_score:
            best, best_score = found, score
    return best


@lru_cache(maxsize=65536, typed=True)
def age(cell: Cell) -> tuple[float, str] | None:
    """The number in a label such as "24", "Dev 2" or "24 months", and the words around it."""
    if isinstance(cell, date) or (not cell and cell != 0):
        return None
    text = re.sub(r"(?i)(?<=\d) ?[/(=] ?ult\w*\)?$", "", _clean(cell))  # "120/Ult" is still age 120
    if re.fullmatch(r"(at )?(the )?end of (the )?(\w+ )?year|(in the )?same year", words(text)):
        return 0.0, "later"
    if re.fullmatch(r"(?i)((accident |underwriting )?(year|ay|uy) )?[nt]", text):  # beside N+1 or N-1
        return 0.0, words(text)
    if (match := _INTERVAL.fullmatch(text)) and not is_period(cell):
        return float(max(int(match[1]), int(match[2]))), ""
    if match := re.fullmatch(r"(\w+) years? later", words(text)):
        text = f"{_COUNTS.index(match[1]) + 1} later" if match[1] in _COUNTS else f"{match[1]} later"
    match = re.fullmatch(r"([^\d=<>(#-][^\d]*|)([0-9]{1,4}(?:[.,][0-9]{1,2})?)(?:st|nd|rd|th)?([^\d]*)", text)
    if not match:
        return None
    around = " ".join(word.rstrip("s") for word in words(f"{match[1]} {match[3]}").split())
    number = float(match[2].replace(",", "."))
    if is_total(cell) or around == "unnamed" or is_period(cell):
        return None
    return number, around


def counts_back(labels: Sequence[Cell]) -> bool:
    """Whether the labels run "N-7", "N-6", as Solvency II's do."""
    return any(re.search(r"(?i)\b[nt] ?([-−–]|minus) ?\d", as_text(label)) for label in labels)


def heads_link_ratios(labels: Sequence[Cell]) -> bool:
    """Whether the labels run "12-24", "24-36". Those that start at "0-12" or "1-12" head amounts."""
    spans = [_INTERVAL.fullmatch(as_text(label)) for label in labels]
    return all(span and int(span[1]) > 0 and span.groups() != ("1", "12") for span in spans)


@lru_cache(maxsize=65536, typed=True)
def is_label(cell: Cell) -> bool:
    """Whether the cell could name one period or one age."""
    return is_period(cell) or (age(cell) is not None and not is_summary(cell) and not is_prior(cell))


def is_prior(cell: Cell) -> bool:
    """Whether the label stands for all the years before the triangle's."""
    if not isinstance(cell, str):
        return False
    pattern = r"\b(prior|pre|before|earlier|older|previous|anterieure?s?|vorjahre)\b"
    return bool(re.search(pattern, words(cell)) or re.fullmatch(r"[<≤]=? ?\d{4}", cell))
