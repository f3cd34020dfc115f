"""Joining labels that a file splits in two: a year and its quarter, or a heading on two rows."""

import re
from collections.abc import Mapping
from itertools import takewhile

from rlcvar.reader.cells.headings import column_role, is_total, unit_months, words
from rlcvar.reader.cells.money import stated_scale
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import is_label, month_named, period
from rlcvar.reader.sheet import Cell, Sheet, as_text
from rlcvar.reader.tables.wide_header import wide_headers

_AXES = ("origin", "age", "valuation", "period")
_LETTERS = {1: "M", 3: "Q", 6: "H"}
_WIDEST = 1000


def join_split_labels(sheet: Sheet, row: int, columns: Mapping[str, str]) -> None:
    """Mend the table that this row may head."""
    if row + 1 < len(sheet.rows) and len(sheet.rows[row]) <= _WIDEST:
        _join_years_above(sheet, row)
        _lower_side_headings(sheet, row, columns)
        _join_heading_rows(sheet, row, columns)
        _join_year_columns(sheet, row, columns)
        _number_months(sheet, row)


def _is_year(cell: Cell) -> bool:
    found = period(cell)
    return bool(found and found.months == 12)


def _month(cell: Cell) -> int:
    text = words(cell)
    return month_named(text) if text.isalpha() and 3 <= len(text) <= 9 else 0


def _number_months(sheet: Sheet, row: int) -> None:
    """Months with no year, across the top and down the side, become "Month 1" onwards."""
    across = [at for at, cell in enumerate(sheet.rows[row]) if isinstance(cell, str) and _month(cell)]
    if len(across) < 3 or not across[0]:
        return
    side, first = across[0] - 1, _month(sheet.cell(row, across[0]))
    down = takewhile(lambda r: _month(sheet.cell(r, side)), range(row + 1, len(sheet.rows)))
    axes = [(row, at) for at in across], [(r, side) for r in down]
    counted = [(count, place) for axis in axes for count, place in enumerate(axis)]
    if len(axes[1]) > 2 and all((_month(sheet.cell(*place)) - first - n) % 12 == 0 for n, place in counted):
        for count, place in counted:
            sheet.put(*place, f"Month {count + 1}")


def _part(cell: Cell, months: int | None = None) -> str:
    """ "Q2" for a cell that says "Qtr 2", or that says 2 under a heading of `months` 3. Else ""."""
    text = words(cell)
    if month := _month(cell):
        return f"M{month}"
    match = re.fullmatch(r"(?:([a-z]+) )?([0-9]{1,2})(?:st|nd|rd|th)? ?(q[a-z]*)?", text)
    if match and (match[1] or match[3]):
        months = unit_months(match[1] or match[3])
    return (
        f"{_LETTERS[months]}{int(match[2])}" if match and months and 0 < int(match[2]) <= 12 / months else ""
    )


def _joined(year: Cell, part: str) -> str:
    found = period(year)
    number = found.start // 12 if found else 0
    return f"{number}-{int(part[1:]):02}" if part[0] == "M" else f"{number}{part}"


def _join_years_above(sheet: Sheet, row: int) -> None:
    """Years across one row, each over its quarters or months in the next."""
    years = [at for at, cell in enumerate(sheet.rows[row]) if _is_year(cell)]
    parts = [_part(cell) for cell in sheet.rows[row + 1][:_WIDEST]] if years else []
    if sum(map(bool, parts)) < 3 or not all(at < len(parts) and parts[at] for at in years):
        return
    year: Cell = ""
    for at in range(years[0], len(parts)):
        year = sheet.cell(row, at) or year
        if parts[at] and _is_year(year):
            sheet.put(row + 1, at, _joined(year, parts[at]))
            sheet.put(row, at, "")


def _only_words(cells: list[Cell]) -> bool:
    return len(cells) <= _WIDEST and all(
        isinstance(cell, str) and (stated_scale(cell) or not (is_number(cell) or is_label(cell)))
        for cell in cells
    )


