"""Telling a last valuation that falls part-way through a year from the regular ones before it."""

import math
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.axes.origins import Origins
from rlcvar.reader.block import Block, once_per_labels
from rlcvar.reader.cells.numbers import is_movement
from rlcvar.reader.cells.periods import age, last_day, periods
from rlcvar.reader.options import ReadOptions


@dataclass(frozen=True)
class OffCycle:
    regular: float
    """The last regular valuation, in months like `Origins.starts`."""
    last: float


def cut_off(options: ReadOptions) -> float:
    """The last valuation that --as-of allows, in months like `Origins.starts`."""
    if options.as_of is None:
        return math.inf
    found = periods([str(options.as_of).strip()])
    if not found:
        raise RlcvarError(f"--as-of takes a period such as 2024, 2024Q2 or 2024-06-30, not {options.as_of!r}")
    return found[0].start + found[0].months * (found[0].day == 0 or found[0].day >= 28)


@once_per_labels
def valuation_months(block: Block, origins: Origins) -> Floats:
    """When each entry was valued, and NaN where the table does not say to the month."""
    # One date throughout is only when the data were extracted.
    labels = block.valuations if len(set(block.valuations)) > 1 else block.ages
    distinct = [label for label in dict.fromkeys(labels) if label != ""]
    if origins.dated and (dates := periods(distinct)):
        ends = {label: read.end for label, read in zip(distinct, dates, strict=True)}
        return np.fromiter(map(ends.get, labels, repeat(np.nan)), float, len(labels))
    months = {label: found[0] for label in distinct if (found := age(label))}
    if 1 in months.values() or not {12, 24} <= set(months.values()):
        return np.full(len(labels), np.nan)
    starts = {origin: origins.starts[row] for origin, row in origins.index.items()}
    pairs = zip(block.origins, labels, strict=True)
    return np.array([starts.get(origin, np.nan) + months.get(label, np.nan) for origin, label in pairs])


@once_per_labels
def early_by(block: Block, origins: Origins) -> float:
    """By how many months the dates beside a table's lags fall short of the ends of their periods."""
    if len(set(block.valuations)) < 2 or not origins.dated:
        return 0
    starts = origins.starts[[origins.index[origin] for origin in block.origins]]
    short = np.unique((starts - valuation_months(block, origins)) % origins.months)
    lags = {found[0] for label in set(block.ages) if (found := age(label))}
    return float(short[0]) if len(short) == 1 and short[0] > 0 and 1 in lags else 0


@once_per_labels
def _evenly_valued(block: Block, origins: Origins, as_of: float) -> bool:
    ends = valuation_months(block, origins)
    return len(set(np.diff(np.unique(ends[ends <= as_of])))) < 2


def off_cycle(block: Block, origins: Origins, as_of: float, allowed: bool) -> OffCycle | None:
    """The last valuation, if it comes sooner than the others' even spacing would have it."""
    if _evenly_valued(block, origins, as_of):
        return None
    ends = valuation_months(block, origins)
    moving = np.array([is_movement(cell) for cell in block.cells()])
    valuations = np.unique(ends[moving & (ends <= as_of)])
    gaps = np.diff(valuations)
    if len(gaps) < 2 or len(set(gaps[:-1])) > 1 or gaps[-1] >= gaps[0]:
        return None
    if len(gaps) == 2 and gaps[0] not in (3, 6, 12):
        return None
    if not allowed:
        named = origins.dated and f", {last_day(valuations[-1])},"
        raise RlcvarError(
            f"the last valuation{named or ''} is {gaps[-1]:g} months after the one before, and the others "
            f"are {gaps[0]:g} apart, so its ages match no earlier ones. Project it by interpolated factors "
            f"with --part-year, or leave it out with --as-of {last_day(valuations[-2]) if named else 'DATE'}."
        )
    return OffCycle(valuations[-2], valuations[-1])
