"""A triangle projected to ultimate with the factors that the actuary selected."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.reserving.chain_ladder import latest_diagonal, link_ratios, to_ultimate


@dataclass(frozen=True)
class Projection:
    cumulative: Floats
    last: int | None
    """How many of the latest origins each average takes; all of them if None."""
    averages: Floats
    ratios: Floats
    """The link ratios used: the averages, except where the actuary gave their own."""
    tail: float
    latest: Floats
    age: Ints
    cdf: Floats
    """For each origin, from its latest age."""
    completed: Floats
    """The triangle with its future filled in, up to the last age and so without the tail."""

    @property
    def ultimate(self) -> Floats:
        return self.latest * self.cdf

    @property
    def reserve(self) -> Floats:
        return self.ultimate - self.latest


def project(
    cumulative: Floats, own: Floats | None = None, last: int | None = None, tail: float = 1.0
) -> Projection:
    """Chain ladder. `own` has a link ratio for each step, NaN where the average is to stand."""
    averages = link_ratios(cumulative, last)
    ratios = averages if own is None else np.where(np.isnan(own), averages, own)
    latest, age = latest_diagonal(cumulative)
    completed = cumulative.astype(float)
    for step, ratio in enumerate(ratios):
        future = age <= step
        completed[future, step + 1] = completed[future, step] * ratio
    cdf = to_ultimate(ratios, tail)[age]
    return Projection(cumulative, last, averages, ratios, tail, latest, age, cdf, completed)
