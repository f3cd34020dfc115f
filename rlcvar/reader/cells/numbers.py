"""Amounts as people write them: currency signs, brackets, and either decimal mark."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import cast

from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import UNSAVED_FORMULA, Cell, quoted

DASHES = frozenset({"-", "--", "---", "–", "—", "−", "nil", "Nil", "NIL"})
_MISSING = frozenset(
    {
        "",
        ".",
        "..",
        "...",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "#nv",
        "nan",
        "<na>",
        "null",
        "none",
        "x",
        "xx",
        "xxx",
        "xxxx",
    }
)
_LARGEST = 1e30  # beyond any money, and its fourth power still fits a float
_CURRENCY = re.compile(
    r"(?:US|AU?|CA?|NZ|HK|S|R)?\$|[€£¥₹₩₪₽₺฿¤]|zł|Kč|\bkr\b\.?|\bFr\.|^R(?=[ \d])"
    r"|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|INR|BRL|MXN|SGD|HKD|AED|SAR"
)
_RAISED_DIGIT = re.compile("[¹²³⁰-₉①-⒛]")  # a footnote, which must not become one more digit
_PLAIN = re.compile(r"-?[0-9]{1,30}")
_POINTED = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_PLAIN_LINES = {
    mark: re.compile(rf"{number}(?:\n{number})*")
    for mark, number in ((".", r"-?[0-9]{1,29}(?:\.[0-9]{1,30})?"), (",", r"-?[0-9]{1,29}"))
}
_SIGNED = re.compile(r"(\()?([-+]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][-+]?[0-9]{1,3})? ?(-?)(?(1)\))")
_LOOK_ALIKES = str.maketrans("−–’", "--'")
_DIGITS = {
    decimal: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}' ][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}})"  # lakhs and crores
        rf"(?:[{decimal}][0-9]*)?"
    )
    for decimal, group in ((".", ","), (",", r"\."))
}


def _bare(text: str) -> str:
    """Without currency, and without the ' or ="…" that keeps a spreadsheet from converting it."""
    text = _CURRENCY.sub("", unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)).lstrip("'").strip()
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return text.replace("( ", "(").replace(" )", ")")


def _parse(text: str, decimal: str) -> float | None:
    match = _SIGNED.fullmatch(_bare(text)) if len(text) < 80 and not _RAISED_DIGIT.search(text) else None
    if not match:
        return None
    bracket, sign, digits, exponent, trailing = match.groups()
    minuses = bool(bracket) + (sign == "-") + bool(trailing)
    if minuses > 1 or digits == decimal or not _DIGITS[decimal].fullmatch(digits):
        return None
    value = float(re.sub(rf"[^0-9{decimal}]", "", digits).replace(",", ".") + (exponent or ""))
    return -value if minuses else value


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 12 and not cell[-1:].isdigit() and _bare(cell) in DASHES


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, float)
    return bool(cell) and (cell.isdecimal() or any(_parse(cell, mark) is not None for mark in ".,"))


def amount(cell: Cell, decimal: str) -> float | None:
    """The cell's value: NaN if it is empty, zero for a dash, and None if it is no amount."""
    value: float | None
    if not isinstance(cell, str):
        value = cell if isinstance(cell, float) else None
    elif (_POINTED if decimal == "." else _PLAIN).fullmatch(cell):
        value = float(cell)
    elif is_missing(cell):
        return math.nan
    else:
        value = 0.0 if is_dash(cell) else _parse(cell, decimal)
    return value + 0.0 if value is not None and abs(value) < _LARGEST else None


def plain_amounts(cells: Sequence[Cell], decimal: str) -> Sequence[float] | None:
    """As `amount` for each cell, but all at once. None unless each is a number with nothing around it."""
    kinds = set(map(type, cells))
    if kinds == {str}:
        lines = "\n".join(cast("Sequence[str]", cells))
        if lines.count("\n") >= len(cells) or not _PLAIN_LINES[decimal].fullmatch(lines):
            return None
    elif kinds != {float} or not all(abs(cell) < _LARGEST for cell in cast("Sequence[float]", cells)):
        return None
    return [value + 0.0 for value in map(float, cast("Sequence[str | float]", cells))]  # no -0.0


def is_movement(cell: Cell) -> bool:
    """Whether the cell holds a number other than zero, by either decimal mark."""
    return abs(amount(cell, ".") or 0) > 0 or abs(amount(cell, ",") or 0) > 0


def why_no_amount(cell: Cell, decimal: str) -> str:
    if cell == UNSAVED_FORMULA:
        return "a formula with no saved value. Open the workbook in a spreadsheet program and save it again."
    if cell == "True":  # as `error_cells` shows an error
        return "a spreadsheet error, or TRUE."
    if isinstance(cell, str) and cell.startswith("#"):
        return f"the spreadsheet error {quoted(cell)}."
    if isinstance(cell, str) and amount(cell, ".,".replace(decimal, "")) is not None:
        return f"{quoted(cell)}, which is no amount if the decimal mark is '{decimal}' (see --decimal)."
    return f"{quoted(cell)}, which is no amount."


def decimal_mark(cells: Iterable[Cell], delimiter: str) -> tuple[str, str]:
    """The decimal mark that the amounts use, and a warning if it had to be assumed."""
    votes: Counter[str] = Counter()
    doubtful: list[str] = []
    unmarked: set[str] = set()
    # Each cell without a mark is looked at once, however often it occurs.
    for cell in filterfalse(unmarked.__contains__, cells):
        if not isinstance(cell, str):
            continue
        if "." not in cell and "," not in cell:
            unmarked.add(cell)
            continue
        fitting = [mark for mark in ".," if _parse(cell, mark) is not None]
        if len(fitting) == 2:
            doubtful.append(cell)
        votes.update(fitting if len(fitting) == 1 else ())
        if votes.total() > 200:
            break
    if votes or not doubtful:
        return "," if votes[","] > votes["."] else ".", ""
    # Every mark is followed by exactly three digits.
    example = doubtful[0]
    mark, other = (",", ".") if "," in example else (".", ",")
    # Where 950 stands beside 1.234, amounts are not being written to three decimals.
    whole = [abs(int(cell)) for cell in unmarked if _PLAIN.fullmatch(cell) and cell != "0"]
    grouped = bool(whole) and max(whole) < 1000 and len(doubtful) >= 5
    if delimiter == "," and (mark == "," or not grouped):
        return ".", ""
    if grouped and delimiter != ",":
        return other, ""
    if delimiter in (",", ";") or (not delimiter and mark == "."):
        raise RlcvarError(
            f"in amounts such as {quoted(example)}, '{mark}' could mark decimals or thousands. "
            f"Give --decimal '{mark}' for decimals, or --decimal '{other}' for thousands."
        )
    meaning = "decimals" if mark == "." else "thousands"
    return ".", f"In amounts such as {quoted(example)}, '{mark}' is taken to mark {meaning} (see --decimal)."
