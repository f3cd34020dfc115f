"""Finding the curves on a sheet: terms down or across, and beside them one or more sets of rates."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from rlcvar.commands.shared.curves import eiopa
from rlcvar.commands.shared.curves.cells import are_calendar_years, read_figure, read_term
from rlcvar.commands.shared.curves.headings import (
    BASIS_POINTS,
    heads_curve_names,
    heads_terms,
    kind_of,
    rate_unit,
    says_only_rate,
    unit_named,
)
from rlcvar.reader.sheet import Sheet, as_text

MOST_CELLS = 500_000
_MOST_TITLE_ROWS = 100
_LARGEST_RATE = 100
"""In percent. A column of larger figures holds amounts or dates."""
_TOTAL = re.compile("totals?|sum|average|mean", re.IGNORECASE)

Texts = list[list[str]]


class Point(NamedTuple):
    """As written, and not yet checked."""

    term: str
    rate: str
    term_at: tuple[int, int]
    """The row and column on the sheet."""
    rate_at: tuple[int, int]


@dataclass(frozen=True)
class FoundCurve:
    sheet: Sheet
    names: tuple[str, ...]
    """What `--curve` may call it. The first is shown."""
    term_heading: str
    rate_heading: str
    notes: tuple[str, ...]
    """The titles and footnotes."""
    points: tuple[Point, ...]
    eiopa_date: str | None = None


def find_curves(sheet: Sheet) -> list[FoundCurve]:
    readings = [sheet]
    if sheet.delimiter == " ":  # the space in "6 months,3%" passes for the separator, as 3% is no amount
        lines = [" ".join(map(as_text, row)) for row in sheet.rows]
        readings += [
            replace(sheet, rows=[list(line.split(mark)) for line in lines], delimiter=mark) for mark in "\t;,"
        ]
    return max(map(_down_or_across, readings), key=_most_points)


def _down_or_across(sheet: Sheet) -> list[FoundCurve]:
    width = max(map(len, sheet.rows), default=0)
    if not 0 < width * len(sheet.rows) <= MOST_CELLS:
        return []
    texts = [
        [" ".join(unicodedata.normalize("NFKC", as_text(cell)).split()) for cell in row]
        + [""] * (width - len(row))
        for row in sheet.rows
    ]
    down = list(_curves(sheet, texts))
    if _most_points(down) > 1:
        return down
    titles = [row for row in texts if sum(map(bool, row)) == 1]
    body = ([] if sum(map(bool, row)) == 1 else row for row in texts)
    across = [
        replace(
            each,
            notes=(*map("".join, titles), *each.notes),
            points=tuple(
                Point(term, rate, at[::-1], rate_at[::-1]) for term, rate, at, rate_at in each.points
            ),
        )
        for each in _curves(sheet, [list(column) for column in zip_longest(*body, fillvalue="")])
    ]
    return across if _most_points(across) > max(_most_points(down), 1) else down


def _most_points(curves: list[FoundCurve]) -> int:
    sound = (
        [each for each in curve.points if read_term(each.term) and read_figure(each.rate)] for curve in curves
    )
    return max(map(len, sound), default=0)


class _Layout(NamedTuple):
    """Of a table whose terms run down."""

    texts: Texts
    headings: Texts
    """Each column's, from the top down."""
    heading_rows: list[int]
    term_rows: list[int]
    term_columns: list[int]
    rate_columns: list[int]
    label_columns: list[int]


def _curves(sheet: Sheet, texts: Texts) -> Iterator[FoundCurve]:
    heading_row, term_columns = _find_terms(texts)
    if not term_columns:
        return
    first = term_columns[0]
    rows = [row for row in range(heading_row + 1, len(texts)) if read_term(texts[row][first])]
    columns = [column for column in range(len(texts[0])) if column not in term_columns]
    heading_rows = _heading_rows(texts, heading_row, rows[0], columns)
    headings = _headings(sheet, texts, heading_rows, rows[0])
    rates = [
        column
        for column in columns
        if (column > first or headings[column])  # not the rows' numbers
        and _holds_rates([texts[row][column] for row in rows], " ".join(headings[column]))
    ]
    labels = [column for column in columns if column not in rates]
    layout = _Layout(texts, headings, heading_rows, rows, term_columns, rates, labels)
    notes = _notes(layout)
    for column in rates:
        terms = max((each for each in term_columns if each < column), default=first)
        points, heading = _points(layout, terms, column), " ".join(headings[column])
        if not points:
            continue
        if code := next(filter(None, map(eiopa.CODE.fullmatch, headings[column])), None):
            names = (headings[column][0], *eiopa.other_names(code), code[0])
            yield FoundCurve(sheet, names, "Years", "Spot rate", (), points, eiopa.date_of(code))
        else:
            names = tuple(dict.fromkeys(filter(None, [heading, *headings[column]])))
            curve = FoundCurve(sheet, names, " ".join(headings[terms]), heading, notes, points)
            yield from _split_by_label(curve, layout)


def _notes(layout: _Layout) -> tuple[str, ...]:
    texts, apart = layout.texts, {*layout.term_rows, *layout.heading_rows}
    notes = [", ".join(filter(None, cells)) for row, cells in enumerate(texts) if row not in apart]
    for column in layout.label_columns:  # one that says the same in every row, such as "forward"
        if len(said := {texts[row][column] for row in layout.term_rows}) == 1 and all(said):
            notes.insert(0, " ".join([*layout.headings[column], *said]))
    return tuple(filter(None, notes))[:_MOST_TITLE_ROWS]


