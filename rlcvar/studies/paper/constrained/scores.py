"""Scoring the limit study's methods on the test years, and reading capital off an opponent's curve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.base import Seed, Settings
from rlcvar.pipeline.resampling import resample
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading
from rlcvar.studies.paper.constrained.observed import Economy, state_at
from rlcvar.studies.paper.constrained.opponents import Opponent
from rlcvar.studies.paper.constrained.policy import LEAST_TAIL, ConstrainedPolicy, price_at
from rlcvar.studies.paper.constrained.pricing import nearest_place
from rlcvar.studies.paper.evaluation.metrics import resampled_cvar
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.problem.scenarios import fixed_shock, regime_mix
from rlcvar.studies.paper.problem.state import floor_at, in_breach, shortfall_of

FIGURES = ("cvar95", "rvr", "capital")


class Examination(Settings):
    """The scenarios and resamples of the `comparison` table."""

    economy: Economy
    draws: int
    seed: Seed
    resamples: int
    shocks: list[float]
    by_regime: bool


class LineScorer:
    """Its conditions are the regime mix, then each regime if they are wanted, then each fixed shock."""

    def __init__(self, test: Paths, settings: Examination) -> None:
        economy = self._economy = settings.economy
        names, insurer = np.unique(test.company, return_inverse=True)
        self._resamples = resample(len(names), settings.resamples, [settings.seed, 1])
        mix, row = regime_mix(test, economy.regimes, economy.losses, settings.draws, settings.seed)
        levels = range(len(economy.regimes)) if settings.by_regime else ()
        parts: list[Any] = [slice(None), *(mix.regime == level for level in levels)]
        self._tests = [(mix, insurer[row], parts)] + [
            (fixed_shock(test, shock, economy.mean_shocks, economy.losses), insurer, parts[:1])
            for shock in settings.shocks
        ]

    def __call__(self, policy: Policy) -> Floats:
        """By condition, then by each of `FIGURES`, then by resample of the insurers."""
        floor, figures = self._economy.floor, []
        for scenarios, insurer, parts in self._tests:
            reserve = np.array([policy.next_reserve(state_at(scenarios, t, floor)) for t in range(DECISIONS)])
            shortfall = shortfall_of(reserve, scenarios.loss[1:])
            breach = in_breach(reserve, floor_at(scenarios.volatility[1:], floor)).mean(axis=0)
            capital = (reserve - scenarios.paid[1:]).mean(axis=0)
            for part in parts:
                own = insurer[part]
                sums = [np.bincount(own, each) for each in (None, breach[part], capital[part])]
                count, *totals = np.array(sums) @ self._resamples.T
                figures.append([resampled_cvar(shortfall[:, part], own, self._resamples), *(totals / count)])
        return np.array(figures)


@dataclass(frozen=True)
class Scored:
    """One method on one line, at one limit or setting."""

    lob: str
    method: str
    figures: Floats
    """As `LineScorer` gives them."""
    limit: float | None = None
    tightest: float = 0
    """The tightest limit that the method can be asked for on this line."""
    price: float | None = None


def at_limits(
    policy: ConstrainedPolicy, lob: str, limits: Sequence[float], scorer: LineScorer
) -> list[Scored]:
    """A limit that is out of reach is scored as the tightest one in reach."""
    prices = [price_at(nearest_place(limit, policy.tails[lob])) for limit in limits]
    return [
        Scored(
            lob,
            policy.about["name"],
            scorer(policy.at_price(price, lob)),
            limit,
            policy.tightest_limit(lob),
            price,
        )
        for limit, price in zip(limits, prices, strict=True)
    ]


def at_every_setting(opponent: Opponent, lob: str, method: str, scorer: LineScorer) -> list[Scored]:
    return [Scored(lob, method, scorer(opponent.at(place))) for place in range(len(opponent))]


def write_scored(path: Path, scored: Sequence[Scored]) -> None:
    labels = [{name: value for name, value in vars(each).items() if name != "figures"} for each in scored]
    figures = np.array([each.figures for each in scored], np.float32)
    write_archive(path, "file of scores", {"figures": figures}, {"labels": labels})


def read_scored(files: Iterable[Path]) -> list[Scored]:
    scored = []
    for file in files:
        arrays, saved = read_archive(file, "file of scores")
        with reading(file):
            pairs = zip(arrays["figures"], saved["labels"], strict=True)
            scored += [Scored(figures=figures.astype(float), **labels) for figures, labels in pairs]
    return scored


def at_same_tail(tail: Floats, tails: Floats, amounts: Floats) -> Floats:
    """The least of an opponent's `amounts` that gives `tail` or less, in a line against the log of the tail.

    `tails` and `amounts` have a row per setting, and like `tail` a column per resample. Beyond the
    opponent's most cautious setting, that setting's amount is given, which favours the opponent.
    """
    order = tails.argsort(axis=0)
    logs = np.log(np.maximum(np.take_along_axis(tails, order, 0), LEAST_TAIL))
    least = np.minimum.accumulate(np.take_along_axis(amounts, order, 0), axis=0)
    wanted, column = np.log(np.maximum(tail, LEAST_TAIL)), np.arange(len(tail))
    above = (logs <= wanted).sum(axis=0).clip(1, len(logs) - 1)
    low, high = logs[above - 1, column], logs[above, column]
    share = np.divide(wanted - low, high - low, out=(wanted >= high) * 1.0, where=high > low).clip(0, 1)
    return (1 - share) * least[above - 1, column] + share * least[above, column]
