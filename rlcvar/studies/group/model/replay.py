"""The one transition. The environment, training, tuning and scoring all go through `Replay.after`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.group.model.groups import Groups

if TYPE_CHECKING:  # pydantic would slow the start of `rlcvar forecast`
    from rlcvar.config.group import GroupWeights


@dataclass(frozen=True)
class Position:
    """All that a policy may know at a year-end. Arrays are groups by lines, in thousands of US dollars."""

    year: int
    """0 at the valuation date."""
    present: Bools
    carried: Floats
    """Last year's fund less the year's payments. It is 0 at the opening, when funding is no call."""
    views: dict[str, Floats]
    """The forecast's `median` and `spread`; the `paid`, `case` and `cape_cod` estimates; and, with booked
    inputs, `booked`."""
    inflation: Floats
    """Last year's: groups by 1."""


GroupPolicy = Callable[[Position], Floats]
"""Returns each line's fund."""


@dataclass(frozen=True)
class Replay:
    """Groups part of the way through their run-off. The sums so far are shares of the opening reserve."""

    groups: Groups
    year: int
    carried: Floats
    idle: Floats
    short: Floats
    calls: Floats
    calls_alone: Floats
    """What the calls would be if no line could fund another."""
    funds: tuple[Floats, ...] = ()

    @classmethod
    def start(cls, groups: Groups) -> Replay:
        return cls(groups, 0, np.zeros(groups.opening.shape), *np.zeros((4, len(groups))))

    @property
    def ended(self) -> bool:
        return self.year == self.groups.decisions

    def position(self) -> Position:
        groups, year = self.groups, self.year
        views = {name: view[..., year] for name, view in groups.views.items()}
        return Position(year, groups.present, self.carried, views, groups.inflation[:, year, None])

    def after(self, fund: Floats) -> Replay:
        """Hold `fund` for a year. The last decision also bears the call that settles what is left."""
        groups, year = self.groups, self.year
        fund = np.maximum(fund, 0) * groups.present
        surplus = fund - groups.liability[..., year]
        carried = surplus + groups.liability[..., year + 1]
        top_ups = [fund - self.carried] if year > 0 else []
        if year + 1 == groups.decisions:
            top_ups.append(-carried)
        opening = _by_group(groups.opening)
        return Replay(
            groups,
            year + 1,
            carried,
            self.idle + _by_group(np.maximum(surplus, 0)) / opening,
            self.short + _by_group(np.maximum(-surplus, 0)) / opening,
            self.calls + sum(np.maximum(_by_group(each), 0) for each in top_ups) / opening,
            self.calls_alone + sum(_by_group(np.maximum(each, 0)) for each in top_ups) / opening,
            (*self.funds, fund),
        )

    def finish(self, policy: GroupPolicy) -> Replay:
        replay = self
        while not replay.ended:
            replay = replay.after(policy(replay.position()))
        return replay

    def cost(self, weights: GroupWeights, shared: bool = True, var: float | None = None) -> Floats:
        calls = self.calls if shared else self.calls_alone
        return cost(self.idle, self.short, calls, weights, var)


def cost(
    idle: Floats, short: Floats, calls: Floats, weights: GroupWeights, var: float | None = None
) -> Floats:
    """Each run-off's cost. By default `var` is that of the last axis, so the tail term averages to CVaR."""
    total = weights.idle * idle + weights.short * short + weights.calls * calls
    if not weights.tail:
        return total
    edge = np.expand_dims(value_at_risk(short, weights.alpha, axis=-1), -1) if var is None else var
    return total + weights.tail * (edge + np.maximum(short - edge, 0) / (1 - weights.alpha))


def replay(policy: GroupPolicy, groups: Groups) -> Replay:
    return Replay.start(groups).finish(policy)


def _by_group(amounts: Floats) -> Floats:
    return amounts @ np.ones(amounts.shape[1])  # far quicker than a sum along so short an axis
