"""Long tables, with a row for each origin and age, and lists with a row for each origin."""

from collections.abc import Mapping
from dataclasses import dataclass

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, Notes, Table
from rlcvar.reader.cells.headings import column_role, is_summary, is_total, named_role
from rlcvar.reader.cells.numbers import is_missing, is_movement, is_number
from rlcvar.reader.cells.periods import is_label, is_period, is_prior
from rlcvar.reader.sheet import MOST_IDLE_ROWS, Cell, Sheet, as_text, check_periods, listed, quoted
from rlcvar.reader.tables.groups import described, filled_down, holds_text, split_rows


@dataclass(frozen=True)
class LongHeader:
    row: int
    roles: list[str]
    origin: int
    age: int | None
    """None in a list of premiums or booked ultimates."""
    valuation: int | None = None
    """A column of valuation dates beside the ages."""


def long_header(sheet: Sheet, row: int, columns: Mapping[str, str]) -> LongHeader | None:
    cells = sheet.rows[row]
    if not 2 <= len(cells) <= 1000 or row + 1 == len(sheet.rows):
        return None
    roles = [column_role(cell, columns) if isinstance(cell, str) and cell else "" for cell in cells]
    below = range(row + 1, min(row + 4, len(sheet.rows)))

    def having(*wanted: str) -> list[int]:
        found = [at for role in wanted for at, given in enumerate(roles) if given == role]
        return [at for at in found if named_role(cells[at], columns)] or found

    origin = next(iter(having("origin", "period")), None)
    if origin is None:
        return None
    ages = [
        at
        for at in having("age", "valuation", "period")
        if at != origin and not is_label(cells[at]) and any(is_label(sheet.cell(r, at)) for r in below)
    ]
    # Given both, a lag says more than a date, which may be only when the data were extracted.
    ages.sort(key=lambda at: roles[at] == "period" or is_period(sheet.cell(row + 1, at)))
    if ages:
        dated = [at for at in ages[1:] if is_period(sheet.cell(row + 1, at))]
        counted = not is_period(sheet.cell(row + 1, ages[0]))
        return LongHeader(row, roles, origin, ages[0], dated[0] if dated and counted else None)
    per_origin = having(*PER_ORIGIN_ROLES) and any(is_label(sheet.cell(r, origin)) for r in below)
    return LongHeader(row, roles, origin, None) if per_origin else None


def read_long(
    sheet: Sheet, header: LongHeader, titles: tuple[str, ...], columns: Mapping[str, str]
) -> tuple[list[Block], int]:
    """The table's blocks, and the row after its last."""
    headings = [as_text(cell) for cell in sheet.rows[header.row]]
    age_heading = "" if header.age is None else headings[header.age]
    notes = Notes()
    table = Table(sheet, header.row, True, titles, headings[header.origin], age_heading, notes)
    rows, end = _body(table, header, columns)
    origins = filled_down(sheet, rows, header.origin)
    ages = ["" if header.age is None else sheet.cell(row, header.age) for row in rows]
    spare = [at for at in range(len(headings)) if at not in (header.origin, header.age)]
    labelling = [
        at for at in spare if header.roles[at] not in (*LOSS_ROLES[:3], *PER_ORIGIN_ROLES, "derived")
    ]
    labelling = [at for at in labelling if header.roles[at] not in ("age", "valuation")]
    groups, used = split_rows(table, rows, list(zip(origins, ages, strict=True)), labelling, columns)
    values = _value_columns(table, header, rows, [at for at in spare if at not in used])
    if header.age is not None:
        notes.reading.append(
            f"A long table headed on {sheet.place(header.row)}, with origins in "
            f"{quoted(table.origin_heading)} and development in {quoted(age_heading)}."
        )
    if unused := [quoted(headings[at]) for at in spare if at not in used + values and headings[at]]:
        notes.reading.append(f"Left out the columns {listed(unused, 12)}.")
    if len({group.segment for group in groups}) > 1 and not any(group.measure for group in groups):
        losses = [at for at in values if header.roles[at] not in PER_ORIGIN_ROLES]
        for row, key in zip(rows, zip(origins, ages, strict=True), strict=True):
            if key not in table.valued and any(is_movement(sheet.cell(row, at)) for at in losses):
                table.valued.add(key)
    blocks = []
    for group in groups:
        own_origins, own_ages = [origins[at] for at in group.members], [ages[at] for at in group.members]
        own_rows = [rows[at] for at in group.members]
        dates = [] if header.valuation is None else [sheet.cell(row, header.valuation) for row in own_rows]
        for at in values:
            role, heading, basis = described([headings[at], group.measure], columns)
            if role == "amount" and group.measure:
                role = "derived"  # an unknown entry in a column that does name paid or incurred
            elif role == "amount" or not basis:
                titled, title, said = described([*titles, sheet.name], columns)
                basis = basis or said
                if role == "amount" and len(values) == 1 and titled in ("paid", "incurred"):
                    role, heading = titled, title
            names = (group.segment, group.aliases, role, heading, basis)
            entries = (own_origins, own_ages, own_rows, [at] * len(own_rows), dates)
            blocks.append(Block(table, *names, *entries, group.line))
    return blocks, end


