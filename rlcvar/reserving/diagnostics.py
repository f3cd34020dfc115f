"""Mack's (1994) two tests of the chain ladder's assumptions, on the link ratios (origins by steps)."""

from dataclasses import dataclass
from math import comb, sqrt

import numpy as np

from rlcvar.arrays import Floats, Ints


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
    sides = np.zeros(ratios.shape)
    for step, column in enumerate(ratios.T):
        if (seen := ~np.isnan(column)).any():
            sides[seen, step] = np.sign(column[seen] - np.median(column[seen]))
    statistic = mean = variance = 0.0
    for period in np.unique(calendar):
        diagonal = sides[calendar == period]
        high, low = int((diagonal > 0).sum()), int((diagonal < 0).sum())
        if (count := high + low) > 1:
            central = comb(count - 1, (count - 1) // 2) * count / 2**count
            expected = count / 2 - central
            statistic += min(high, low)
            mean += expected
            variance += count * (count - 1) / 4 - central * (count - 1) + expected - expected**2
    return Test(statistic, mean, variance) if variance > 0 else None


def correlation_test(ratios: Floats) -> Test | None:
    """Does a high ratio foretell the next step's? The statistic is a mean of Spearman's correlations."""
    weighted = weights = 0.0
    for earlier, later in zip(ratios.T, ratios.T[1:], strict=False):
        both = ~np.isnan(earlier) & ~np.isnan(later)
        x, y = _centred_ranks(earlier[both]), _centred_ranks(later[both])
        if x.any() and y.any():
            weighted += (len(x) - 1) * float(x @ y) / sqrt((x @ x) * (y @ y))
            weights += len(x) - 1
    return Test(weighted / weights, 0.0, 1 / weights) if weights else None


def _centred_ranks(values: Floats) -> Floats:
    """Ties share their rank."""
    return np.sign(np.subtract.outer(values, values)).sum(axis=1)
