"""Segments that are one triangle twice: copies, earlier valuations, and fixed multiples."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import permutations

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import (
    mentions_total,
    names_a_version,
    spelling,
    stated_share,
    without_version,
)
from rlcvar.reader.portfolio.decision import TOTAL, Decision
from rlcvar.reader.portfolio.overlaps import (
    MOSTLY,
    Amounts,
    Likeness,
    main_amounts,
    multiples,
    pool_shares,
    twins,
)
from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.portfolio.sums import sums
from rlcvar.reader.portfolio.totals import named_totals
from rlcvar.reader.sheet import listed, quoted

_CHOOSE = "Remove one, or choose with --segment or --sheet."
_RESTATED = 0.02
_RESTATED_IF_NAMED_ALIKE = 0.1
"""Triangles of two dates whose cells typically differ by less than this may be one, restated."""


def _preference(candidate: Candidate) -> tuple[object, ...]:
    """Of two versions of a triangle the lesser is kept: the later, then the fuller, then the plainer name."""
    triangle = candidate.sound
    return (
        -_valued(candidate)[0].toordinal(),
        -np.isfinite(main_amounts(triangle)).sum(),
        "paid" not in triangle.amounts,
        -len(triangle.amounts) - (triangle.premium is not None),
        mentions_total(candidate.name),
        len(candidate.name),
    )


def _valued(candidate: Candidate) -> tuple[date, int]:
    """The valuation date, or for origins with no dates the number of ages."""
    triangle = candidate.sound
    day = (triangle.part_year and triangle.part_year.valuation) or triangle.valuation
    return (day, 0) if day else (date.min, len(triangle.ages))


def shares_of_pools(read: Sequence[Candidate], amounts: Amounts) -> set[int]:
    """Rows that look like copies or sums, but that their names or a total show to be shares."""
    stated = {row: share for row, each in enumerate(read) if (share := stated_share(each.name))}
    groups, equal = twins(amounts), []
    for row, copy in (pair for group in groups for pair in permutations(stated.keys() & group, 2)):
        if read[row].name in read[copy].name:  # as "Lead 50%" is in "Lead 50% (2)"
            stated.pop(copy, None)
    found = pool_shares(amounts, stated)
    for group in groups:
        own = [row for row in group if not mentions_total(read[row].name)]
        if len(own) > 1 and amounts.telling(own[0]):
            first, *others = sorted(own, key=lambda row: _preference(read[row]))
            equal.append({first, *(r for r in others if not _named_as_copy(read[first].name, read[r].name))})
    if equal := [group for group in equal if len(group) > 1]:
        rows = sorted({group[0] for group in groups}.union(*equal))
        for total in sums(amounts, rows, named_totals(read, rows)):
            if not total.less and not total.by_chance:
                found.update(*(group for group in equal if group <= set(total.parts)))
    return found


def without_copies(
    read: Sequence[Candidate], amounts: Amounts, shares: set[int], decision: Decision
) -> list[int]:
    """One row of each set of identical segments, and all that are known to be `shares` of a pool."""
    groups = [
        sorted(group, key=lambda row: _preference(read[row])) if len(group) > 1 else group
        for group in twins(amounts)
    ]
    # A table in which every segment has its double was not made by a slip: it lists equal shares.
    doubled = len({each.table for each in read}) == 1 and all(len(group) > 1 for group in groups)
    counted = []
    for first, *others in groups:
        telling = bool(others) and amounts.telling(first)
        for copy in (read[row] for row in others if row not in shares):
            kept = read[first]
            if mentions_total(copy.name) and amounts.movements[first].any():
                decision.left_out[copy.name] = TOTAL
            elif telling and doubled and not _named_as_copy(kept.name, copy.name):
                counted += [kept.name, copy.name]
            elif telling:
                _check_rest_agrees(kept, copy)
                decision.left_out[copy.name] = f"a copy of {quoted(kept.name)}, with the same amounts"
    if counted:
        decision.doubts.append(f"Counted, though each has the same amounts as another: {listed(counted)}.")
    return sorted({group[0] for group in groups} | shares)


def _named_as_copy(name: str, copy: str) -> bool:
    return spelling(name) == without_version(copy) != ""


def _check_rest_agrees(kept: Candidate, copy: Candidate) -> None:
    ours, theirs = ({"premium": each.sound.premium, **each.sound.amounts} for each in (kept, copy))
    for what in ("incurred", "premium"):
        own, other = ours.get(what), theirs.get(what)
        if own is None or other is None or own.shape != other.shape:
            continue
        if not np.allclose(own, other, equal_nan=True):
            raise RlcvarError(
                f"{quoted(kept.name)} and {quoted(copy.name)} have the same losses but differ in their "
                f"{what}, so adding them would count claims twice. {_CHOOSE}"
            )


def leave_out_earlier(read: Sequence[Candidate], pair: Likeness, decision: Decision) -> None:
    kept, other = sorted((read[pair.first], read[pair.second]), key=_preference)
    if pair.equal >= MOSTLY and _valued(other) < _valued(kept):
        cause = f"an earlier valuation of {quoted(kept.name)}, with the same amounts up to then"
        decision.left_out.setdefault(other.name, cause)
    elif pair.equal == 1 and kept.table is not other.table:
        decision.left_out.setdefault(other.name, f"a copy of {quoted(kept.name)}, with the same amounts")


def refuse_versions(first: Candidate, second: Candidate, pair: Likeness) -> None:
    named_alike = without_version(first.name) == without_version(second.name) and any(
        names_a_version(each.name, _valued(each)[0].year) for each in (first, second)
    )
    if named_alike:
        restated = pair.gap < _RESTATED_IF_NAMED_ALIKE
    else:
        restated = pair.gap < _RESTATED and first.table is not second.table
    if pair.equal >= MOSTLY:
        why = f"have the same amounts in {pair.equal:.0%} of their cells"
    elif restated and _valued(first) != _valued(second):
        why = f"are valued at different dates, and differ by only {pair.gap:.1%} before that"
    else:
        return
    raise RlcvarError(
        f"{quoted(first.name)} and {quoted(second.name)} {why}. One seems to be a copy of the other or to "
        f"include it, so adding them would count claims twice. {_CHOOSE}"
    )


def in_proportion(read: Sequence[Candidate], amounts: Amounts, rows: list[int]) -> Iterator[str]:
    """Shares of a pool are like this, and add up. A quota share's net is too, and does not."""
    found = [
        f"{quoted(read[second].name)} is {multiple:.4g} times {quoted(read[first].name)}"
        for first, second, multiple in multiples(amounts, rows)
    ]
    if found:
        yield (
            f"In every cell, {listed(found, 3)}. All are counted, which is wrong if they are the same claims "
            "net of reinsurance, or in another currency or unit."
        )
