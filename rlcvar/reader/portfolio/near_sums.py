"""Segments that are the sum of others only in the cells that they share, or only nearly."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Bools, Ints
from rlcvar.reader.portfolio.overlaps import MOSTLY, Amounts
from rlcvar.reader.portfolio.sums import (
    SMALL_BOOK,
    allowance,
    departures,
    marks_of,
    parallel,
    trials,
    worth_searching,
)

_NEARLY = 0.03
"""The share of a sum's movements by which its parts may miss it, and still be taken for its parts."""
_UNEXPLAINED = 0.15
"""The share of the parts' own ups and downs that may be left over in their sum. By chance, most are."""
_FEWEST_IF_EXACT = 6
_FEWEST_IF_NEAR = 10
"""Fewer movements than these can be matched by chance, with so many sets of parts to try."""
_SHAPES_TRIED = 3
_LARGEST_PART = 1.25
"""As a multiple of its whole, which it exceeds where another part is recoveries."""


class NearSum(NamedTuple):
    whole: int
    parts: list[int]
    miss: float
    """In the cells that they share, as a share of the whole's movements. Nil if it is only rounding."""


def near_sums(amounts: Amounts, rows: Sequence[int], named: set[int]) -> Iterator[NearSum]:
    """Each of `rows` that others add up to, smallest first. The `named` need less evidence."""
    sizes, known = np.abs(amounts.movements).sum(axis=1), amounts.given
    order = sorted((row for row in rows if sizes[row] > 0), key=lambda row: sizes[row])
    searched = worth_searching(order, named)
    # Parts that were split off at one time have one shape, so theirs is likely to be among the commonest.
    counts = Counter(known[row].tobytes() for row in order)
    shapes = [np.frombuffer(shape, dtype=bool) for shape, _ in counts.most_common(_SHAPES_TRIED)]
    free = np.array(sorted(order), dtype=int)
    for row in (row for row in order if row in searched):
        views = {cells.tobytes(): cells for cells in (known[row], *(known[row] & each for each in shapes))}
        sets = set[tuple[int, ...]]()
        for cells in views.values():
            sets.update(_sets_of_parts(amounts, row, free, cells, mix=len(order) <= SMALL_BOOK))
        for half in (0, 1):  # a cell that is far out spoils only one of them
            sets.update(_sets_of_parts(amounts, row, free, known[row] & (amounts.origins % 2 == half)))
        # A name is evidence only for the sum of all the rest. Some set will match a few cells by chance.
        of_all = len(free) - 1 if row in named else None
        fits = (_fit(amounts, row, np.array(parts), len(parts) == of_all) for parts in sorted(sets))
        if found := min(filter(None, fits), key=lambda fit: (fit[1].miss > 0, fit[0]), default=None):
            free = free[free != row]
            yield found[1]


def _sets_of_parts(
    amounts: Amounts, row: int, rows: Ints, cells: Bools, mix: bool = False
) -> Iterator[tuple[int, ...]]:
    """The sets of `rows` that nearly add up to the row in these cells."""
    moves, at = amounts.within(rows, cells).movements, int(np.searchsorted(rows, row))
    sizes = np.abs(moves).sum(axis=1)
    pool = np.flatnonzero((sizes > 0) & (sizes <= _LARGEST_PART * sizes[at]) & (rows != row))
    for weights in trials(moves, marks_of(moves), pool, at, np.inf, mix):
        parts = pool[weights > 0]
        if len(parts) > 1 and np.abs(moves[parts].sum(axis=0) - moves[at]).sum() <= 2 * _NEARLY * sizes[at]:
            yield tuple(rows[parts].tolist())


def _fit(amounts: Amounts, row: int, parts: Ints, named: bool) -> tuple[float, NearSum] | None:
    """If the parts add up to the row, their miss before any allowance for rounding, and the sum."""
    rows, rest = np.array([row, *parts]), np.arange(1, len(parts) + 1)
    known = amounts.given[rows]
    # A part may lack cells because it had no claims then, or because it was not yet shown apart.
    for cells in (known[0] & known[1:].any(axis=0), known.all(axis=0)):
        shared = amounts.within(rows, cells)
        if not (size := np.abs(shared.movements[0]).sum()):
            continue
        miss = np.abs(shared.movements[1:].sum(axis=0) - shared.movements[0]).sum()
        exact = miss <= allowance(shared, 0, rest)
        if exact:
            found = _no_accident(shared, _FEWEST_IF_EXACT, named)
        elif miss <= _NEARLY * size and _no_accident(shared, _FEWEST_IF_NEAR):
            found = True
        else:  # a few cells may be far out
            gaps = np.abs(shared.cumulative[1:].sum(axis=0) - shared.cumulative[0])
            agree = gaps <= 0.5 * shared.rounding.sum()
            mostly = agree[shared.cumulative[0] != 0].mean() >= MOSTLY
            found = mostly and _no_accident(shared.within(np.arange(len(rows)), agree), _FEWEST_IF_EXACT)
        if found:
            return miss / size, NearSum(row, parts.tolist(), 0 if exact else miss / size)
    return None


def _no_accident(shared: Amounts, fewest: int, named: bool = False) -> bool:
    """Whether the first row has the other rows' own ups and downs, and not just their size and pattern."""
    parts = np.arange(1, len(shared.movements))
    if not shared.telling(0) or np.count_nonzero(shared.movements[1:].any(axis=1)) < 2:
        return False
    if named:
        return True
    if np.count_nonzero(shared.movements[0]) < fewest or parallel(shared, 0, parts):
        return False
    own = departures(shared, 0, parts)
    return bool(np.linalg.norm(own.sum(axis=0)) <= _UNEXPLAINED * np.linalg.norm(own))
