"""A file's curve as yearly compounded spot rates by term in years, with an account of how it was read."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rlcvar.commands.shared.curves import headings
from rlcvar.commands.shared.curves.cells import Figure, read_figure, read_term
from rlcvar.commands.shared.curves.choose import choose_curve
from rlcvar.commands.shared.curves.headings import A_YEAR, BASIS_POINTS, CONTINUOUS, PERCENT, TIMES_A_YEAR
from rlcvar.commands.shared.curves.layout import FoundCurve
from rlcvar.commands.shared.curves.percent_cells import percent_cells
from rlcvar.errors import RlcvarError
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import listed, quoted
from rlcvar.storage.files import user_path

LOWEST_RATE, HIGHEST_RATE = -0.05, 0.5
LONGEST_TERM = 200
_DECIMAL_PLACES = {None: 0, PERCENT: 2, BASIS_POINTS: 4}
_DOUBTFUL_BELOW, _DOUBTFUL_ABOVE = 0.001, 0.15
"""A curve that is all below the one, or anywhere above the other, may be out by a factor of 100."""


class ReadPoint(NamedTuple):
    years: float
    rate: float
    term_given: str
    rate_given: str


@dataclass(frozen=True)
class ReadCurve:
    points: list[ReadPoint]
    """By rising term."""
    name: str | None
    sheet: str | None
    reading: list[str]
    warnings: list[str]


def read_curve_file(path: Path, name: str | None, sheet: str | None) -> ReadCurve:
    """`name` and `sheet` choose among several curves, as `--curve` and `--curve-sheet`."""
    try:
        sheets, _ = open_source(path, ReadOptions(sheet=sheet))
    except RlcvarError as error:  # the reader's advice is about triangles
        cause = str(error).replace("--sheet", "--curve-sheet").replace("triangle", "curve")
        raise RlcvarError(cause.partition(" A listing may")[0].partition(" If it is text")[0]) from error
    curve, others = choose_curve(sheets, name)
    notes = (*curve.notes, curve.term_heading, curve.sheet.name if not curve.eiopa_date else "")
    kind = headings.rate_kind(curve.rate_heading, notes)
    if kind in ("forward", "par"):
        raise RlcvarError(
            f"its heading or title says that it holds {kind} rates. Give spot rates or discount factors, or "
            "head the column 'Spot rate' if that is what it holds."
        )
    terms = _terms(curve)
    figures = _figures(curve, headings.rate_unit(curve.rate_heading, notes), user_path(path))
    compounded = headings.compounding(curve.rate_heading, notes) or "yearly"

    points: dict[float, ReadPoint] = {}
    for point, term, figure in zip(curve.points, terms, figures, strict=True):
        years = float(term.number) / A_YEAR[term.unit or "years"]
        if years in points or years > LONGEST_TERM:
            raise RlcvarError(
                f"{curve.sheet.place(*point.term_at)}: each term comes once, and is at most "
                f"{LONGEST_TERM} years. If the terms are not in years, say so in their heading."
            )
        number = float(figure.number.scaleb(-_DECIMAL_PLACES[figure.unit]))
        if kind == "discount factor" and (years, number) == (0, 1):
            continue
        rate = _from_factor(number, years) if kind == "discount factor" else _yearly(number, compounded)
        if not LOWEST_RATE <= rate <= HIGHEST_RATE:
            remedy = " If the rates are in percent, put (%) in their heading." if figure.unit is None else ""
            raise RlcvarError(
                f"{curve.sheet.place(*point.rate_at)}: {quoted(point.rate)} gives no rate from "
                f"{LOWEST_RATE:.0%} to {HIGHEST_RATE:.0%}.{remedy if kind != 'discount factor' else ''}"
            )
        points[years] = ReadPoint(years, rate, point.term, point.rate)
    if not points:
        raise RlcvarError("it has no term after today")

    reading = [_source(path, curve), _units(terms, figures, kind == "discount factor", compounded)]
    warnings = [
        *curve.sheet.warnings,
        *_doubts(curve, terms, figures, [each.rate for each in points.values()]),
    ]
    if others:
        left_out = f"left out {listed(quoted(each.names[0]) for each in others)}, which --curve can name."
        if all(headings.kind_of(each.rate_heading) not in (None, "other") for each in others):
            reading.append(f"Of its other columns, {left_out}")
        else:
            warnings.append(f"The yield curve is {quoted(curve.names[0])}. That {left_out}")
    return ReadCurve(
        sorted(points.values()), next(iter(curve.names), None), curve.sheet.name or None, reading, warnings
    )


def _terms(curve: FoundCurve) -> list[Figure]:
    terms = []
    has_bare = any(not term.unit for point in curve.points if (term := read_term(point.term)))
    unit = headings.term_unit(curve.term_heading, curve.notes) if has_bare else None
    for point in curve.points:
        if not (term := read_term(point.term, unit)):
            raise RlcvarError(
                f"{curve.sheet.place(*point.term_at)} needs a term, and has {quoted(point.term)}"
            )
        terms.append(term)
    # Terms such as 6, 12, 24 or 30, 91, 182 are seldom years.
    bare = [float(term.number) for term in terms if term.unit is None]
    long = [number for number in bare if number >= A_YEAR["months"]]
    doubtful = all(number % 6 == 0 for number in long) or len(long) == len(bare)
    if len(long) > 1 and doubtful and len(bare) == len(terms):
        raise RlcvarError(
            f"no heading gives the unit of the terms, and {listed(f'{each:g}' for each in long)} may not be "
            "years. Head them 'Term in months' or 'Term in years'."
        )
    return terms


def _figures(curve: FoundCurve, unit: str | None, path: Path) -> list[Figure]:
    """Each rate as the user sees it, with its own unit or else the heading's."""
    sheet, figures = curve.sheet, []
    shown = percent_cells(path, sheet.name) if sheet.kind == "workbook" and not curve.eiopa_date else {}
    for point in curve.points:
        if not (figure := read_figure(point.rate)):
            raise RlcvarError(
                f"{curve.sheet.place(*point.rate_at)} needs a rate, and has {quoted(point.rate)}"
            )
        is_fraction = None
        if shown and isinstance(sheet.cell(*point.rate_at), float):
            is_fraction = shown.get((sheet.lines[point.rate_at[0]], point.rate_at[1]))
        if is_fraction is None:
            figures.append(Figure(figure.number, figure.unit or unit))
        else:
            figures.append(Figure(figure.number.scaleb(2 if is_fraction else 0), PERCENT))
    numbers = [cell for point in curve.points if isinstance(cell := sheet.cell(*point.rate_at), float)]
    if shown is None and unit == PERCENT and numbers and 0 < max(map(abs, numbers)) <= HIGHEST_RATE / 2:
        largest = max(numbers, key=abs)
        raise RlcvarError(
            f"under {quoted(curve.rate_heading)}, {largest:g} may mean {largest:g}% or {100 * largest:g}%, "
            "and this kind of workbook does not tell which. Save it as XLSX or CSV."
        )
    return figures


