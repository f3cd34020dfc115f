"""Finding a saved workbook's cells by their labels, so that rows and columns may be inserted."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from rlcvar.commands.review.workbook.layout import CORNERS, TITLES, as_in_cell
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import UNSAVED_FORMULA, Cell, Sheet, as_text, quoted

_ERRORS = ("#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")


class SavedCell(NamedTuple):
    sheet: Sheet
    row: int
    column: int

    @property
    def value(self) -> Cell:
        return self.sheet.cell(self.row, self.column)

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)

    def text(self) -> str:
        if self.value == UNSAVED_FORMULA:
            raise RlcvarError(
                f"{self.place} has a formula with no saved value. Open the workbook in Excel or LibreOffice, "
                "and save it."
            )
        if self.value in _ERRORS:
            raise RlcvarError(f"{self.place} shows the error {self.value}")
        return as_text(self.value)

    def number(self) -> float | None:
        """None if it is blank. Even "1.05" is refused as text, since the sheet's formulas pass over it."""
        if isinstance(self.value, float):
            return float(self.value)
        if not self.text():
            return None
        kind = "text" if isinstance(self.value, str) else "date"
        raise RlcvarError(f"{self.place} takes a number, and holds the {kind} {quoted(self.value)}")


class SavedBlock:
    def __init__(self, sheet: Sheet, title: str, heading_row: int, end: int, column: int) -> None:
        self._sheet, self._title = sheet, title
        self.corner = SavedCell(sheet, heading_row, column)
        self._columns = _places(enumerate(sheet.rows[heading_row]))
        self._rows = _places((row, sheet.cell(row, column)) for row in range(heading_row + 1, end))

    def cell(self, label: str, heading: str) -> SavedCell:
        row = self._only(self._rows, label, "row")
        return SavedCell(self._sheet, row, self._only(self._columns, heading, "column"))

    def _only(self, places: dict[str, list[int]], label: str, kind: str) -> int:
        found = places.get(label) or places.get(as_in_cell(label), [])
        if len(found) != 1:
            raise RlcvarError(
                f"the table {quoted(self._title)} at {self.corner.place} has "
                f"{'more than one' if found else 'no'} {kind} {quoted(label)}. Put it back as it was written."
            )
        return found[0]


def _places(cells: Iterable[tuple[int, Cell]]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, cell in cells:
        places[as_text(cell)].append(place)
    return dict(places)


class SavedSheet:
    def __init__(self, sheet: Sheet, column: int) -> None:
        """`column` is the one with the titles and the rows' labels."""
        self.name = sheet.name
        self._blocks: dict[str, list[SavedBlock]] = defaultdict(list)
        labels = [sheet.cell(row, column) for row in range(len(sheet.rows))]
        starts = [row for row, label in enumerate(labels) if label in CORNERS]
        for above, start, end in zip([0, *starts], starts, [*starts[1:], len(labels)], strict=False):
            if titles := [str(label) for label in labels[above:start] if label in TITLES]:
                self._blocks[titles[-1]].append(SavedBlock(sheet, titles[-1], start, end, column))

    def block(self, title: str) -> SavedBlock:
        if title not in self._blocks:
            raise RlcvarError(
                f"sheet {quoted(self.name)} has no table {quoted(title)}. Put its title and headings back."
            )
        first, *others = self._blocks[title]
        if others:
            raise RlcvarError(
                f"the table {quoted(title)} at {first.corner.place} comes again further down. Give the copy "
                "another title."
            )
        return first
