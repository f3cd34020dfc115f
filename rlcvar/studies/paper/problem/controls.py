"""What an agent sees of the state, and what its action does to the reserve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.state import State

if TYPE_CHECKING:  # a saved policy runs without pydantic
    from rlcvar.config.agent import Anchor

# An action multiplies, so it could never lift a reserve that had been rolled down to nothing.
_LEAST_ROLLED_RESERVE = 0.01

# Each takes the state, the best estimate and the amount that the action will multiply.
OBSERVATIONS: dict[str, Callable[[State, Floats, Floats], Floats | Ints | float]] = {
    "reserve": lambda state, estimate, base: state.reserve,
    "loss": lambda state, estimate, base: state.loss,
    "volatility": lambda state, estimate, base: state.volatility,
    "efficiency": lambda state, estimate, base: 1 - np.abs(state.reserve - state.loss),
    "breach_memory": lambda state, estimate, base: state.breach_memory,
    "shock": lambda state, estimate, base: state.shock,
    "regime": lambda state, estimate, base: state.regime,
    "lag": lambda state, estimate, base: state.t,
    "unpaid": lambda state, estimate, base: state.unpaid,
    "size": lambda state, estimate, base: np.log(state.known.premium),
    "above_estimate": lambda state, estimate, base: base - estimate,
    "above_floor": lambda state, estimate, base: base - state.floor,
}


class Controls:
    def __init__(
        self, observations: Sequence[str], anchor: Anchor, actions: Sequence[float], estimate: BestEstimate
    ) -> None:
        self.observations = tuple(observations)
        self.anchor = anchor
        self.actions = np.array(actions, dtype=float)
        self.estimate = estimate

    def observe(self, state: State) -> Floats:
        """Return a row per episode and a column per observation."""
        estimate, base = self.estimate.now(state), self.base(state)
        seen = np.empty((len(state.reserve), len(self.observations)), dtype=np.float32)
        for column, name in enumerate(self.observations):
            seen[:, column] = OBSERVATIONS[name](state, estimate, base)
        return seen

    def base(self, state: State) -> Floats:
        """Next year's reserve under an action of 0."""
        if self.anchor == "reserve":
            return state.reserve
        if self.anchor == "estimate":
            return np.maximum(self.estimate.now(state), state.floor)
        change = self.estimate.now(state) - self.estimate.last_year(state)
        return np.maximum(state.reserve + change, _LEAST_ROLLED_RESERVE)

    def next_reserve(self, state: State, action: Ints) -> Floats:
        return self.base(state) * (1 + self.actions[action])
