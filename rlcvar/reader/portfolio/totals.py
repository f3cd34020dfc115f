"""Segments that hold others: what to leave out, and when to refuse."""

from collections.abc import Sequence

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import (
    mentions_total,
    names_the_whole,
)
from rlcvar.reader.portfolio.decision import TOTAL, Decision
from rlcvar.reader.portfolio.overlaps import (
    Amounts,
    side_by_side,
)
from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.portfolio.sums import sums
from rlcvar.reader.sheet import listed, quoted

_MOST_UNLISTED = 0.25
"""A "Total" may exceed the listed segments by this share, and still seem to be theirs."""


def leave_out_sums(read: Sequence[Candidate], amounts: Amounts, rows: list[int], decision: Decision) -> None:
    named = {row for row in rows if mentions_total(read[row].name)}
    for found in sums(amounts, rows, named):
        if found.less:
            one, other = (
                listed(quoted(read[row].name) for row in side)
                for side in (sorted([found.whole, *found.less]), found.parts)
            )
            raise RlcvarError(
                f"{one} add up to the same amounts as {other}, so these are two ways of dividing one book, "
                "and adding all would count it twice. Remove one of the two."
            )
        decision.left_out[read[found.whole].name] = TOTAL


def check_named_totals(kept: Sequence[Candidate], decision: Decision) -> None:
    """A segment that is named like a total, and that the others do not add up to."""
    named = [each for each in kept if mentions_total(each.name)]
    parts = [each for each in kept if not mentions_total(each.name)]
    unread = listed(quoted(each.name) for each in parts if not each.triangle)
    counted = []
    for each in named if parts else []:
        excess = _excess(each, parts) if names_the_whole(each.name) else None
        if unread and excess is not None:
            decision.left_out[each.name] = f"{TOTAL}, it seems, though {unread} could not be read to check"
        elif excess is not None and len(parts) > 1 and excess < _MOST_UNLISTED:
            raise RlcvarError(
                f"{quoted(each.name)} is named as a total, but differs from the sum of the other segments by "
                f"{excess:.1%}. Remove it if it is their total, or rename it if it is a segment of its own."
            )
        else:
            counted.append(each.name)
    if counted:
        decision.doubts.append(
            f"Counted, though named like a total, as it does not add up the others: {listed(counted)}."
        )


def _excess(whole: Candidate, parts: Sequence[Candidate]) -> float | None:
    """By what share it exceeds the parts that were read. None if some origin is too small to hold them."""
    if not whole.triangle:
        return None
    cells = side_by_side([whole.triangle, *(each.triangle for each in parts if each.triangle)]).cumulative
    own, others = cells[0], np.nansum(cells[1:], axis=0)
    if (own < 0.97 * others).any() or not np.nansum(own) > 0:
        return None
    return float(np.nansum(np.abs(own - others)) / np.nansum(own))
