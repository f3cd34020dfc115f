"""A triangle projected to ultimate with the factors that the actuary selected."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.reserving.averages import AVERAGES
from rlcvar.reserving.chain_ladder import (
    calendar_of_ages,
    calendar_periods,
    development_pairs,
    latest_diagonal,
    to_ultimate,
)
from rlcvar.reserving.part_year import rest_of_step


@dataclass(frozen=True)
class Projection:
    cumulative: Floats
    """The amounts that the factors are measured on, which leaves out a part-year last diagonal."""
    last: int | None
    """How many of the latest origins each average takes; all of them if None."""
    pairs: tuple[Floats, Floats]
    """The amounts before and after each step, NaN where they were not averaged."""
    averages: Floats
    ratios: Floats
    """The link ratios used: the averages, except where the actuary gave their own."""
    latest: Floats
    age: Ints
    ahead: Floats
    """Origins by steps: 1 for a step still to come, 0 for one that is past, and a power for a part year."""
    completed: Floats
    """The triangle with its future filled in, up to the last age and so without the tail."""
    to_last_age: Floats
    """For each origin, the factor from its latest amount."""
    excluded: Bools
    """Origins by steps: the link ratios left out of the averages."""
    part: float = 1.0
    """The share of its year that the last diagonal covers."""
    tail: float = 1.0
    tail_se: float = 0.0
    """The standard error of the tail factor."""
    tail_sigma: float = 0.0
    """Mack's sigma for the tail, as one more step."""

    @cached_property
    def cdf(self) -> Floats:
        """For each origin, the factor from its latest amount to ultimate."""
        return self.to_last_age * self.tail

    @cached_property
    def ultimate(self) -> Floats:
        return self.latest * self.cdf

    @property
    def reserve(self) -> Floats:
        return self.ultimate - self.latest

    @cached_property
    def all_pairs(self) -> tuple[Floats, Floats]:
        """As `pairs`, with those that the averages left out."""
        if self.last is None and not self.excluded.any():
            return self.pairs
        return development_pairs(self.cumulative)

    @property
    def unseen_steps(self) -> Bools:
        """Those with no link ratio to average."""
        return np.asarray(np.isnan(self.pairs[0]).all(axis=0))

    @property
    def calendar(self) -> Ints:
        """For each cell, the steps from the last diagonal, even if that is of a part year."""
        return calendar_of_ages(tuple(self.age.tolist()), self.cumulative.shape[1])

    @cached_property
    def observed(self) -> Ints:
        """Where each row of `completed` turns from data to projection."""
        return self.age + ~np.isnan(self.cumulative[np.arange(len(self.age)), self.age])

    @cached_property
    def worked_out(self) -> dict[str, Any]:
        """For what several methods derive from it, such as Mack's sigma."""
        return {}

    def with_tail(self, factor: float, se: float = 0.0, sigma: float = 0.0) -> "Projection":
        if (factor, se, sigma) == (self.tail, self.tail_se, self.tail_sigma):
            return self
        return replace(self, tail=factor, tail_se=se, tail_sigma=sigma)


def whole_periods(cumulative: Floats, part: float) -> Floats:
    """Without the last diagonal, if that covers only `part` of its year."""
    return cumulative if part == 1 else np.where(calendar_periods(cumulative) == 0, np.nan, cumulative)


def _carried_on(cumulative: Floats, age: Ints, ratios: Floats) -> Floats:
    """With each origin's amount at its `age` multiplied on by the later link ratios."""
    onward = np.arange(cumulative.shape[1]) - age[:, None]
    factors = np.where(onward == 0, cumulative, 1.0)
    np.copyto(factors[:, 1:], ratios, where=onward[:, 1:] > 0)
    return np.where(onward < 0, cumulative, factors.cumprod(axis=1))


def project(
    cumulative: Floats,
    own: Floats | None = None,
    last: int | None = None,
    tail: float = 1.0,
    *,
    average: str = "volume",
    excluded: Bools | None = None,
    part: float = 1.0,
) -> Projection:
    """Chain ladder. `own` has a link ratio for each step, NaN where the average is to stand.

    With a `part` under 1, the last diagonal stands in the columns of the year-end that it has yet to reach.
    """
    latest, age = latest_diagonal(cumulative)
    whole = whole_periods(cumulative, part)
    ahead = (age[:, None] <= np.arange(cumulative.shape[1] - 1)).astype(float)
    if excluded is None:
        excluded = np.zeros(ahead.shape, dtype=bool)
    pairs = development_pairs(whole, last, excluded)
    averages = AVERAGES[average](*pairs)
    early = step = age[:0]
    rest: Floats = np.zeros(0)
    if part != 1 and ahead.size:
        early = np.flatnonzero(np.isnan(whole[np.arange(len(age)), age]))
        step, rest = np.maximum(age[early] - 1, 0), rest_of_step(age[early], part)
    for row, begun, power in zip(early, step, rest, strict=True):
        # The oldest origin's last step has been seen only in part, so that part is scaled up.
        if age[row] and np.isnan(whole[:, begun + 1]).all() and latest[row] * whole[row, begun] > 0:
            averages[begun] = (latest[row] / whole[row, begun]) ** (1 / (1 - power))
    ratios = averages if own is None else np.where(np.isnan(own), averages, own)

    to_year_end = np.ones(len(age))
    completed = cumulative.astype(float)
    if early.size:
        to_year_end[early] = np.where(ratios[step] > 0, ratios[step], 1) ** rest
        ahead[early, step] += rest
        completed[np.arange(len(age)), age] *= to_year_end
    completed = _carried_on(completed, age, ratios)
    to_last_age = to_year_end * to_ultimate(ratios)[age]
    return Projection(
        whole, last, pairs, averages, ratios, latest, age, ahead, completed, to_last_age, excluded, part, tail
    )
