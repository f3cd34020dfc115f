"""The metrics of a set of episodes, and of resamples of its insurers."""

from collections.abc import Iterable
from math import ceil

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.config.economy import Floor, Weights
from rlcvar.config.evaluation import Scoring
from rlcvar.reserving.risk import cvar, paper_cvar
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.state import floor_at, in_breach, shortfall_of

TAIL_LEVEL = 0.95
# Candidates for a resample's VaR. CVaR is a minimum over them, and flat there, so a grid is enough.
_VAR_GRID = np.concatenate([np.linspace(0, 0.88, 23), np.linspace(0.9, 1, 201)])


class Cost:
    """The `cost` alone, for tuning, which asks for it hundreds of times on the same scenarios."""

    def __init__(self, scenarios: Scenarios, floor: Floor, weights: Weights) -> None:
        self.loss, self.floor_level = scenarios.loss[1:], floor_at(scenarios.volatility[1:], floor)
        self.weights = weights

    def __call__(self, reserves: Iterable[Floats]) -> float:
        """`reserves` are the nine decisions. Taken a year at a time, they stay in the processor's cache."""
        shortfalls, gap, breaches = [], 0.0, 0
        for reserve, loss, level in zip(reserves, self.loss, self.floor_level, strict=True):
            shortfall = shortfall_of(reserve, loss)
            shortfalls.append(shortfall.compress(shortfall > 0))
            gap += np.abs(reserve - loss).sum()
            breaches += int(np.count_nonzero(in_breach(reserve, level)))
        count, short = self.loss.size, np.concatenate(shortfalls)
        # Nil shortfalls matter to the tail only where they fill it up, so the rest are left out.
        kept = max(len(short), ceil((1 - TAIL_LEVEL) * count))
        tail = cvar(np.pad(short, (0, kept - len(short))), 1 - (1 - TAIL_LEVEL) * count / kept)
        return float(_weigh(self.weights, short.sum() / count, tail, gap / count, breaches / count))


def _weigh(weights: Weights, *terms: Floats | float) -> Floats:
    """The terms are the mean shortfall, its CVaR, the mean gap and the breach rate."""
    return np.dot([weights.shortfall, weights.tail, weights.inefficiency, weights.breach], np.array(terms))


def score(
    reserve: Floats,
    scenarios: Scenarios,
    episodes: Bools,
    insurer: Ints,
    resamples: Floats,
    floor: Floor,
    common_floor: Floor,
    settings: Scoring,
) -> dict[str, Floats]:
    """Each metric over the nine decisions of the chosen `episodes`, for each row of `resamples`."""
    insurer, moves = insurer[episodes], np.diff(reserve[:, episodes], axis=0)
    reserve, loss, paid, volatility = (
        each[1:, episodes] for each in (reserve, scenarios.loss, scenarios.paid, scenarios.volatility)
    )

    def total(values: np.ndarray) -> Floats:
        return resamples @ np.bincount(insurer, values.sum(axis=0), resamples.shape[1])

    def mean(values: np.ndarray) -> Floats:
        return total(values) / total(np.ones_like(values))

    shortfall = shortfall_of(reserve, loss)
    breach = in_breach(reserve, floor_at(volatility, floor))
    sizeable = loss >= settings.min_loss
    tail, gap = resampled_cvar(shortfall, insurer, resamples), mean(np.abs(reserve - loss))
    paper_form = np.full(len(resamples), np.nan)  # it jumps as VaR leaves 0, so it gets no interval
    paper_form[0] = paper_cvar(shortfall, TAIL_LEVEL)
    return {
        "rar": total(np.divide(reserve, loss, out=np.zeros_like(loss), where=sizeable)) / total(sizeable),
        "cvar95": tail,
        "ces": 1 - gap,
        "rvr": mean(breach),
        "cost": _weigh(settings.cost, mean(shortfall), tail, gap, mean(breach)),
        "capital": mean(reserve - paid),
        "shortfall_rate": mean(shortfall > 0),
        "reversal_rate": mean(_reversals(moves)),
        "repeat_breach_rate": mean(breach[1:] & breach[:-1]),
        "rvr_common_floor": mean(in_breach(reserve, floor_at(volatility, common_floor))),
        "cvar95_paper_form": paper_form,
    }


def _reversals(moves: Floats) -> Bools:
    """Whether each decision after the first moves the reserve against its last move."""
    direction = np.sign(moves.round(12))
    last = direction.copy()
    for t in range(1, len(last)):
        last[t] = np.where(direction[t] == 0, last[t - 1], direction[t])
    return direction[1:] * last[:-1] < 0


def resampled_cvar(shortfall: Floats, insurer: Ints, resamples: Floats) -> Floats:
    """min over z of z + mean(max(S − z, 0))/(1 − α), from each insurer's sums above each z of a grid."""
    grid = np.unique(np.quantile(shortfall, _VAR_GRID, method="inverted_cdf"))
    cell = (insurer * len(grid) + grid.searchsorted(shortfall, side="right") - 1).ravel()
    count, amount = (
        np.bincount(cell, weights, resamples.shape[1] * len(grid))
        .reshape(-1, len(grid))[:, ::-1]
        .cumsum(1)[:, ::-1]
        for weights in (None, shortfall.ravel())
    )
    excess = resamples @ (amount - count * grid) / (resamples @ count[:, :1])
    tail = (grid + excess / (1 - TAIL_LEVEL)).min(axis=1)
    tail[0] = cvar(shortfall, TAIL_LEVEL)
    return tail
