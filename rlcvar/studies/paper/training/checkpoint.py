"""All that the next regime's job resumes from: weights, optimiser, normaliser and shortfall buffer."""

from pathlib import Path

import numpy as np

from rlcvar.pipeline.vec_env import running_statistics
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading
from rlcvar.studies.paper.training.ppo_run import PpoRun

_ADAM_VECTORS = ("parameters", "mean", "square")
_MOMENTS = ("mean", "var", "count")


def save_checkpoint(path: Path, learner: PpoRun) -> None:
    adam = learner.ppo.adam
    arrays = {f"adam.{name}": getattr(adam, name) for name in _ADAM_VECTORS}
    for name, running in running_statistics(learner.normaliser).items():
        arrays |= {f"{name}.{moment}": np.asarray(getattr(running, moment)) for moment in _MOMENTS}
    write_archive(path, "checkpoint", arrays | learner.memory(), {"adam_steps": adam.steps})


def resume(learner: PpoRun, path: Path) -> None:
    arrays, description = read_archive(path, "checkpoint")
    adam = learner.ppo.adam
    with reading(path):
        for name in _ADAM_VECTORS:
            getattr(adam, name)[:] = arrays[f"adam.{name}"]  # in place: the networks share this memory
        adam.steps = description["adam_steps"]
        for name, running in running_statistics(learner.normaliser).items():
            for moment in _MOMENTS:
                setattr(running, moment, arrays[f"{name}.{moment}"][()])
        learner.recall(arrays)
