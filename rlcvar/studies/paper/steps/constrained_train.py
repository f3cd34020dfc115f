"""Train the constrained agent, with one seed, through one regime: a network for each fold left out."""

from pathlib import Path

from rlcvar.config.constrained import ConstrainedTraining
from rlcvar.storage.files import write_record, write_text
from rlcvar.studies.paper.constrained.controls import NAME
from rlcvar.studies.paper.constrained.episodes import ConstrainedEpisodes
from rlcvar.studies.paper.constrained.observed import Economy, Pool, without_fold
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.training.checkpoint import resume, save_checkpoint
from rlcvar.studies.paper.training.constrained import ConstrainedLearner
from rlcvar.studies.paper.training.ppo_run import CURVE_COLUMNS, versions


def run(
    pool: Pool,
    training: ConstrainedTraining,
    breach: float,
    economy: Economy,
    seed: int,
    level: int,
    observed: list[Path],
    previous: list[Path],
    checkpoints: list[Path],
    policy: Path,
    settings: Path,
    curve: Path,
) -> None:
    lines, folds = pool.read(observed)
    networks, rows = [], [f"method,seed,fold,{CURVE_COLUMNS}\n"]
    for fold, checkpoint in enumerate(checkpoints):
        episodes = ConstrainedEpisodes(without_fold(lines, folds, fold), training, breach, economy, level)
        learner = ConstrainedLearner(episodes, training, seed, fold)
        if previous:
            resume(learner, previous[fold])
        learner.learn(f"{NAME}, seed {seed}, regime {level}, fold {fold}")
        save_checkpoint(checkpoint, learner)
        networks.append(learner.network())
        rows += [f"{NAME},{seed},{fold},{row}\n" for row in learner.curve()]

    about = {
        "name": NAME,
        "seed": seed,
        "level": level,
        "training": training.model_dump(),
        "breach": breach,
        **economy.model_dump(),
        "data_sha256": {lob: paths.sha256() for lob, paths in zip(pool.lobs, lines, strict=True)},
        "versions": versions(),
    }
    ConstrainedPolicy(pool.lobs, networks, about).save(policy)
    write_record(settings, about)
    write_text(curve, "".join(rows))
