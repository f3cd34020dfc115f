"""The reserving problem as a Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from rlcvar.arrays import Floats
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.problem.episodes import Episodes

# No observation has a natural bound, and Gymnasium's checker warns of an infinite one.
_BOUND = 1e9


def spaces_of(episodes: Episodes) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    controls = episodes.controls
    return spaces.Box(-_BOUND, _BOUND, (len(controls.observations),)), spaces.Discrete(len(controls.actions))


class ReservingEnv(gymnasium.Env[Floats, np.int64]):
    """One insurer's accident year, from its first lag to its tenth, under economic shocks.

    Actions:      an index into the agent's `actions`. The paper's seven run from −10% to +10%.
    Observations: the agent's `observations`. The paper's are the reserve, loss, volatility, efficiency,
                  breach memory, shock and regime. Amounts are shares of premium.
    Reward:       −(λ₁·shortfall + λ₂·tail + λ₃·|reserve − loss| + λ₄·breach), a year after the decision.
    Start:        a random path, with the reserve at its first incurred or at the floor, whichever is more.
    End:          terminated after nine decisions, and never truncated.

    The tail term and the curriculum's ramp remember earlier episodes. `reset(seed=...)` clears both.
    """

    def __init__(self, episodes: Episodes) -> None:
        self.episodes = episodes
        self.observation_space, self.action_space = spaces_of(episodes)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self.episodes.reward.buffer = np.empty(0)
            self.episodes.stage.episodes = 0
        return self.episodes.begin(1, self.np_random)[0], self._info()

    def step(self, action: np.int64) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        if self.episodes.state.t == DECISIONS:
            raise gymnasium.error.ResetNeeded("the episode has ended; call reset() before step()")
        observation, reward, ended = self.episodes.step(np.reshape(action, 1))
        return observation[0], float(reward[0]), ended, False, self._info()

    def _info(self) -> dict[str, Any]:
        state = self.episodes.state
        return {
            "reserve": float(state.reserve[0]),
            "loss": float(state.loss[0]),
            "floor": float(state.floor[0]),
        }
