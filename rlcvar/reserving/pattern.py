"""Selected factors as a function of age, so that they can be applied to a later or finer triangle."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats

_YOUNGEST = 1e-3
"""In months. An age of nothing has no logarithm."""


@dataclass(frozen=True)
class DevelopmentPattern:
    """Link ratios over even steps. Within a step they are interpolated as in `part_year`.

    All ages are in months from the start of the origin.
    """

    ratios: Floats
    first_age: float
    step: float
    origin_months: float

    def with_tail(self, tail: float, shares: Floats) -> "DevelopmentPattern":
        """With the `tail` as further steps, each of which develops its share of it."""
        reached = 1 + (tail - 1) * np.cumsum([0, *shares])
        ratios = np.append(self.ratios, reached[1:] / reached[:-1])
        return DevelopmentPattern(ratios, self.first_age, self.step, self.origin_months)

    def steps_between(self, start: Floats, end: Floats) -> Floats:
        """For each pair of ages (rows), the power of each link ratio that takes one to the other."""
        return self._ahead(start) - self._ahead(end)

    def growth(self, start: Floats, end: Floats) -> Floats:
        """The factor from each age in `start` to that in `end`, which is infinite for the ultimate."""
        powers = self.steps_between(start, end)
        # A link ratio that is not positive has no root, so it counts only as a whole.
        return np.prod(np.where((self.ratios > 0) | (powers == 1), self.ratios, 1) ** powers, axis=1)

    def _ahead(self, ages: Floats) -> Floats:
        """Below the first age the first step is extrapolated, so its power can exceed 1."""
        ends = self._log_age(self.first_age + self.step * np.arange(len(self.ratios) + 1))
        left = np.maximum((ends[1:] - self._log_age(ages)[:, None]) / np.diff(ends), 0)
        left[:, 1:] = np.minimum(left[:, 1:], 1)
        return left

    def _log_age(self, ages: Floats) -> Floats:
        """Of the average claim so far, where claims occur evenly over the origin."""
        return np.log(np.maximum(np.maximum(ages - self.origin_months / 2, ages / 2), _YOUNGEST))
