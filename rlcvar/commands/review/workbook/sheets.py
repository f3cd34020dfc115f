"""A worksheet that is written from the top down, in blocks with a heading row."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from rlcvar.commands.review.workbook.layout import NO_FIGURE, TOTAL
from rlcvar.commands.shared.result import Cell, Kind, Table
from rlcvar.commands.shared.writers.workbook import CellFormula, Workbook

AS_REVIEWED, CHANGED = "As reviewed", "Changed"
_CURRENT = "As reviewed, and not recalculated:"
_OUT_OF_DATE = "Out of date"
_REMEDY = "what is struck out is from before your changes. Run rlcvar review with this workbook as --choices."
_RED, _GREY = "#B3261E", "#8A9199"
_LINE = 15
"""A row's height, in points."""
_POINTS_A_LETTER = 5.7
_PAGE_SHAPE = 1.5
"""The height of what a page prints over its width."""
_PROSE_COLUMNS = 9
_CHART_COLUMNS = 4


@dataclass(frozen=True)
class SheetBlock:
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

    def area(self, rows: int, places: int) -> str:
        return f"{self.at(0, 1, True)}:{self.at(rows - 1, places, True)}"

    def total_of(self, rows: Sequence[int], place: int) -> str:
        """The sum of those rows, which are in order."""
        if not rows:
            return "0"
        if rows[-1] - rows[0] == len(rows) - 1:
            return f"SUM({self.at(rows[0], place)}:{self.at(rows[-1], place)})"
        return f"({'+'.join(self.at(row, place) for row in rows)})"


class Blocks:
    """Places blocks one under another before any is written, so that formulas can point either way."""

    def __init__(self, top: int) -> None:
        self.top = top

    def add(self, rows: int, notes: int = 0) -> SheetBlock:
        block = SheetBlock(self.top, rows)
        self.top = block.next + notes
        return block


def figure(value: float) -> float | str:
    """Text stands for a lacking figure, as a blank would count as 0."""
    return float(value) if math.isfinite(value) else NO_FIGURE


