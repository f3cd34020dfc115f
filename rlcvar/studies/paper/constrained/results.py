"""The limit study's scores, gathered over seeds and set against the rule's curve."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.pipeline.declarations import Inputs
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.constrained.controls import UNTRAINED
from rlcvar.studies.paper.constrained.opponents import BREACH_SHARES, RICHER_RULE
from rlcvar.studies.paper.constrained.policy import held
from rlcvar.studies.paper.constrained.scores import FIGURES, Scored, at_same_tail, read_scored

RATIOS = ("capital_ratio", "ratio_with_breaches", "ratio_to_richer_rule")
# Places among the conditions that `LineScorer` scores.
ON_THE_MIX, FIRST_REGIME, FIRST_SHOCK = 0, 1, 1 + len(REGIME_NAMES)


@dataclass(frozen=True)
class LimitCase:
    """One method on one line at one limit, under one condition."""

    seeds: list[Scored]
    result: MethodScores

    @property
    def labels(self) -> dict[str, Any]:
        first = self.seeds[0]
        return {"lob": first.lob, "method": first.method, "limit": first.limit}

    @property
    def tightest(self) -> float:
        """The tightest limit that every seed can reach."""
        return max(each.tightest for each in self.seeds)

    def columns(self) -> dict[str, Any]:
        limit, prices = self.labels["limit"], [each.price for each in self.seeds if each.price]
        row: dict[str, Any] = {name: self.result[name] for name in (*FIGURES, *RATIOS)}
        tail = self.result.interval("cvar95")
        row["held"] = held(tail.low, tail.high, limit)
        for name in (*FIGURES, *RATIOS):
            row |= self.result.interval(name).columns(name)
        return row | {
            "price": np.median(prices) if prices else np.nan,
            "tightest_limit": self.tightest,
            "in_reach": "yes" if limit >= self.tightest else "no",
        }


class LimitInputs(Inputs):
    lobs: list[str]
    breach: float
    confidence: float
    shocks: list[float]
    score_files: list[Path]
    curve_files: list[Path]

    @classmethod
    def of(cls, plan: Plan) -> Self:
        study = plan.study
        return cls(
            lobs=jobs.lines(study),
            breach=study.constrained.breach,
            confidence=study.report.confidence,
            shocks=sorted(study.evaluation.shocks),
            score_files=jobs.scores(*jobs.seeded(plan), UNTRAINED, "opponents"),
            curve_files=jobs.scores("rule_curve"),
        )

    @cached_property
    def _curves(self) -> dict[tuple[str, str], Floats]:
        """For each line and rule, its figures at each of its settings."""
        settings: dict[tuple[str, str], list[Floats]] = {}
        for each in read_scored(self.curve_files):
            settings.setdefault((each.lob, each.method), []).append(each.figures)
        return {key: np.array(figures) for key, figures in settings.items()}

    def needed(
        self, rules: Iterable[str], lob: str, condition: int, tail: Floats, breach: float = 0
    ) -> Floats:
        """The least that any of `rules` holds for the same `tail`, with `breach` times its breach rate.

        `tail` has a column per resample. Past a rule's loosest setting nothing is known of it, and a guess
        would flatter its rival, so with no rule left the result is NaN.
        """
        least = np.full(len(tail), np.nan)
        for rule in rules:
            if (curve := self._curves.get((lob, rule))) is not None:
                tails, rvrs, capitals = curve[:, condition, :, : len(tail)].swapaxes(0, 1)
                if tail[0] <= tails[:, 0].max():
                    least = np.fmin(least, at_same_tail(tail, tails, capitals + breach * rvrs))
        return least

    @cached_property
    def _by_seed(self) -> list[list[Scored]]:
        groups: dict[tuple[str, str, float | None], list[Scored]] = {}
        for each in read_scored(self.score_files):
            groups.setdefault((each.lob, each.method, each.limit), []).append(each)
        return sorted(groups.values(), key=lambda seeds: self.lobs.index(seeds[0].lob))

    def cases(self, condition: int = ON_THE_MIX) -> Iterator[LimitCase]:
        for seeds in self._by_seed:
            frames = [
                pd.DataFrame(self._against_rules(each, condition)).assign(seed=seed)
                for seed, each in enumerate(seeds)
            ]
            yield LimitCase(
                seeds, MethodScores(pd.concat(frames).reset_index(names="resample"), self.confidence)
            )

    def _against_rules(self, scored: Scored, condition: int) -> dict[str, Floats]:
        tail, rvr, capital = figures = scored.figures[condition]
        row = dict(zip(FIGURES, figures, strict=True))
        against = (BREACH_SHARES, 0), (BREACH_SHARES, self.breach), ([RICHER_RULE], 0)
        for name, (rules, breach) in zip(RATIOS, against, strict=True):
            theirs = self.needed(rules, scored.lob, condition, tail, breach)
            ours = capital + breach * rvr
            row[name] = np.divide(ours, theirs, out=np.full_like(tail, np.nan), where=theirs > 0)
        return row
