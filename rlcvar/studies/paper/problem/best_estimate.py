"""The incurred expected one year on: chain-ladder growth, plus the shock's effect on expected payments."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.problem.state import State


@dataclass(frozen=True)
class BestEstimate:
    """One entry per lag. The last ones, 1 and 0, leave a path that has run off as it is."""

    growth: list[float]
    payout: list[float]
    """The share of the unpaid amount that is paid in the coming year."""

    @classmethod
    def fit(cls, paths: Paths) -> Self:
        incurred = paths.incurred.sum(axis=0)
        payments = np.maximum(np.diff(paths.paid, axis=1), 0).sum(axis=0)
        unpaid = np.maximum(paths.incurred - paths.paid, 0).sum(axis=0)[:-1]
        growth = np.divide(incurred[1:], incurred[:-1], out=np.ones_like(unpaid), where=incurred[:-1] > 0)
        payout = np.divide(payments, unpaid, out=np.zeros_like(unpaid), where=unpaid > 0)
        return cls([*growth.tolist(), 1.0], [*payout.tolist(), 0.0])

    def now(self, state: State) -> Floats:
        return self._made_at(state, state.t)

    def last_year(self, state: State) -> Floats:
        return self._made_at(state, state.t - 1) if state.t else state.loss

    def _made_at(self, state: State, t: int) -> Floats:
        known = state.known
        unpaid = np.maximum(known.loss[t] - known.paid[t], 0)
        return known.loss[t] * self.growth[t] + (known.shock[t] - 1) * unpaid * self.payout[t]
