"""The steps that the training paths really took. The constrained agent learns from no completed one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.config.base import Settings
from rlcvar.config.data import Validation
from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.scenarios import fixed_shock, regime_mix
from rlcvar.studies.paper.problem.state import State, floor_at


class Economy(Settings):
    regimes: list[Regime]
    losses: Losses
    floor: Floor

    @property
    def mean_shocks(self) -> list[float]:
        return [regime.mean for regime in self.regimes]


def joined(parts: Sequence[Paths]) -> Paths:
    return Paths(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Paths)))


def deal_folds(lines: Sequence[Paths], settings: Validation) -> list[Ints]:
    """Each path's fold. An insurer has one fold in all its lines, and the smallest lines are dealt first."""
    rng = np.random.default_rng(settings.seed)
    fold_of: dict[str, int] = {}
    for insurers in sorted(
        (np.unique(paths.company).tolist() for paths in lines), key=lambda names: (len(names), names)
    ):
        counts = np.zeros(settings.folds, int)
        np.add.at(counts, [fold_of[name] for name in insurers if name in fold_of], 1)
        for name in rng.permutation([name for name in insurers if name not in fold_of]).tolist():
            fold_of[name] = int(counts.argmin())
            counts[fold_of[name]] += 1
    return [np.array([fold_of[name] for name in paths.company.tolist()]) for paths in lines]


def without_fold(lines: Sequence[Paths], folds: Sequence[Ints], fold: int) -> list[Paths]:
    return [paths[own != fold] for paths, own in zip(lines, folds, strict=True)]


def observed_estimate(paths: Paths) -> BestEstimate:
    """As `BestEstimate.fit`, with each lag fitted on the paths that took that step."""
    growth, payout = [], []
    for t in range(DECISIONS):
        fitted = BestEstimate.fit(paths[np.isfinite(paths.incurred[:, t + 1])])
        growth.append(fitted.growth[t])
        payout.append(fitted.payout[t])
    return BestEstimate([*growth, 1.0], [*payout, 0.0])


def state_at(scenarios: Scenarios, t: int, floor: Floor) -> State:
    """For a policy that reads neither the last reserve nor the breach memory."""
    level = floor_at(scenarios.volatility[t], floor)
    return State(t, scenarios.until(t), np.maximum(scenarios.loss[t], level), level, np.zeros_like(level))


@dataclass(frozen=True)
class ObservedSteps:
    """Decisions at the observed steps of one line. There is a state for each lag; arrays span them all."""

    states: list[State]
    loss: Floats
    """This and the next two are as they stood a year after the decision."""
    paid: Floats
    floor: Floats
    lag: Ints
    """Counted from 0."""
    year: Ints
    """The calendar year that showed the outcome."""
    company: np.ndarray

    @classmethod
    def in_regimes(cls, paths: Paths, economy: Economy, draws: int, seed: int) -> Self:
        """Each step in each regime, `draws` times."""
        return cls._of(paths, *regime_mix(paths, economy.regimes, economy.losses, draws, seed), economy.floor)

    @classmethod
    def under_shock(cls, paths: Paths, economy: Economy, shock: float) -> Self:
        scenarios = fixed_shock(paths, shock, economy.mean_shocks, economy.losses)
        return cls._of(paths, scenarios, np.arange(len(paths)), economy.floor)

    @classmethod
    def _of(cls, paths: Paths, scenarios: Scenarios, row: Ints, floor: Floor) -> Self:
        lag, episode = np.nonzero(np.isfinite(paths.incurred[row, 1:].T))
        states = []
        for t in np.unique(lag).tolist():
            part = (getattr(scenarios, each.name)[..., episode[lag == t]] for each in fields(Scenarios))
            states.append(state_at(Scenarios(*part), t, floor))
        after = lag + 1, episode
        return cls(
            states,
            scenarios.loss[after],
            scenarios.paid[after],
            floor_at(scenarios.volatility[after], floor),
            lag,
            paths.accident_year[row[episode]] + lag + 1,
            paths.company[row[episode]],
        )

    def each(self, figure: Callable[[State], np.ndarray]) -> np.ndarray:
        """A figure of the state, for every decision along the last axis."""
        return np.concatenate([figure(state) for state in self.states], axis=-1)


def steps_by_fold(
    paths: Paths, folds: Ints, steps: Callable[[Paths], ObservedSteps]
) -> dict[int, ObservedSteps]:
    """Leaves out a fold that has no observed step in this line."""
    stepped = np.isfinite(paths.incurred[:, 1])
    return {fold: steps(paths[folds == fold]) for fold in np.unique(folds[stepped]).tolist()}


def lag_weights(lag: Ints) -> Floats:
    """Weights that add up to 1, under which each lag counts alike, as it does in a finished run-off."""
    weights = 1 / np.bincount(lag)[lag]
    return weights / weights.sum()


class Pool(Settings):
    """The lines that the agent learns from, and how their training insurers are dealt into folds."""

    lobs: list[str]
    validation: Validation

    def read(self, observed: Sequence[Path]) -> tuple[list[Paths], list[Ints]]:
        lines = [read_paths(file) for file in observed]
        return lines, deal_folds(lines, self.validation)
