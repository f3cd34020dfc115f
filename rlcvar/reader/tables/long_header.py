"""Finding a long table's heading row: a column of origins, and one of ages or dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rlcvar.reader.block import PER_ORIGIN_ROLES
from rlcvar.reader.cells.headings import column_role, has_word, named_role, words
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import age, is_label, is_period, period
from rlcvar.reader.sheet import Sheet, as_text

_OTHER_DATE = re.compile(r"\b(report|policy|underwriting|claim) date")
_OTHER_THAN_LOSS = re.compile(r"\b(report|policy|underwriting|uwy?|treaty|claim)\b")
_NOT_OF_THE_ROW = re.compile(r"\b(settlement|reporting|financial|accounting)\b")
_DATING = ("valuation", "age", "period", "origin", "")


@dataclass(frozen=True)
class LongHeader:
    row: int
    roles: list[str]
    origin: int
    age: int | None
    """None in a list of premiums or booked ultimates."""
    valuation: int | None = None
    """A column of valuation dates beside the ages."""
    diagonal: bool = False


def long_header(sheet: Sheet, row: int, columns: Mapping[str, str]) -> LongHeader | None:
    cells = sheet.rows[row]
    if not 2 <= len(cells) <= 1000 or row + 1 == len(sheet.rows):
        return None
    roles = [column_role(cell, columns) if isinstance(cell, str) and cell else "" for cell in cells]
    below = range(row + 1, min(row + 4, len(sheet.rows)))

    def having(*wanted: str) -> list[int]:
        found = [at for role in wanted for at, given in enumerate(roles) if given == role]
        return [at for at in found if named_role(cells[at], columns)] or found

    _recast_dates(sheet, row, roles, columns)
    if not (origins := having("origin", "period")):
        return None
    sample = range(row + 1, min(row + 200, len(sheet.rows)))

    def by_day(at: int) -> bool:
        return dated_by_day(sheet, sample, [at])

    def dated(at: int) -> bool:
        return is_period(sheet.cell(row + 1, at))

    # A listing may date the report and the policy as well as the loss.
    listing = len(origins) > 1 and any(map(by_day, origins))
    other = _OTHER_THAN_LOSS if listing else _OTHER_DATE
    origins.sort(key=lambda at: (roles[at] == "period", other.search(words(cells[at])) is not None))
    origin = origins[0]
    ages = [
        at
        for at in having("age", "valuation", "period")
        if at != origin
        and (named_role(cells[at], columns) or not is_label(cells[at]))
        and any(is_label(sheet.cell(r, at)) for r in below)
    ]
    if len(ages) > 1:
        # A lag says more than a date, which may be only when the data were extracted. But beside a date of
        # loss, a number may be a delay in days or a claimant's age.
        listing = by_day(origin)
        ages.sort(
            key=lambda at: (
                dated(at) and len({sheet.cell(r, at) for r in sample}) == 1,
                (roles[at] == "period" or dated(at)) != listing,
                by_day(at) and bool(_NOT_OF_THE_ROW.search(words(cells[at]))),
                not by_day(at),
            )
        )
    if ages:
        if dated(ages[0]):
            finer = [at for at in ages[1:] if _divides(sheet, row + 1, at, ages[0])]
            return LongHeader(row, roles, origin, ages[0], _valuations(sheet, sample, origin, finer, finer))
        if not has_word(as_text(cells[ages[0]]), "year", "years", "yr"):
            parts = [at for at in origins[1:] if roles[at] == "origin"]
            origin = next((at for at in parts if _divides(sheet, row + 1, at, origin, dates=False)), origin)
        spare = [at for at, role in enumerate(roles[:50]) if at not in (origin, ages[0]) and role in _DATING]
        return LongHeader(row, roles, origin, ages[0], _valuations(sheet, sample, origin, spare, ages))
    per_origin = having(*PER_ORIGIN_ROLES) and any(is_label(sheet.cell(r, origin)) for r in below)
    return LongHeader(row, roles, origin, None) if per_origin else None


def _recast_dates(sheet: Sheet, row: int, roles: list[str], columns: Mapping[str, str]) -> None:
    """A column of dates holds no amounts, even if it is headed "Paid", "Reported" or "Last payment date"."""
    for at, heading in enumerate(sheet.rows[row][: len(roles)]):
        if roles[at] not in ("paid", "incurred", "booked") or named_role(heading, columns):
            continue
        cells = [cell for r in range(row + 1, min(row + 20, len(sheet.rows))) if (cell := sheet.cell(r, at))]
        if cells and all(is_period(cell) and not is_number(cell) for cell in cells):
            axis = "origin" if roles[at] == "incurred" else "valuation"
            other = has_word(as_text(heading), "last", "first", "reported", "rpt", "rptd")
            taken = axis in roles or (axis == "valuation" and "age" in roles)
            roles[at] = "" if other or taken else axis


def dated_by_day(sheet: Sheet, rows: Sequence[int], columns: list[int]) -> bool:
    """Whether the rows are dated on any day, as claims and payments are, and not at the turn of a month."""
    cells = {sheet.cell(row, at) for row in rows[:200] for at in columns}
    found = [period(cell) or period(cell, "day first") for cell in cells]
    return len({read.day for read in found if read and 12 < read.day < 28}) > 2


def _divides(sheet: Sheet, row: int, column: int, years: int, dates: bool = True) -> bool:
    """Whether a column names a shorter period than another does."""
    cell = sheet.cell(row, column)
    part, year = period(cell) or period(cell, "day first"), period(sheet.cell(row, years))
    return bool(part and year and (dates or not part.day) and part.months < year.months)


def _valuations(sheet: Sheet, rows: range, origin: int, spare: list[int], headed: list[int]) -> int | None:
    """The column that says most exactly when each row was valued: by a date, or by an age in months.

    Whatever its heading, it moves on as an origin develops, and later origins share its values.
    """
    ranked = []
    for at in spare:
        pairs = {(sheet.cell(r, origin), cell) for r in rows if (cell := sheet.cell(r, at)) != ""}
        labels = {cell for _, cell in pairs}
        dates = [found for cell in labels if (found := period(cell) or period(cell, "day first"))]
        moves = len(pairs) > 1.4 * max(len(labels), len({own for own, _ in pairs}))
        if dates and (at in headed or (moves and len(dates) == len(labels))):
            ranked.append((len(labels) == 1, min(read.months for read in dates), at))
        elif at in headed and {12, 24} <= {lag[0] for cell in labels if (lag := age(cell))}:
            ranked.append((False, 2, at))
    return min(ranked)[-1] if ranked else None


def diagonal_header(sheet: Sheet, row: int, columns: Mapping[str, str]) -> LongHeader | None:
    """The headings of a list with one amount of losses for each origin, and no ages."""
    cells = sheet.rows[row][:50]
    if row + 2 >= len(sheet.rows):
        return None
    # Here "Latest" heads the amounts themselves.
    named = [re.sub(r"(?i)latest|diagonal", "amount", as_text(cell)) for cell in cells]
    roles = [
        named_role(cell, columns) or column_role(name, {}) for cell, name in zip(cells, named, strict=True)
    ]
    roles = ["amount" if is_period(cell) else role for cell, role in zip(cells, roles, strict=True)]
    _recast_dates(sheet, row, roles, columns)
    origin = next((at for at, role in enumerate(roles) if role in ("origin", "period")), None)
    if origin is None or not set(roles) & {"paid", "incurred", "amount"} or any(map(age, cells)):
        return None
    labels = [sheet.cell(r, origin) for r in range(row + 1, min(row + 4, len(sheet.rows)))]
    sound = all(map(is_label, labels[:2])) and len(set(labels)) == len(labels)
    return LongHeader(row, roles, origin, None, diagonal=True) if sound else None
