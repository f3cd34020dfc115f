"""Finding a long table's heading row: a column of origins, and one of ages or dates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from rlcvar.reader.block import PER_ORIGIN_ROLES
from rlcvar.reader.cells.headings import column_role, named_role, words
from rlcvar.reader.cells.periods import age, is_label, is_period
from rlcvar.reader.sheet import Sheet, as_text

_OTHER_DATE = re.compile(r"\b(report|policy|underwriting|claim) date")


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

    # A listing may date the report and the policy as well as the loss.
    origins = having("origin", "period")
    origins.sort(key=lambda at: (roles[at] == "period", _OTHER_DATE.search(words(cells[at])) is not None))
    if not origins:
        return None
    origin = origins[0]
    ages = [
        at
        for at in having("age", "valuation", "period")
        if at != origin and not is_label(cells[at]) and any(is_label(sheet.cell(r, at)) for r in below)
    ]
    # Given both, a lag says more than a date, which may be only when the data were extracted.
    ages.sort(key=lambda at: roles[at] == "period" or is_period(sheet.cell(row + 1, at)))
    if len(ages) > 1 and is_period(sheet.cell(row + 1, ages[0])):
        sample = range(row + 1, min(row + 200, len(sheet.rows)))
        ages.sort(key=lambda at: len({sheet.cell(r, at) for r in sample}) == 1)
    if ages:
        dated = [at for at in ages[1:] if is_period(sheet.cell(row + 1, at))]
        counted = not is_period(sheet.cell(row + 1, ages[0]))
        return LongHeader(row, roles, origin, ages[0], dated[0] if dated and counted else None)
    per_origin = having(*PER_ORIGIN_ROLES) and any(is_label(sheet.cell(r, origin)) for r in below)
    return LongHeader(row, roles, origin, None) if per_origin else None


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
    origin = next((at for at, role in enumerate(roles) if role in ("origin", "period")), None)
    if origin is None or not set(roles) & {"paid", "incurred", "amount"} or any(map(age, cells)):
        return None
    labels = [sheet.cell(r, origin) for r in range(row + 1, min(row + 4, len(sheet.rows)))]
    sound = all(map(is_label, labels[:2])) and len(set(labels)) == len(labels)
    return LongHeader(row, roles, origin, None, diagonal=True) if sound else None
