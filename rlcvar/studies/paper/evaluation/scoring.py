"""Scoring methods on the test paths: under random shocks, and under fixed ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Bools, Floats
from rlcvar.config.base import Settings
from rlcvar.config.economy import Floor, Losses, Regime, Weights
from rlcvar.config.evaluation import Scoring
from rlcvar.config.names import HINDSIGHT
from rlcvar.pipeline.resampling import resample
from rlcvar.studies.paper.evaluation.metrics import score
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.network import load_network
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.policies.rollout import hindsight, roll_out
from rlcvar.studies.paper.policies.store import read_methods
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.scenarios import fixed_shock, regime_mix

# In the `regime` column, all regimes together. In `seed` and `checkpoint`, a method that has none.
MIX = NONE = -1


@dataclass(frozen=True)
class Method:
    name: str
    reserves: Callable[[Scenarios], Floats]
    floor: Floor
    seed: int = NONE
    checkpoint: int = NONE

    @classmethod
    def of(
        cls, name: str, policy: Policy, floor: Floor, seed: int = NONE, checkpoint: int = NONE
    ) -> "Method":
        return cls(name, partial(roll_out, policy, floor=floor), floor, seed, checkpoint)


class MethodGroup(Settings):
    """What one job scores: a file of fitted methods, an agent's checkpoints, or hindsight."""

    floor: Floor
    agent: str | None = None
    seed: int = NONE
    hindsight_actions: list[float] | None = None

    def methods(self, files: list[Path], weights: Weights) -> Iterator[Method]:
        if actions := self.hindsight_actions:
            yield Method(
                HINDSIGHT, partial(hindsight, floor=self.floor, actions=actions, weights=weights), self.floor
            )
        for file in files:
            if self.agent:
                network = load_network(file)
                yield Method.of(self.agent, network, self.floor, self.seed, network.about["level"])
            else:
                for name, policy in read_methods(file).items():
                    yield Method.of(name, policy, self.floor, self.seed)


@dataclass(frozen=True)
class Scorer:
    """Each table has a row per method, checkpoint, regime or shock, and resample of the insurers."""

    lob: str
    test: Paths
    methods: Sequence[Method]
    losses: Losses
    common_floor: Floor
    settings: Scoring

    def stochastic(self, regimes: Sequence[Regime], draws: int) -> pd.DataFrame:
        scenarios, row = regime_mix(self.test, regimes, self.losses, draws, self.settings.seed)
        parts = {level: scenarios.regime == level for level in range(len(regimes))}
        return self._scores(
            scenarios, self.test.company[row], "regime", {MIX: np.full(len(row), True)} | parts
        )

    def fixed_shock(self, shocks: Sequence[float], mean_shocks: Sequence[float]) -> pd.DataFrame:
        everything = np.full(len(self.test), True)
        return pd.concat(
            self._scores(scenarios, self.test.company, "shock", {shock: everything})
            for shock in shocks
            for scenarios in [fixed_shock(self.test, shock, mean_shocks, self.losses)]
        )

    def _scores(
        self, scenarios: Scenarios, company: np.ndarray, column: str, parts: Mapping[Any, Bools]
    ) -> pd.DataFrame:
        companies, insurer = np.unique(company, return_inverse=True)
        resamples = resample(len(companies), self.settings.resamples, [self.settings.seed, 1])
        frames = []
        for method in self.methods:
            reserve = method.reserves(scenarios)
            labels = {
                "lob": self.lob,
                "method": method.name,
                "seed": method.seed,
                "checkpoint": method.checkpoint,
            }
            for part, episodes in parts.items():
                metrics = score(
                    reserve,
                    scenarios,
                    episodes,
                    insurer,
                    resamples,
                    method.floor,
                    self.common_floor,
                    self.settings,
                )
                frames.append(
                    pd.DataFrame({**labels, column: part, "resample": range(len(resamples)), **metrics})
                )
        return pd.concat(frames, ignore_index=True)
