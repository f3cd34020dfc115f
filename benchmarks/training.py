"""Steps per second of our training, against stock Stable-Baselines3 PPO, side by side on one thread.

All use the paper's agent's hyperparameters and network. `speedup` is against stock PPO on one environment,
as the paper runs it. `speedup_batched` is against stock PPO on our 128 environments, like for like. They
take turns, so that a busy spell on the machine falls on each alike, and every rate is the
median of its turns.
"""

import argparse
import json
import os
import statistics
import time
from collections.abc import Callable
from typing import Any

# NumPy's and torch's thread pools read these as they load.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import gymnasium
import numpy as np
from stable_baselines3 import PPO
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import DummyVecEnv, VecEnv, VecNormalize

from rlcvar.config.agent import Agent
from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.training.learner import Learner, ppo_arguments

SECONDS = 20


class IdleEnv(gymnasium.Env[np.ndarray, int]):
    """Does nothing, so that stock PPO's own speed shows."""

    def __init__(self, like: gymnasium.Env[Any, Any]) -> None:
        self.observation_space, self.action_space = like.observation_space, like.action_space
        self.nothing = np.zeros_like(like.observation_space.sample())
        self.steps = 0

    def reset(self, **_: Any) -> tuple[np.ndarray, dict[str, Any]]:
        return self.nothing, {}

    def step(self, action: int) -> tuple[np.ndarray, float, bool, bool, dict[str, Any]]:
        self.steps += 1
        return self.nothing, 0.0, self.steps % 9 == 0, False, {}


def stock(envs: VecEnv, agent: Agent, steps: int) -> Callable[[], int]:
    normalised = VecNormalize(envs, norm_obs=False, gamma=agent.ppo.gamma)
    ppo = PPO(env=normalised, seed=0, **ppo_arguments(agent.ppo, envs.num_envs))
    ppo.set_logger(Logger(None, []))
    return lambda: ppo.learn(steps).num_timesteps


def measure() -> dict[str, float]:
    study, definitions = load_study({"agents": {"rl_cvar": {"curriculum": {"steps_per_regime": 30_000}}}})
    agent = definitions.agents["rl_cvar"]
    env: Any = gymnasium.make("rlcvar.env:Reserving-v0").unwrapped
    learner, twin = (
        Learner(env.episodes.paths, agent, study.losses, study.regimes.by_level(), 0, 0) for _ in range(2)
    )

    def ours() -> int:
        learner.learn()
        return learner.ppo.num_timesteps

    contenders = {
        "ours": ours,
        "stock": stock(DummyVecEnv([lambda: env]), agent, agent.ppo.rollout),
        "stock_idle": stock(DummyVecEnv([lambda: IdleEnv(env)]), agent, agent.ppo.rollout),
        "stock_batched": stock(twin.env, agent, agent.curriculum.steps_per_regime),
    }
    rates: dict[str, list[float]] = {name: [] for name in contenders}
    for train in contenders.values():
        train()  # warm up
    deadline = time.monotonic() + SECONDS
    while time.monotonic() < deadline:
        for name, train in contenders.items():
            start = time.perf_counter()
            rates[name].append(train() / (time.perf_counter() - start))
    rate = {f"{name}_steps_per_second": round(statistics.median(turns)) for name, turns in rates.items()}
    speedups = {
        f"speedup{kind}": round(rate["ours_steps_per_second"] / rate[f"stock{kind}_steps_per_second"], 1)
        for kind in ("", "_batched")
    }
    return speedups | rate


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    as_json, figures = parser.parse_args().json, measure()
    print(
        json.dumps(figures) if as_json else "\n".join(f"{name}: {value:,}" for name, value in figures.items())
    )
