"""Long tables, with a row for each origin and age, and lists with a row for each origin."""

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, FoundTable, Notes
from rlcvar.reader.cells.headings import column_role, has_word, is_summary, is_total, words
from rlcvar.reader.cells.numbers import is_dash, is_movement, is_number
from rlcvar.reader.cells.periods import is_label, is_prior, periods
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import (
    MOST_IDLE_ROWS,
    Cell,
    Sheet,
    as_text,
    check_periods,
    listed,
    quoted,
    with_progress,
)
from rlcvar.reader.tables.groups import (
    column_of,
    described,
    describes_money,
    holds_text,
    outer_titles,
    split_rows,
)
from rlcvar.reader.tables.long_header import LongHeader, dated_by_day, long_header
from rlcvar.reader.tables.wide_edges import is_current, next_label

_MOST_RIVALS = 10
_MOST_REMEMBERED = 100_000


def read_long(
    sheet: Sheet, header: LongHeader, titles: tuple[str, ...], options: ReadOptions
) -> tuple[list[Block], int]:
    """The table's blocks, and the row after its last."""
    headings = [as_text(cell) for cell in sheet.rows[header.row]]
    age_heading = "" if header.age is None else headings[header.age]
    notes = Notes()
    table = FoundTable(sheet, header.row, True, titles, headings[header.origin], age_heading, notes)
    columns, roles = options.columns, header.roles
    rows, end = _body(table, header, options)
    _date_current_rows(table, header, rows)
    bare = [at for at, text in enumerate(headings) if words(text) == "claim" and holds_text(sheet, rows, at)]
    claim = roles.index("claim") if "claim" in roles else next(iter(bare), None)
    axes = [at for at in (header.origin, header.age) if at is not None]
    listing = claim is not None or dated_by_day(sheet, rows, axes)
    # A listing gives each row all its labels, so an empty one is not the one above.
    origins = column_of(sheet, rows, header.origin, fill=not listing)
    ages: list[Cell] = (
        [""] * len(rows) if header.age is None else column_of(sheet, rows, header.age, fill=False)
    )
    spare = [at for at in range(len(headings)) if at not in (*axes, claim)]
    figures = (*LOSS_ROLES[:3], *PER_ORIGIN_ROLES, "derived", "age", "valuation")
    labelling = [at for at in spare if roles[at] not in figures]
    measured = bool({"paid", "incurred"} & set(roles))
    if listing:  # a status or a claimant's name is no segment, and "Paid" as a status is no measure
        labelling = [
            at
            for at in labelling
            if roles[at] == "segment" or not measured or describes_money(table, rows, at)
        ]
    keys = None if listing else list(zip(origins, ages, strict=True))
    unnamed = roles.index("amount") if "amount" in roles and not measured else None
    groups, used = split_rows(table, rows, keys, labelling, columns, unnamed)
    table.origins.extend(filter(None, dict.fromkeys(origins)))
    table.ages.update(ages)
    del table.ages[""]
    values, rivals = _value_columns(table, header, rows, [at for at in spare if at not in used])
    if header.diagonal:
        notes.reading.append(f"One amount for each origin, headed on {sheet.place(header.row)}.")
    elif header.age is not None:
        notes.reading.append(
            f"A long table headed on {sheet.place(header.row)}, with origins in "
            f"{quoted(table.origin_heading)} and development in {quoted(age_heading)}."
        )
    table.left_out.extend(headings[at] for at in spare if at not in used + values and headings[at])
    if table.left_out:
        notes.reading.append(f"Left out the columns {listed(map(quoted, table.left_out), 12)}.")
    if keys and len({group.segment for group in groups}) > 1 and not any(group.measure for group in groups):
        losses = [at for at in values if roles[at] not in PER_ORIGIN_ROLES]
        for row, key in zip(rows, keys, strict=True):
            if key not in table.valued and any(is_movement(sheet.cell(row, at)) for at in losses):
                table.valued.add(key)
    blocks = []
    for group in groups:
        own_origins, own_ages = [origins[at] for at in group.members], [ages[at] for at in group.members]
        own_rows = [rows[at] for at in group.members]
        dates, claims = (
            [] if at is None else column_of(sheet, own_rows, at, fill=at == claim)
            for at in (header.valuation, claim)
        )
        for at in values + rivals:
            role, heading, basis = described([headings[at], group.measure], columns)
            if header.diagonal and role == "derived":
                role = roles[at]
            if at in rivals:
                role = "rival"
            elif role == "amount" and group.measure:
                role = "rival"  # an unknown entry in a column that does name paid or incurred
                heading = group.measure
            elif role == "amount" or not basis:
                titled, title, said = described([*titles, *outer_titles(sheet)], columns)
                basis = basis or said
                if role == "amount" and len(values) == 1 and titled in ("paid", "incurred"):
                    role, heading = titled, title
            names = (group.segment, group.aliases, role, heading, basis)
            entries = (own_origins, own_ages, own_rows, [at] * len(own_rows), dates)
            blocks.append(Block(table, *names, *entries, group.line, claims, money=group.money))
    return blocks, end