class SheetWriter:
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
        self, block: SheetBlock, row: int, place: int, value: Cell | CellFormula, kind: Kind, *styles: str
    ) -> None:
        if kind == "text" and place > 0:
            styles += ("indent",)
        self.book.write(self.sheet, block.top + 2 + row, place, value, kind, *styles)

    def start(
        self,
        block: SheetBlock,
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

    def total_row(
        self, block: SheetBlock, rows: int, width: int, totals: Mapping[int, Cell], in_part: bool = False
    ) -> None:
        """Under the first `rows`. A column with a gap has no total, unless one `in_part` will do."""
        self.put(block, rows, 0, TOTAL, "text", "total")
        for place in range(1, width):
            formula, cells, total = None, block.down(place, rows), totals.get(place)
            if place in totals:
                text = f"SUM({cells})"
                if not in_part or total is None:  # an error still shows, and so reaches the summary
                    text = f'IF(COUNT({cells})={rows},{text},IF(ISERROR({text}),NA(),""))'
                formula = CellFormula(f"={text}", total)
            self.put(block, rows, place, formula, "money", "total")

    def put_reason(self, block: SheetBlock, row: int, place: int, text: str, columns: int) -> None:
        """A wide yellow cell, where even what starts with = is typed as text."""
        line, styles = block.top + 2 + row, ("input", "as_text", "wrap", "indent")
        self.sheet.merge_range(line, place, line, place + columns - 1, "", self.book.format("text", *styles))
        self.book.write(self.sheet, line, place, text or None, "text", *styles)
        if (lines := math.ceil(len(text) / (self._width * columns))) > 1:
            self._set_lines(line, lines)
        self._widest = max(self._widest, place + columns)

    def leave_room(self, block: SheetBlock, row: int, spans: Mapping[int, int]) -> None:
        """Boxes to write in by hand: how many columns wide each is, by its place."""
        line, look = block.top + 2 + row, self.book.format("text", "box")
        for place, columns in spans.items():
            if columns > 1:
                self.sheet.merge_range(line, place, line, place + columns - 1, "", look)
            else:
                self.sheet.write_blank(line, place, None, look)
        self._set_lines(line, 2)

    def add_chart(self, block: SheetBlock, place: int, chart: Any, rows: int) -> None:
        pixels = (7 * self._width + 5) * _CHART_COLUMNS - 10, rows * _LINE * 4 / 3
        chart.set_size(dict(zip(("width", "height"), pixels, strict=True)))
        self.sheet.insert_chart(block.top + 2, place, chart, {"x_offset": 8})
        self._widest = max(self._widest, place + _CHART_COLUMNS)

    def ask_for_number(self, cells: str, message: str, criteria: str = ">", bound: float = -1e300) -> None:
        """The spreadsheet then refuses anything else as it is typed."""
        rule = {"validate": "decimal", "criteria": criteria, "value": bound, "error_message": message}
        self.sheet.data_validation(cells.replace("$", ""), rule)

    def ask_yes_or_no(self, cells: str) -> None:
        rule = {"validate": "integer", "criteria": "between", "minimum": 0, "maximum": 1}
        self.sheet.data_validation(cells.replace("$", ""), rule | {"error_message": "1 for yes, 0 for no."})

    def stress(self, cells: str, start: str) -> None:
        """In red, those of the cells whose text starts so."""
        look = self.book.book.add_format({"font_color": _RED, "bold": True})
        rule = {"type": "text", "criteria": "begins with", "value": start, "format": look}
        self.sheet.conditional_format(cells.replace("$", ""), rule)

    def strike_out(self, cells: str, when: str) -> None:
        look = self.book.book.add_format({"font_color": _GREY, "font_strikeout": True})
        self.sheet.conditional_format(cells, {"type": "formula", "criteria": f"={when}", "format": look})

    @contextmanager
    def as_reviewed(self, changed: str) -> Iterator[None]:
        """What is written meanwhile has fixed values. Once `changed` holds, it is struck out and says so."""
        first, banner = self.row, xl_rowcol_to_cell(self.row, 0, True, True)
        text = f'=IF({changed},"{_OUT_OF_DATE}: {_REMEDY}","{_CURRENT}")'
        self.prose_at(first, CellFormula(text, _CURRENT), "note")
        self.stress(banner, _OUT_OF_DATE)
        self._tops.append(first)
        self.row += 1
        yield
        cells = f"{xl_rowcol_to_cell(first + 1, 0)}:{xl_rowcol_to_cell(self.row - 1, self._widest - 1)}"
        self.strike_out(cells, f'LEFT({banner},{len(_OUT_OF_DATE)})="{_OUT_OF_DATE}"')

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

    def link(self, block: SheetBlock, row: int, text: str, sheet: str) -> None:
        self.sheet.write_url(block.top + 2 + row, 0, f"internal:'{sheet}'!A1")
        self.put(block, row, 0, text, "text", "link")  # `write_url` would alter some labels

    def title(self, text: str) -> None:
        self.book.write(self.sheet, self.row, 0, text, "text", "title")
        self.row += 1

    def prose(self, texts: Iterable[str], *styles: str) -> None:
        for text in texts:
            self.prose_at(self.row, text, *styles)
            self.row += 1

    def prose_at(self, row: int, text: str | CellFormula, *styles: str) -> None:
        self.sheet.merge_range(row, 0, row, _PROSE_COLUMNS - 1, "", self.book.format("text", "wrap"))
        self.book.write(self.sheet, row, 0, text, "text", "wrap", *styles)
        shown = str(text.value) if isinstance(text, CellFormula) else text
        self._set_lines(row, math.ceil(len(shown) / self._letters))

    def note(self, block: SheetBlock, text: str) -> None:
        """Under a block that has room for it."""
        self.prose_at(block.next - 1, text, "note")

    def table(self, table: Table) -> None:
        """With fixed values."""
        rows = table.rows()
        block = SheetBlock(self.row, len(rows))
        texts = [place for place, column in enumerate(table.columns) if place and column.kind == "text"]
        self.start(block, table.title, [column.heading for column in table.columns], (), texts)
        for row, cells in enumerate(rows):
            styles = ["total"] if table.has_total and row == len(rows) - 1 else []
            for place, (value, column) in enumerate(zip(cells, table.columns, strict=True)):
                self.put(block, row, place, value, column.kind, *styles)
        self.row -= 1
        self.prose(table.notes, "note")
        self.row += 1
