"""One measure's cells as they were found, before any of them is interpreted."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from itertools import compress
from typing import Any, Self, TypeVar, cast

import numpy as np

from rlcvar.reader.cells.money import UNSTATED, Money
from rlcvar.reader.sheet import Cell, Sheet, quoted

LOSS_ROLES = ("paid", "incurred", "case", "amount")
PER_ORIGIN_ROLES = ("premium", "booked", "ibnr")
"""These may come as one figure for each origin, without an age."""


@dataclass
class Notes:
    """What the user is told: how the file was read, and what deserves a second look."""

    reading: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class FoundTable:
    """A heading row and the rows under it."""

    sheet: Sheet
    header: int
    long: bool
    titles: tuple[str, ...]
    """The lines of text above it, nearest first."""
    origin_heading: str
    age_heading: str
    notes: Notes
    valued: set[tuple[Cell, Cell]] = field(default_factory=set)
    """The origins and ages at which some segment has an amount, so that another's zero there is real."""
    left_out: list[str] = field(default_factory=list)
    """The headings that `notes` already names as left out."""
    origins: list[Cell] = field(default_factory=list)
    ages: Counter[Cell] = field(default_factory=Counter)
    """A long table's labels, and the rows at each age, over all its segments. A quiet one has only some."""
    neighbours: list["FoundTable"] = field(default_factory=list)
    """The file's long tables, of which another may show that it was drawn up after this one's last row."""
    worked_out: dict[Hashable, Any] = field(default_factory=dict)
    """See `once_per_labels`."""


@dataclass(frozen=True, eq=False)
class Block:
    """The lists run in parallel, with an entry for each cell."""

    table: FoundTable
    segment: str
    aliases: tuple[str, ...]
    """Other names for the segment, such as a company's name beside its code."""
    role: str
    heading: str
    basis: str
    """"cumulative" or "incremental" where a heading or title says which, else "". Flags overrule it later."""
    origins: list[Cell]
    ages: list[Cell]
    """Ages or valuation dates, and "" where the value belongs to the origin as a whole."""
    rows: list[int]
    columns: list[int]
    valuations: list[Cell] = field(default_factory=list)
    """The valuation dates, where a table gives them as well as ages."""
    line: str = ""
    claims: list[Cell] = field(default_factory=list)
    """In a listing, the claim that each entry belongs to."""
    sums: list[Cell] = field(default_factory=list)
    """Amounts that were added up. Each stands for the sheet's cell, which is the first of its terms."""
    all_past: bool = False
    """Whether every entry is on or before the valuation date, so that no zero pads the future."""
    scale: float = 1
    """What brings the amounts into the unit of the other blocks."""
    money: Money = UNSTATED
    """What columns such as "Currency" say of these rows."""

    def where(self, kept: Iterable[object]) -> Self:
        """The block with only some of its entries."""
        flags = kept.tolist() if isinstance(kept, np.ndarray) else list(kept)
        if all(flags):
            return self
        lists = ("origins", "ages", "rows", "columns", "valuations", "claims", "sums")
        fewer: dict[str, Any] = {name: list(compress(getattr(self, name), flags)) for name in lists}
        return replace(self, **fewer)

    def cells(self) -> list[Cell]:
        return self.sums or self._in_sheet

    @cached_property
    def _in_sheet(self) -> list[Cell]:
        return self.table.sheet.cells(self.rows, self.columns)

    @property
    def incremental(self) -> bool:
        return self.basis == "incremental"

    @property
    def name(self) -> str:
        """The heading or title and the place, for a message."""
        title = self.heading or next(iter(self.table.titles), "")
        return f"{quoted(title) if title else 'the table'} ({self.table.sheet.place(self.table.header)})"

    @property
    def title(self) -> str:
        """What tells it from the same measure of other segments."""
        return quoted(self.segment) if self.segment else self.name

    def place(self, entry: int) -> str:
        return self.table.sheet.place(self.rows[entry], self.columns[entry])


_OfLabels = TypeVar("_OfLabels", bound=Callable[..., Any])


def once_per_labels(function: _OfLabels) -> _OfLabels:
    """For a function of a block that ignores its amounts, since a table's segments mostly share their labels.

    The other arguments must be hashable, and no caller may change the result.
    """

    @wraps(function)
    def remembering(block: Block, *others: Hashable) -> Any:
        key = (function, tuple(block.origins), tuple(block.ages), tuple(block.valuations), *others)
        known = block.table.worked_out
        if (found := known.get(key, known)) is known:
            found = known[key] = function(block, *others)
        return found

    return cast(_OfLabels, remembering)
