"""Training one of the constrained agent's networks through one regime."""

from typing import Any

import numpy as np
import torch
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.vec_env import VecNormalize

from rlcvar.config.constrained import ConstrainedTraining
from rlcvar.pipeline.vec_env import BatchVecEnv
from rlcvar.studies.paper.constrained.episodes import ConstrainedEpisodes
from rlcvar.studies.paper.constrained.policy import FoldNetwork
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.training.ppo_run import PpoRun


def constrained_arguments(settings: ConstrainedTraining) -> dict[str, Any]:
    """The settings under Stable-Baselines3's names. The clip range and gradient norm are its defaults."""
    return {
        "policy": "MlpPolicy",
        "learning_rate": settings.learning_rate,
        "n_steps": DECISIONS,
        "batch_size": DECISIONS * settings.environments // settings.minibatches,
        "n_epochs": settings.epochs,
        "gamma": 0,  # no decision bears on a later one
        "vf_coef": 0,  # a decision's twin takes the place of the critic
        "policy_kwargs": {
            "net_arch": {"pi": settings.layers, "vf": []},
            "activation_fn": torch.nn.ReLU,
            "log_std_init": float(np.log(settings.exploration)),
        },
        "device": "cpu",
    }


class ConstrainedLearner(PpoRun):
    def __init__(
        self, episodes: ConstrainedEpisodes, settings: ConstrainedTraining, seed: int, fold: int
    ) -> None:
        self.episodes = episodes
        env = BatchVecEnv(episodes, settings.environments, *episodes.spaces())
        super().__init__(
            VecNormalize(env, norm_obs=False, norm_reward=False, gamma=0),
            constrained_arguments(settings),
            anneal=True,
            steps=settings.steps_per_regime,
            level=episodes.stage.level,
            seeds=[seed, fold],
        )
        self.callbacks.append(_TwinBaseline())

    def network(self) -> FoldNetwork:
        layers = [weights.copy() for weights in self.ppo.actor.weights]
        return FoldNetwork(self.episodes.observer, self.episodes.estimates, layers)


class _TwinBaseline(BaseCallback):
    """A decision's advantage is its reward less that of its twin, which met the same outcome.

    The twin's action is drawn on its own, so this adds no bias. It takes out the luck of a large loss, which
    no critic could foresee, and which would otherwise be most of the noise in the gradient.
    """

    def _on_step(self) -> bool:
        return True

    def _on_rollout_end(self) -> None:
        buffer = self.model.rollout_buffer  # type: ignore[attr-defined]
        buffer.advantages[:] = buffer.rewards - np.roll(buffer.rewards, buffer.n_envs // 2, axis=1)
