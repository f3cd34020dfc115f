"""Wide tables, with origins down the side and development across the top, or the other way round."""

from collections.abc import Mapping

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import PER_ORIGIN_ROLES, Block, FoundTable, Notes
from rlcvar.reader.cells.headings import column_role, is_summary, measure_role
from rlcvar.reader.cells.numbers import is_movement
from rlcvar.reader.cells.periods import age, counts_back, heads_link_ratios, is_period, is_prior, periods
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import MAX_PERIODS, Cell, Sheet, as_text, check_periods, listed, quoted
from rlcvar.reader.tables.groups import Group, column_of, described, outer_titles, split_rows
from rlcvar.reader.tables.wide_body import Section, read_body
from rlcvar.reader.tables.wide_edges import check_neighbours, take_next_period
from rlcvar.reader.tables.wide_header import WideHeader

_MOST_MENDED = 10


def read_wide(
    sheet: Sheet, header: WideHeader, titles: tuple[str, ...], options: ReadOptions
) -> tuple[list[Block], int]:
    """The table's blocks, and the row after its last."""
    columns, mended = options.columns, list[str]()
    while True:
        sections, end = read_body(sheet, header, columns)
        count = len(mended)
        for section in sections:
            header, told = take_next_period(sheet, header, section, options)
            mended += told
        if len(mended) == count or count >= _MOST_MENDED:
            break
    blocks = []
    for section in sections:
        if section.members or is_period(sheet.cell(header.row, header.run[0])):
            blocks += _read_section(sheet, header, section, (*section.titles, *titles), columns)
    for table in {block.table for block in blocks}:
        table.notes.warnings += mended
    return blocks, end


def _read_section(
    sheet: Sheet, header: WideHeader, section: Section, titles: tuple[str, ...], columns: Mapping[str, str]
) -> list[Block]:
    rows, notes = section.members, Notes()
    side, top = column_of(sheet, rows, header.label), [sheet.cell(header.row, at) for at in header.run]
    run = header.run
    check_periods(len(set(side)), f"periods under {sheet.place(header.row)}")
    corner = as_text(sheet.cell(header.row, header.label))
    # "Development (months)" over the ages says what they count.
    over = next((title for title in titles[:2] if column_role(title, {}) in ("age", "origin")), "")
    transposed = _is_transposed(sheet, header, rows, side, top, corner, over)
    headings = (over, corner) if transposed else (corner, over if column_role(over, {}) == "age" else "")
    table = FoundTable(sheet, header.row, False, titles, *headings, notes)
    in_run = set(run)
    spare = [at for at in header.span if at not in in_run and at != header.label]
    groups, used = split_rows(table, rows, side, spare, columns)
    spare = [at for at in spare if at not in used]
    check_neighbours(sheet, header, rows, spare)

    # Premiums lie along the origins: in a column, or in a row where the origins run across.
    extra_columns = {at: as_text(sheet.cell(header.row, at)) for at in spare}
    extra_rows = {row: as_text(sheet.cell(row, header.label)) for row in section.others}
    along = extra_rows if transposed else extra_columns
    per_origin = {
        at: along.pop(at) for at in list(along) if measure_role(along[at], columns) in PER_ORIGIN_ROLES
    }
    if rows:
        _note_layout(table, transposed, len(rows), extra_rows, extra_columns)

    blocks = []
    prefix = found[1] if not is_period(top[0]) and (found := age(top[0])) else ""
    for group in groups or [Group("", (), "")]:
        own_rows, own_side = [rows[at] for at in group.members], [side[at] for at in group.members]
        role, heading, basis = described(
            [group.measure, prefix, corner, *titles, *outer_titles(sheet)], columns
        )
        if heads_link_ratios(top) or (group.measure and not measure_role(group.measure, columns)):
            role = "derived"
        down, across = [label for label in own_side for _ in run], top * len(own_rows)
        axes = (across, down) if transposed else (down, across)
        places = ([row for row in own_rows for _ in run], run * len(own_rows))
        names = (group.segment, group.aliases, role, heading, basis)
        blocks.append(Block(table, *names, *axes, *places, line=group.line, money=group.money))
        for at, name in per_origin.items():
            origins = top if transposed else column_of(sheet, own_rows, _origin_column(sheet, header, at))
            places = ([at] * len(run), run) if transposed else (own_rows, [at] * len(own_rows))
            names = (group.segment, group.aliases, measure_role(name, columns), name, "")
            blocks.append(Block(table, *names, origins, [""] * len(origins), *places, money=group.money))
    return [block for block in blocks if block.rows]


