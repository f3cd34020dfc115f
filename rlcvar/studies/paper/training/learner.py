"""Training one agent through one regime of the curriculum."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from stable_baselines3.common.vec_env import VecNormalize

from rlcvar.config.agent import Agent, Ppo
from rlcvar.config.economy import Losses, Regime
from rlcvar.pipeline.vec_env import BatchVecEnv
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.network import Network, Normaliser
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.environment import spaces_of
from rlcvar.studies.paper.problem.episodes import Episodes
from rlcvar.studies.paper.training.ppo_run import PpoRun


def ppo_arguments(ppo: Ppo, environments: int) -> dict[str, Any]:
    """The settings under Stable-Baselines3's names."""
    return {
        "policy": "MlpPolicy",
        "learning_rate": ppo.learning_rate,
        "n_steps": ppo.rollout // environments,
        "batch_size": ppo.minibatch,
        "n_epochs": ppo.epochs,
        "gamma": ppo.gamma,
        "gae_lambda": ppo.gae_lambda,
        "clip_range": ppo.clip_range,
        "ent_coef": ppo.entropy,
        "vf_coef": ppo.value_weight,
        "max_grad_norm": ppo.max_gradient_norm,
        "policy_kwargs": {
            "net_arch": ppo.layers,
            "activation_fn": {"tanh": torch.nn.Tanh, "relu": torch.nn.ReLU}[ppo.activation],
        },
        "device": "cpu",
    }


class Learner(PpoRun):
    def __init__(
        self, paths: Paths, agent: Agent, losses: Losses, regimes: Sequence[Regime], level: int, seed: int
    ) -> None:
        self.agent, ppo = agent, agent.ppo
        self.episodes = Episodes(paths, agent, losses, Stage(level, regimes, agent.curriculum))
        normaliser = VecNormalize(
            BatchVecEnv(self.episodes, ppo.environments, *spaces_of(self.episodes)),
            norm_obs=ppo.normalise_observations,
            norm_reward=ppo.normalise_rewards,
            clip_reward=ppo.reward_clip or np.inf,
            gamma=ppo.gamma,
        )
        arguments = ppo_arguments(ppo, ppo.environments)
        super().__init__(normaliser, arguments, ppo.anneal, agent.curriculum.steps_per_regime, level, [seed])

    def memory(self) -> dict[str, np.ndarray]:
        return {"shortfalls": self.episodes.reward.buffer}

    def recall(self, arrays: dict[str, np.ndarray]) -> None:
        self.episodes.reward.buffer = arrays["shortfalls"]

    def network(self, about: dict[str, Any]) -> Network:
        normaliser = None
        if self.normaliser.norm_obs:
            seen: Any = self.normaliser.obs_rms
            spread = np.sqrt(seen.var + self.normaliser.epsilon)
            normaliser = Normaliser(seen.mean.tolist(), spread.tolist(), self.normaliser.clip_obs)
        layers = [weights.copy() for weights in self.ppo.actor.weights]
        return Network(self.episodes.controls, layers, self.agent.ppo.activation, normaliser, about)
