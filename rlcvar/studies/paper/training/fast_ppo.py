"""Stable-Baselines3's PPO with its two hot loops in NumPy. A test holds its update to the stock one."""

from typing import Any, NamedTuple

import numpy as np
import torch
from gymnasium.spaces import Box
from stable_baselines3 import PPO
from stable_baselines3.common.buffers import RolloutBuffer
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.vec_env import VecEnv

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.training.distributions import Categorical, Gaussian
from rlcvar.studies.paper.training.layers import Adam, Perceptron, parameter_count

_CHUNK = 512  # samples at a time, so that the activations stay in the processor's cache


class Diagnostics(NamedTuple):
    """Of one update, as Stable-Baselines3 logs them. Its `entropy_loss` is the entropy with a minus sign."""

    approx_kl: float
    """The mean of ratio − 1 − log(ratio), in the last epoch."""
    entropy: float
    clip_fraction: float


class FastPPO(PPO):
    """For `MlpPolicy`, episodes that terminate, and no value clipping or KL target.

    The environment has to clip continuous actions itself.
    """

    def _setup_model(self) -> None:
        # Creating any torch optimiser imports torch's compiler, which costs a job over a second.
        self.policy_kwargs = {**self.policy_kwargs, "optimizer_class": lambda *_, **__: None}
        super()._setup_model()
        policy: Any = self.policy
        actor = [*policy.mlp_extractor.policy_net[::2], policy.action_net]
        critic = [*policy.mlp_extractor.value_net[::2], policy.value_net]
        cut, relu = parameter_count(actor), policy.activation_fn is torch.nn.ReLU
        end, continuous = cut + parameter_count(critic), isinstance(self.action_space, Box)
        spreads = len(policy.log_std) if continuous else 0
        parameters, self._gradient = np.zeros((2, end + spreads), np.float32)
        self.actor = Perceptron(actor, relu, parameters[:cut], self._gradient[:cut])
        self.critic = Perceptron(critic, relu, parameters[cut:end], self._gradient[cut:end])
        self._distribution = (
            Gaussian(policy.log_std, parameters[end:], self._gradient[end:]) if continuous else Categorical()
        )
        self.diagnostics: list[Diagnostics] = []
        self.adam = Adam(parameters)
        self._rng = np.random.default_rng(np.random.SeedSequence(self.seed).spawn(1)[0])

    def collect_rollouts(
        self, env: VecEnv, callback: BaseCallback, rollout_buffer: RolloutBuffer, n_rollout_steps: int
    ) -> bool:
        buffer = rollout_buffer
        buffer.reset()
        callback.on_rollout_start()
        for step in range(n_rollout_steps):
            inputs = as_columns(self._last_obs)
            actions, buffer.log_probs[step] = self._distribution.draw(self.actor.forward(inputs), self._rng)
            buffer.observations[step] = self._last_obs
            buffer.episode_starts[step] = self._last_episode_starts
            buffer.actions[step] = actions.reshape(env.num_envs, -1)
            buffer.values[step] = self.critic.forward(inputs)[0]
            observations, buffer.rewards[step], ended, _ = env.step(actions)
            self._last_obs, self._last_episode_starts = np.asarray(observations), ended
            self.num_timesteps += env.num_envs
            if not callback.on_step():
                return False
        buffer.pos, buffer.full = n_rollout_steps, True
        last_values = self.critic.forward(as_columns(self._last_obs))
        buffer.compute_returns_and_advantage(torch.from_numpy(last_values), ended)
        callback.on_rollout_end()
        return True

    def train(self) -> None:
        buffer = self.rollout_buffer
        inputs = as_columns(buffer.swap_and_flatten(buffer.observations))
        samples = [buffer.swap_and_flatten(buffer.actions)] + [
            buffer.swap_and_flatten(values).ravel()
            for values in (buffer.log_probs, buffer.advantages, buffer.returns)
        ]
        count = inputs.shape[1]
        learning_rate = self.lr_schedule(self._current_progress_remaining)
        sums = np.zeros((self.n_epochs, len(Diagnostics._fields)))
        for epoch in range(self.n_epochs):
            if self.batch_size >= count:  # one batch: its order does not matter
                sums[epoch] = self._descend(learning_rate, inputs, *samples)
                continue
            # The global generator, as in stock PPO, so that both form the same minibatches.
            order = np.random.permutation(count)  # noqa: NPY002
            for start in range(0, count, self.batch_size):
                batch = order[start : start + self.batch_size]
                taken = (each.take(batch, axis=0) for each in samples)
                sums[epoch] += self._descend(learning_rate, inputs.take(batch, axis=1), *taken)
        means = sums / count
        self.diagnostics.append(Diagnostics(float(means[-1, 0]), *means[:, 1:].mean(axis=0).tolist()))
        self._n_updates += self.n_epochs
        if not np.isfinite(self.adam.parameters).all():
            raise RlcvarError(
                f"training gave NaN weights after {self.num_timesteps:,} steps. "
                "Lower the agent's ppo.learning_rate or its reward.weights."
            )

    def _descend(self, learning_rate: float, inputs: Floats, *samples: Any) -> Floats:
        """Take one step of Adam. Return the `Diagnostics`, summed over the samples."""
        actions, old_log_chance, advantages, returns = samples
        count = len(actions)
        if self.normalize_advantage and count > 1:
            advantages = (advantages - advantages.mean()) / (advantages.std(ddof=1) + 1e-8)
        size = count if count < 2 * _CHUNK else _CHUNK
        clip = self.clip_range(self._current_progress_remaining)  # type: ignore[operator]
        log_ratio, entropy = np.empty((2, count), np.float32)
        for start in range(0, count, size):
            part = slice(start, start + size)
            log_chance, entropy[part] = self._distribution.assess(
                self.actor.forward(inputs[:, part]), actions[part]
            )
            log_ratio[part] = log_chance - old_log_chance[part]
            ratio, advantage = np.exp(log_ratio[part]), advantages[part]
            pull = advantage * ratio * np.where(advantage > 0, ratio <= 1 + clip, ratio >= 1 - clip)
            self.actor.backward(self._distribution.slope(pull, self.ent_coef))
            self.critic.backward(2 * self.vf_coef * (self.critic.forward(inputs[:, part]) - returns[part]))
        self._gradient /= count
        self.follow_gradient(learning_rate)
        change = np.expm1(log_ratio)
        return np.array([(change - log_ratio).sum(), entropy.sum(), np.count_nonzero(np.abs(change) > clip)])

    def follow_gradient(self, learning_rate: float) -> None:
        """Clip the gradient that the networks have gathered, take a step of Adam, and clear it."""
        self._gradient *= min(self.max_grad_norm / (float(np.linalg.norm(self._gradient)) + 1e-6), 1)
        self.adam.step(self._gradient, learning_rate)
        self._gradient[:] = 0


def as_columns(observations: Any) -> Floats:
    inputs = np.ones((observations.shape[1] + 1, len(observations)), np.float32)
    inputs[:-1] = observations.T
    return inputs