def _body(table: Table, header: LongHeader, columns: Mapping[str, str]) -> tuple[list[int], int]:
    sheet, skipped = table.sheet, []
    rows: list[int] = []
    origins: set[Cell] = set()
    ages: set[Cell] = set()
    width = len(header.roles)
    end = header.row + 1
    for row in range(header.row + 1, len(sheet.rows)):
        if row - end > MOST_IDLE_ROWS:
            raise RlcvarError(f"from {sheet.place(end)}, {MOST_IDLE_ROWS:,} rows on end hold no amounts")
        cells = sheet.rows[row]
        origin = sheet.cell(row, header.origin)
        age = origin if header.age is None else sheet.cell(row, header.age)
        if not (is_label(origin) and is_label(age)):
            if cells == sheet.rows[header.row] and row == end:
                end = row + 1  # repeated at a page break, or where two files were joined
                continue
            if long_header(sheet, row, columns) or (header.age is None and rows and not is_total(origin)):
                break
            others = (cell for at, cell in enumerate(cells[:width]) if at not in (header.origin, header.age))
            if not any(map(is_number, others)) and not is_label(age):
                continue
            if is_prior(origin):
                table.notes.warnings.append(f"Left out {quoted(origin)}, which is not one origin period.")
                continue
            if is_summary(origin) or is_summary(age) or (age == "" and any(map(is_total, cells))):
                skipped.append(sheet.place(row))
                end = row + 1
                continue
            if not is_label(age) and (age != "" or origin == "" or not _only_per_origin(cells, header)):
                if not is_label(origin) and _starts_wide_table(sheet, row):
                    break
                heading = quoted(table.age_heading or table.origin_heading)
                raise RlcvarError(f"{sheet.place(row)} has {quoted(age)} under {heading}: no age or date")
        if sheet.delimiter == "," and any(map(is_number, cells[width : width + 1])):
            raise RlcvarError(
                f"{sheet.place(row)} has more cells than there are headings. "
                "An amount with a comma in it needs quotation marks."
            )
        rows.append(row)
        end = row + 1
        if origin not in origins or age not in ages:
            origins.add(origin)
            ages.add(age)
            check_periods(len(origins) - ("" in origins), "origins")
            check_periods(len(ages) // 2, "ages")  # dates run on through the last origin's development
    if skipped:
        table.notes.reading.append(f"Left out totals or estimates on {listed(skipped)}.")
    return rows, end


def _only_per_origin(cells: list[Cell], header: LongHeader) -> bool:
    """Whether a row with no age gives a premium or a booked ultimate, which need none."""
    if any(column_role(cell, {}) in PER_ORIGIN_ROLES for cell in cells if isinstance(cell, str)):
        return True
    return not any(
        is_number(cell) for cell, role in zip(cells, header.roles, strict=False) if role in LOSS_ROLES
    )


def _starts_wide_table(sheet: Sheet, row: int) -> bool:
    return any(column_role(cell, {}) == "origin" for cell in sheet.rows[row][:20])


def _value_columns(table: Table, header: LongHeader, rows: list[int], spare: list[int]) -> list[int]:
    sheet, roles = table.sheet, header.roles
    per_origin = [at for at in spare if roles[at] in PER_ORIGIN_ROLES]
    if header.age is None:
        return per_origin
    if named := [at for at in spare if roles[at] in ("paid", "incurred")]:
        return named + per_origin + [at for at in spare if roles[at] == "case"]
    for role in ("amount", "", "summary"):
        unnamed = [
            at
            for at in spare
            if roles[at] == role
            and sheet.cell(header.row, at) != ""
            and not holds_text(sheet, rows, at)
            and not all(is_missing(sheet.cell(row, at)) for row in rows)
        ]
        if unnamed:
            return unnamed + per_origin
    return per_origin
