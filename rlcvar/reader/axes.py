"""Putting origins and ages in order, and working out how long their periods are."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.headings import unit_months
from rlcvar.reader.numbers import is_missing, is_movement
from rlcvar.reader.periods import Period, age, is_label, is_period, periods
from rlcvar.reader.sheet import Cell, as_text, check_periods, listed, printable, quoted


@dataclass(frozen=True)
class Origins:
    index: dict[Cell, int]
    labels: list[str]
    starts: Floats
    """In months. Where the labels are no dates, origins are taken to be years."""
    months: int
    dated: bool


@dataclass(frozen=True)
class Ages:
    index: dict[tuple[Cell, Cell] | Cell, int]
    """By label; or by origin and label, where the labels are valuation dates."""
    labels: list[str]
    values: Floats
    unit: int | None
    """The months in one unit of `values`, where a heading suggests it."""
    dated: bool = False
    """Whether `values` are months that were counted from valuation dates."""

    def of(self, origin: Cell, label: Cell) -> int | None:
        return self.index.get(label, self.index.get((origin, label)))


def step_of(values: Floats | list[int], default: float) -> float:
    """The commonest gap between neighbours, and the shortest of equally common ones."""
    gaps = Counter(float(later - earlier) for earlier, later in pairwise(sorted(set(values))))
    return min(gaps, key=lambda gap: (-gaps[gap], gap), default=default)


def order_origins(blocks: list[Block], notes: Notes) -> Origins:
    cells = list(dict.fromkeys(origin for block in blocks for origin in block.origins))
    check_periods(len(cells), "origins")
    if "" in cells:
        block = next(block for block in blocks if "" in block.origins)
        raise RlcvarError(f"{block.table.sheet.place(block.rows[block.origins.index('')])} has no origin")
    if found := periods(cells):
        return _dated_origins(cells, found)
    months = unit_months(blocks[0].table.origin_heading) or 12
    counted = [number for cell in cells if is_label(cell) and (number := age(cell))]
    if len(counted) == len(cells) and len({around for _, around in counted}) == 1:
        numbers = [number for number, _ in counted]
        if {0, 99} <= set(numbers) and 50 not in numbers:  # 98, 99, 00, 01
            numbers = [number + 100 * (number < 50) for number in numbers]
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


def _origins(cells: list[Cell], starts: list, labels: list[str], months: int, dated: bool) -> Origins:
    named = dict(sorted(dict(zip(starts, labels, strict=True)).items()))
    rows = {start: row for row, start in enumerate(named)}
    index = {cell: rows[start] for cell, start in zip(cells, starts, strict=True)}
    return Origins(index, list(named.values()), np.array(list(named), dtype=float), months, dated)


def _dated_origins(cells: list[Cell], found: list[Period]) -> Origins:
    if len({read.start for read in found}) < len({read for read in found if read.day}):
        raise RlcvarError("several origin dates fall in one month. Group them by year, quarter or month.")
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
            plain = read.months == 12 and as_text(cell).removesuffix(".0").replace(",", "") == str(year)
            labels.append(str(year) if plain else printable(cell))
        elif months == 1 or month % months:
            labels.append(f"{read.start // 12}-{read.start % 12 + 1:02}")
        else:
            labels.append(f"{year}" + {12: "", 6: f"H{month // 6 + 1}", 3: f"Q{month // 3 + 1}"}[months])
    return _origins(cells, starts, labels, months, True)


def order_ages(blocks: list[Block], origins: Origins, as_of: float, sparse: bool, notes: Notes) -> Ages:
    """`sparse` says that an age at which nothing moved may have no row at all."""
    cells = [cell for cell in dict.fromkeys(label for block in blocks for label in block.ages) if cell != ""]
    if not cells:
        raise RlcvarError("no amount has an age or a valuation date")
    counted = [age(cell) for cell in cells]
    # Ages in months pass 1,000 in a long triangle, where they also look like years.
    if any(counted) and all(
        found or as_text(cell).isdecimal() for cell, found in zip(cells, counted, strict=True)
    ):
        check_periods(len(cells), "ages")
        numbers = [
            found[0] if found else float(as_text(cell)) for cell, found in zip(cells, counted, strict=True)
        ]
        whole = [int(number) for number in numbers if number.is_integer()]
        step = 1 if min(numbers) == 1 else math.gcd(*(number - whole[0] for number in whole))
        values = _every_age(set(numbers), step if sparse and whole == numbers else 0)
        positions = {value: at for at, value in enumerate(values)}
        around = next(found[1] for found in counted if found)
        unit = unit_months(around) or unit_months(blocks[0].table.age_heading)
        index: dict = {cell: positions[number] for cell, number in zip(cells, numbers, strict=True)}
        return Ages(index, [f"{value:g}" for value in values], np.array(values), unit)
    check_periods(len(cells) // 2, "valuation dates")
    dates = periods(cells)
    if not dates:
        odd = [cell for cell in cells if not is_period(cell)] or cells
        raise RlcvarError(
            f"development is not all ages, or all dates in one style: {listed(map(quoted, odd))}"
        )
    if not origins.dated:
        odd = [cell for cell in origins.index if not is_period(cell)] or list(origins.index)
        raise RlcvarError(
            f"development is given as dates, but origin {listed(map(quoted, odd), 3)} is no period"
        )
    notes.reading.append("Ages are counted from each origin's start to the valuation dates.")
    return _ages_from_dates(blocks, origins, dict(zip(cells, dates, strict=True)), as_of, sparse)


def _every_age(found: set[float], step: int) -> list[float]:
    """The ages in order, and with a `step` also those that were skipped."""
    if step and found:
        found = found | set(map(float, range(int(min(found)), int(max(found)), step)))
    check_periods(len(found), "ages")
    return sorted(found)


def _ages_from_dates(
    blocks: list[Block], origins: Origins, dates: dict[Cell, Period], as_of: float, sparse: bool
) -> Ages:
    ends = {cell: read.start + (read.day != 1) * read.months for cell, read in dates.items()}
    valuations = sorted({end for end in ends.values() if end <= as_of})
    step = step_of(valuations, origins.months)
    gaps = np.diff(valuations)
    if len(gaps) > 1 and len(set(gaps[:-1])) == 1 and gaps[-1] < gaps[0] and not sparse:
        last = next(cell for cell, end in ends.items() if end == valuations[-1])
        raise RlcvarError(
            f"the last valuation, {printable(last)}, is {gaps[-1]} months after the one before, and the "
            f"others are {gaps[0]} apart, so its ages match no earlier ones. Leave it out with --as-of, "
            "or value every period on the same date."
        )
    months: dict[tuple[Cell, Cell], float] = {}
    for block in blocks:
        for entry, (origin, label, cell) in enumerate(
            zip(block.origins, block.ages, block.cells(), strict=True)
        ):
            if label == "" or ends[label] > as_of:
                continue
            elapsed = float(ends[label] - origins.starts[origins.index[origin]])
            if elapsed > 0 and not is_missing(cell):
                months[origin, label] = elapsed
            elif is_movement(cell):
                if elapsed < 0 or dates[label].day != 1:
                    raise RlcvarError(
                        f"{block.place(entry)} values origin {printable(origin)} at {printable(label)}, "
                        "before it began"
                    )
                months[origin, label] = 0
    values = _every_age(set(months.values()), int(np.gcd.reduce(gaps)) if sparse and gaps.size else 0)
    positions = {value: at for at, value in enumerate(values)}
    ages = np.array(values) + (step if values[:1] == [0] else 0)  # dates that open their periods
    as_lags = step == origins.months and not (ages % step).any()
    labels = [f"{value / step if as_lags else value:g}" for value in ages]
    return Ages({key: positions[value] for key, value in months.items()}, labels, ages, 1, True)


def clocks(origins: Origins, ages: Ages) -> Iterator[tuple[Floats, Floats]]:
    """Each way that origins' starts and ages could be counted in months, the likeliest first.

    Lags 1, 2, 3 may count years or quarters. The staircase of the triangle tells which.
    """
    step = step_of(ages.values, 1)
    units: list[float] = [1, 12] if step in (3, 6, 12) else [origins.months / step, 3, 1, 6, 12]
    values = ages.values + (step if ages.values[0] == 0 else 0)
    if ages.dated or step < 1:
        units = [1 if ages.dated else 12]
    for unit in dict.fromkeys([ages.unit or units[0], *units]):
        yield origins.starts, values * unit
        if not origins.dated:
            yield origins.starts / origins.months * step * unit, values * unit
