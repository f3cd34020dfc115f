"""The group's problem as a Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from rlcvar.arrays import Floats
from rlcvar.studies.group.episodes import GroupEpisodes
from rlcvar.studies.group.model.controls import LIMIT, OBSERVATIONS


def group_spaces(lines: int) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    return spaces.Box(-LIMIT, LIMIT, (lines * len(OBSERVATIONS),)), spaces.Box(-1, 1, (lines,))


class GroupReservingEnv(gymnasium.Env[Floats, Floats]):
    """One real insurer's closed book of several lines, through nine years of run-off.

    Actions:      one for each line, from −1 to 1. The line's fund is the forecast's median plus ten times
                  the action in spreads, and never under 0.
    Observations: `rlcvar.group.controls.OBSERVATIONS` for the first line, then for the second, and so on.
                  Zeros pad a group with fewer lines than the largest, and those actions do nothing.
    Reward:       minus the year's idle + 3·short + 5·calls, as a share of the group's opening booked reserve.
    Start:        a random group at its valuation date.
    End:          terminated after nine decisions, and never truncated.

    A tail term, if the weights have one, remembers earlier episodes. `reset(seed=...)` clears that.
    """

    def __init__(self, episodes: GroupEpisodes) -> None:
        self.episodes = episodes
        self.observation_space, self.action_space = group_spaces(episodes.lines)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self.episodes.shortfalls = np.empty(0)
        return self.episodes.begin(1, self.np_random)[0], self._info()

    def step(self, action: Floats) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        if self.episodes.replay.ended:
            raise gymnasium.error.ResetNeeded("the episode has ended; call reset() before step()")
        if np.size(action) != self.episodes.lines or np.isnan(action).any():
            raise gymnasium.error.InvalidAction(f"an action is {self.episodes.lines} numbers, not {action!r}")
        observation, reward, ended = self.episodes.step(np.reshape(action, (1, -1)))
        return observation[0], float(reward[0]), ended, False, self._info()

    def _info(self) -> dict[str, Any]:
        """The group, and its sums so far."""
        replay = self.episodes.replay
        sums = {name: float(getattr(replay, name)[0]) for name in ("idle", "short", "calls")}
        return {"company": str(replay.groups.company[0]), "lines": int(replay.groups.present.sum()), **sums}
