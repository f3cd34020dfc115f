"""Scoring one group of methods: a file of fitted methods, an agent's checkpoints, or hindsight."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Bools, Floats
from rlcvar.config.base import Settings
from rlcvar.config.economy import Floor, Weights
from rlcvar.config.evaluation import Scoring
from rlcvar.evaluation.metrics import resample_insurers, score
from rlcvar.policies.names import HINDSIGHT
from rlcvar.policies.network import load_policy
from rlcvar.policies.rollout import hindsight, roll_out
from rlcvar.policies.store import read_methods
from rlcvar.single_line.losses import Scenarios

# In the `regime` column, all regimes together. In `seed` and `checkpoint`, a method that has none.
MIX = NONE = -1


class MethodGroup(Settings):
    floor: Floor
    agent: str | None = None
    seed: int = NONE
    hindsight_actions: list[float] | None = None


@dataclass(frozen=True)
class Plan:
    method: str
    checkpoint: int
    reserves: Callable[[Scenarios], Floats]


def plans(method_group: MethodGroup, files: list[Path], weights: Weights) -> Iterator[Plan]:
    if actions := method_group.hindsight_actions:
        yield Plan(
            HINDSIGHT, NONE, partial(hindsight, floor=method_group.floor, actions=actions, weights=weights)
        )
    for file in files:
        if method_group.agent:
            network = load_policy(file)
            yield Plan(
                method_group.agent,
                network.about["level"],
                partial(roll_out, network, floor=method_group.floor),
            )
        else:
            for method, policy in read_methods(file).items():
                yield Plan(method, NONE, partial(roll_out, policy, floor=method_group.floor))


@dataclass(frozen=True)
class Scorer:
    lob: str
    method_group: MethodGroup
    files: list[Path]
    common_floor: Floor
    settings: Scoring

    def scores(
        self, scenarios: Scenarios, company: np.ndarray, column: str, parts: Mapping[Any, Bools]
    ) -> pd.DataFrame:
        """A row per method, checkpoint, part of the episodes (named in `column`) and resample."""
        companies, insurer = np.unique(company, return_inverse=True)
        resamples = resample_insurers(len(companies), self.settings)
        frames = []
        for plan in plans(self.method_group, self.files, self.settings.cost):
            reserve = plan.reserves(scenarios)
            for part, episodes in parts.items():
                labels = {"lob": self.lob, "method": plan.method, "seed": self.method_group.seed}
                labels |= {"checkpoint": plan.checkpoint, column: part}
                metrics = score(
                    reserve,
                    scenarios,
                    episodes,
                    insurer,
                    resamples,
                    self.method_group.floor,
                    self.common_floor,
                    self.settings,
                )
                frames.append(pd.DataFrame({**labels, "resample": range(len(resamples)), **metrics}))
        return pd.concat(frames, ignore_index=True)
