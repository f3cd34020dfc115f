"""The main table at full precision."""

import csv
import io

from rlcvar.commands.shared.result import Cell, Result
from rlcvar.commands.shared.writers.cells import printable


def render(result: Result) -> bytes:
    table = result.joined()[0]
    text = io.StringIO()
    rows = [[column.key for column in table.columns], *table.rows()]
    csv.writer(text, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode()


def _inert(cell: Cell) -> Cell:
    """A spreadsheet runs a label that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(cell, str):
        return cell
    label = printable(cell)
    return f"'{label}" if label.lstrip().startswith(("=", "+", "-", "@")) else label
