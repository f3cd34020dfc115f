"""Segments that are the sum of others in every cell, known by their amounts alone."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.reader.portfolio.overlaps import EXACT, Amounts

_COARSEST_ROUNDING = 0.04
"""The share of a sum's movements by which its parts may miss it, if rounding can explain that."""
_ALL_SUBSETS_UP_TO = 24
SMALL_BOOK = 50
_SEARCHED_IN_LARGE_BOOK = 10
"""There only the largest segments, and those named as totals, are tried against any set of the others."""


class Sum(NamedTuple):
    whole: int
    parts: list[int]
    less: list[int]
    """If there are any, `whole` and these hold the same claims as `parts`, divided another way."""
    by_chance: bool = False
    """All are multiples of one triangle, so `whole` could be one more share of a pool."""


def sums(
    amounts: Amounts, rows: Sequence[int], named: set[int], shares: Collection[int] = ()
) -> Iterator[Sum]:
    """Each of `rows` that is the sum of others, smallest first, so that its parts are no sums themselves.

    `named` are the rows whose names mention a total. They need less evidence, and no row needs a name.
    `shares` are known to be shares of a pool, so none is the sum of the other shares.
    """
    moves = amounts.movements
    sizes, signs = np.abs(moves).sum(axis=1), np.sign(moves.sum(axis=1))
    marks = marks_of(moves)
    free = np.zeros(len(moves), dtype=bool)
    free[list(rows)] = True
    free &= sizes > 0
    order = [int(row) for row in np.argsort(sizes, kind="stable") if free[row]]
    searched = worth_searching(order, named)
    for row in order:
        if not free[row]:
            continue
        # A part that is larger than its whole, as recoveries allow, is found when its own turn comes.
        others = free & (marks != marks[row])
        pool = np.flatnonzero(others & ((sizes <= sizes[row]) | (signs != signs[row])))
        tolerance = EXACT * sizes[row]
        if row in searched:
            tried = trials(moves, marks, pool, row, tolerance, mix=True)
        else:
            tried = _runs(marks, pool, row, tolerance)
        for weights in tried:
            if not adds_up(amounts, row, pool, weights):
                continue
            by_chance = row not in named and parallel(amounts, row, pool[weights != 0])
            of_all = len(pool) == others.sum() and weights.min() == 1
            if (by_chance and (row in shares or not of_all)) or not (row in named or amounts.telling(row)):
                continue
            found = Sum(row, pool[weights > 0].tolist(), pool[weights < 0].tolist(), by_chance)
            if len(found.parts) == 1:  # that one is the total, net of recoveries
                found = Sum(found.parts[0], [row, *found.less], [])
            free[found.whole] = False
            yield found
            break


def worth_searching(by_size: Sequence[int], named: set[int]) -> set[int]:
    return named | set(by_size if len(by_size) <= SMALL_BOOK else by_size[-_SEARCHED_IN_LARGE_BOOK:])


def marks_of(moves: Floats) -> Floats:
    """A fixed mix of each row's cells, by which sums are compared at little cost before they are checked."""
    return (moves * np.random.default_rng(0).uniform(-1, 1, moves.shape[1])).sum(axis=1)


def trials(moves: Floats, marks: Floats, pool: Ints, row: int, tolerance: float, mix: bool) -> list[Floats]:
    """Weights of the `pool` that may add up to the row. A `mix` is slow to find, but need not be exact."""
    if len(pool) < 2:
        return []
    found = [
        *_runs(marks, pool, row, tolerance),
        np.ones(len(pool)),
        _nearest_subset(marks[pool], marks[row]),
    ]
    return found + (_mixes(moves[pool].T, moves[row]) if mix else [])


def _runs(marks: Floats, pool: Ints, row: int, tolerance: float) -> list[Floats]:
    """The weights of the segments just before the row, or just after it, if their marks add up to its own."""
    found, at = [], int(np.searchsorted(pool, row))
    for run in (np.arange(at - 1, -1, -1), np.arange(at, len(pool))):
        misses = np.abs(marks[pool[run]].cumsum() - marks[row])
        if len(run) > 1 and misses.min() <= tolerance:
            found.append(np.bincount(run[: misses.argmin() + 1], minlength=len(pool)).astype(float))
    return found