def _yearly(rate: float, compounded: str) -> float:
    if compounded == "yearly" or abs(rate) >= 1:  # the second is refused, and might overflow here
        return rate
    if compounded == CONTINUOUS:
        return math.expm1(rate)
    return float((1 + rate / TIMES_A_YEAR[compounded]) ** TIMES_A_YEAR[compounded] - 1)


def _from_factor(factor: float, years: float) -> float:
    return _yearly(-math.log(factor) / years, CONTINUOUS) if factor > 0 and years > 0 else math.nan


def _source(path: Path, curve: FoundCurve) -> str:
    parts = [quoted(curve.names[0])] if curve.names else []
    if curve.sheet.name:
        parts.append(f"sheet {quoted(curve.sheet.name)}")
    published = f", which is EIOPA's at {curve.eiopa_date}" if curve.eiopa_date else ""
    return f"From {' of '.join([*parts, path.name])}{published}."


def _units(terms: list[Figure], figures: list[Figure], are_factors: bool, compounded: str) -> str:
    in_units = " and ".join(dict.fromkeys(each.unit or "years" for each in terms))
    text = f"The terms are in {in_units}"
    if not any(each.unit for each in terms):
        text += ", as nothing says otherwise"
    if are_factors:
        return f"{text}. The figures are discount factors, turned here into yearly compounded spot rates."
    units = " and ".join(
        dict.fromkeys(f"in {each.unit}" if each.unit else "as fractions" for each in figures)
    )
    turned = "" if compounded == "yearly" else ", and turned here into yearly compounded ones"
    return f"{text}. The figures are spot rates {units}, compounded {compounded}{turned}."


def _doubts(curve: FoundCurve, terms: list[Figure], figures: list[Figure], rates: list[float]) -> list[str]:
    doubts, largest = [], max(map(abs, rates))
    if not all(each.unit for each in terms) and headings.may_give_a_unit(curve.term_heading):
        doubts.append(
            f"The yield curve's terms are taken to be years, as {quoted(curve.term_heading)} gives no known "
            "unit. Head them 'Term in years' or 'Term in months'."
        )
    if 0 < largest < _DOUBTFUL_BELOW and all(each.unit == PERCENT for each in figures):
        doubts.append(
            f"The yield curve is read in percent, so no rate is above {largest:.3%}. If its figures are "
            "fractions, take the % out of their heading."
        )
    if largest > _DOUBTFUL_ABOVE and not curve.eiopa_date and not any(each.unit for each in figures):
        doubts.append(
            f"The yield curve is read as fractions, so it reaches {largest:.1%}. If its figures are in "
            "percent, put (%) in their heading."
        )
    if headings.says_swap(curve.rate_heading, curve.notes):
        doubts.append(
            "The yield curve's swap rates are taken for spot rates, which they equal only if it is flat."
        )
    return doubts
