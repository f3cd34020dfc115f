"""From a limit to a price, by the tails of training insurers that a network has not seen.

The same serves the opponents, whose settings run from loose to cautious as the prices do.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Self

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.config.constrained import Pricing
from rlcvar.pipeline.resampling import resample
from rlcvar.studies.paper.constrained.controls import PRICES
from rlcvar.studies.paper.constrained.observed import Economy, ObservedSteps, lag_weights, steps_by_fold
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, FoldNetwork, place_of
from rlcvar.studies.paper.evaluation.metrics import TAIL_LEVEL
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.problem.state import in_breach, shortfall_of

SCENARIO_SEED = 0
_LEAST_INSURERS_SHORT = 2
_HALF_CREDIBLE = 40  # under the `pooled` remedy, a line with so many insurers is priced half by its own tail


def weighted_var(shortfall: Floats, weights: Floats) -> float:
    """The VaR at `TAIL_LEVEL`, under weights that add up to 1."""
    short = np.flatnonzero(shortfall > 0)
    if weights[short].sum() <= 1 - TAIL_LEVEL:
        return 0
    worst_first = short[np.argsort(-shortfall[short])]
    place = int(weights[worst_first].cumsum().searchsorted(1 - TAIL_LEVEL))
    return float(shortfall[worst_first[min(place, len(short) - 1)]])


def weighted_cvar(shortfall: Floats, weights: Floats) -> float:
    var = weighted_var(shortfall, weights)
    return var + float(np.maximum(shortfall - var, 0) @ weights) / (1 - TAIL_LEVEL)


@dataclass(frozen=True)
class PricedOutcomes:
    """How a line's decisions turned out, with a column for each. The first three have a row per setting."""

    shortfall: Floats
    capital: Floats
    breach: Bools
    lag: Ints
    year: Ints
    company: np.ndarray
    regime: Ints
    fold: Ints

    @classmethod
    def of(cls, reserves: Floats, steps: ObservedSteps, fold: int = 0) -> Self:
        return cls(
            shortfall_of(reserves, steps.loss).astype(np.float32),
            (reserves - steps.paid).astype(np.float32),
            in_breach(reserves, steps.floor),
            steps.lag,
            steps.year,
            steps.company,
            steps.each(lambda state: state.regime),
            np.full(len(steps.lag), fold),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate([getattr(part, each.name) for part in parts], -1) for each in fields(cls))
        )

    def __getitem__(self, decisions: Bools) -> Self:
        return type(self)(*(getattr(self, each.name).compress(decisions, -1) for each in fields(self)))

    def tails(self) -> Floats:
        """cvar95 at each setting."""
        weights = lag_weights(self.lag)
        return np.array([weighted_cvar(row, weights) for row in self.shortfall])

    def resampled(self, resamples: int) -> dict[str, Floats]:
        """cvar95, capital and rvr, with a row per setting and a column per row of `resample` of the insurers.

        Each resample keeps the sample's VaR. CVaR is least at its own, so that errs on the high side.
        """
        weights = lag_weights(self.lag)
        names, insurer = np.unique(self.company, return_inverse=True)
        counts = resample(len(names), resamples, seed=0)

        def mean(values: np.ndarray) -> Floats:
            by_insurer = np.array([np.bincount(insurer, row * weights) for row in values])
            return by_insurer @ counts.T / (counts @ np.bincount(insurer, weights))

        var = np.array([[weighted_var(row, weights)] for row in self.shortfall])
        return {
            "cvar95": var + mean(np.maximum(self.shortfall - var, 0)) / (1 - TAIL_LEVEL),
            "capital": mean(self.capital),
            "rvr": mean(self.breach),
        }


def held_out_outcomes(
    networks: Sequence[FoldNetwork], line: int, steps: Mapping[int, ObservedSteps], prices: Floats = PRICES
) -> PricedOutcomes:
    """Each fold's `steps` under the network that left it out, at each of `prices`."""
    parts = []
    for fold, own in steps.items():
        reserves = [networks[fold].reserves(state, line, prices[:, None]) for state in own.states]
        parts.append(PricedOutcomes.of(np.concatenate(reserves, axis=1), own, fold))
    return PricedOutcomes.joined(parts)


def held_out_in_regimes(
    policy: ConstrainedPolicy, lines: Sequence[Paths], folds: Sequence[Ints], economy: Economy, draws: int
) -> dict[str, PricedOutcomes]:
    """Each line's outcomes on the regime mix. Every seed's policy meets the same scenarios."""
    steps = partial(ObservedSteps.in_regimes, economy=economy, draws=draws, seed=SCENARIO_SEED)
    return {
        lob: held_out_outcomes(policy.networks, line, steps_by_fold(lines[line], folds[line], steps))
        for line, lob in enumerate(policy.lobs)
    }


def limits_met(outcomes: Mapping[str, PricedOutcomes], settings: Pricing) -> dict[str, list[float]]:
    """For each line, the limit that each setting is taken to meet. It never rises with the setting."""
    tails = {lob: each.tails() for lob, each in outcomes.items()}
    if settings.remedy == "upper_bound":
        for lob, each in outcomes.items():
            upper = np.quantile(each.resampled(settings.resamples)["cvar95"], settings.confidence, axis=1)
            tails[lob] = np.maximum(upper, tails[lob])
    elif settings.remedy == "pooled":
        insurers = {lob: len(np.unique(each.company)) for lob, each in outcomes.items()}
        pooled = np.average(list(tails.values()), axis=0, weights=list(insurers.values()))
        for lob, count in insurers.items():
            tails[lob] = (count * tails[lob] + _HALF_CREDIBLE * pooled) / (count + _HALF_CREDIBLE)
    return {lob: _supported(each, outcomes[lob]) for lob, each in tails.items()}


def _supported(tails: Floats, outcomes: PricedOutcomes) -> list[float]:
    """Once hardly anyone falls short, a smaller tail shows only that the sample has run out."""
    enough = min(_LEAST_INSURERS_SHORT, len(np.unique(outcomes.company)))
    last = len(tails) - 1
    while last and len(np.unique(outcomes.company[outcomes.shortfall[last] > 0])) < enough:
        last -= 1
    falling = np.maximum.accumulate(tails[::-1])[::-1]
    return np.maximum(falling, falling[last]).tolist()


def nearest_place(limit: float, tails: Sequence[float] | Floats) -> float:
    """The place of `limit` among `tails` or, if it is out of reach, that of the tightest limit in reach."""
    return place_of(max(limit, tails[-1]), tails)


def priced(
    policy: ConstrainedPolicy,
    lines: Sequence[Paths],
    folds: Sequence[Ints],
    economy: Economy,
    settings: Pricing,
) -> ConstrainedPolicy:
    tails = limits_met(held_out_in_regimes(policy, lines, folds, economy, settings.draws), settings)
    return replace(policy, tails=tails, about=policy.about | {"pricing": settings.model_dump()})
