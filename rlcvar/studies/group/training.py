"""Training the group's agent with Stable-Baselines3's PPO.

Most of an episode's cost is the luck of its claims, which drowns the effect of one decision. So no value
network guesses at what follows a decision: the run-off is replayed to its end under the current policy, and
the decision is rewarded by how much it lowered that final cost. These rewards add up to minus the true cost,
plus a constant that no action changes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.policies import ActorCriticPolicy

from rlcvar.arrays import Floats
from rlcvar.config.group import GroupPpo, GroupWeights, Stress
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.vec_env import BatchVecEnv
from rlcvar.studies.group.environment import group_spaces
from rlcvar.studies.group.episodes import GroupEpisodes
from rlcvar.studies.group.model.agent import OUTPUTS, GroupAgent, actions
from rlcvar.studies.group.model.controls import LIMIT, OBSERVATIONS
from rlcvar.studies.group.model.groups import Groups, under
from rlcvar.studies.group.model.replay import replay

_CHECKS = 12
"""How often in a training the agent is scored on the held-out groups."""


@dataclass(frozen=True)
class Trained:
    agent: GroupAgent
    held_out_costs: list[float]
    """At each check."""
    stop: int
    """The check at which `agent` was taken."""


def train_agent(
    groups: Groups, weights: GroupWeights, stress: Stress | None, shared: bool, ppo: GroupPpo, seed: int
) -> Trained:
    torch.set_num_threads(1)
    rng, companies = np.random.default_rng(seed), np.unique(groups.company)
    chosen = rng.permutation(companies)[: max(round(ppo.held_out * len(companies)), 1)]
    held = np.isin(groups.company, chosen)
    held_out = under(stress, groups[held], rng)

    episodes = _ReplayedEpisodes(groups[~held], weights, stress, ppo.swap_lines, shared)
    model = PPO(
        _SharedPolicy,
        BatchVecEnv(episodes, ppo.episodes, *group_spaces(episodes.lines)),
        learning_rate=lambda remaining: ppo.learning_rate * (remaining + 1 / ppo.updates),
        n_steps=groups.decisions,
        batch_size=ppo.episodes * groups.decisions,
        n_epochs=ppo.epochs,
        gamma=1,
        gae_lambda=0,  # each reward is already the decision's whole advantage
        clip_range=ppo.clip_range,
        vf_coef=0,
        policy_kwargs={"settings": ppo},
        seed=seed,
        device="cpu",
    )
    model.set_logger(Logger(None, []))  # the default one leaves a folder in the temporary directory
    network: Any = model.policy.mlp_extractor
    episodes.agent = network.agent

    snapshots = _Snapshots(network.agent, max(ppo.updates // _CHECKS, 1))
    try:
        model.learn(ppo.updates * ppo.episodes * groups.decisions, snapshots, log_interval=None)  # type: ignore[arg-type]
    except ValueError as error:  # torch refuses a distribution whose mean is NaN
        raise RlcvarError("training gave NaN weights. Lower group.ppo.learning_rate.") from error
    each = np.array([replay(agent, held_out).cost(weights, shared) for agent in snapshots.agents])
    costs = np.array([each[:, held_out.company == company].mean(axis=1) for company in chosen]).T
    stop = stopping_point(costs)
    return Trained(snapshots.agents[stop], costs.mean(axis=1).tolist(), stop)


def stopping_point(costs: Floats) -> int:
    """Of checks by held-out groups: the last check that is within a standard error of the best.

    So few groups are held out that the best check alone is often an early one that was lucky.
    """
    worse = costs - costs[costs.mean(axis=1).argmin()]
    error = worse.std(axis=1) / np.sqrt(max(costs.shape[1] - 1, 1))
    return int(np.flatnonzero(worse.mean(axis=1) <= error)[-1])


class _ReplayedEpisodes(GroupEpisodes):
    agent: Callable[[], GroupAgent]

    def step(self, action: Floats) -> tuple[Floats, Floats, bool]:
        if self.replay.year == 0:  # not in `begin`, which comes before the policy's update
            self._policy = self.agent()
            self._charged = self.charge()
        return super().step(action)

    def charge(self) -> Floats:
        return self.cost(self.replay.finish(self._policy))


class _SharedNetwork(torch.nn.Module):
    """In the place of Stable-Baselines3's extractor: it gives the mean actions, and a value of 0."""

    def __init__(self, layers: list[int]) -> None:
        super().__init__()
        sizes = [len(OBSERVATIONS), *layers, OUTPUTS]
        weights = [torch.randn(out, into) / into**0.5 for into, out in pairwise(sizes)]
        weights[-1] *= 0
        self.weights = torch.nn.ParameterList(weights)
        self.biases = torch.nn.ParameterList(torch.zeros(size) for size in sizes[1:])

    def forward(self, features: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        return self.forward_actor(features), self.forward_critic(features)

    def forward_actor(self, features: torch.Tensor) -> torch.Tensor:
        seen = features.reshape(len(features), -1, len(OBSERVATIONS))
        return actions(seen, list(self.weights), list(self.biases), torch)

    def forward_critic(self, features: torch.Tensor) -> torch.Tensor:
        return torch.zeros(len(features), 1)

    def agent(self) -> GroupAgent:
        parts = (self.weights, self.biases)
        return GroupAgent(*(tuple(each.detach().numpy().copy() for each in part) for part in parts))


class _SharedPolicy(ActorCriticPolicy):
    def __init__(self, *spaces_and_rate: Any, settings: GroupPpo, **others: Any) -> None:
        self.settings = settings
        super().__init__(*spaces_and_rate, **others)

    def _build(self, lr_schedule: Callable[[float], float]) -> None:
        network = _SharedNetwork(self.settings.layers)
        parts: dict[str, Any] = {
            "mlp_extractor": network,
            "action_net": torch.nn.Identity(),
            "value_net": torch.nn.Identity(),
            # Exploration is fixed. Noise only ever costs, so a learned level would fall to nothing.
            "log_std": torch.tensor(self.settings.noise / LIMIT).log(),
        }
        for name, part in parts.items():
            setattr(self, name, part)
        groups: list[dict[str, Any]] = [
            {"params": network.weights, "weight_decay": self.settings.weight_decay},
            {"params": network.biases, "weight_decay": 0.0},
        ]
        self.optimizer = torch.optim.AdamW(groups, lr_schedule(1), betas=(0.9, 0.99), fused=True)


class _Snapshots(BaseCallback):
    def __init__(self, agent: Callable[[], GroupAgent], every: int) -> None:
        super().__init__()
        self.agent, self.every = agent, every
        self.agents: list[GroupAgent] = []
        self._updates = 0

    def _on_step(self) -> bool:
        return True

    def _on_rollout_start(self) -> None:
        if self._updates % self.every == 0:
            self.agents.append(self.agent())
        self._updates += 1

    def _on_training_end(self) -> None:
        self.agents.append(self.agent())
