"""Walking down a sheet, and reading each table that is found on it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from rlcvar.reader.block import Block
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import is_period
from rlcvar.reader.sheet import MOST_IDLE_ROWS, Cell, Sheet, check_periods
from rlcvar.reader.tables.long import long_header, read_long
from rlcvar.reader.tables.wide import read_wide
from rlcvar.reader.tables.wide_body import row_text
from rlcvar.reader.tables.wide_header import wide_headers

_MOST_IDLE_CELLS = 30_000


def find_blocks(sheet: Sheet, columns: Mapping[str, str]) -> list[Block]:
    blocks = _scan(sheet, columns)
    if not blocks and (headed := _with_headings(sheet)):
        return _scan(headed, columns)
    return blocks


def _scan(sheet: Sheet, columns: Mapping[str, str]) -> list[Block]:
    blocks: list[Block] = []
    row = previous_end = idle_cells = 0
    while row < min(len(sheet.rows), previous_end + MOST_IDLE_ROWS) and idle_cells < _MOST_IDLE_CELLS:
        idle_cells += len(sheet.rows[row]) - sheet.rows[row].count("")
        above = range(row - 1, max(previous_end, row - 8) - 1, -1)
        tables = [
            read_wide(sheet, header, _titles(sheet, above, header.span), columns)
            for header in wide_headers(sheet, row, columns)
        ]
        if not tables and (long := long_header(sheet, row, columns)):
            tables = [read_long(sheet, long, _titles(sheet, above, range(len(long.roles))), columns)]
        row += 1
        if found := [block for table, _ in tables for block in table]:
            blocks += found
            idle_cells = 0
            row = previous_end = max(end for _, end in tables)
    return blocks


def _titles(sheet: Sheet, above: range, span: range) -> tuple[str, ...]:
    return tuple(filter(None, (row_text(sheet, row, span) for row in above)))


def _with_headings(sheet: Sheet) -> Sheet | None:
    """Supply what a bare staircase of numbers lacks: its heading row, its origins, or the corner cell."""
    start = next((row for row, cells in enumerate(sheet.rows[:20]) if len(cells) > 2), None)
    if start is None or len(sheet.rows) < start + 3:
        return None
    first, *rest = rows = sheet.rows[start:]
    counting = [str(cell).removesuffix(".0") for cell in first] in (
        [str(step * number) for number in range(begin, begin + len(first))]
        for begin, step in ((0, 1), (1, 1), (1, 12))
    )
    if counting and len(rest[0]) == len(first) + 1:  # as R writes a matrix
        return replace(sheet, rows=[["", *first], *rest], lines=sheet.lines[start:])
    body = rest if counting else rows
    falling = all(len(upper) - len(lower) == 1 for upper, lower in pairwise(body))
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
