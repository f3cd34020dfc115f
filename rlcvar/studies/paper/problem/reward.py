"""The reward: shortfall, tail, idle capital and floor breaches, each with its weight."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.agent import Reward
from rlcvar.reserving.risk import quantile_rank
from rlcvar.studies.paper.problem.state import State


class RewardFunction:
    """Remembers recent shortfalls, in one buffer for the whole batch."""

    def __init__(self, settings: Reward) -> None:
        self.settings = settings
        self.buffer: Floats = np.empty(0)

    def __call__(self, state: State) -> Floats:
        """Score the state that a decision led to."""
        weights, shortfall = self.settings.weights, state.shortfall
        self.buffer = np.concatenate([self.buffer, shortfall])[-self.settings.buffer :]
        return -(
            weights.shortfall * shortfall
            + weights.tail * self._tail(shortfall, state.volatility)
            + weights.inefficiency * np.abs(state.reserve - state.loss)
            + weights.breach * state.breach
        )

    def _tail(self, shortfall: Floats, volatility: Floats) -> Floats:
        alpha = self.settings.alpha + self.settings.alpha_slope * volatility
        ranked = np.sort(self.buffer)
        var = ranked[quantile_rank(alpha, len(ranked))]
        if self.settings.tail_form == "per_step":
            return np.maximum(shortfall - var, 0) / (1 - alpha)
        reaching = len(ranked) - ranked.searchsorted(var)  # ties with VaR count, as in the paper
        return ranked[::-1].cumsum()[reaching - 1] / reaching
