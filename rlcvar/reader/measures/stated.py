"""What a file states about the money that a segment's losses are in."""

import re
from itertools import chain, islice, takewhile

from rlcvar.reader.block import Block, FoundTable
from rlcvar.reader.cells.money import Money, first_said, money_in_heading, money_in_name, stated_currency
from rlcvar.reader.cells.numbers import is_number

_NOTE_ROWS = 5
_TITLE_ROWS = 8
_NOTE_WIDTH = 20


def stated_money(name: str, block: Block) -> Money:
    """What the file says of a segment's losses. The words nearest to the amounts count first."""
    table, sheet = block.table, block.table.sheet
    cell = sheet.cell(block.rows[0], block.columns[0]) if block.rows else ""
    signs = (
        stated_currency(re.sub(r"[\d.,]", " ", cell))
        if isinstance(cell, str) and not cell.isdecimal()
        else ""
    )
    own = [block.money, *map(money_in_name, (block.segment, name))]
    heading = money_in_heading(block.heading)
    around = [
        *map(money_in_heading, (table.origin_heading, *table.titles, *_side_notes(table))),
        *map(money_in_name, (sheet.name, sheet.file)),
    ]
    if block.heading in table.titles or block.heading in (sheet.name, sheet.file):  # it is over all columns
        said = first_said([Money(currency=signs), block.money, heading, *own, *around])
    else:
        said = first_said([Money(currency=signs), heading, *own, *around])
    # "Net paid" may head every segment's amounts, though one of them is named "Ceded".
    sides = [each.side for each in (*own, heading, *around) if each.side]
    side = next((side for side in sides if side != "reinsurance"), said.side)
    # "Paid (£)" says that the amounts are not in thousands. A currency in a column or a name does not.
    in_ones = any(each.currency for each in (heading, *around[:-2]))
    return Money(said.scale or (1 if in_ones else None), said.currency, side)


def _side_notes(table: FoundTable) -> list[str]:
    """Text above the table but off to its right, and at the foot of a sheet that it heads."""
    rows = table.sheet.rows
    width = len(rows[table.header])
    above = [
        cell for cells in rows[max(table.header - _NOTE_ROWS, 0) : table.header] for cell in cells[width:]
    ]
    last = rows[: -_NOTE_ROWS - 1 : -1] if table.header <= _TITLE_ROWS else []
    notes = takewhile(lambda cells: not any(map(is_number, islice(cells, _NOTE_WIDTH))), last)
    below = chain.from_iterable(notes)
    return [cell for cell in (*above, *below) if isinstance(cell, str) and cell]
