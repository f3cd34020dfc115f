"""Putting origins in order, and working out how long they are."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.headings import unit_months
from rlcvar.reader.cells.numbers import is_missing, is_movement
from rlcvar.reader.cells.periods import age, counts_back, is_label, is_period, periods
from rlcvar.reader.sheet import Cell, as_text, check_periods, listed, printable, quoted


@dataclass(frozen=True, eq=False)
class Origins:
    index: dict[Cell, int]
    labels: list[str]
    starts: Floats
    """In months. Where the labels are no dates, origins are taken to be years."""
    months: int
    dated: bool

    @cached_property
    def fiscal(self) -> bool:
        """Whether the labels name years that may start in any month, as "2023/24" and "FY24" do."""
        return (
            self.months == 12
            and bool(re.search(r"(?i)\bfy|\d{4}\W+\d\d(\d\d)?$", self.labels[0]))
            and (self.starts[0] % 12 == 0)
        )


def order_origins(blocks: list[Block], notes: Notes) -> Origins:
    cells = list(dict.fromkeys(origin for block in blocks for origin in block.origins))
    check_periods(len(cells), "origins")
    if "" in cells:
        block = next(block for block in blocks if "" in block.origins)
        raise RlcvarError(f"{block.table.sheet.place(block.rows[block.origins.index('')])} has no origin")
    if periods(cells):
        return _dated_origins(*cells)
    months = unit_months(blocks[0].table.origin_heading) or 12
    counted = [number for cell in cells if is_label(cell) and (number := age(cell))]
    if len(counted) == len(cells) and len({around for _, around in counted}) == 1:
        numbers = [number for number, _ in counted]
        if {0, 99} <= set(numbers) and 50 not in numbers:  # 98, 99, 00, 01
            numbers = [number + 100 * (number < 50) for number in numbers]
        if _counts_back(blocks[0], dict(zip(cells, numbers, strict=True))):
            numbers = [-number for number in numbers]
        months = unit_months(counted[0][1]) or months
        return _origins(
            cells, [number * months for number in numbers], list(map(printable, cells)), months, False
        )
    # Older origins have more cells, and the check of the triangle's shape confirms the order.
    first = blocks[0]
    counts = Counter(o for o, cell in zip(first.origins, first.cells(), strict=True) if not is_missing(cell))
    cells.sort(key=lambda cell: -counts[cell])
    odd = listed(quoted(cell) for cell in [cell for cell in cells if not is_period(cell)] or cells)
    notes.warnings.append(
        f"Origins such as {odd} name no period, so all are ordered by how far they have developed."
    )
    return _origins(
        cells, [at * months for at in range(len(cells))], list(map(printable, cells)), months, False
    )


def _counts_back(block: Block, numbers: dict[Cell, float]) -> bool:
    """Whether higher numbers are older origins, as in "N-7" or "7 years ago", and so have more amounts."""
    if counts_back(list(numbers)):
        return True
    texts = [block.table.origin_heading, *map(as_text, numbers)]
    if not any(re.search(r"(?i)[-−–] ?\d|\b(ago|back)\b", text) for text in texts):
        return False
    counts = Counter(o for o, cell in zip(block.origins, block.cells(), strict=True) if is_movement(cell))
    steps = np.diff([counts[cell] for cell in sorted(numbers, key=numbers.__getitem__)])
    return bool(len(steps) > 1 and np.sign(steps).sum() > len(steps) / 2)


def _origins(cells: Sequence[Cell], starts: list, labels: list[str], months: int, dated: bool) -> Origins:
    named = dict(sorted(dict(zip(starts, labels, strict=True)).items()))
    rows = {start: row for row, start in enumerate(named)}
    index = {cell: rows[start] for cell, start in zip(cells, starts, strict=True)}
    return Origins(index, list(named.values()), np.array(list(named), dtype=float), months, dated)


@lru_cache(maxsize=64, typed=True)  # a file's segments share their origins
def _dated_origins(*cells: Cell) -> Origins:
    found = periods(cells) or []
    if len({read.start for read in found}) < len({read for read in found if read.day}):
        raise RlcvarError(
            "several origin dates fall in one month, as in a listing of claims. "
            "Group them with --period year, quarter or month."
        )
    lengths = {read.months for read in found if not read.day}
    if len(lengths) > 1:
        examples = {read.months: quoted(cell) for cell, read in zip(cells, found, strict=True)}
        raise RlcvarError(f"the origins mix periods of different lengths: {listed(examples.values())}")
    months = max(lengths, default=1)
    if months == 1:  # a month or a date may stand for the quarter or year that it opens or closes
        spacing = np.gcd.reduce([read.start - found[0].start for read in found])
        months = next(length for length in (12, 6, 3, 1) if spacing % length == 0)
    closing = all(read.day >= 28 or (not read.day and (read.start + 1) % months == 0) for read in found)
    starts = [read.start + (read.months - months) * closing for read in found]
    labels = []
    for cell, read, start in zip(cells, found, starts, strict=True):
        year, month = divmod(start, 12)
        if not read.day:
            plain = read.months == 12 and re.fullmatch(
                rf"(\d\d?\W+)?{year}(\.0)?", as_text(cell).replace(",", "")
            )
            labels.append(str(year) if plain else printable(cell))
        elif months == 1 or month % months:
            labels.append(f"{read.start // 12}-{read.start % 12 + 1:02}")
        else:
            labels.append(f"{year}" + {12: "", 6: f"H{month // 6 + 1}", 3: f"Q{month // 3 + 1}"}[months])
    return _origins(cells, starts, labels, months, True)
