"""A worksheet that is written from the top down, in blocks with a heading row."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from rlcvar.advice.result import Cell, Kind, Table
from rlcvar.advice.writers.workbook import Formula, Workbook

_FIRST_WIDTH, _WIDTH = 24, 13.5
_PROSE_COLUMNS = 9


@dataclass(frozen=True)
class Block:
    """A title row, a heading row, and then `rows` rows. Rows and places count from 0 within those."""

    top: int
    rows: int

    @property
    def next(self) -> int:
        """Where the block below it starts."""
        return self.top + self.rows + 3

    def at(self, row: int, place: int, fixed: bool = False) -> str:
        return str(xl_rowcol_to_cell(self.top + 2 + row, place, fixed, fixed))

    def down(self, place: int, rows: int) -> str:
        return f"{self.at(0, place, True)}:{self.at(rows - 1, place, True)}"

    def across(self, row: int, first: int, last: int) -> str:
        return f"{self.at(row, first)}:{self.at(row, last)}"


class Sheet:
    def __init__(self, book: Workbook, name: str, first_width: float = _FIRST_WIDTH) -> None:
        self.book, self.name = book, name
        self.sheet = book.book.add_worksheet(name)
        self.sheet.set_column(0, 0, first_width)
        self.sheet.set_column(1, 420, _WIDTH)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&R&P of &N")
        self.row = 0
        """The next free one, for what is written in order."""
        self._letters = first_width + _WIDTH * (_PROSE_COLUMNS - 1)

    def put(
        self, block: Block, row: int, place: int, value: Cell | Formula, kind: Kind, *styles: str
    ) -> None:
        styles += ("indent",) * (kind == "text" and place > 0)
        self.book.write(self.sheet, block.top + 2 + row, place, value, kind, *styles)

    def start(
        self,
        block: Block,
        title: str,
        headings: Sequence[str],
        labels: Iterable[Cell],
        texts: Sequence[int] = (),
    ) -> None:
        """`texts` are the places, besides the first, of the columns that hold words."""
        self.put(block, -2, 0, title, "text", "bold")
        for place, heading in enumerate(headings):
            side = ("indent",) if place in texts else ("right",) * (place > 0)
            self.book.write(self.sheet, block.top + 1, place, heading, "text", "heading", *side)
        self.sheet.set_row(block.top + 1, 15 * min(3, math.ceil(max(map(len, headings[1:] or " ")) / 11)))
        for row, label in enumerate(labels):
            self.put(block, row, 0, label, "text")
        self.row = max(self.row, block.next)

    def sum_up(self, block: Block, rows: int, place: int, total: Cell, kind: Kind = "money") -> None:
        """Under the first `rows`. A column with a blank in it has no total."""
        cells = block.down(place, rows)
        self.put(
            block, rows, place, Formula(f'=IF(COUNT({cells})={rows},SUM({cells}),"")', total), kind, "total"
        )

    def title(self, text: str) -> None:
        self.book.write(self.sheet, self.row, 0, text, "text", "title")
        self.row += 1

    def prose(self, texts: Iterable[str], *styles: str) -> None:
        for text in texts:
            self.sheet.merge_range(
                self.row, 0, self.row, _PROSE_COLUMNS - 1, "", self.book.format("text", "wrap")
            )
            self.book.write(self.sheet, self.row, 0, text, "text", "wrap", *styles)
            self.sheet.set_row(self.row, 15 * math.ceil(max(len(text), 1) / self._letters))
            self.row += 1

    def table(self, table: Table) -> None:
        """With fixed values."""
        rows = table.rows()
        block = Block(self.row, len(rows))
        texts = [place for place, column in enumerate(table.columns) if place and column.kind == "text"]
        self.start(block, table.title, [column.heading for column in table.columns], (), texts)
        for row, cells in enumerate(rows):
            styles = ["total"] * (table.has_total and row == len(rows) - 1)
            for place, (value, column) in enumerate(zip(cells, table.columns, strict=True)):
                self.put(block, row, place, value, column.kind, *styles)
        self.row -= 1
        self.prose(table.notes, "note")
        self.row += 1
