"""Stable-Baselines3's PPO with its two hot loops in NumPy. A test holds its update to the stock one."""

from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.buffers import RolloutBuffer
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.vec_env import VecEnv

from rlcvar.arrays import Floats, Ints
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.training.layers import Adam, Perceptron, parameter_count

_CHUNK = 512  # samples at a time, so that the activations stay in the processor's cache


class FastPPO(PPO):
    """For `MlpPolicy` with discrete actions, episodes that terminate, and no value clipping or KL target."""

    def _setup_model(self) -> None:
        # Creating any torch optimiser imports torch's compiler, which costs a job over a second.
        self.policy_kwargs = {**self.policy_kwargs, "optimizer_class": lambda *_, **__: None}
        super()._setup_model()
        policy: Any = self.policy
        actor = [*policy.mlp_extractor.policy_net[::2], policy.action_net]
        critic = [*policy.mlp_extractor.value_net[::2], policy.value_net]
        cut, relu = parameter_count(actor), policy.activation_fn is torch.nn.ReLU
        parameters, self._gradient = np.zeros((2, cut + parameter_count(critic)), np.float32)
        self.actor = Perceptron(actor, relu, parameters[:cut], self._gradient[:cut])
        self.critic = Perceptron(critic, relu, parameters[cut:], self._gradient[cut:])
        self.adam = Adam(parameters)
        self._rng = np.random.default_rng(np.random.SeedSequence(self.seed).spawn(1)[0])

    def collect_rollouts(
        self, env: VecEnv, callback: BaseCallback, rollout_buffer: RolloutBuffer, n_rollout_steps: int
    ) -> bool:
        buffer, episode = rollout_buffer, np.arange(env.num_envs)
        buffer.reset()
        callback.on_rollout_start()
        for step in range(n_rollout_steps):
            inputs = _as_columns(self._last_obs)
            log_chances = _log_softmax(self.actor.forward(inputs))
            draw = self._rng.random(env.num_envs, np.float32)
            actions = (np.exp(log_chances[:-1]).cumsum(axis=0) <= draw).sum(axis=0)
            buffer.observations[step] = self._last_obs
            buffer.episode_starts[step] = self._last_episode_starts
            buffer.actions[step, :, 0] = actions
            buffer.log_probs[step] = log_chances[actions, episode]
            buffer.values[step] = self.critic.forward(inputs)[0]
            observations, buffer.rewards[step], ended, _ = env.step(actions)
            self._last_obs, self._last_episode_starts = np.asarray(observations), ended
            self.num_timesteps += env.num_envs
            if not callback.on_step():
                return False
        buffer.pos, buffer.full = n_rollout_steps, True
        last_values = self.critic.forward(_as_columns(self._last_obs))
        buffer.compute_returns_and_advantage(torch.from_numpy(last_values), ended)
        callback.on_rollout_end()
        return True

    def train(self) -> None:
        buffer = self.rollout_buffer
        inputs = _as_columns(buffer.swap_and_flatten(buffer.observations))
        samples = [
            buffer.swap_and_flatten(values).ravel()
            for values in (buffer.actions, buffer.log_probs, buffer.advantages, buffer.returns)
        ]
        count = inputs.shape[1]
        learning_rate = self.lr_schedule(self._current_progress_remaining)
        for _ in range(self.n_epochs):
            if self.batch_size >= count:  # one batch: its order does not matter
                self._descend(learning_rate, inputs, *samples)
                continue
            # The global generator, as in stock PPO, so that both form the same minibatches.
            order = np.random.permutation(count)  # noqa: NPY002
            for start in range(0, count, self.batch_size):
                batch = order[start : start + self.batch_size]
                self._descend(learning_rate, inputs.take(batch, axis=1), *(each[batch] for each in samples))
        self._n_updates += self.n_epochs
        if not np.isfinite(self.adam.parameters).all():
            raise RlcvarError(
                f"training gave NaN weights after {self.num_timesteps:,} steps. "
                "Lower the agent's ppo.learning_rate or its reward.weights."
            )

    def _descend(self, learning_rate: float, inputs: Floats, *samples: Any) -> None:
        actions, old_log_chance, advantages, returns = samples
        count = len(actions)
        if self.normalize_advantage and count > 1:
            advantages = (advantages - advantages.mean()) / (advantages.std(ddof=1) + 1e-8)
        self._gradient[:] = 0
        size = count if count < 2 * _CHUNK else _CHUNK
        for start in range(0, count, size):
            part = slice(start, start + size)
            logits = self.actor.forward(inputs[:, part])
            self.actor.backward(
                self._policy_slope(logits, actions[part], old_log_chance[part], advantages[part])
            )
            self.critic.backward(2 * self.vf_coef * (self.critic.forward(inputs[:, part]) - returns[part]))
        self._gradient /= count
        self._gradient *= min(self.max_grad_norm / (float(np.linalg.norm(self._gradient)) + 1e-6), 1)
        self.adam.step(self._gradient, learning_rate)

    def _policy_slope(
        self, logits: Floats, actions: Ints, old_log_chance: Floats, advantages: Floats
    ) -> Floats:
        """The slope, in each logit, of the clipped surrogate loss less the entropy bonus."""
        taken = actions, np.arange(len(actions))
        log_chances = _log_softmax(logits)
        chances = np.exp(log_chances)
        ratio = np.exp(log_chances[taken] - old_log_chance)
        clip = self.clip_range(self._current_progress_remaining)  # type: ignore[operator]
        pull = advantages * ratio * np.where(advantages > 0, ratio <= 1 + clip, ratio >= 1 - clip)
        entropy = -np.einsum("ij,ij->j", chances, log_chances)
        slope = chances * (self.ent_coef * log_chances + (pull + self.ent_coef * entropy))
        slope[taken] -= pull
        return slope


def _as_columns(observations: Any) -> Floats:
    inputs = np.ones((observations.shape[1] + 1, len(observations)), np.float32)
    inputs[:-1] = observations.T
    return inputs


def _log_softmax(logits: Floats) -> Floats:
    logits -= logits.max(axis=0)
    logits -= np.log(np.exp(logits).sum(axis=0))
    return logits
