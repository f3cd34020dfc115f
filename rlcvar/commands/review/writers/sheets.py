"""A worksheet that is written from the top down, in blocks with a heading row."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from xlsxwriter.utility import xl_rowcol_to_cell

from rlcvar.commands.shared.result import Cell, Kind, Table
from rlcvar.commands.shared.writers.workbook import Formula, Workbook

_LINE = 15
"""A row's height, in points."""
_POINTS_A_LETTER = 5.7
_PAGE_SHAPE = 1.5
"""The height of what a page prints over its width."""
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
    def __init__(self, book: Workbook, name: str, first_width: float, width: float) -> None:
        """The widths are of the first column and of the others, in letters."""
        self.book, self.name = book, name
        self.sheet = book.book.add_worksheet(name)
        self.sheet.set_column(0, 0, first_width)
        self.sheet.set_column(1, 420, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&R&P of &N")
        self.row = 0
        """The next free one, for what is written in order."""
        self._first_width, self._width, self._widest = first_width, width, _PROSE_COLUMNS
        self._heights: dict[int, int] = {}
        self._tops: list[int] = []
        self._letters = first_width + width * (_PROSE_COLUMNS - 1)

    def put(
        self, block: Block, row: int, place: int, value: Cell | Formula, kind: Kind, *styles: str
    ) -> None:
        if kind == "text" and place > 0:
            styles += ("indent",)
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
            side = ("indent",) if place in texts else ("right",) if place else ()
            self.book.write(self.sheet, block.top + 1, place, heading, "text", "heading", *side)
        self._set_lines(
            block.top + 1, max(len(textwrap.wrap(each, int(self._width) - 2)) for each in headings[1:] or "-")
        )
        self._tops.append(block.top)
        self._widest = max(self._widest, len(headings))
        for row, label in enumerate(labels):
            self.put(block, row, 0, label, "text")
        self.row = max(self.row, block.next)

    def sum_up(self, block: Block, rows: int, place: int, total: Cell, in_part: bool = False) -> None:
        """Under the first `rows`. A column with a blank in it has no total, unless one `in_part` will do."""
        cells = block.down(place, rows)
        formula = f"=SUM({cells})" if in_part else f'=IF(COUNT({cells})={rows},SUM({cells}),"")'
        self.put(block, rows, place, Formula(formula, total), "money", "total")

    def _set_lines(self, row: int, lines: int) -> None:
        self._heights[row] = _LINE * max(lines, 1)
        self.sheet.set_row(row, self._heights[row])

    def break_pages(self, always: Sequence[int] = ()) -> None:
        """Before those rows, and before any block that would otherwise be split."""
        room = _PAGE_SHAPE * _POINTS_A_LETTER * (self._first_width + self._width * (self._widest - 1))
        breaks = [0]
        for top, end in pairwise([*sorted({*self._tops, *always}), self.row]):
            if top in always or sum(self._heights.get(row, _LINE) for row in range(breaks[-1], end)) > room:
                breaks.append(top)
        self.sheet.set_h_pagebreaks(breaks[1:])

    def link(self, block: Block, row: int, text: str, sheet: str) -> None:
        self.sheet.write_url(block.top + 2 + row, 0, f"internal:'{sheet}'!A1")
        self.put(block, row, 0, text, "text", "link")  # `write_url` would alter some labels

    def title(self, text: str) -> None:
        self.book.write(self.sheet, self.row, 0, text, "text", "title")
        self.row += 1

    def prose(self, texts: Iterable[str], *styles: str) -> None:
        for text in texts:
            self.sheet.merge_range(
                self.row, 0, self.row, _PROSE_COLUMNS - 1, "", self.book.format("text", "wrap")
            )
            self.book.write(self.sheet, self.row, 0, text, "text", "wrap", *styles)
            self._set_lines(self.row, math.ceil(len(text) / self._letters))
            self.row += 1

    def table(self, table: Table) -> None:
        """With fixed values."""
        rows = table.rows()
        block = Block(self.row, len(rows))
        texts = [place for place, column in enumerate(table.columns) if place and column.kind == "text"]
        self.start(block, table.title, [column.heading for column in table.columns], (), texts)
        for row, cells in enumerate(rows):
            styles = ["total"] if table.has_total and row == len(rows) - 1 else []
            for place, (value, column) in enumerate(zip(cells, table.columns, strict=True)):
                self.put(block, row, place, value, column.kind, *styles)
        self.row -= 1
        self.prose(table.notes, "note")
        self.row += 1
