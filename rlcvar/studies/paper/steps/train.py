"""Train one agent on one line, with one seed, through one regime."""

from pathlib import Path

from rlcvar.config.agent import Agent
from rlcvar.config.economy import Losses, Regime
from rlcvar.storage.files import write_record, write_text
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.ranges import ranges_of
from rlcvar.studies.paper.training.checkpoint import resume, save_checkpoint
from rlcvar.studies.paper.training.learner import Learner
from rlcvar.studies.paper.training.ppo_run import CURVE_COLUMNS, versions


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
        "versions": versions(),
    }
    rows = [f"{lob},{name},{seed},{row}\n" for row in learner.curve()]
    save_checkpoint(checkpoint, learner)
    learner.network(about).save(policy)
    write_record(settings, about)
    write_text(curve, "".join([f"lob,method,seed,{CURVE_COLUMNS}\n", *rows]))
