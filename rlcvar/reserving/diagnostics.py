"""Mack's (1994) two tests of the chain ladder's assumptions, on the link ratios (origins by steps)."""

from dataclasses import dataclass
from functools import cache
from math import comb, sqrt

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.reserving.averages import step_medians

_MOST_COMPARISONS = 1_000_000
"""Held in memory at one time."""


@dataclass(frozen=True)
class Test:
    statistic: float
    mean: float
    variance: float
    """Of the statistic, if the assumption holds."""

    @property
    def deviations(self) -> float:
        return (self.statistic - self.mean) / sqrt(self.variance)


def calendar_test(ratios: Floats, calendar: Ints) -> Test | None:
    """Do high or low ratios gather on some diagonals? A low statistic says so. None with too few ratios."""
    middle, first = step_medians(ratios), calendar.min(initial=0)
    periods = calendar.max(initial=0) - first + 1
    highs, lows = (
        np.bincount(calendar[side] - first, minlength=periods).tolist()
        for side in (ratios > middle, ratios < middle)
    )
    statistic = mean = variance = 0.0
    for high, low in zip(highs, lows, strict=True):
        if (count := high + low) > 1:
            expected, spread = _moments_of_fewer(count)
            statistic += min(high, low)
            mean += expected
            variance += spread
    return Test(statistic, mean, variance) if variance > 0 else None


@cache
def _moments_of_fewer(count: int) -> tuple[float, float]:
    """The mean and variance of the fewer of the highs and the lows, among `count` that fall by chance."""
    central = comb(count - 1, (count - 1) // 2) * count / 2**count
    expected = count / 2 - central
    return expected, count * (count - 1) / 4 - central * (count - 1) + expected - expected**2


def correlation_test(ratios: Floats) -> Test | None:
    """Does a high ratio foretell the next step's? The statistic is a mean of Spearman's correlations."""
    earlier, later = ratios[:, :-1], ratios[:, 1:]
    both = ~np.isnan(earlier) & ~np.isnan(later)
    x, y = _centred_ranks(earlier, both), _centred_ranks(later, both)
    weighted = weights = 0.0
    sums = (each.sum(axis=0).tolist() for each in (both, x * y, x * x, y * y))
    for count, product, first, second in zip(*sums, strict=True):
        if first and second:
            weighted += (count - 1) * product / sqrt(first * second)
            weights += count - 1
    return Test(weighted / weights, 0.0, 1 / weights) if weights else None


def _centred_ranks(values: Floats, known: Bools) -> Floats:
    """Within each column, among its `known` values; 0 for the others. Ties share their rank."""
    values, ranks = np.where(known, values, np.nan), np.zeros(values.shape)
    at_once = max(1, _MOST_COMPARISONS // max(values.size, 1))
    for first in range(0, len(values), at_once):
        others = values[first : first + at_once, None]
        ranks += np.subtract(values > others, values < others, dtype=float).sum(axis=0)
    return ranks
