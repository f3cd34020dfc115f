"""Train one agent on one line, with one seed, through one regime."""

import platform
from importlib.metadata import version
from pathlib import Path

from rlcvar.config.agent import Agent
from rlcvar.config.economy import Losses, Regime
from rlcvar.storage.files import write_record, write_text
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.paths.ranges import ranges_of
from rlcvar.studies.paper.training.checkpoint import resume, save_checkpoint
from rlcvar.studies.paper.training.learner import Learner

_LIBRARIES = ("rlcvar", "numpy", "torch", "stable-baselines3", "gymnasium")


def run(
    name: str,
    lob: str,
    seed: int,
    level: int,
    agent: Agent,
    losses: Losses,
    regimes: list[Regime],
    completed: Path,
    previous: list[Path],
    checkpoint: Path,
    policy: Path,
    settings: Path,
    curve: Path,
) -> None:
    paths = read_paths(completed)
    learner = Learner(paths, agent, losses, regimes, level, seed)
    for earlier in previous:
        resume(learner, earlier)
    learner.learn(f"{name}, {lob}, seed {seed}, regime {level}")

    about = {
        "name": name,
        "lob": lob,
        "seed": seed,
        "level": level,
        "agent": agent.model_dump(),
        "losses": losses.model_dump(),
        "regimes": [regime.model_dump() for regime in regimes],
        "data_sha256": paths.sha256(),
        "trained_ranges": ranges_of(paths),
        "versions": {"python": platform.python_version()} | {each: version(each) for each in _LIBRARIES},
    }
    start, batch = level * learner.ppo.num_timesteps, DECISIONS * learner.env.num_envs
    rows = [
        f"{lob},{name},{seed},{level},{start + number * batch},{reward}\n"
        for number, reward in enumerate(learner.env.returns, 1)
    ]
    save_checkpoint(checkpoint, learner)
    learner.network(about).save(policy)
    write_record(settings, about)
    write_text(curve, "".join(["lob,method,seed,regime,steps,episode_reward\n", *rows]))
