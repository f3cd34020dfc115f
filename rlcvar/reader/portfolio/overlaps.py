"""Segments that hold the same claims, known by their amounts alone: versions of one triangle, and sums."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.reader.cells.periods import periods
from rlcvar.triangle import Triangle

_TELLING_DIGITS = 8
"""Amounts with fewer digits than this in all may agree by chance, as those of tiny books do."""
_EXACT = 0.002
_COARSEST_ROUNDING = 0.04
"""Shares of a sum's movements by which its parts may miss it: always, and if rounding can explain it."""
_ALL_SUBSETS_UP_TO = 24
_SMALL_BOOK = 50
_SEARCHED_IN_LARGE_BOOK = 10
"""There only the largest segments, and those named as totals, are tried against any set of the others."""
_ROUNDINGS = [1, 0.1, 0.01]
_NEAR = 0.1
_FEWEST_SHARED = 5
_ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Amounts:
    """A row for each segment, and a column for each origin and age that any of them has."""

    cumulative: Floats
    """NaN where the segment has no such cell."""
    movements: Floats
    """Zero there."""
    rounding: Floats
    """For each segment, the step to which its amounts seem to be rounded."""

    def telling(self, row: int, cells: Bools | slice = slice(None)) -> bool:
        """Whether it would be no accident if other amounts matched these."""
        distinct = np.unique(np.abs(self.movements[row, cells]))
        return bool(np.log10(1 + distinct / self.rounding[row]).sum() >= _TELLING_DIGITS)


class Likeness(NamedTuple):
    first: int
    second: int
    equal: float
    """The share of the cells which both have that agree, but for rounding."""
    gap: float
    """The median difference there, as a share of the amount."""


def main_amounts(triangle: Triangle) -> Floats:
    return triangle.amounts.get("paid", next(iter(triangle.amounts.values())))


def side_by_side(triangles: Sequence[Triangle]) -> Amounts:
    """The triangles' paid amounts on common axes. Shorter origins are added up into the longest."""
    longest = max(each.origin_months for each in triangles)
    shapes = [(each.origins, each.age_months or (), each.origin_months) for each in triangles]
    axes = {shape: _axes(*shape, longest) for shape in dict.fromkeys(shapes)}
    rows = {key: at for at, key in enumerate(dict.fromkeys(key for keys, _ in axes.values() for key in keys))}
    ages = np.unique(np.concatenate([months.ravel() for _, months in axes.values()]))
    places = {
        shape: np.array([rows[key] for key in keys])[:, None] * len(ages) + np.searchsorted(ages, months)
        for shape, (keys, months) in axes.items()
    }
    count = len(rows) * len(ages)
    sums, known = np.zeros((len(triangles), count)), np.zeros((len(triangles), count), dtype=bool)
    for at, (triangle, shape) in enumerate(zip(triangles, shapes, strict=True)):
        seen = ~np.isnan(values := main_amounts(triangle))
        sums[at] = np.bincount(places[shape][seen], values[seen], count)
        known[at, places[shape][seen]] = True
    cube = (len(triangles), len(rows), len(ages))
    last_known = np.maximum.accumulate(known.reshape(cube) * np.arange(len(ages)), axis=2)
    movements = np.diff(np.take_along_axis(sums.reshape(cube), last_known, axis=2), prepend=0)
    used = known.any(axis=0)
    whole = [(np.abs(sums / step - (sums / step).round()) < 1e-6).all(axis=1) for step in _ROUNDINGS]
    rounding = np.select(whole, _ROUNDINGS, _ROUNDINGS[-1])
    return Amounts(np.where(known, sums, np.nan)[:, used], movements.reshape(sums.shape)[:, used], rounding)


def _axes(
    origins: tuple[str, ...], ages: tuple[float, ...], months: float, longest: float
) -> tuple[list[object], Floats]:
    """Each origin's key, whatever its spelling, and each cell's months from the start of that key."""
    dated = periods(origins)
    if dated is None:
        return list(origins), np.zeros((len(origins), 1)) + ages
    starts = np.array([read.start for read in dated])
    late = starts % longest if months < longest else np.zeros(len(starts))
    return (starts - late).tolist(), late[:, None] + ages


def twins(amounts: Amounts) -> list[list[int]]:
    """The rows, with those that are the same in every cell together."""
    found: dict[object, list[int]] = {}
    for row, cells in enumerate(amounts.cumulative):
        found.setdefault(cells.tobytes(), []).append(row)
    return list(found.values())


def alike(amounts: Amounts, rows: Sequence[int]) -> Iterator[Likeness]:
    """The pairs of `rows` that are close to each other in the cells that both have."""
    values = amounts.cumulative[list(rows)]
    known, filled = (~np.isnan(values)).astype(float), np.nan_to_num(values)
    squares = filled**2
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = slice(start, start + _ROWS_AT_ONCE)
        sizes = squares[some] @ known.T + known[some] @ squares.T
        near = sizes - 2 * filled[some] @ filled.T < _NEAR**2 * sizes
        for first, second in np.argwhere(np.triu(near, start + 1)) + np.array([start, 0]):
            larger = np.maximum(np.abs(values[first]), np.abs(values[second]))
            both = larger > 0
            gaps = np.abs(values[first] - values[second])[both]
            step = amounts.rounding[[rows[first], rows[second]]].max()
            equal = gaps <= np.minimum(1.01 * step, _EXACT * larger[both])
            if both.sum() >= _FEWEST_SHARED and amounts.telling(rows[first], both):
                gap = float(np.median(gaps / larger[both]))
                yield Likeness(rows[first], rows[second], float(equal.mean()), gap)


def multiples(amounts: Amounts, rows: Sequence[int]) -> Iterator[tuple[int, int, float]]:
    """Each of `rows` that is a fixed multiple of an earlier one: that one, itself, and the multiple."""
    rows = [row for row in rows if amounts.movements[row].any()]
    lengths = np.linalg.norm(amounts.movements[rows], axis=1)
    shapes = amounts.movements[rows] / lengths[:, None]
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        parallel = np.tril(shapes[start : start + _ROWS_AT_ONCE] @ shapes.T > 1 - _EXACT**2, start - 1)
        for at in np.flatnonzero(parallel.any(axis=1)):
            first, second = int(parallel[at].argmax()), start + at
            if amounts.telling(rows[first]) and np.count_nonzero(shapes[first]) >= _FEWEST_SHARED:
                yield rows[first], rows[second], float(lengths[second] / lengths[first])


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
        trials = _runs(marks, pool, row, _EXACT * sizes[row])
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
    allowed = max(_EXACT * size, min(by_rounding, _COARSEST_ROUNDING * size))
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
