"""PPO through one regime of the curriculum: what the training of every agent shares."""

import platform
import time
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import torch
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import VecNormalize

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.training.fast_ppo import Diagnostics, FastPPO

CURVE_COLUMNS = ",".join(["regime", "steps", "episode_reward", *Diagnostics._fields])
_LIBRARIES = ("rlcvar", "numpy", "torch", "stable-baselines3", "gymnasium")
_PROGRESS_SECONDS = 10


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {each: version(each) for each in _LIBRARIES}


class PpoRun:
    """One network's training through one regime.

    Args:
        normaliser: Around a `BatchVecEnv`.
        arguments: Those of Stable-Baselines3's PPO.
        anneal: Whether the learning rate falls in a line to 0 over the whole curriculum.
        steps: How many to take in this regime.
        level: The regime's.
        seeds: With the level, they fix every random number.
    """

    def __init__(
        self,
        normaliser: VecNormalize,
        arguments: dict[str, Any],
        anneal: bool,
        steps: int,
        level: int,
        seeds: Sequence[int],
    ) -> None:
        torch.set_num_threads(1)
        self.normaliser, self.steps, self.level = normaliser, steps, level
        self.env: Any = normaliser.venv
        self.callbacks: list[BaseCallback] = []
        self._full_rate = arguments["learning_rate"]
        if anneal:
            arguments = arguments | {"learning_rate": self.annealed_rate}
        # A stream for each regime, so that no job needs the last one's random state.
        stream = int(np.random.SeedSequence([*seeds, level]).generate_state(1)[0])
        self.ppo = FastPPO(env=normaliser, seed=stream, **arguments)
        self.ppo.set_logger(Logger(None, []))  # the default one leaves a folder in the temporary directory

    def annealed_rate(self, remaining: float) -> float:
        done = (self.level + 1 - max(remaining, 0)) / len(REGIME_NAMES)
        return self._full_rate * (1 - done)

    def learn(self, label: str = "training") -> None:
        callbacks = [_Progress(label, self.steps), *self.callbacks]
        with np.errstate(all="ignore"):  # FastPPO reports a NaN itself, once
            self.ppo.learn(self.steps, callback=callbacks, log_interval=None)  # type: ignore[arg-type]

    def curve(self) -> Iterator[str]:
        """`CURVE_COLUMNS` for each batch of episodes, with the update that learned from its last step."""
        ppo = self.ppo
        for number, reward in enumerate(self.env.returns, 1):
            update = ppo.diagnostics[(number * DECISIONS - 1) // ppo.n_steps]
            steps = self.level * ppo.num_timesteps + number * DECISIONS * ppo.n_envs
            yield ",".join(map(str, [self.level, steps, reward, *update]))

    def memory(self) -> dict[str, np.ndarray]:
        """What the episodes carry from one regime to the next, for the checkpoint."""
        return {}

    def recall(self, arrays: dict[str, np.ndarray]) -> None:
        """Take back what `memory` gave."""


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