def _body(table: FoundTable, header: LongHeader, options: ReadOptions) -> tuple[list[int], int]:
    sheet, columns = table.sheet, options.columns
    skipped: list[int] = []
    rows: list[int] = []
    origins: set[Cell] = set()
    ages: set[Cell] = set()
    width = len(header.roles)
    end = header.row + 1
    # Most rows repeat an origin and an age that were accepted before, and need no second look.
    ordinary: set[tuple[Cell, Cell]] = set()
    age_column = header.origin if header.age is None else header.age
    last_axis = max(header.origin, age_column)
    for row in with_progress(range(end, len(sheet.rows)), len(sheet.rows) - end, "Sorting"):
        if row - end > MOST_IDLE_ROWS:
            raise RlcvarError(f"from {sheet.place(end)}, {MOST_IDLE_ROWS:,} rows on end hold no amounts")
        cells = sheet.rows[row]
        if last_axis < len(cells) <= width and (cells[header.origin], cells[age_column]) in ordinary:
            rows.append(row)
            end = row + 1
            continue
        origin = sheet.cell(row, header.origin)
        age = origin if header.age is None else sheet.cell(row, header.age)
        if age not in ages and _sums_the_ages(sheet, header, row, rows):
            skipped.append(row)
            end = row + 1
            continue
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
                skipped.append(row)
                end = row + 1
                continue
            if age == "" and "claim" in header.roles and not _has_losses(cells, header):
                end = row + 1  # a claim with no payment yet
                continue
            current = header.age is not None and is_label(origin) and is_current(age)
            per_origin = age == "" and origin != "" and _only_per_origin(cells, header)
            if not (is_label(age) or current or per_origin):
                if not is_label(origin) and _starts_wide_table(sheet, row):
                    break
                raise _no_age(table, row, age)
        if sheet.delimiter == "," and any(map(is_number, cells[width : width + 1])):
            raise RlcvarError(
                f"{sheet.place(row)} has more cells than there are headings. "
                "An amount with a comma in it needs quotation marks."
            )
        rows.append(row)
        end = row + 1
        if len(ordinary) < _MOST_REMEMBERED and is_label(origin) and is_label(age):
            ordinary.add((origin, age))
        if origin not in origins or age not in ages:
            origins.add(origin)
            ages.add(age)
            if not options.period:
                check_periods(len(origins) - ("" in origins), "origins")
                check_periods(len(ages) // 2, "ages")  # dates run on through the last origin's development
    if skipped:
        _check_no_origin_is_lost(sheet, header, skipped, rows)
        table.notes.reading.append(f"Left out totals or estimates on {listed(map(sheet.place, skipped))}.")
    return rows, end


def _sums_the_ages(sheet: Sheet, header: LongHeader, row: int, rows: list[int]) -> bool:
    """A total of every column has a number for its age, and would pass for one more segment."""
    if header.age is None or not (left := _whole(sheet.cell(row, header.age))):
        return False
    labels = set(filter(is_total, sheet.rows[row]))
    summed = []
    for above in reversed(rows):
        labels -= set(sheet.rows[above])  # a label that ordinary rows have, such as "Total incurred"
        if not labels or (age := _whole(sheet.cell(above, header.age))) > left:
            break
        left -= age
        summed.append(above)
    if left or not labels or len(summed) < 3:
        return False
    origin = sheet.cell(row, header.origin)
    return (
        not is_label(origin)
        or _whole(origin) == sum(_whole(sheet.cell(r, header.origin)) for r in summed) > 0
    )


def _whole(cell: Cell) -> int:
    text = as_text(cell).replace(",", "")
    return int(text) if text.isdecimal() and len(text) < 16 else 0


def _no_age(table: FoundTable, row: int, age: Cell) -> RlcvarError:
    heading = quoted(table.age_heading or table.origin_heading)
    return RlcvarError(f"{table.sheet.place(row)} has {quoted(age)} under {heading}: no age or date")


def _date_current_rows(table: FoundTable, header: LongHeader, rows: list[int]) -> None:
    """Rows valued at "Current" are the next valuation, if they bring in an origin that begins then."""
    sheet, at = table.sheet, header.age
    if at is None or not (said := set(filter(is_current, set(column_of(sheet, rows, at, fill=False))))):
        return
    current = [row for row in rows if sheet.cell(row, at) in said]
    word = sheet.cell(current[0], at)
    dated = list({sheet.cell(row, at) for row in rows} - said - {""})
    dates = periods(dated) or []
    origins = periods(list({sheet.cell(row, header.origin) for row in current})) or []
    if len(dates) < 2 or not any(origin.start >= max(dates).end for origin in origins):
        raise _no_age(table, current[0], word)
    label = next_label(sorted(dated, key=dict(zip(dated, dates, strict=True)).__getitem__))
    table.notes.warnings.append(f"Took {quoted(word)} as {label}, since its amounts continue the triangle.")
    for row in current:
        sheet.put(row, at, f"{label} {'YTD' if has_word(as_text(word), 'ytd') else 'current'}")


def _check_no_origin_is_lost(sheet: Sheet, header: LongHeader, skipped: list[int], rows: list[int]) -> None:
    """Rows valued at "Latest" or "2025 estimate" are one more diagonal if they bring in one more origin."""
    origins = {sheet.cell(row, header.origin) for row in rows}
    for row in skipped if header.age is not None else ():
        origin, age = sheet.cell(row, header.origin), sheet.cell(row, header.age or 0)
        if is_label(origin) and origin not in origins and age != "" and _has_losses(sheet.rows[row], header):
            raise RlcvarError(
                f"{sheet.place(row)} has {quoted(age)} for its age or date, but no other row gives origin "
                f"{quoted(origin)}. Give such rows their age or date, or remove them."
            )


def _only_per_origin(cells: list[Cell], header: LongHeader) -> bool:
    """Whether a row with no age gives a premium or a booked ultimate, which need none."""
    if any(column_role(cell, {}) in PER_ORIGIN_ROLES for cell in cells if isinstance(cell, str)):
        return True
    return not any(
        is_number(cell) for cell, role in zip(cells, header.roles, strict=False) if role in LOSS_ROLES
    )


def _has_losses(cells: list[Cell], header: LongHeader) -> bool:
    roles = zip(cells, header.roles, strict=False)
    return any(is_movement(cell) for cell, role in roles if role in ("paid", "amount"))


def _starts_wide_table(sheet: Sheet, row: int) -> bool:
    return any(column_role(cell, {}) == "origin" for cell in sheet.rows[row][:20])


def _value_columns(
    table: FoundTable, header: LongHeader, rows: list[int], spare: list[int]
) -> tuple[list[int], list[int]]:
    """The columns that hold the figures, and the other numbers, of which one might be the losses instead."""
    sheet, roles = table.sheet, header.roles
    per_origin = [at for at in spare if roles[at] in PER_ORIGIN_ROLES]
    if header.age is None and not header.diagonal:
        return per_origin, []
    unnamed = {
        role: [
            at
            for at in spare
            if roles[at] == role
            and sheet.cell(header.row, at) != ""
            and not holds_text(sheet, rows, at)
            and any(is_number(sheet.cell(row, at)) or is_dash(sheet.cell(row, at)) for row in rows)
        ]
        for role in ("amount", "", "summary")
    }
    if named := [at for at in spare if roles[at] in ("paid", "incurred")]:
        case = [at for at in spare if roles[at] == "case"]
        return named + per_origin + case, (unnamed["amount"] + unnamed[""] + unnamed["summary"])[
            :_MOST_RIVALS
        ]
    return next(filter(None, unnamed.values()), []) + per_origin, []
