"""The state of a batch of episodes, and the one transition that training and evaluation share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.studies.paper.problem.losses import Scenarios

if TYPE_CHECKING:
    from rlcvar.config.economy import Floor


@dataclass(frozen=True)
class State:
    """Time t of each episode. It holds nothing from later, so no policy can look ahead."""

    t: int
    known: Scenarios
    reserve: Floats
    """The booked ultimate: what has been paid plus what is held."""
    floor: Floats
    breach_memory: Floats

    @property
    def loss(self) -> Floats:
        return self.known.loss[-1]

    @property
    def paid(self) -> Floats:
        return self.known.paid[-1]

    @property
    def premium(self) -> Floats:
        return self.known.premium

    @property
    def unpaid(self) -> Floats:
        return np.maximum(self.loss - self.paid, 0)

    @property
    def volatility(self) -> Floats:
        return self.known.volatility[-1]

    @property
    def shock(self) -> Floats:
        return self.known.shock[-1]

    @property
    def regime(self) -> Ints:
        return self.known.regime

    @property
    def shortfall(self) -> Floats:
        return shortfall_of(self.reserve, self.loss)

    @property
    def breach(self) -> Bools:
        return in_breach(self.reserve, self.floor)


def shortfall_of(reserve: Floats, loss: Floats) -> Floats:
    return np.maximum(loss - reserve, 0)


def in_breach(reserve: Floats, floor_level: Floats) -> Bools:
    return reserve < floor_level


def floor_at(volatility: Floats, floor: Floor) -> Floats:
    return floor.base + floor.slope * volatility


def opening(scenarios: Scenarios, floor: Floor) -> State:
    level = floor_at(scenarios.volatility[0], floor)
    return State(0, scenarios.until(0), np.maximum(scenarios.loss[0], level), level, np.zeros_like(level))


def advance(state: State, reserve: Floats, scenarios: Scenarios, floor: Floor) -> State:
    """Book `reserve`, chosen at time t, and meet the loss and the floor of a year later."""
    t = state.t + 1
    level = floor_at(scenarios.volatility[t], floor)
    memory = floor.memory * state.breach_memory + (1 - floor.memory) * in_breach(reserve, level)
    return State(t, scenarios.until(t), reserve, level, memory)
