"""Putting ages in order, whether the file counts them or gives valuation dates."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.axes.origins import Origins
from rlcvar.reader.block import Block, Notes, once_per_labels
from rlcvar.reader.cells.headings import column_role, unit_months
from rlcvar.reader.cells.numbers import is_missing, is_movement, is_number
from rlcvar.reader.cells.periods import Period, age, counts_back, is_period, periods
from rlcvar.reader.sheet import Cell, as_text, check_periods, listed, printable, quoted


@dataclass(frozen=True, eq=False)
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
    return _commonest_gap(default, *np.asarray(values).tolist())


@lru_cache(maxsize=256)
def _commonest_gap(default: float, *values: float) -> float:
    gaps = Counter(float(later - earlier) for earlier, later in pairwise(sorted(set(values))))
    return min(gaps, key=lambda gap: (-gaps[gap], gap), default=default)


def order_ages(blocks: list[Block], origins: Origins, as_of: float, sparse: bool, notes: Notes) -> Ages:
    """`sparse` says that an age at which nothing moved may have no row at all."""
    cells = [cell for cell in dict.fromkeys(label for block in blocks for label in block.ages) if cell != ""]
    if not cells:
        return _ages_of_one_diagonal(origins, notes)
    counted = [age(cell) for cell in cells]
    # Ages in months pass 1,000 in a long triangle, where they also look like years.
    if any(counted) and all(
        found or as_text(cell).isdecimal() for cell, found in zip(cells, counted, strict=True)
    ):
        check_periods(len(cells), "ages")
        numbers = [
            found[0] if found else float(as_text(cell)) for cell, found in zip(cells, counted, strict=True)
        ]
        numbers = [-number for number in numbers] if counts_back(cells) else numbers
        if found_ages := _ages_from_numbered_periods(
            blocks[0], origins, dict(zip(cells, numbers, strict=True))
        ):
            notes.reading.append(
                "The development labels number calendar periods, so ages are counted to them."
            )
            return found_ages
        return _counted_ages(blocks[0], tuple(cells), tuple(numbers), sparse)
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
    if sparse and len({read.day for read in dates if 1 < read.day < 28}) > 2:
        raise RlcvarError("the rows are dated on any day. Group them with --period year, quarter or month.")
    notes.reading.append("Ages are counted from each origin's start to the valuation dates.")
    return _ages_from_dates(blocks, origins, dict(zip(cells, dates, strict=True)), as_of, sparse)


@once_per_labels
def _counted_ages(block: Block, cells: tuple[Cell, ...], numbers: tuple[float, ...], sparse: bool) -> Ages:
    whole = [int(number) for number in numbers if number.is_integer()]
    step = 1 if min(numbers) == 1 else math.gcd(*(number - whole[0] for number in whole))
    values = _every_age(set(numbers), step if sparse and whole == list(numbers) else 0)
    if not block.table.long and len(values) - len(set(numbers)) > max(1, len(values) // 3):
        values = sorted(set(numbers))  # not a few ages left out, but steps that lengthen
    positions = {value: at for at, value in enumerate(values)}
    around = next(found[1] for found in map(age, cells) if found)
    unit = unit_months(around) or unit_months(block.table.age_heading)
    index: dict = {cell: positions[number] for cell, number in zip(cells, numbers, strict=True)}
    return Ages(index, [f"{value:g}" for value in values], np.array(values), unit)


def _ages_of_one_diagonal(origins: Origins, notes: Notes) -> Ages:
    notes.warnings.append(
        f"There are no ages, so the newest origin, {origins.labels[-1]}, is taken to be at its first."
    )
    lags = np.round((origins.starts[-1] - origins.starts) / origins.months).astype(int)
    values = _every_age(set((lags + 1.0).tolist()), 1)
    index: dict = {(origin, ""): lags[row] for origin, row in origins.index.items()}
    return Ages(index, [f"{value:g}" for value in values], np.array(values), origins.months)


@once_per_labels
def _newest_at_first(block: Block, origins: Origins, first: Cell) -> int | None:
    """The entry of the newest origin at the first age, if there is one and no origin is skipped."""
    newest = len(origins.labels) - 1
    if round((origins.starts[-1] - origins.starts[0]) / origins.months) != newest:
        return None
    pairs = enumerate(zip(block.origins, block.ages, strict=True))
    return next(
        (at for at, (origin, label) in pairs if (origins.index[origin], label) == (newest, first)), None
    )


def _ages_from_numbered_periods(block: Block, origins: Origins, numbers: dict[Cell, float]) -> Ages | None:
    """Ages, if the labels count calendar periods: each origin then starts one label later than the last."""
    if (entry := _newest_at_first(block, origins, min(numbers, key=numbers.__getitem__))) is not None:
        cell = (
            block.sums[entry]
            if block.sums
            else block.table.sheet.cell(block.rows[entry], block.columns[entry])
        )
        if is_movement(cell) or (block.table.long and is_number(cell)):
            return None  # the usual case, and quick to see
    labels = np.unique(list(numbers.values()))
    step = step_of(labels, 1)
    column = {cell: round((number - labels[0]) / step) for cell, number in numbers.items()}
    row = {
        cell: round((origins.starts[at] - origins.starts[0]) / origins.months)
        for cell, at in origins.index.items()
    }
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for origin, label, cell in zip(block.origins, block.ages, block.cells(), strict=True):
        if label != "" and (is_movement(cell) or (block.table.long and is_number(cell))):
            at, to = row[origin], column[label]
            first[at], last[at] = min(first.get(at, to), to), max(last.get(at, to), to)
            if to == 0 and at == len(origins.labels) - 1:
                return None
    # The label on which the oldest origin would start, and the origins that start in step with it.
    offset = min((to - at for at, to in first.items()), default=1)
    in_step = sum(to - at == offset or to == 0 for at, to in first.items())
    exact = sum(to - at == offset for at, to in first.items())
    headed = column_role(block.table.age_heading, {}) == "valuation" or counts_back(list(numbers))
    width = max(column.values())
    # Read as lags, most origins would be at the last age, or run on past any diagonal.
    diagonal = max(width, *row.values())
    ends_together = 2 * sum(to == width or at + to > diagonal for at, to in last.items()) > len(
        origins.labels
    )
    if offset > 0 or exact < 2 or not (headed or (ends_together and 2 * in_step > len(origins.labels))):
        return None
    if not headed and (max(row.values()) + offset > width or first[max(first)] == 0):
        return None
    index: dict = {
        (origin, label): column[label] - at - offset
        for origin, at in row.items()
        for label in column
        if column[label] - at - offset >= 0
    }
    check_periods(count := max(index.values()) + 1, "ages")
    return Ages(index, [str(lag + 1) for lag in range(count)], np.arange(1.0, count + 1), origins.months)


def _every_age(found: set[float], step: int) -> list[float]:
    """The ages in order, and with a `step` also those that were skipped."""
    if step and found:
        found = found | set(map(float, range(int(min(found)), int(max(found)), step)))
    check_periods(len(found), "ages")
    return sorted(found)


def _ages_from_dates(
    blocks: list[Block], origins: Origins, dates: dict[Cell, Period], as_of: float, sparse: bool
) -> Ages:
    ends = {cell: read.end for cell, read in dates.items()}
    valuations = sorted({end for end in ends.values() if end <= as_of})
    step = step_of(valuations, origins.months)
    gaps = np.diff(valuations)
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
    sparse = sparse and gaps.size > 0
    values = _every_age(set(months.values()), int(np.gcd.reduce(gaps)) if sparse else 0)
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
