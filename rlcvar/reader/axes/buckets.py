"""The periods into which the rows of a listing fall."""

import math
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Ints
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, FoundTable, Notes
from rlcvar.reader.cells.periods import Period, age, last_day, periods
from rlcvar.reader.sheet import Cell, check_periods

# A listing is cut short if its earlier years lead one to expect this many rows after its last date.
_TELLING_ROWS = 10


@dataclass(frozen=True)
class Buckets:
    """The origins and the ages or valuations into which labels fall, each numbered in order."""

    origins: list[Cell]
    ages: list[Cell]
    origin_of: dict[Cell, int]
    age_of: dict[Cell, int]
    """Lacks the labels after --as-of."""
    order: dict[Cell, float]
    """Each age or date as a number, since several may fall in one bucket."""
    begun: np.ndarray | None
    """By origin and valuation, whether the origin had begun. None where ages are counted."""
    closing: set[Cell]
    """The ages and dates at which their buckets end."""


def _distinct(lists: list[list[Cell]]) -> list[Cell]:
    return [
        cell for cell in dict.fromkeys(cell for cells in lists for cell in dict.fromkeys(cells)) if cell != ""
    ]


def _read_among(labels: list[Cell], others: list[list[Cell]]) -> list[Period] | None:
    everyones = _distinct([*others, labels])
    if not (found := periods(everyones)):
        return periods(labels)
    read = dict(zip(everyones, found, strict=True))
    return [read[label] for label in labels]


