"""Two formulas for a margin over the best estimate."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.single_line.best_estimate import BestEstimate
from rlcvar.single_line.state import State

REFERENCE_PREMIUM = 10_000  # thousands of US dollars


@dataclass(frozen=True)
class Rule:
    """The opponent that learning has to beat: four numbers, tuned for `cost`."""

    estimate: BestEstimate
    mean_shocks: list[float]
    per_loss: float
    per_unpaid: float
    per_stress: float
    floor_buffer: float

    def next_reserve(self, state: State) -> Floats:
        stress = np.array(self.mean_shocks)[state.regime] - 1
        margin = self.per_loss * state.loss + (self.per_unpaid + self.per_stress * stress) * state.unpaid
        return np.maximum(self.estimate.now(state) + margin, state.floor + self.floor_buffer)


@dataclass(frozen=True)
class Formula:
    """The hybrid's decisions, in a form that can be read and checked by hand."""

    estimate: BestEstimate
    by_lag: list[float]
    per_volatility: float
    per_unpaid: float
    size_exponent: float

    def next_reserve(self, state: State) -> Floats:
        base = np.maximum(self.estimate.now(state), state.floor)
        rate = self.by_lag[state.t] + self.per_volatility * state.volatility
        size = (state.known.premium / REFERENCE_PREMIUM) ** self.size_exponent
        return base + (rate * base + self.per_unpaid * state.unpaid) * size
