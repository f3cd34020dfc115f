"""Segments that hold the same claims, known by their amounts alone: common axes, and likenesses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.reader.cells.periods import periods
from rlcvar.triangle import Triangle

_TELLING_DIGITS = 8
"""Amounts with fewer digits than this in all may agree by chance, as those of tiny books do."""
EXACT = 0.002
"""Amounts that differ by less than this share are the same."""
_ROUNDINGS = [1, 0.1, 0.01]
MOSTLY = 0.6
"""Amounts that agree in this share of their cells are of the same claims."""
_NEAR = 0.1
_SHARES_DIFFER = 0.04
"""By this much, since both their amounts and their percentages are rounded."""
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
    origins: Ints
    """For each column, the number of its origin."""

    @cached_property
    def given(self) -> Bools:
        """The cells that each segment has. An origin of nothing but nil may stand for one that it lacks."""
        known = ~np.isnan(self.cumulative)
        _, starts, origins = np.unique(self.origins, return_index=True, return_inverse=True)
        return known & np.logical_or.reduceat(known & (self.cumulative != 0), starts, axis=1)[:, origins]

    def within(self, rows: Ints, cells: Bools) -> "Amounts":
        """These rows, as if there were no other cells, and with nil where a row has none."""
        values, origins = self.cumulative[:, cells][rows], self.origins[cells]
        values[np.isnan(values)] = 0
        movements = np.where(np.diff(origins, prepend=-1) == 0, np.diff(values, prepend=0), values)
        return Amounts(values, movements, self.rounding[rows], origins)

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
    cumulative, origins = np.where(known, sums, np.nan)[:, used], np.flatnonzero(used) // len(ages)
    return Amounts(cumulative, movements.reshape(sums.shape)[:, used], rounding, origins)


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
            equal = gaps <= np.minimum(1.01 * step, EXACT * larger[both])
            if both.sum() >= _FEWEST_SHARED and amounts.telling(rows[first], both):
                gap = float(np.median(gaps / larger[both]))
                yield Likeness(rows[first], rows[second], float(equal.mean()), gap)


def multiples(amounts: Amounts, rows: Sequence[int]) -> Iterator[tuple[int, int, float]]:
    """Each of `rows` that is a fixed multiple of an earlier one: that one, itself, and the multiple."""
    rows = [row for row in rows if amounts.movements[row].any()]
    lengths = np.linalg.norm(amounts.movements[rows], axis=1)
    shapes = amounts.movements[rows] / lengths[:, None]
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        parallel = np.tril(shapes[start : start + _ROWS_AT_ONCE] @ shapes.T > 1 - EXACT**2, start - 1)
        for at in np.flatnonzero(parallel.any(axis=1)):
            first, second = int(parallel[at].argmax()), start + at
            if amounts.telling(rows[first]) and np.count_nonzero(shapes[first]) >= _FEWEST_SHARED:
                yield rows[first], rows[second], float(lengths[second] / lengths[first])


def pool_shares(amounts: Amounts, stated: dict[int, float]) -> set[int]:
    """The rows whose `stated` percentages are of one triangle, and come to 100."""
    rows, percents = np.array(list(stated), dtype=int), np.array(list(stated.values()))
    pools = amounts.movements[rows] / percents[:, None]
    found = set()
    for pool in pools:
        same = np.abs(pools - pool).sum(axis=1) < _SHARES_DIFFER * np.abs(pool).sum()
        if abs(percents[same].sum() - 100) <= 1:
            found.update(rows[same].tolist())
    return found