def buckets(blocks: list[Block], months: int | None, as_of: float, part_year: bool, notes: Notes) -> Buckets:
    """With `months`, dated rows fall into periods of that length. Otherwise each label stands alone."""
    origins, ages = _distinct([b.origins for b in blocks]), _distinct([b.ages for b in blocks])
    tables = list(dict.fromkeys(block.table for block in blocks))
    # The whole table settles whether its dates put the day first, and when a listing was drawn up.
    starts = _read_among(origins, [table.origins for table in tables])
    if months and starts and (blocks[0].incremental or blocks[0].claims):
        everyones = _distinct([ages, *(list(table.ages) for table in tables)])
        ages = everyones if periods(everyones) else ages
    dates = _read_among(ages, [list(table.ages) for table in tables])
    if not (months and starts):
        check_periods(len(origins), "origins")
        return _as_labelled(origins, {cell: at for at, cell in enumerate(origins)}, ages, dates)
    if (longest := max(read.months for read in starts)) > months:
        raise RlcvarError(
            f"the origins are {longest} months long, and --period cannot divide them. If another column "
            "dates them, give --column origin=HEADING."
        )
    numbers = [read.start // months for read in starts]
    check_periods(max(numbers) - min(numbers) + 1, "origins")
    opening = np.arange(min(numbers), max(numbers) + 1) * months
    labels: list[Cell] = [period_label(start, months) for start in opening.tolist()]
    origin_of = {cell: number - min(numbers) for cell, number in zip(origins, numbers, strict=True)}
    if not dates:
        if not 0 < len(ages) <= len(labels) + 1:
            raise RlcvarError("to group these rows, --period needs the date of each payment or valuation")
        return _as_labelled(labels, origin_of, ages, None)
    # On a snapshot, the first of a month stands for the end of the one before. A payment's date is itself.
    ends = [read.start + read.months for read in dates]
    if all(read.day == 1 and read.start % 3 == 0 for read in dates) and not blocks[0].incremental:
        ends = [read.end for read in dates]
    kept = {cell: end for cell, end in zip(ages, ends, strict=True) if end <= as_of}
    if not kept:
        raise RlcvarError("--as-of is before the first valuation")
    last = max(kept.values())
    if blocks[0].incremental and len({read.day for read in dates} - {0, 1, 28, 29, 30, 31}) > 1:
        rows = [sum(table.ages[cell] for table in tables) for cell in ages]
        paid_in = np.repeat([read.start for read in dates], rows)
        drawn = as_of if math.isfinite(as_of) else _last_of(tables[0].neighbours, months)
        if not (quiet := _quiet_until(paid_in, drawn, months, notes)):
            last = _valuation_of_listing(paid_in, last, months, as_of, notes)
        last = quiet or last
    regular = last - last % months if part_year else last
    valuations = sorted({*range(regular, int(opening[0]), -months), last})
    check_periods(len(valuations), "valuations")
    if last % months and not part_year:
        notes.warnings.append(off_period_warning(last))
    age_of = {cell: int(np.searchsorted(valuations, end)) for cell, end in kept.items()}
    order = {cell: read.start + read.day / 32 for cell, read in zip(ages, dates, strict=True)}
    closing = {cell for cell, end in kept.items() if end in valuations}
    days: list[Cell] = [last_day(end) or "" for end in valuations]
    return Buckets(labels, days, origin_of, age_of, order, np.less.outer(opening, valuations), closing)


def _as_labelled(
    labels: list[Cell], origin_of: dict[Cell, int], ages: list[Cell], dates: list[Period] | None
) -> Buckets:
    check_periods(len(ages) // 2, "ages")
    if dates:
        order = {cell: read.start + read.day / 32 for cell, read in zip(ages, dates, strict=True)}
    else:
        order = {cell: (age(cell) or (math.inf,))[0] for cell in ages}
    named = {order[cell]: cell for cell in reversed(ages)}
    if dates and len({int(number) for number in named}) < len(named):
        raise RlcvarError("several dates fall in one month. Group them with --period year, quarter or month.")
    position = {number: at for at, number in enumerate(sorted(named))}
    age_of = {cell: position[order[cell]] for cell in ages}
    return Buckets(labels, [named[number] for number in position], origin_of, age_of, order, None, set(ages))


def period_label(start: float, months: int) -> str:
    year, month = divmod(int(start), 12)
    return (
        f"{year}" + {12: "", 6: f"H{month // 6 + 1}", 3: f"Q{month // 3 + 1}", 1: f"-{month + 1:02}"}[months]
    )


def off_period_warning(valuation: float) -> str:
    return (
        f"The last valuation, {last_day(valuation)}, falls within a period, so each earlier one is taken at "
        "the same point of its own. The newest origin is projected whole, with claims yet to occur. "
        "To keep to period ends, give --part-year or --as-of."
    )


def _last_of(tables: list[FoundTable], months: int) -> int:
    """The end of the period in which the last of the tables' dates falls."""
    dates = [read for table in tables for read in periods(list(table.ages)) or () if read.day]
    last = max((read.start + 1 for read in dates), default=0)
    return last + -last % months


def _quiet_until(paid_in: Ints, drawn: float, months: int, notes: Notes) -> int | None:
    """`drawn`, if it is whole periods after the last row, and rows are so few that none need be missing.

    `paid_in` has each row's month.
    """
    last = int(paid_in.max()) + 1
    end = last + -last % months
    if drawn <= end:
        return None
    if np.count_nonzero(paid_in >= end - months) >= _TELLING_ROWS:
        notes.warnings.append(
            f"The listing is valued at {last_day(end)}, not {last_day(drawn)}: it is busy until then and has "
            "no later row. If nothing was paid later, add a row of 0 on the last day."
        )
        return None
    notes.warnings.append(f"The listing stops by {last_day(last)}, but is valued at {last_day(drawn)}.")
    return int(drawn)


def _valuation_of_listing(paid_in: Ints, last: int, months: int, as_of: float, notes: Notes) -> int:
    """A listing is taken to run to the end of its last period, unless it clearly stops short."""
    end = last + -last % months
    if as_of <= end:
        return int(as_of)
    if last == end or math.isfinite(as_of):
        return end
    earlier = paid_in[paid_in < end - months]
    later = np.mean(earlier % months >= last % months) if earlier.size else 0
    expected = (len(paid_in) - len(earlier)) * later / max(1 - later, 0.1)
    choice = f"Give --as-of {last_day(last)} if it was drawn then, or --as-of {last_day(end)} if it is whole."
    if expected >= _TELLING_ROWS:
        raise RlcvarError(f"the listing stops by {last_day(last)}, part-way through a period. {choice}")
    notes.warnings.append(
        f"The listing is taken to run to {last_day(end)}, but stops by {last_day(last)}. {choice}"
    )
    return end