def diagonal_across(sheet: Sheet, options: ReadOptions) -> list[Block]:
    """One amount for each origin, with the origins across a row and each measure in a row below."""
    for header, cells in enumerate(sheet.rows[:20]):
        run = [at for at, cell in enumerate(cells[:MAX_PERIODS]) if is_period(cell)]
        corner = as_text(cells[run[0] - 1]) if len(run) > 2 and run[0] else ""
        if column_role(corner, options.columns) != "origin":
            continue
        notes = Notes([f"One amount for each origin, headed on {sheet.place(header)}."])
        table, blocks = FoundTable(sheet, header, False, (), corner, "", notes), []
        for row in range(header + 1, min(header + 10, len(sheet.rows))):
            role, heading, basis = described([as_text(sheet.cell(row, run[0] - 1))], options.columns)
            if role != "amount":
                entries = [cells[at] for at in run], list[Cell]([""] * len(run)), [row] * len(run), run
                blocks.append(Block(table, "", (), role, heading, basis, *entries))
        return blocks
    return []


def _origin_column(sheet: Sheet, header: WideHeader, column: int) -> int:
    """The labels for a column of premiums, which may be a small table of its own beside the triangle."""
    for at in range(column - 1, header.run[-1], -1):
        if column_role(sheet.cell(header.row, at), {}) in ("origin", "period") or (
            sheet.cell(header.row, at) == "" and is_period(sheet.cell(header.row + 1, at))
        ):
            return at
    return header.label


def _is_transposed(
    sheet: Sheet,
    header: WideHeader,
    rows: list[int],
    side: list[Cell],
    top: list[Cell],
    corner: str,
    over: str,
) -> bool:
    """Whether the origins run across the top."""
    down, across = periods(side), periods(top)
    if down and across:
        # Nothing is valued before it begins, so the amounts lie on one side of the diagonal.
        balance = 0
        for row, left in zip(rows, down, strict=True):
            for at, above in zip(header.run, across, strict=True):
                if is_movement(sheet.cell(row, at)):
                    balance += (left.start > above.start) - (left.start < above.start)
        return balance > 0
    if across or any(map(is_period, side)):
        return not any(map(is_period, side))
    if counts_back(top) and not counts_back(side):
        return True
    # Both axes merely count. A corner that says "lag" may describe either, so it needs support.
    if column_role(corner, {}) == "origin":
        return False
    named = column_role(corner, {}) == "age" and column_role(over, {}) == "origin"
    return named or (_in_months(side) and not _in_months(top))


def _in_months(labels: list[Cell]) -> bool:
    return len(labels) > 1 and all((found := age(label)) and found[0] % 3 == 0 for label in labels)


def _note_layout(
    table: FoundTable, transposed: bool, kept: int, rows: dict[int, str], columns: dict[int, str]
) -> None:
    sheet, notes = table.sheet, table.notes
    layout = "a column" if transposed else "a row"
    notes.reading.append(
        f"A wide table headed on {sheet.place(table.header)}, with {layout} for each origin."
    )
    if rows:
        names = (quoted(label) if label else sheet.place(row) for row, label in rows.items())
        notes.reading.append(f"Left out the rows {listed(names)}.")
    if headings := [quoted(heading) for heading in columns.values() if heading]:
        notes.reading.append(f"Left out the columns {listed(headings)}.")
    unknown = [label for label in rows.values() if label and not is_summary(label)]
    if len(earlier := {label for label in unknown if is_prior(label)}) > max(2, kept):
        raise RlcvarError(
            f"the rows {listed(map(quoted, sorted(earlier)), 3)} look like origins, but name no period. "
            "Label them with their years."
        )
    for label in [*unknown, *filter(is_prior, columns.values())]:
        notes.warnings.append(f"Left out {quoted(label)}, which is not one origin period.")
