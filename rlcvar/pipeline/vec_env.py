"""The batched environment that training uses, and its normaliser."""

from typing import Any, Protocol

import numpy as np
from gymnasium.spaces import Space
from stable_baselines3.common.vec_env import VecEnv, VecNormalize
from stable_baselines3.common.vec_env.base_vec_env import VecEnvIndices, VecEnvStepReturn

from rlcvar.arrays import Floats


class EpisodeBatch(Protocol):
    """Episodes of one length, as arrays with a row each. They end, and start again, together."""

    def begin(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw `count` new episodes, and return their first observations."""

    def step(self, action: Any) -> tuple[Floats, Floats, bool]:
        """Return the observations, the rewards, and whether the episodes have ended."""


class BatchVecEnv(VecEnv):
    """Any problem's batch of episodes, as Stable-Baselines3 takes it."""

    render_mode = None

    def __init__(
        self, episodes: EpisodeBatch, count: int, observations: Space[Any], actions: Space[Any]
    ) -> None:
        super().__init__(count, observations, actions)
        self.episodes = episodes
        self.returns: list[float] = []
        """The mean reward per episode of each finished batch."""
        self._rng = np.random.default_rng()
        self._no_infos: list[dict[str, Any]] = [{} for _ in range(count)]

    def reset(self) -> Floats:
        if self._seeds[0] is not None:
            self._rng = np.random.default_rng(self._seeds[0])
            self._reset_seeds()
        self._return = 0.0
        return self.episodes.begin(self.num_envs, self._rng)

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended = self.episodes.step(self._actions)
        self._return += float(rewards.sum()) / self.num_envs
        if ended:
            # Episodes terminate and are never cut short, so PPO has no use for their last observation.
            self.returns.append(self._return)
            observations = self.reset()
        return observations, rewards, np.full(self.num_envs, ended), self._no_infos

    def close(self) -> None:
        """There is nothing to release."""

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        return [getattr(self, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        setattr(self, attr_name, value)

    def env_method(
        self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any
    ) -> list[Any]:
        return [getattr(self, method_name)(*args, **kwargs)] * len(list(self._get_indices(indices)))

    def env_is_wrapped(self, wrapper_class: type, indices: VecEnvIndices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def running_statistics(normaliser: VecNormalize) -> dict[str, Any]:
    """The normaliser's running means and variances, by name."""
    return {"returns": normaliser.ret_rms} | (
        {"observations": normaliser.obs_rms} if normaliser.norm_obs else {}
    )
