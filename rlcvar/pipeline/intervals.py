"""Means over seeds, with intervals from a paired bootstrap over insurers and seeds.

Every method was scored on the same resamples of the insurers, so resample b of one method pairs
with resample b of another. Each also draws the seeds anew, and does so alike for every method.
A seed sets both the training and the completion of the training paths.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.pipeline.resampling import resample
from rlcvar.storage.parquet import read_parquet

METRICS = ["rar", "cvar95", "ces", "rvr", "cost"]
_HIGHER_IS_BETTER = {"ces"}


@dataclass(frozen=True)
class Interval:
    value: float
    low: float
    high: float
    seeds_agree: bool = True
    """For a difference: whether it has the same sign in every seed, and so in every completion."""

    @classmethod
    def of(cls, draws: Floats, confidence: float) -> "Interval":
        """`draws` starts with the figure itself; the resampled ones follow."""
        low, high = np.quantile(draws[1:], [(1 - confidence) / 2, (1 + confidence) / 2])
        return cls(float(draws[0]), float(low), float(high))

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}

    @property
    def clear_sign(self) -> int:
        """Of a difference: 0 unless the interval leaves out 0 and the seeds agree."""
        return ((self.low > 0) - (self.high < 0)) * self.seeds_agree

    def verdict(self, metric: str) -> str:
        if not self.clear_sign or np.isnan(self.value):
            return "unclear"
        return "better" if (self.clear_sign > 0) == (metric in _HIGHER_IS_BETTER) else "worse"


class MethodScores:
    """One method's metrics, on one line and under one condition."""

    def __init__(self, rows: pd.DataFrame, confidence: float) -> None:
        self._rows = rows.sort_values(["seed", "resample"])
        self.seeds = rows["seed"].nunique()
        self.confidence = confidence

    def by_seed(self, metric: str) -> Floats:
        return self._rows[metric].to_numpy().reshape(self.seeds, -1)

    def __getitem__(self, metric: str) -> float:
        return float(self.by_seed(metric)[:, 0].mean())

    @cached_property
    def _seed_weights(self) -> Floats:
        count = len(self._rows) // self.seeds - 1
        return resample(self.seeds, count, 0).T / self.seeds

    def draws(self, metric: str) -> Floats:
        return (self.by_seed(metric) * self._seed_weights).sum(axis=0)

    def interval(self, metric: str) -> Interval:
        return Interval.of(self.draws(metric), self.confidence)

    def minus(self, other: "MethodScores", metric: str) -> Interval:
        difference = Interval.of(self.draws(metric) - other.draws(metric), self.confidence)
        by_seed = self.by_seed(metric)[:, 0] - other.by_seed(metric)[:, 0]
        return replace(difference, seeds_agree=bool((by_seed * difference.value > 0).all()))

    def columns(self, *extra: str) -> dict[str, float]:
        """Of the paper's metrics, and any others."""
        return self.columns_of([*METRICS, "capital", *extra])

    def columns_of(self, names: Sequence[str]) -> dict[str, float]:
        """The metrics, then for each its standard deviation over seeds and its interval."""
        row = {name: self[name] for name in names}
        for name in names:
            row[f"{name}_sd"] = self.by_seed(name)[:, 0].std(ddof=1) if self.seeds > 1 else np.nan
            row |= self.interval(name).columns(name)
        return row


class Scores:
    """The files of one kind of evaluation, by line, method, condition (regime or shock) and checkpoint."""

    def __init__(self, files: Iterable[Path], confidence: float) -> None:
        self._confidence = confidence
        self._rows: dict[tuple[str, str, float], dict[int, list[pd.DataFrame]]] = {}
        for file in files:
            rows = read_parquet(file)
            keys = ["lob", "method", "regime" if "regime" in rows else "shock", "checkpoint"]
            numbers = rows.drop(columns=keys)
            groups: dict[Any, Any] = rows.groupby(keys, sort=False).indices
            for (lob, method, condition, checkpoint), places in groups.items():
                by_checkpoint = self._rows.setdefault((lob, method, condition), {})
                by_checkpoint.setdefault(checkpoint, []).append(numbers.iloc[places])

    def methods(self, lob: str) -> list[str]:
        return list(dict.fromkeys(method for line, method, _ in self._rows if line == lob))

    def conditions(self) -> list[float]:
        return sorted({condition for _, _, condition in self._rows})

    def get(self, lob: str, method: str, condition: float, checkpoint: int | None = None) -> MethodScores:
        """By default, of an agent's last checkpoint."""
        by_checkpoint = self._rows[lob, method, condition]
        frames = by_checkpoint[max(by_checkpoint) if checkpoint is None else checkpoint]
        return MethodScores(pd.concat(frames), self._confidence)
