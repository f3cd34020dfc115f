"""What every method is, and the two ways to hold one back."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.paper.problem.state import State


class Policy(Protocol):
    def next_reserve(self, state: State) -> Floats:
        """The ultimate to book for each episode, knowing only `state`."""


@dataclass(frozen=True)
class Static:
    """Books the target's first figure, and leaves it."""

    target: Policy

    def next_reserve(self, state: State) -> Floats:
        return state.reserve if state.t else self.target.next_reserve(state)


@dataclass(frozen=True)
class Capped:
    """Takes the allowed action that lands nearest the target's figure."""

    target: Policy
    actions: list[float]

    def next_reserve(self, state: State) -> Floats:
        return capped_step(state.reserve, self.target.next_reserve(state), self.actions)


def capped_step(reserve: Floats, wanted: Floats, actions: list[float]) -> Floats:
    factors = 1 + np.sort(actions)
    halfway = (factors[1:] + factors[:-1]) / 2
    # With so few actions, counting is several times as fast as a binary search.
    return reserve * factors.take((wanted / reserve > halfway[:, None]).sum(axis=0, dtype=np.int16))
