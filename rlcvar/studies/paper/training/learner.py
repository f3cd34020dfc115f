"""Training one agent through one regime of the curriculum."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import VecNormalize

from rlcvar.config.agent import Agent, Ppo
from rlcvar.config.economy import REGIME_NAMES, Losses, Regime
from rlcvar.pipeline.vec_env import BatchVecEnv
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.network import Network, Normaliser
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.environment import spaces_of
from rlcvar.studies.paper.problem.episodes import Episodes
from rlcvar.studies.paper.training.fast_ppo import FastPPO

_PROGRESS_SECONDS = 10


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


class Learner:
    def __init__(
        self, paths: Paths, agent: Agent, losses: Losses, regimes: Sequence[Regime], level: int, seed: int
    ) -> None:
        torch.set_num_threads(1)
        self.agent = agent
        self.level = level
        self.episodes = Episodes(paths, agent, losses, Stage(level, regimes, agent.curriculum))
        self.env = BatchVecEnv(self.episodes, agent.ppo.environments, *spaces_of(self.episodes))
        self.normaliser = VecNormalize(
            self.env,
            norm_obs=agent.ppo.normalise_observations,
            norm_reward=agent.ppo.normalise_rewards,
            clip_reward=agent.ppo.reward_clip or np.inf,
            gamma=agent.ppo.gamma,
        )
        arguments = ppo_arguments(agent.ppo, agent.ppo.environments)
        if agent.ppo.anneal:
            arguments["learning_rate"] = self._annealed_rate
        # A stream for each regime, so that no job needs the last one's random state.
        stream = int(np.random.SeedSequence([seed, level]).generate_state(1)[0])
        self.ppo = FastPPO(env=self.normaliser, seed=stream, **arguments)
        self.ppo.set_logger(Logger(None, []))  # the default one leaves a folder in the temporary directory

    def _annealed_rate(self, remaining: float) -> float:
        """Fall in a line from the full rate to 0 over the whole curriculum."""
        done = (self.level + 1 - max(remaining, 0)) / len(REGIME_NAMES)
        return self.agent.ppo.learning_rate * (1 - done)

    def learn(self, label: str = "training") -> None:
        steps = self.agent.curriculum.steps_per_regime
        with np.errstate(all="ignore"):  # FastPPO reports a NaN itself, once
            self.ppo.learn(steps, callback=_Progress(label, steps), log_interval=None)  # type: ignore[arg-type]

    def network(self, about: dict[str, Any]) -> Network:
        normaliser = None
        if self.normaliser.norm_obs:
            seen: Any = self.normaliser.obs_rms
            spread = np.sqrt(seen.var + self.normaliser.epsilon)
            normaliser = Normaliser(seen.mean.tolist(), spread.tolist(), self.normaliser.clip_obs)
        layers = [weights.copy() for weights in self.ppo.actor.weights]
        return Network(self.episodes.controls, layers, self.agent.ppo.activation, normaliser, about)


class _Progress(BaseCallback):
    def __init__(self, label: str, steps: int) -> None:
        super().__init__()
        self.label = label
        self.steps = steps
        self.shown = time.monotonic()

    def _on_step(self) -> bool:
        if time.monotonic() - self.shown > _PROGRESS_SECONDS:
            self.shown = time.monotonic()
            print(f"{self.label}: {self.num_timesteps:,} of {self.steps:,} steps", flush=True)
        return True
