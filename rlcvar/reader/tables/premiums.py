"""A table of premiums whose title alone says so, with origins along one side and segments along the other."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import takewhile

from rlcvar.reader.block import Block, FoundTable, Notes
from rlcvar.reader.cells.headings import column_role, measure_role
from rlcvar.reader.cells.numbers import is_number
from rlcvar.reader.cells.periods import is_label, is_period
from rlcvar.reader.sheet import MAX_PERIODS, Cell, Sheet, as_text, printable
from rlcvar.reader.tables.groups import column_of


def premium_table(
    sheet: Sheet, header: int, titles: tuple[str, ...], columns: Mapping[str, str]
) -> tuple[list[Block], int] | None:
    """The blocks of such a table that is headed on this row, and the row after its last."""
    cells = sheet.rows[header]
    corner = next((at for at, cell in enumerate(cells) if cell != ""), 0)
    texts = (*titles[:3], sheet.name, sheet.file, as_text(cells[corner]))
    said = next((text for text in texts if measure_role(text, columns)), "")
    if measure_role(said, columns) != "premium" or header + 1 == len(sheet.rows):
        return None
    if corner and sheet.cell(header + 1, corner - 1) != "":  # the corner cell is empty
        corner -= 1
    across = [at for at in range(corner + 1, len(cells)) if cells[at] != ""]
    below = range(header + 1, len(sheet.rows))
    table = FoundTable(sheet, header, True, titles, as_text(cells[corner]), "", Notes())

    def block(name: Cell, origins: list[Cell], rows: list[int], places: list[int]) -> Block:
        segment = "" if column_role(name, {}) == "amount" else printable(name, len(as_text(name)))
        return Block(table, segment, (), "premium", said, "", origins, [""] * len(origins), rows, places)

    dated = [at for at in across[:MAX_PERIODS] if is_period(cells[at])]
    roles = [column_role(cell, columns) for cell in cells]
    down = next((at for at, role in enumerate(roles) if role in ("origin", "period")), corner)
    if not dated and "segment" in roles and "amount" in roles:  # a row for each segment and origin
        rows = list(takewhile(lambda row: is_label(sheet.cell(row, down)), below))
        by_name = defaultdict(list)
        for row, name in zip(rows, column_of(sheet, rows, roles.index("segment")), strict=True):
            by_name[name].append(row)
        blocks = [
            block(name, column_of(sheet, own, down), own, [roles.index("amount")] * len(own))
            for name, own in by_name.items()
        ]
        return (blocks, rows[-1] + 1) if blocks else None
    if len(dated) > max(1, len(across) / 2):
        rows = list(takewhile(lambda row: _names_a_row(sheet, row, corner, dated), below))
        origins = [cells[at] for at in dated]
        blocks = [block(sheet.cell(row, corner), origins, [row] * len(dated), dated) for row in rows]
    else:
        rows = list(takewhile(lambda row: is_label(sheet.cell(row, corner)), below[:MAX_PERIODS]))
        origins = [sheet.cell(row, corner) for row in rows]
        named = [at for at in across if not is_label(cells[at]) or not is_number(cells[at])]
        filled = [at for at in named if any(is_number(sheet.cell(row, at)) for row in rows)]
        blocks = [block(cells[at], origins, rows, [at] * len(rows)) for at in filled]
    if not blocks or len(set(origins)) < max(2, len(origins)):
        return None
    return blocks, rows[-1] + 1


def _names_a_row(sheet: Sheet, row: int, corner: int, dated: list[int]) -> bool:
    name = sheet.cell(row, corner)
    return name != "" and not is_period(name) and any(is_number(sheet.cell(row, at)) for at in dated)
