"""Walking down a sheet, and reading each table that is found on it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import chain, pairwise

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, Block
from rlcvar.reader.cells.headings import named_role
from rlcvar.reader.cells.numbers import amount, is_dash, is_missing, is_number
from rlcvar.reader.cells.periods import is_label, is_period
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import MAX_PERIODS, MOST_IDLE_ROWS, Cell, Sheet, check_periods, listed, quoted
from rlcvar.reader.tables.long import read_long
from rlcvar.reader.tables.long_header import LongHeader, diagonal_header, long_header
from rlcvar.reader.tables.premiums import premium_table
from rlcvar.reader.tables.split_labels import join_split_labels
from rlcvar.reader.tables.wide import diagonal_across, read_wide
from rlcvar.reader.tables.wide_body import row_text
from rlcvar.reader.tables.wide_header import wide_headers

_MOST_IDLE_CELLS = 30_000


def blocks_of(sheets: list[Sheet], options: ReadOptions) -> list[Block]:
    _check_named_columns(sheets, options)
    found = [_blocks_of_sheet(sheet, options, len(sheets) > 1) for sheet in sheets]
    if not any(block.role in (*LOSS_ROLES, "derived") for blocks in found for block in blocks):
        # Beside a triangle, a list of one amount for each origin would only be a summary of it.
        lists = [_scan(sheet, options, diagonal_header) for sheet in sheets]
        lists = [own or diagonal_across(sheet, options) for own, sheet in zip(lists, sheets, strict=True)]
        found = [diagonal or blocks for diagonal, blocks in zip(lists, found, strict=True)]
    passed_over = [
        f"sheet {quoted(sheet.name)}"
        for sheet, blocks in zip(sheets, found, strict=True)
        if not blocks and sum(is_number(cell) for row in sheet.rows[:30] for cell in row[:30]) > 5
    ]
    for sheet in sheets:
        sheet.passed_over[:] = passed_over[:20]
    everything = [block for blocks in found for block in blocks]
    dated = list(dict.fromkeys(b.table for b in everything if b.table.ages and b.role in LOSS_ROLES))
    for table in dated:
        table.neighbours[:] = dated
    return everything


def _blocks_of_sheet(sheet: Sheet, options: ReadOptions, one_of_many: bool) -> list[Block]:
    try:
        blocks = _scan(sheet, options, long_header)
        if not blocks and (headed := _with_headings(sheet)):
            return _scan(headed, options, long_header)
        return blocks
    except RlcvarError as error:
        if not one_of_many:
            raise
        raise RlcvarError(f"{str(error).rstrip('.')}. To read another sheet alone, give --sheet.") from error


def _check_named_columns(sheets: list[Sheet], options: ReadOptions) -> None:
    for role, heading in options.columns.items():
        cells = chain(
            (sheet.name for sheet in sheets), *(chain.from_iterable(sheet.rows) for sheet in sheets)
        )
        if not any(named_role(cell, {role: heading}) for cell in cells):
            raise RlcvarError(f"--column {role}: there is no heading {quoted(str(heading))}")


def nothing_found(sheets: list[Sheet], blocks: list[Block]) -> str:
    if blocks:
        found = listed(quoted(block.heading) for block in blocks)
        return f"found {found}, but no triangle of losses. If one of these is, give --column paid=HEADING."
    rows = [row for sheet in sheets for row in sheet.rows[:20]]
    widest = listed((quoted(cell) for cell in max(rows, key=len, default=[])[:50] if cell != ""), 8)
    hidden = " ".join(sheets[0].reading[1:]) if sheets else ""
    return (
        f"found no triangle{f' (the widest row near the top is {widest})' if widest else ''}. "
        "A wide table needs ages or dates across its heading row. A long table or a listing needs a "
        "column of them. Name its headings: --column origin=HEADING --column paid=HEADING, and "
        f"--column age=HEADING or, for dates, --column valuation=HEADING. {hidden}"
    ).rstrip()


def _scan(sheet: Sheet, options: ReadOptions, find_header: Callable[..., LongHeader | None]) -> list[Block]:
    blocks: list[Block] = []
    columns = options.columns
    row = previous_end = idle_cells = 0
    while row < min(len(sheet.rows), previous_end + MOST_IDLE_ROWS) and idle_cells < _MOST_IDLE_CELLS:
        idle_cells += len(sheet.rows[row]) - sheet.rows[row].count("")
        join_split_labels(sheet, row, columns)
        above = range(row - 1, max(previous_end, row - 8) - 1, -1)
        tables = [
            read_wide(sheet, header, _titles(sheet, above, header.span), options)
            for header in wide_headers(sheet, row, columns)
        ]
        if (
            not tables
            and (long := find_header(sheet, row, columns))
            and not _names_axes(sheet, long, columns)
        ):
            tables = [read_long(sheet, long, _titles(sheet, above, range(len(long.roles))), options)]
        if not any(table for table, _ in tables) and (
            premiums := premium_table(sheet, row, _titles(sheet, above, range(len(sheet.rows[row]))), columns)
        ):
            tables = [premiums]
        row += 1
        if found := [block for table, _ in tables for block in table]:
            blocks += found
            idle_cells = 0
            row = previous_end = max(end for _, end in tables)
    return blocks


def _names_axes(sheet: Sheet, header: LongHeader, columns: Mapping[str, str]) -> bool:
    """Whether the row only names the axes of a wide table, whose ages are in the next row."""
    below = header.row + 1
    return not is_label(sheet.cell(below, header.origin)) and bool(wide_headers(sheet, below, columns))


def _titles(sheet: Sheet, above: range, span: range) -> tuple[str, ...]:
    return tuple(filter(None, (row_text(sheet, row, span) for row in above)))


def _without_future(rows: list[list[Cell]]) -> list[list[Cell]]:
    """The rows without the "NA", dashes or zeros that fill a staircase out to a square."""
    if len(rows) > MAX_PERIODS + 1:
        return rows
    shorter = []
    for cells in rows:
        kept = len(cells)
        while kept > 1 and (is_missing(cell := cells[kept - 1]) or is_dash(cell) or amount(cell, ".") == 0):
            kept -= 1
        shorter.append(cells[:kept])
    return shorter


def _with_headings(sheet: Sheet) -> Sheet | None:
    """Supply what a bare staircase of numbers lacks: its heading row, its origins, or the corner cell."""
    start = next((row for row, cells in enumerate(sheet.rows[:20]) if len(cells) > 2), None)
    if start is None or len(sheet.rows) < start + 3:
        return None
    first, *rest = rows = _without_future(sheet.rows[start:])
    counting = [re.sub(r"^[VX]|\.0$", "", str(cell)) for cell in first] in (
        [str(step * number) for number in range(begin, begin + len(first))]
        for begin, step in ((0, 1), (1, 1), (1, 12))
    )
    if counting and len(rest[0]) == len(first) + 1:  # as R writes a matrix
        return replace(sheet, rows=[["", *first], *rest], lines=sheet.lines[start:])
    body = rest if counting else rows
    # In a trapezoid, the oldest origins are all at the last age.
    steps = [len(upper) - len(lower) for upper, lower in pairwise(body)]
    falling = steps == sorted(steps) and set(steps) <= {0, 1} and sum(steps) >= min(2, len(steps))
    if not falling or not all(is_number(cell) or is_period(cell) for cells in body for cell in cells):
        return None
    check_periods(len(body), "rows")
    labelled = not counting and len(body[-1]) > 1
    if labelled and not all(is_period(cells[0]) for cells in body):
        return None
    if not labelled:
        body = [[float(number), *cells] for number, cells in enumerate(body, 1)]
    headings: list[Cell] = ["origin", *(first if counting else map(float, range(1, len(body[0]))))]
    lines = sheet.lines[start:] if counting else [sheet.lines[start], *sheet.lines[start:]]
    warning = "The table lacks labels, so each row is taken as an origin and each column as the next age."
    return replace(sheet, rows=[headings, *body], lines=lines, warnings=(*sheet.warnings, warning))
