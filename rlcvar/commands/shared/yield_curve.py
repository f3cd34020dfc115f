"""The rates to discount at: one rate, or a file of terms in years and spot rates."""

import os
import re
import unicodedata
from pathlib import Path

from rlcvar.commands.shared.rates import read_rate
from rlcvar.errors import RlcvarError
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import Sheet, as_text, quoted
from rlcvar.reserving.cash_flows import YieldCurve

_LIMITS = -0.05, 0.5, 0.03
_TERM = re.compile(r"(\d*[.,]?\d+(?:e[-+]?0?\d)?)\s*(m|mo|months?|y|yrs?|years?)?", re.IGNORECASE)
_RATE = re.compile(r"[-+−]?(\d{0,2}[.,]\d+(e[-+]?\d+)?\s*%?|\d+\s*%)", re.IGNORECASE)
_HEADINGS = "term|tenor|maturity|year|month", "rate|spot|yield"


def curve_file(discount: object) -> Path | None:
    """The file that `discount` names, unless it is a rate."""
    named = isinstance(discount, str) and not re.fullmatch(r"[-+\d.,\s]*(e[-+]?\d+)?\s*%?", discount)
    return (
        Path(discount)
        if isinstance(discount, str | os.PathLike) and (named or not isinstance(discount, str))
        else None
    )


def read_curve(discount: object) -> YieldCurve:
    if (path := curve_file(discount)) is None:
        return YieldCurve((1.0,), (read_rate(discount, "--discount", *_LIMITS),))
    try:
        sheets, _ = open_source(path, ReadOptions())
        return _curve(sheets[0]) if sheets else _curve(Sheet([], [], "text"))
    except RlcvarError as error:
        raise RlcvarError(f"the yield curve {path}: {error}") from error


def _curve(sheet: Sheet) -> YieldCurve:
    points: dict[float, float] = {}
    headings, places = [""], None
    for row, cells in enumerate(sheet.rows):
        whole = [unicodedata.normalize("NFKC", as_text(cell)).strip() for cell in cells]
        chosen = whole if places is None else [whole[place] for place in places if place < len(whole)]
        if not (texts := [text for text in chosen if text]):
            continue
        if not (term := _TERM.fullmatch(texts[0])):
            if (points and len(texts) > 1) or any(map(_RATE.fullmatch, texts)):
                raise RlcvarError(f"{sheet.place(row)} starts with {quoted(texts[0])}, which is no term")
            if not points:
                places = _named_columns(whole)
                headings = [
                    text.lower() for text in (texts if places is None else (whole[at] for at in places))
                ]
            continue
        if len(texts) != 2:
            raise RlcvarError(
                f"{sheet.place(row)} needs a term and one rate. "
                "Among other columns, head them 'term' and 'rate'."
            )
        in_months = term[2].lower().startswith("m") if term[2] else "month" in headings[0]
        years = float(term[1].replace(",", ".")) / (12 if in_months else 1)
        if years in points or years > 200:
            raise RlcvarError(f"{sheet.place(row)}: each term comes once, and is at most 200 years from now")
        rate = texts[1].replace(",", ".").replace("−", "-")
        # A workbook's 3% is stored as 0.03 whatever its heading says, so there only a larger figure tells.
        percent = re.search("%|per ?cent", headings[-1]) and not rate.endswith("%")
        if percent and sheet.kind == "workbook":
            percent = any(
                isinstance(cell, float) and cell > _LIMITS[1] / 2
                for each in sheet.rows
                for cell in (each[-1:] if places is None else each[places[1] : places[1] + 1])
            )
        points[years] = read_rate(rate + "%" * bool(percent), f"the rate on {sheet.place(row)}", *_LIMITS)
    if not points:
        raise RlcvarError("found no rows with a term in years and a spot rate, such as 5,0.031")
    terms = sorted(points)
    return YieldCurve(tuple(terms), tuple(points[term] for term in terms))


def _named_columns(headings: list[str]) -> tuple[int, int] | None:
    """The places of the term and the rate, if the headings name just one of each."""
    terms, rates = (
        {place for place, text in enumerate(headings) if re.search(words, text, re.IGNORECASE)}
        for words in _HEADINGS
    )
    terms -= rates
    return (terms.pop(), rates.pop()) if len(terms) == len(rates) == 1 else None


def describe_curve(curve: YieldCurve) -> str:
    if len(set(curve.rates)) == 1:
        return f"{100 * curve.rates[0]:g}% a year"
    return (
        f"spot rates from {curve.rates[0]:.2%} to {curve.rates[-1]:.2%}, for terms of {curve.terms[0]:g} to "
        f"{curve.terms[-1]:g} years"
    )
