"""Formulas for a margin over the best estimate."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.state import State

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
        return self.book(self.terms(state))

    def terms(self, state: State) -> Floats:
        """What the rule reads, a row each. None depends on a decision, so tuning works them out once."""
        stress = np.array(self.mean_shocks)[state.regime] - 1
        return np.array(
            [self.estimate.now(state), state.loss, state.unpaid, stress * state.unpaid, state.floor]
        )

    def book(self, terms: Floats) -> Floats:
        weights = np.array([1, self.per_loss, self.per_unpaid, self.per_stress])
        return np.maximum(weights @ terms[:-1], terms[-1] + self.floor_buffer)


@dataclass(frozen=True)
class RicherRule(Rule):
    """With a flat margin, and two inputs that the agents have and the rule lacks: volatility and size."""

    flat_margin: float = 0
    per_volatility: float = 0
    size_exponent: float = 0

    def terms(self, state: State) -> Floats:
        size = np.log(state.known.premium / REFERENCE_PREMIUM)
        return np.vstack([super().terms(state), state.volatility, size])

    def book(self, terms: Floats) -> Floats:
        estimate, loss, unpaid, stressed, floor, volatility, size = terms
        margin = self.per_loss * loss + self.per_unpaid * unpaid + self.per_stress * stressed
        margin = (margin + self.per_volatility * volatility) * np.exp(self.size_exponent * size)
        return np.maximum(estimate + margin + self.flat_margin, floor + self.floor_buffer)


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
