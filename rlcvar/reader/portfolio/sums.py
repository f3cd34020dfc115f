"""Segments that are the sum of others in every cell, known by their amounts alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.reader.portfolio.overlaps import EXACT, Amounts

_COARSEST_ROUNDING = 0.04
"""The share of a sum's movements by which its parts may miss it, if rounding can explain that."""
_ALL_SUBSETS_UP_TO = 24
_SMALL_BOOK = 50
_SEARCHED_IN_LARGE_BOOK = 10
"""There only the largest segments, and those named as totals, are tried against any set of the others."""


class Sum(NamedTuple):
    whole: int
    parts: list[int]
    less: list[int]
    """If there are any, `whole` and these hold the same claims as `parts`, divided another way."""


def sums(amounts: Amounts, rows: Sequence[int], named: set[int]) -> Iterator[Sum]:
    """Each of `rows` that is the sum of others, smallest first, so that its parts are no sums themselves.

    `named` are the rows whose names mention a total. They need less evidence, and no row needs a name.
    """
    moves = amounts.movements
    sizes, signs = np.abs(moves).sum(axis=1), np.sign(moves.sum(axis=1))
    # A fixed mix of the cells, by which sums are compared at little cost before they are checked.
    marks = moves @ np.random.default_rng(0).uniform(-1, 1, moves.shape[1])
    free = np.zeros(len(moves), dtype=bool)
    free[list(rows)] = True
    free &= sizes > 0
    order = [int(row) for row in np.argsort(sizes, kind="stable") if free[row]]
    searched = named | set(order if len(order) <= _SMALL_BOOK else order[-_SEARCHED_IN_LARGE_BOOK:])
    for row in order:
        if not free[row]:
            continue
        # A part that is larger than its whole, as recoveries allow, is found when its own turn comes.
        others = free & (np.arange(len(moves)) != row)
        pool = np.flatnonzero(others & ((sizes <= sizes[row]) | (signs != signs[row])))
        trials = _runs(marks, pool, row, EXACT * sizes[row])
        if len(pool) > 1 and row in searched:
            trials += [np.ones(len(pool)), _nearest_subset(marks[pool], marks[row])]
            trials += _mixes(moves[pool].T, moves[row])
        for weights in trials:
            if _adds_up(amounts, row, pool, weights, row in named, len(pool) == others.sum()):
                found = Sum(row, pool[weights > 0].tolist(), pool[weights < 0].tolist())
                if len(found.parts) == 1:  # that one is the total, net of recoveries
                    found = Sum(found.parts[0], [row, *found.less], [])
                free[found.whole] = False
                yield found
                break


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
        ours = theirs = np.eye(count)
    else:
        bits = np.arange(2 ** ((count + 1) // 2))[:, None] >> np.arange((count + 1) // 2) & 1
        ours, theirs = np.zeros((2, len(bits), count))
        ours[:, ::2], theirs[:, 1::2] = bits, bits[:, : count // 2]
    wanted, offered = whole - ours @ marks, theirs @ marks
    order = np.argsort(offered)
    places = np.searchsorted(offered[order], wanted - 1e-12 * abs(whole))
    partners = order[places.clip(max=len(order) - 1)]
    best = np.abs(offered[partners] - wanted).argmin()
    return ours[best] + theirs[partners[best]]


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


def _adds_up(amounts: Amounts, row: int, pool: Ints, weights: Floats, named: bool, of_all: bool) -> bool:
    count = np.count_nonzero(weights)
    if count < 2 or np.abs(weights).max() > 1 or weights.max() < 1:
        return False
    whole, parts = amounts.movements[row], amounts.movements[pool[weights != 0]]
    size = np.abs(whole).sum()
    steps = amounts.rounding[[row, *pool[weights != 0]]]
    by_rounding = 0.5 * np.linalg.norm(steps) * np.count_nonzero(whole)
    allowed = max(EXACT * size, min(by_rounding, _COARSEST_ROUNDING * size))
    if np.abs(weights[weights != 0] @ parts - whole).sum() > allowed:
        return False
    if named:
        return True
    # Among multiples of one triangle, such as shares of a pool, some will add up to another by chance.
    shares = parts @ whole / (whole @ whole)
    misses = np.abs(parts - shares[:, None] * whole).sum(axis=1)
    parallel = (
        misses <= _COARSEST_ROUNDING / 2 * np.abs(parts).sum(axis=1)
    ).all() and misses.sum() <= allowed
    return amounts.telling(row) and not (parallel and not (of_all and weights.min() == 1))
