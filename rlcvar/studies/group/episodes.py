"""Batches of random run-offs, with an agent's observations, actions and rewards."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.group import GroupWeights, Stress
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.group.model.controls import OBSERVATIONS, funds, observe
from rlcvar.studies.group.model.groups import Groups, swap_lines, under
from rlcvar.studies.group.model.replay import Replay

_REMEMBERED = 1000


class GroupEpisodes:
    """An episode's rewards add up to minus its cost. With `shared` off, each line raises its own capital."""

    def __init__(
        self,
        groups: Groups,
        weights: GroupWeights,
        stress: Stress | None = None,
        swap_share: float = 0.0,
        shared: bool = True,
    ) -> None:
        self.groups, self.weights, self.stress = groups, weights, stress
        self.swap_share, self.shared = swap_share, shared
        self.lines = groups.opening.shape[1]
        self.shortfalls: Floats = np.empty(0)
        """Of the latest episodes. The tail term takes its VaR from them."""

    def draw(self, count: int, rng: np.random.Generator) -> Groups:
        drawn = self.groups[rng.integers(len(self.groups), size=count)]
        return under(self.stress, swap_lines(drawn, self.groups, self.swap_share, rng), rng)

    def begin(self, count: int, rng: np.random.Generator) -> Floats:
        self.replay = Replay.start(self.draw(count, rng))
        self._var = value_at_risk(self.shortfalls, self.weights.alpha) if len(self.shortfalls) else 0.0
        self._charged: Floats = np.zeros(count)
        return self._observations()

    def step(self, action: Floats) -> tuple[Floats, Floats, bool]:
        self.replay = self.replay.after(funds(self.replay.position(), action))
        before, self._charged = self._charged, self.charge()
        if self.replay.ended:
            self.shortfalls = np.append(self.shortfalls, self.replay.short)[-_REMEMBERED:]
        return self._observations(), before - self._charged, self.replay.ended

    def charge(self) -> Floats:
        """What each episode is held to have cost so far."""
        return self.cost(self.replay)

    def cost(self, replay: Replay) -> Floats:
        return replay.cost(self.weights, self.shared, self._var)

    def _observations(self) -> Floats:
        count = len(self.replay.groups)
        if self.replay.ended:
            return np.zeros((count, self.lines * len(OBSERVATIONS)), np.float32)
        return observe(self.replay.position()).reshape(count, -1)
