"""Which regime each training episode meets."""

from collections.abc import Sequence

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.config.agent import Curriculum
from rlcvar.config.economy import Regime


class Stage:
    """One level of the curriculum. `regimes` need reach no further than `level`, unless it is not staged."""

    def __init__(self, level: int, regimes: Sequence[Regime], settings: Curriculum) -> None:
        self.level = level
        self.settings = settings
        self.episodes = 0
        self._moments = np.array([(regime.mean, regime.variance) for regime in regimes])

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Ints, Floats, Floats]:
        """Return the regime of each of the next episodes, and the mean and variance of its shock."""
        number = self.episodes + 1 + np.arange(count)
        self.episodes += count
        regime = np.full(count, self.level)
        if not self.settings.staged:
            regime = rng.integers(len(self._moments), size=count)
        elif self.level and self.settings.replay:
            replayed = rng.random(count) < self.settings.replay
            regime[replayed] = rng.integers(self.level, size=replayed.sum())

        moments = self._moments[regime]
        if self.settings.staged and self.level and number[0] < self.settings.ramp_episodes:
            remaining = np.maximum(1 - number / self.settings.ramp_episodes, 0) * (regime == self.level)
            moments += remaining[:, None] * (self._moments[self.level - 1] - moments)
        return regime, moments[:, 0], moments[:, 1]
