"""Stable-Baselines3's two distributions of actions, in NumPy, with the slopes that PPO's update needs.

The actor's outputs have a column per sample. `slope` is that of minus the sum of `pull` times the log chance
and `bonus` times the entropy, in each output that `assess` was last given.
"""

import numpy as np
import torch

from rlcvar.arrays import Floats, Ints

_LOG_ROOT_TWO_PI = 0.5 * float(np.log(2 * np.pi))


class Categorical:
    """The outputs are the logits of the actions."""

    def draw(self, logits: Floats, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Return the actions, and their log chances."""
        log_chances = _log_softmax(logits)
        draw = rng.random(logits.shape[1], np.float32)
        actions = (np.exp(log_chances[:-1]).cumsum(axis=0) <= draw).sum(axis=0)
        return actions, log_chances[actions, np.arange(len(actions))]

    def assess(self, logits: Floats, actions: np.ndarray) -> tuple[Floats, Floats]:
        """Return each sample's log chance and entropy."""
        self._taken = actions[:, 0], np.arange(len(actions))
        self._log_chances = _log_softmax(logits)
        self._chances = np.exp(self._log_chances)
        self._entropy = -np.einsum("ij,ij->j", self._chances, self._log_chances)
        return self._log_chances[self._taken], self._entropy

    def slope(self, pull: Floats, bonus: float) -> Floats:
        slope = self._chances * (bonus * self._log_chances + (pull + bonus * self._entropy))
        slope[self._taken] -= pull
        return slope


class Gaussian:
    """The outputs are means. Moves `log_std` into `parameters`, which torch then shares."""

    def __init__(self, log_std: torch.nn.Parameter, parameters: Floats, gradient: Floats) -> None:
        parameters[:] = log_std.detach().numpy()
        log_std.data = torch.from_numpy(parameters)
        self._log_std, self._gradient = parameters[:, None], gradient

    def draw(self, means: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        noise = rng.standard_normal(means.shape, np.float32)
        return (means + np.exp(self._log_std) * noise).T, self._log_chance(noise)

    def assess(self, means: Floats, actions: np.ndarray) -> tuple[Floats, Floats]:
        self._noise = (np.ascontiguousarray(actions.T) - means) / np.exp(self._log_std)
        entropy = (self._log_std + 0.5 + _LOG_ROOT_TWO_PI).sum(axis=0)
        return self._log_chance(self._noise), entropy

    def slope(self, pull: Floats, bonus: float) -> Floats:
        """Also adds to the gradient of `log_std`."""
        self._gradient -= (np.square(self._noise) - 1) @ pull + bonus * len(pull)
        return -pull * self._noise / np.exp(self._log_std)

    def _log_chance(self, noise: Floats) -> Floats:
        return -0.5 * np.square(noise).sum(axis=0) - (self._log_std + _LOG_ROOT_TWO_PI).sum()


def _log_softmax(logits: Floats) -> Floats:
    logits -= logits.max(axis=0)
    logits -= np.log(np.exp(logits).sum(axis=0))
    return logits
