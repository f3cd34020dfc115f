"""The one decision about which segments make a book.

Segments may be added if they are in the same money, and if no claim is in two of them. Only the file's words
can tell the first. The amounts tell the second, and names count only where they cannot. What surely repeats
other segments is left out. Where there is no telling which to keep, the book is refused.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.names import (
    names_payments,
    names_reserves,
    spelling,
)
from rlcvar.reader.portfolio.decision import Decision
from rlcvar.reader.portfolio.overlaps import (
    alike,
    main_amounts,
    side_by_side,
)
from rlcvar.reader.portfolio.same_money import Candidate, check_named_bases, check_same_money
from rlcvar.reader.portfolio.totals import (
    check_named_totals,
    leave_out_named_parts,
    leave_out_sums,
    refuse_near_sums,
    settle_near_sums,
)
from rlcvar.reader.portfolio.versions import (
    in_proportion,
    leave_out_earlier,
    refuse_versions,
    shares_of_pools,
    without_copies,
)
from rlcvar.reader.sheet import listed, quoted

_MOST_PAIRED = 50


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
        _leave_out_repeats(read, len(read) == len(candidates), decision)
    kept = [each for each in candidates if each.name not in decision.left_out]
    check_named_bases(kept)
    check_named_totals(kept, decision)
    decision.doubts += _spelt_alike(kept)
    return decision


def _leave_out_repeats(read: Sequence[Candidate], all_read: bool, decision: Decision) -> None:
    """The surest evidence comes first, and a doubt is raised only about segments that are still kept."""
    amounts = side_by_side([each.sound for each in read])
    shares = shares_of_pools(read, amounts)
    rows = without_copies(read, amounts, shares, decision)

    def kept() -> list[int]:
        return [row for row in rows if read[row].name not in decision.left_out]

    pairs = [pair for pair in alike(amounts, rows) if not {pair.first, pair.second} <= shares]
    for pair in pairs:
        leave_out_earlier(read, pair, decision)
    leave_out_sums(read, amounts, kept(), shares, decision)
    unsure = settle_near_sums(read, amounts, kept(), decision)
    leave_out_named_parts(read, amounts, decision)
    for pair in pairs:
        if decision.keeps(read[pair.first], read[pair.second]):
            refuse_versions(read[pair.first], read[pair.second], pair)
    refuse_near_sums(read, unsure, all_read, decision)
    _refuse_paid_and_incurred([each for each in read if decision.keeps(each)])
    decision.doubts += in_proportion(read, amounts, kept())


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


def _spelt_alike(kept: Sequence[Candidate]) -> Iterator[str]:
    by_spelling = defaultdict(list)
    for each in kept:
        by_spelling[spelling(each.name)].append(quoted(each.name))
    for names in by_spelling.values():
        if len(names) > 1:
            yield f"{listed(names)} differ only in spelling, but each has its own amounts. All are counted."