def _lower_side_headings(sheet: Sheet, row: int, columns: Mapping[str, str]) -> None:
    """Headings such as "Accident year" and "Premium" that stand a row above a wide table's ages."""
    upper = sheet.rows[row]
    free = [at for at, cell in enumerate(upper) if cell != "" and sheet.cell(row + 1, at) == ""]
    if len(upper) - upper.count("") < 2 or not any(
        column_role(upper[at], columns) == "origin" for at in free
    ):
        return
    if _only_words(upper) and wide_headers(sheet, row + 1, columns):
        for at in free:
            sheet.put(row + 1, at, upper[at])
            upper[at] = ""


def _join_heading_rows(sheet: Sheet, row: int, columns: Mapping[str, str]) -> None:
    """Two rows of words over a long table, as "Accident" over "year", or "Premium" over "£000"."""
    upper, lower = sheet.rows[row : row + 2]
    if row + 2 == len(sheet.rows) or not (_only_words(upper) and _only_words(lower)):
        return
    data = sheet.rows[row + 2]
    spread = len(data) > 2 and len(upper) > 2 and len(lower) > 2
    if not spread or _only_words(data):
        return
    joined, above = [], ""
    for at in range(max(len(upper), len(lower))):
        top, own = as_text(sheet.cell(row, at)), as_text(sheet.cell(row + 1, at))
        role = column_role(own, columns)
        above = top or (above if role in ("", "amount") else "")  # a merged cell
        # A heading that says enough on its own is left alone, as the row above may be a title.
        enough = role not in ("", "amount", "period") and not stated_scale(above)
        enough &= role != "summary" or column_role(f"{top} {own}", columns) != "case"
        joined.append(own if enough or not (top or own) else f"{above} {own}".strip())
    roles = {column_role(cell, columns) for cell in joined}
    known = {column_role(cell, columns) for cell in lower}
    if roles & {"origin", "period"} and roles >= known - {"", "amount", "period", "summary"}:
        lower[:] = joined
        upper[:] = [""]


def _join_year_columns(sheet: Sheet, row: int, columns: Mapping[str, str]) -> None:
    """A column of years and one of quarters or months, for the origins or for the valuations."""
    headings = sheet.rows[row]
    if not any(map(_is_year, sheet.rows[row + 1][:30])):
        return
    roles = [column_role(cell, columns) if isinstance(cell, str) else "?" for cell in headings[:30]]
    for at, heading in enumerate(headings[:30]):
        if not (roles[at] in _AXES or heading == "") or not _is_year(sheet.cell(row + 1, at)):
            continue
        for other in sorted(range(len(roles)), key=lambda column: (abs(column - at), column < at)):
            months = unit_months(as_text(headings[other]))
            bare = roles[other] in ("period", "") and abs(other - at) == 1
            # With no third axis, the column counts development.
            third = any(
                is_label(cell) or role in _AXES
                for column, (cell, role) in enumerate(zip(headings, roles, strict=False))
                if column not in (at, other)
            )
            paired = other != at and third and (bare or roles[other] == roles[at] != "")
            if paired and _part(sheet.cell(row + 1, other), months) and _join(sheet, row, at, other, months):
                roles[other] = "?"
                break


def _join(sheet: Sheet, header: int, years: int, parts: int, months: int | None) -> bool:
    labels: dict[int, Cell] = {}
    known: dict[tuple[Cell, Cell], str] = {}
    year: Cell = ""
    for row in range(header + 1, len(sheet.rows)):
        year, cell = sheet.cell(row, years) or year, sheet.cell(row, parts)
        if (year, cell) not in known:
            part = _part(cell, months)
            known[year, cell] = _joined(year, part) if part and _is_year(year) else ""
        if known[year, cell]:
            labels[row] = known[year, cell]
        elif is_total(cell):
            labels[row] = cell
        elif is_number(cell) and _is_year(year):
            return False
        elif cell == sheet.cell(header, parts) != "":  # the next table's heading
            break
    for row, label in labels.items():
        sheet.put(row, years, label)
        sheet.put(row, parts, "")
    sheet.put(header, parts, "")
    return True