def _nearest_subset(marks: Floats, whole: float) -> Floats:
    """The weights of the marks whose sum is nearest to `whole`: of any subset, or among many of any two.

    The sums of one half's subsets are looked up among the other half's.
    """
    count = len(marks)
    if count > _ALL_SUBSETS_UP_TO:
        return np.bincount(_nearest_pair(marks, marks, whole), minlength=count).astype(float)
    weights, bits = np.zeros(count), _subsets((count + 1) // 2)
    ours, theirs = _nearest_pair(bits @ marks[::2], bits[:, : count // 2] @ marks[1::2], whole)
    weights[::2], weights[1::2] = bits[ours], bits[theirs, : count // 2]
    return weights


@cache
def _subsets(count: int) -> Floats:
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(float)


def _nearest_pair(ours: Floats, offered: Floats, whole: float) -> tuple[int, int]:
    wanted = whole - ours
    order = np.argsort(offered)
    places = np.searchsorted(offered[order], wanted - 1e-12 * abs(whole))
    partners = order[places.clip(max=len(order) - 1)]
    best = np.abs(offered[partners] - wanted).argmin()
    return int(best), int(partners[best])


def _mixes(parts: Floats, whole: Floats) -> list[Floats]:
    """Whole numbers of each column of `parts` that may add up to `whole`."""
    lengths = np.linalg.norm(parts, axis=0)
    weights, _, rank, _ = np.linalg.lstsq(parts / lengths, whole, rcond=1e-9)
    found = [weights] if rank == len(weights) else [weights, _sparse_mix(parts / lengths, whole)]
    return [(each / lengths).round() for each in found]


def _sparse_mix(parts: Floats, whole: Floats) -> Floats:
    """Where many mixes fit, as with more segments than cells, one that uses few.

    This is Lawson and Hanson's non-negative least squares (Solving Least Squares Problems, 1974).
    """
    weights = np.zeros(parts.shape[1])
    for _ in range(2 * len(whole)):
        gains = np.where(weights > 0, 0, (whole - parts @ weights) @ parts)
        if gains.max() <= 1e-9 * np.abs(whole).sum():
            break
        used = weights > 0
        used[gains.argmax()] = True
        while used.any():
            best = np.zeros_like(weights)
            best[used] = np.linalg.lstsq(parts[:, used], whole, rcond=None)[0]
            if not (negative := np.flatnonzero(best < 0)).size:
                weights = best
                break
            steps = weights[negative] / (weights - best)[negative]
            weights = weights + steps.min() * (best - weights)
            weights[negative[steps.argmin()]] = 0
            used &= weights > 0
    return weights


def adds_up(amounts: Amounts, row: int, pool: Ints, weights: Floats) -> bool:
    used = weights != 0
    if used.sum() < 2 or np.abs(weights).max() > 1 or weights.max() < 1:
        return False
    miss = np.abs(weights[used] @ amounts.movements[pool[used]] - amounts.movements[row]).sum()
    return bool(miss <= allowance(amounts, row, pool[used]))


def allowance(amounts: Amounts, row: int, parts: Ints) -> float:
    """By how much in all the parts' movements may miss the row's, and still add up to it."""
    whole = amounts.movements[row]
    size = np.abs(whole).sum()
    by_rounding = 0.5 * np.linalg.norm(amounts.rounding[[row, *parts]]) * np.count_nonzero(whole)
    return float(max(EXACT * size, min(by_rounding, _COARSEST_ROUNDING * size)))


def departures(amounts: Amounts, row: int, parts: Ints) -> Floats:
    """Each part's movements, less the multiple of the row's that is nearest to them."""
    whole, moves = amounts.movements[row], amounts.movements[parts]
    return moves - np.outer(moves @ whole / (whole @ whole), whole)


def parallel(amounts: Amounts, row: int, parts: Ints) -> bool:
    """Whether all are multiples of one triangle. Among those, some will add up to another by chance."""
    misses = np.abs(departures(amounts, row, parts)).sum(axis=1)
    each = misses <= _COARSEST_ROUNDING / 2 * np.abs(amounts.movements[parts]).sum(axis=1)
    return bool(each.all() and misses.sum() <= allowance(amounts, row, parts))
