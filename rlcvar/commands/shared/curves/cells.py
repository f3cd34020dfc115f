"""A term or a rate as it is written in one cell."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rlcvar.commands.shared.curves.headings import A_YEAR, BASIS_POINTS, PERCENT, unit_named

_NUMBER = r"(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?"
_WORD = r"[^\W\d][^\d\s]*"
_TERM = re.compile(rf"({_NUMBER})[ -]?({_WORD})?|({_WORD}) ?({_NUMBER})", re.IGNORECASE)
_YEARS_AND_MONTHS = re.compile(r"(\d{1,3}) ?y ?(\d\d?) ?m", re.IGNORECASE)
_RATE = re.compile(rf"([-+−–]?) ?({_NUMBER}) ?(%|bps?)?", re.IGNORECASE)
_IN_ACCOUNTS = re.compile(r"\((.*?)\)(%?)|(.*)-(%?)")


class Figure(NamedTuple):
    number: Decimal
    """In decimal, so that 3.1% is the very same number as 0.031."""
    unit: str | None


@lru_cache(maxsize=4096)
def read_term(text: str, unit: str | None = None) -> Figure | None:
    """Such as 5, 6M, "18 Monate", "Year 3" or 1Y6M. `unit` is that of a bare number."""
    if both := _YEARS_AND_MONTHS.fullmatch(text):
        return Figure(Decimal(int(both[1]) * A_YEAR["months"] + int(both[2])), "months")
    if not (found := _TERM.fullmatch(text)):
        return None
    number, word = found[1] or found[4], found[2] or found[3]
    if word and not (unit := unit_named(word)):
        return None
    if unit == "days" and re.fullmatch(r"[1-9]\d?[.,]\d{3}", number):  # a thousands mark
        number = re.sub("[.,]", "", number)
    return Figure(Decimal(number.replace(",", ".")), unit)


@lru_cache(maxsize=4096)
def read_figure(text: str) -> Figure | None:
    """Such as 0.031, "3,1 %", 310bp, or (0.35%) and 0.35- for a negative rate."""
    if negative := _IN_ACCOUNTS.fullmatch(text):
        text = f"-{''.join(negative.groups(''))}"
    if not (found := _RATE.fullmatch(text)):
        return None
    number = Decimal(found[2].replace(",", "."))
    unit = found[3] and (PERCENT if found[3] == "%" else BASIS_POINTS)
    return Figure(number if found[1] in "+" else -number, unit)


def are_calendar_years(texts: list[str]) -> bool:
    return all(re.fullmatch(r"(19|20)\d\d", text) for text in texts)