def _points(layout: _Layout, terms: int, rates: int) -> tuple[Point, ...]:
    """Every row that is neither a heading nor a note, sound or not, so that none is lost in silence."""
    texts, rows = layout.texts, layout.term_rows
    has_units = terms + 1 in layout.label_columns and all(unit_named(texts[row][terms + 1]) for row in rows)
    points = []
    for row in range(max(layout.heading_rows, default=-1) + 1, len(texts)):
        term, rate = texts[row][terms], texts[row][rates]
        if eiopa.PARAMETER.fullmatch(term) or _TOTAL.fullmatch(texts[row][0]):
            continue
        if read_term(term) or read_figure(rate) or (rate and rows[0] < row < rows[-1]):
            if has_units:
                term += f" {texts[row][terms + 1]}"
            points.append(Point(term, rate, (row, terms), (row, rates)))
    while len(layout.rate_columns) > 1 and len(points) > 1 and not points[-1].rate:  # it ends before another
        points.pop()
    return tuple(points)


def _find_terms(texts: Texts) -> tuple[int, list[int]]:
    """The row that heads columns of terms, and those columns. With no such heading, -1 and the first one."""
    for row, cells in enumerate(texts[:_MOST_TITLE_ROWS]):
        first, *others = [column for column, text in enumerate(cells) if text] or [0]
        if read_term(cells[first]) and any(read_figure(cells[column]) for column in others):
            return -1, [first]
        headed = [
            column
            for column in (first, *others)
            if heads_terms(cells[column]) and _holds_terms([each[column] for each in texts[row + 1 :]])
        ]
        # A title may hold such words too, and the true headings are then below it.
        below = texts[row + 1] if headed else []
        is_title = any(
            heads_terms(text) and not unit_named(text.strip("()[]")) for text in below if not read_term(text)
        )
        if headed and others and not is_title:
            return row, headed
    return -1, []


def _holds_terms(texts: list[str]) -> bool:
    """Not calendar years, nor the same figure all the way down."""
    terms = [text for text in texts if read_term(text)]
    if not terms or are_calendar_years(terms):
        return False
    return len(terms) == 1 or len(set(terms)) > 1


def _holds_rates(texts: list[str], heading: str) -> bool:
    """A column of errors counts, and so does an empty one headed as rates, lest another take its place."""
    figures = list(filter(None, map(read_figure, texts)))
    if not figures:
        return (not any(texts) and says_only_rate(heading)) or all(text[:1] == "#" for text in texts)
    if 2 * len(figures) < sum(map(bool, texts)) and kind_of(heading) is None:
        return False
    amounts = sum(abs(each.number) > _LARGEST_RATE for each in figures if each.unit is None)
    return 2 * amounts <= len(figures) or rate_unit(heading, ()) == BASIS_POINTS


def _heading_rows(texts: Texts, named: int, first: int, columns: list[int]) -> list[int]:
    """The row that names the terms or the last with words over the rates, and those that continue it."""

    def words(row: int) -> int:
        cells = [texts[row][column] for column in columns if texts[row][column]]
        return 0 if any(map(read_figure, cells)) else len(cells)

    top = named if named >= 0 else next((row for row in reversed(range(first)) if words(row)), None)
    if top is None:
        return []
    rows = [top]
    if top and words(top - 1) > 1 and (words(top - 1) == words(top) or not texts[top - 1][0]):
        rows.insert(0, top - 1)
    while rows[-1] + 1 < first and words(rows[-1] + 1):  # such as a row of units
        rows.append(rows[-1] + 1)
    return rows


def _headings(sheet: Sheet, texts: Texts, rows: list[int], first: int) -> Texts:
    """Each column's, from the top down."""
    lines = [list(texts[row]) for row in rows]
    if sheet.kind == "text" and lines:
        filled = [text for text in lines[-1] if text]
        cut_up = any(text.count("(") != text.count(")") for text in filled) or sheet.delimiter == " "
        if cut_up and len(filled) > sum(map(bool, texts[first])):  # the separator is in the headings too
            return [[" ".join(filled)] for _ in lines[0]]
    if len(lines) > 1:  # a merged heading stands once, at its left
        for column in range(2, len(lines[0])):
            if lines[1][column] and not lines[0][column]:
                lines[0][column] = lines[0][column - 1]
    return [[line[column] for line in lines if line[column]] for column in range(len(texts[0]))]


def _split_by_label(curve: FoundCurve, layout: _Layout) -> Iterator[FoundCurve]:
    """Curves that stand one under another, with a column that says which currency or date each row is of."""
    points, texts = curve.points, layout.texts
    varying = [
        column
        for column in layout.label_columns
        if 1 < len({texts[each.rate_at[0]][column] for each in points}) < len(points)
    ]
    groups = defaultdict(list)
    for point in points:
        groups[tuple(texts[point.rate_at[0]][column] for column in varying)].append(point)
    repeats = len({point.term for point in points}) < len(points)
    named = any(heads_curve_names(" ".join(layout.headings[column])) for column in varying)
    if not (varying and (named or (repeats and min(map(len, groups.values())) > 1))):
        yield curve
        return
    for parts, own in groups.items():
        name = " ".join([*parts, curve.rate_heading] if len(layout.rate_columns) > 1 else parts)
        heading = " ".join([*parts, curve.rate_heading])
        yield replace(curve, names=(name, *parts, *curve.names), rate_heading=heading, points=tuple(own))
