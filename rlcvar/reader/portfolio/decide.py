"""The one decision about which segments make a book.

Segments may be added if they are in the same money, and if no claim is in two of them. Only the file's words
can tell the first. The amounts tell the second, so it does not depend on the segments' names or order. What
surely repeats other segments is left out. Where there is no telling which to keep, the book is refused.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import permutations

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import (
    mentions_total,
    names_a_version,
    names_payments,
    names_reserves,
    names_the_whole,
    spelling,
    without_version,
)
from rlcvar.reader.portfolio.overlaps import (
    Amounts,
    Likeness,
    alike,
    main_amounts,
    multiples,
    side_by_side,
    sums,
    twins,
)
from rlcvar.reader.portfolio.same_money import Candidate, check_same_money
from rlcvar.reader.sheet import listed, quoted

_TOTAL = "a total of other segments"
_CHOOSE = "Remove one, or choose with --segment or --sheet."
_MOSTLY = 0.6
"""Two triangles with this share of their cells equal are versions of one."""
_RESTATED = 0.02
_RESTATED_IF_NAMED_ALIKE = 0.1
"""Triangles of two dates whose cells typically differ by less than this may be one, restated."""
_MOST_UNLISTED = 0.25
"""A "Total" may exceed the listed segments by this share, and still seem to be theirs."""
_MOST_PAIRED = 50


@dataclass
class Decision:
    left_out: dict[str, str] = field(default_factory=dict)
    """For each segment that is not added, what it is instead."""
    doubts: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        by_cause = defaultdict(list)
        for name, cause in self.left_out.items():
            by_cause[cause].append(name)
        told = [f"Left out, as {cause}: {listed(names, 12)}." for cause, names in by_cause.items()]
        return told + self.doubts


def decide(candidates: Sequence[Candidate]) -> Decision:
    """Which candidates to leave out of their total. Raises `RlcvarError` if they have no total."""
    decision = Decision()
    if len(candidates) < 2:
        return decision
    _leave_out_reserves(candidates, decision)
    candidates = [each for each in candidates if each.name not in decision.left_out]
    decision.doubts += check_same_money(candidates)
    read = [each for each in candidates if each.triangle]
    if len(read) > 1:
        amounts = side_by_side([each.sound for each in read])
        rows = _without_copies(read, amounts, decision)
        pairs = list(alike(amounts, rows))
        for pair in pairs:
            _leave_out_earlier(read, pair, decision)
        _leave_out_sums(read, amounts, [row for row in rows if _kept(read, decision, row)], decision)
        for pair in pairs:
            if _kept(read, decision, pair.first, pair.second):
                _refuse_versions(read[pair.first], read[pair.second], pair)
        _refuse_paid_and_incurred([each for each in read if each.name not in decision.left_out])
        decision.doubts += _in_proportion(read, amounts, [row for row in rows if _kept(read, decision, row)])
    kept = [each for each in candidates if each.name not in decision.left_out]
    _check_named_totals(kept, decision)
    decision.doubts += _spelt_alike(kept)
    return decision


def _kept(read: Sequence[Candidate], decision: Decision, *rows: int) -> bool:
    return not any(read[row].name in decision.left_out for row in rows)


def _leave_out_reserves(candidates: Sequence[Candidate], decision: Decision) -> None:
    """Under a bare "Amount", some rows may be changes in reserves. "RES" alone could also be residential."""
    beside_payments = any(names_payments(each.name) for each in candidates)
    unnamed = [each for each in candidates if each.measure == "amount"]
    released = {each.name for each in unnamed if each.movements and each.triangle and _is_released(each)}
    for each in unnamed:
        if names_reserves(each.name) and (beside_payments or each.name in released):
            decision.left_out[each.name] = "reserves and not payments"
        elif each.name in released and len(released) < len(candidates):
            raise RlcvarError(
                f"the amounts of {quoted(each.name)} are built up and released again, as reserves are, so "
                "they are not added to the payments. Choose the payments with --segment. If all are "
                "payments, give --column paid=HEADING."
            )
    if len(decision.left_out) == len(candidates):
        decision.left_out.clear()


def _is_released(candidate: Candidate) -> bool:
    """Whether most of the older origins have fallen to under half of their peak."""
    values = main_amounts(candidate.sound)
    older = [row[~np.isnan(row)] for row in values[: (len(values) + 1) // 2]]
    fallen = [row[-1] < 0.5 * row.max() for row in older if row.max() > 0]
    return sum(fallen) > max(1, len(fallen) / 2)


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


def _without_copies(read: Sequence[Candidate], amounts: Amounts, decision: Decision) -> list[int]:
    """One row of each set of identical segments."""
    groups = [
        sorted(group, key=lambda row: _preference(read[row])) if len(group) > 1 else group
        for group in twins(amounts)
    ]
    # A table in which every segment has its double was not made by a slip: it lists equal shares.
    shares = len({each.table for each in read}) == 1 and all(len(group) > 1 for group in groups)
    counted = []
    for first, *others in groups:
        telling = bool(others) and amounts.telling(first)
        for copy in (read[row] for row in others):
            kept = read[first]
            if mentions_total(copy.name) and amounts.movements[first].any():
                decision.left_out[copy.name] = _TOTAL
            elif telling and shares and not _named_as_copy(kept.name, copy.name):
                counted += [kept.name, copy.name]
            elif telling:
                _check_rest_agrees(kept, copy)
                decision.left_out[copy.name] = f"a copy of {quoted(kept.name)}, with the same amounts"
    if counted:
        decision.doubts.append(f"Counted, though each has the same amounts as another: {listed(counted)}.")
    return sorted(group[0] for group in groups)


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


def _leave_out_earlier(read: Sequence[Candidate], pair: Likeness, decision: Decision) -> None:
    kept, other = sorted((read[pair.first], read[pair.second]), key=_preference)
    if pair.equal >= _MOSTLY and _valued(other) < _valued(kept):
        cause = f"an earlier valuation of {quoted(kept.name)}, with the same amounts up to then"
        decision.left_out.setdefault(other.name, cause)
    elif pair.equal == 1 and kept.table is not other.table:
        decision.left_out.setdefault(other.name, f"a copy of {quoted(kept.name)}, with the same amounts")


def _leave_out_sums(read: Sequence[Candidate], amounts: Amounts, rows: list[int], decision: Decision) -> None:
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
        decision.left_out[read[found.whole].name] = _TOTAL


def _refuse_versions(first: Candidate, second: Candidate, pair: Likeness) -> None:
    named_alike = without_version(first.name) == without_version(second.name) and any(
        names_a_version(each.name, _valued(each)[0].year) for each in (first, second)
    )
    if named_alike:
        restated = pair.gap < _RESTATED_IF_NAMED_ALIKE
    else:
        restated = pair.gap < _RESTATED and first.table is not second.table
    if pair.equal >= _MOSTLY:
        why = f"have the same amounts in {pair.equal:.0%} of their cells"
    elif restated and _valued(first) != _valued(second):
        why = f"are valued at different dates, and differ by only {pair.gap:.1%} before that"
    else:
        return
    raise RlcvarError(
        f"{quoted(first.name)} and {quoted(second.name)} {why}. One seems to be a copy of the other or to "
        f"include it, so adding them would count claims twice. {_CHOOSE}"
    )


def _in_proportion(read: Sequence[Candidate], amounts: Amounts, rows: list[int]) -> Iterator[str]:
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


def _refuse_paid_and_incurred(kept: Sequence[Candidate]) -> None:
    """Two tables of one measure each, which nothing names as the paid and the incurred of one book."""
    single = [each for each in kept if len(each.sound.amounts) == 1]
    for paid, incurred in permutations(single if len(single) <= _MOST_PAIRED else [], 2):
        if paid.table is incurred.table or paid.measure == "incurred" or incurred.measure == "paid":
            continue
        ours, theirs = main_amounts(paid.sound), main_amounts(incurred.sound)
        if paid.sound.origins == incurred.sound.origins and _runs_up_to(ours, theirs):
            raise RlcvarError(
                f"{quoted(incurred.name)} seems to be the incurred of {quoted(paid.name)}, so they are not "
                "added. If so, name them alike, as 'Motor paid' and 'Motor incurred'. If both are paid, say "
                "so in a title."
            )


def _runs_up_to(paid: Floats, incurred: Floats) -> bool:
    """Whether one starts well below the other, ends at it, and has the same good and bad origins."""
    if paid.shape != incurred.shape or min(paid.shape) < 5 or (np.isnan(paid) != np.isnan(incurred)).any():
        return False
    if not np.nanmin(paid) > 0 or (incurred < 0.99 * paid).any() or np.isnan(paid[0]).any():
        return False
    start, end = incurred[0, [0, -1]] / paid[0, [0, -1]]
    if start < 1.2 or end - 1 > min(0.15, 0.2 * (start - 1)):
        return False
    # From one origin to the next, so that growth, which any two books may share, counts for nothing.
    changes = [np.diff(np.log(values), axis=0) for values in (paid, incurred)]
    ours, theirs = (each[~np.isnan(each)] - np.nanmean(each) for each in changes)
    return bool(ours @ theirs > 0.75 * np.linalg.norm(ours) * np.linalg.norm(theirs))


def _check_named_totals(kept: Sequence[Candidate], decision: Decision) -> None:
    """A segment that is named like a total, and that the others do not add up to."""
    named = [each for each in kept if mentions_total(each.name)]
    parts = [each for each in kept if not mentions_total(each.name)]
    unread = listed(quoted(each.name) for each in parts if not each.triangle)
    counted = []
    for each in named if parts else []:
        excess = _excess(each, parts) if names_the_whole(each.name) else None
        if unread and excess is not None:
            decision.left_out[each.name] = f"{_TOTAL}, it seems, though {unread} could not be read to check"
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


def _spelt_alike(kept: Sequence[Candidate]) -> Iterator[str]:
    by_spelling = defaultdict(list)
    for each in kept:
        by_spelling[spelling(each.name)].append(quoted(each.name))
    for names in by_spelling.values():
        if len(names) > 1:
            yield f"{listed(names)} differ only in spelling, but each has its own amounts. All are counted."
