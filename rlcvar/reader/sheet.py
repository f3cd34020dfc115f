"""Rows of cells, whatever they were read from, and the limits on their size."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

from rlcvar.errors import RlcvarError

Cell = str | float | date
"""Text is stripped, and an empty cell is ""."""


class Limits(NamedTuple):
    bytes: int
    """Also once unzipped."""
    cells: int
    advice: str


TRIANGLE_LIMITS = Limits(50 << 20, 12_000_000, " A listing may be larger: give --period or --sum.")
LISTING_LIMITS = Limits(400 << 20, 30_000_000, " Add up its rows in a database first.")
MOST_LINES = 2_000_000
MAX_PERIODS = 400
# Titles and notes do not run this long, and a large table of something else is not worth searching.
MOST_IDLE_ROWS = 1000
UNSAVED_FORMULA = "#formula"
_WORTH_A_BAR = {"rows": 100_000, "segments": 100}
_Row = TypeVar("_Row")


class Since1904(float):
    """A number in a workbook that counts its days from 1904, which matters if the number is a date."""


@dataclass(frozen=True)
class Sheet:
    rows: list[list[Cell]]
    """Only the rows that hold something, without their trailing empty cells."""
    lines: list[int]
    """The number that the user sees for each row."""
    kind: str
    """"text", "workbook" or "frame"."""
    name: str = ""
    delimiter: str = ""
    reading: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    passed_over: list[str] = field(default_factory=list)
    """The workbook's other sheets that hold numbers, but no table that was recognised."""
    hidden: tuple[str, ...] = ()
    """The workbook's sheets that were not looked at."""
    file: str = ""
    """The file's name without its extension, where it is one of several and so serves as a title."""

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def cells(self, rows: Sequence[int], columns: Sequence[int]) -> list[Cell]:
        """The cell in each of the rows, and in the column that stands beside it in `columns`."""
        try:
            return list(map(list.__getitem__, map(self.rows.__getitem__, rows), columns))
        except IndexError:  # some row ends before its column
            return list(map(self.cell, rows, columns))

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Mend a label where it stands, so that every message still names the place that the user sees."""
        cells = self.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell

    def place(self, row: int, column: int | None = None) -> str:
        line = self.lines[row]
        if self.kind == "workbook":
            where = f"row {line}" if column is None else f"cell {_letters(column)}{line}"
            return f"{where} of sheet {quoted(self.name)}"
        if self.kind == "frame":
            return f"position {line}" if line >= 0 else "the column labels"
        return f"line {line}" if column is None else f"line {line}, column {column + 1}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell if isinstance(cell, str) else cell.isoformat()


@lru_cache(maxsize=4096, typed=True)
def printable(cell: Cell, most: int = 80) -> str:
    """The cell on one short line, with nothing that a terminal would act on."""
    text = as_text(cell)
    shown = " ".join("".join(letter if letter.isprintable() else " " for letter in text[:most]).split())
    return f"{shown}…" if len(text) > most else shown


def quoted(cell: Cell) -> str:
    return f"'{printable(cell)}'"


def listed(names: Iterable[str], most: int = 6) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def with_progress(rows: Iterable[_Row], count: int, task: str, unit: str = "rows") -> Iterable[_Row]:
    """The rows or segments, with a progress bar on a terminal if there are many."""
    if count < _WORTH_A_BAR[unit]:
        return rows
    from tqdm import tqdm

    return tqdm(rows, task, count, leave=False, disable=None, unit=f" {unit}", unit_scale=unit == "rows")


def check_size(count: int, limit: int, what: str, limits: Limits) -> None:
    if count > limit:
        raise RlcvarError(f"it has {count:,} {what}, and the limit is {limit:,}.{limits.advice}")


def check_periods(count: int, what: str) -> None:
    if count > MAX_PERIODS:
        raise RlcvarError(
            f"there are at least {count:,} {what}, and the limit is {MAX_PERIODS} periods a side. "
            "Group them into longer periods, as --period does for a listing of dated rows."
        )
