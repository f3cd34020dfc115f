"""The rates to discount at: one rate, or a file of terms in years and spot rates."""

import os
import re
from pathlib import Path

from rlcvar.advice.rates import read_rate
from rlcvar.errors import RlcvarError
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import Sheet, as_text, quoted
from rlcvar.reserving.cash_flows import YieldCurve

_LIMITS = -0.05, 0.5, 0.03
_TERM = re.compile(r"(\d+(?:[.,]\d+)?)\s*(m|mo|months?|y|yrs?|years?)?", re.IGNORECASE)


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
    headings = [""]
    for row, cells in enumerate(sheet.rows):
        texts = [as_text(cell) for cell in cells if cell != ""]
        if not texts:
            continue
        if not (term := _TERM.fullmatch(texts[0])):
            if points and len(texts) > 1:
                raise RlcvarError(f"{sheet.place(row)} starts with {quoted(texts[0])}, which is no term")
            headings = [text.lower() for text in texts]
            continue
        if len(texts) != 2:
            raise RlcvarError(f"{sheet.place(row)} has {len(texts)} cells, and needs two: a term and a rate")
        in_months = term[2].lower().startswith("m") if term[2] else "month" in headings[0]
        years = float(term[1].replace(",", ".")) / (12 if in_months else 1)
        if years in points or years > 200:
            raise RlcvarError(f"{sheet.place(row)}: each term comes once, and is at most 200 years from now")
        rate = texts[1].replace(",", ".").replace("−", "-")
        # A workbook's 3% is stored as 0.03 whatever its heading says, so there only a larger figure tells.
        percent = re.search("%|per ?cent", headings[-1]) and not rate.endswith("%")
        if percent and sheet.kind == "workbook":
            percent = any(
                isinstance(each[-1], float) and each[-1] > _LIMITS[1] / 2 for each in sheet.rows if each
            )
        points[years] = read_rate(rate + "%" * bool(percent), f"the rate on {sheet.place(row)}", *_LIMITS)
    if not points:
        raise RlcvarError("found no rows with a term in years and a spot rate, such as 5,0.031")
    terms = sorted(points)
    return YieldCurve(tuple(terms), tuple(points[term] for term in terms))


def describe_curve(curve: YieldCurve) -> str:
    if len(set(curve.rates)) == 1:
        return f"{100 * curve.rates[0]:g}% a year"
    return (
        f"spot rates from {curve.rates[0]:.2%} to {curve.rates[-1]:.2%}, for terms of {curve.terms[0]:g} to "
        f"{curve.terms[-1]:g} years"
    )
