"""Segments that hold others: what to leave out, and when to refuse."""

from collections.abc import Sequence

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import (
    mentions_total,
    names_a_pool,
    names_the_whole,
    part_of,
    without_inclusion,
)
from rlcvar.reader.portfolio.decision import TOTAL, Decision
from rlcvar.reader.portfolio.near_sums import NearSum, near_sums
from rlcvar.reader.portfolio.overlaps import (
    Amounts,
    side_by_side,
)
from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.portfolio.sums import adds_up, sums
from rlcvar.reader.sheet import listed, quoted

_MOST_UNLISTED = 0.25
"""A "Total" may exceed the listed segments by this share, and still seem to be theirs."""
_SMALLEST_WHOLE = 0.97
"""As a share of its parts, of which an unlisted one may be negative."""


def named_totals(read: Sequence[Candidate], rows: Sequence[int]) -> set[int]:
    return {row for row in rows if mentions_total(read[row].name) or names_a_pool(read[row].name)}


def leave_out_sums(
    read: Sequence[Candidate], amounts: Amounts, rows: list[int], shares: set[int], decision: Decision
) -> None:
    for found in sums(amounts, rows, named_totals(read, rows), shares):
        if found.less:
            one, other = (
                listed(quoted(read[row].name) for row in side)
                for side in (sorted([found.whole, *found.less]), found.parts)
            )
            raise RlcvarError(
                f"{one} add up to the same amounts as {other}, so these are two ways of dividing one book, "
                "and adding all would count it twice. Remove one of the two."
            )
        whole = read[found.whole].name
        decision.left_out[whole] = TOTAL
        decision.sums[whole] = [read[row].name for row in found.parts]
        if found.by_chance:
            decision.doubts.append(
                f"{quoted(whole)} and its parts are in fixed proportion. If it is one more share of a pool, "
                "and not their total, put each share in its name, as in 'Lead 50%'."
            )


def settle_near_sums(
    read: Sequence[Candidate], amounts: Amounts, rows: list[int], decision: Decision
) -> list[NearSum]:
    """Keep a whole or its parts, whichever has all the other's cells. Returns the sums that leave a doubt."""
    unsure = []
    for found in near_sums(amounts, rows, named_totals(read, rows)):
        whole, parts = read[found.whole], [read[row] for row in found.parts]
        if not decision.keeps(whole):
            continue
        if found.miss or not decision.keeps(*parts):
            unsure.append(found)
        elif _are_all_of(amounts, found):
            decision.left_out[whole.name] = f"{TOTAL}, in the cells that it has"
        elif _holds(amounts, found.whole, found.parts):
            cause = f"parts of {quoted(whole.name)}, which has cells that they lack"
            decision.left_out |= {each.name: cause for each in parts}
        else:
            unsure.append(found)
        if not decision.keeps(whole, *parts):
            decision.sums[whole.name] = [each.name for each in parts]
    return unsure


def _are_all_of(amounts: Amounts, found: NearSum) -> bool:
    """Whether the parts add up to the whole in every cell that it has."""
    rows = np.array([found.whole, *found.parts])
    own = amounts.within(rows, amounts.given[found.whole])
    return adds_up(own, 0, np.arange(1, len(rows)), np.ones(len(found.parts)))


def _holds(amounts: Amounts, whole: int, parts: list[int]) -> bool:
    """Whether it has every cell that they have, and in no origin is too small to hold them."""
    own, theirs = amounts.cumulative[whole], np.nansum(amounts.cumulative[parts], axis=0)
    if theirs[np.isnan(own)].any():
        return False
    own, theirs = (np.bincount(amounts.origins, np.nan_to_num(each)) for each in (own, theirs))
    return bool((own >= _SMALLEST_WHOLE * theirs).all())


def refuse_near_sums(
    read: Sequence[Candidate], unsure: list[NearSum], all_read: bool, decision: Decision
) -> None:
    for found in unsure:
        whole, parts = read[found.whole], [read[row] for row in found.parts]
        if not decision.keeps(whole) or not any(map(decision.keeps, parts)):
            continue
        if names_the_whole(whole.name) and not all_read:
            continue  # the segment that could not be read may be the difference
        if found.miss:
            why = f"but for differences of {found.miss:.1%} in all"
        else:
            why = "in the cells that they share, but neither it nor they have all the claims"
        raise RlcvarError(
            f"{quoted(whole.name)} is the sum of {listed(quoted(each.name) for each in parts)} {why}. Adding "
            f"all would count claims twice. Remove either {quoted(whole.name)} or its parts, or make them "
            "agree. To read one alone, give --segment."
        )


def leave_out_named_parts(read: Sequence[Candidate], amounts: Amounts, decision: Decision) -> None:
    """Only the names tell that "of which injury" or "Motor excl large losses" is within another segment."""
    said = [part_of(each.name) for each in read]
    if not any(said):
        return
    in_sums = {name for parts in decision.sums.values() for name in parts}
    wholes = {
        row: without_inclusion(each.name)
        for row, each in enumerate(read)
        if decision.keeps(each) or each.name in decision.sums
    }
    for row, (each, part) in enumerate(zip(read, said, strict=True)):
        if not part or each.name in in_sums or not decision.keeps(each):
            continue
        if part.whole:
            meant = possible = [at for at, name in wholes.items() if name == part.whole]
        else:  # it stands under its whole, unless the segments were sorted
            meant = [at for at in wholes if at < row and not said[at]][-1:]
            possible = [at for at in wholes if not said[at] and _holds(amounts, at, [row])]
        # If what it excludes is a segment too, that would still be counted twice.
        rest = [at for at, name in wholes.items() if name == part.excluded and decision.keeps(read[at])]
        if meant and not rest and _holds(amounts, meant[0], [row]):
            decision.left_out[each.name] = f"a part of {quoted(read[meant[0]].name)}, by its name"
        elif possible:
            raise RlcvarError(
                f"{quoted(each.name)} is named as a part of another segment, perhaps "
                f"{quoted(read[possible[0]].name)}, so adding both would count claims twice. Remove one of "
                "the two, or rename it if it is a segment of its own."
            )


def check_named_totals(kept: Sequence[Candidate], decision: Decision) -> None:
    """A segment that is named like a total, and that the others do not add up to."""
    named = [each for each in kept if mentions_total(each.name) and each.name not in decision.sums]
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
    if (own < _SMALLEST_WHOLE * others).any() or not np.nansum(own) > 0:
        return None
    return float(np.nansum(np.abs(own - others)) / np.nansum(own))
