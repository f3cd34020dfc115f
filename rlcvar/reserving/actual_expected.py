"""The last diagonal's movement, against what the triangle before it led one to expect."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.averages import AVERAGES, nil_for_nan
from rlcvar.reserving.chain_ladder import development_pairs
from rlcvar.reserving.mack import pairs_for_sigma, sigma_of_pairs
from rlcvar.reserving.projection import Projection


@dataclass(frozen=True)
class ActualExpected:
    actual: Floats
    expected: Floats
    """By origin. Both are NaN where there was no earlier amount, or no earlier origin had made the step."""
    sd: float
    """Of the total movement, by Mack's sigma; NaN where that cannot be measured."""

    @property
    def totals(self) -> tuple[float, float]:
        """Actual and expected."""
        return float(nil_for_nan(self.actual).sum()), float(nil_for_nan(self.expected).sum())

    @cached_property
    def excess(self) -> float:
        return float(nil_for_nan(self.actual - self.expected).sum())


def actual_expected(projection: Projection, average: str = "volume") -> ActualExpected:
    rows, age = np.arange(len(projection.age)), projection.age
    if not projection.ratios.size:
        return ActualExpected(np.full(len(rows), np.nan), np.full(len(rows), np.nan), np.nan)
    calendar = projection.calendar
    earlier = np.where(calendar < 0, projection.cumulative, np.nan)
    # Without the last diagonal, the exclusions may leave a step nothing to average.
    pairs = development_pairs(earlier, projection.last, projection.excluded)
    sigma = sigma_of_pairs(*pairs_for_sigma(projection, earlier, pairs)).sigma
    if projection.excluded.any():
        left = ~np.isnan(pairs[0])
        pairs = development_pairs(earlier, projection.last, projection.excluded & left.any(axis=0))
    ratios = np.where(nil_for_nan(pairs[0]).sum(axis=0) > 0, AVERAGES[average](*pairs), np.nan)

    step = np.maximum(age - 1, 0)
    start = np.where((age > 0) & (calendar[rows, age] == 0), earlier[rows, step], np.nan)
    gone = np.where(age > 0, 1 - projection.ahead[rows, step], 1)
    expected = start * (np.where(ratios > 0, ratios, np.nan)[step] ** gone - 1)
    known = ~np.isnan(expected)
    variances = sigma[step] ** 2 * np.abs(start) * gone
    actual = np.where(known, projection.latest - start, np.nan)
    return ActualExpected(actual, expected, float(np.sqrt(variances[known].sum())))
