"""Chain ladder, Bornhuetter–Ferguson and the bootstrap, fitted on the observed cells of pooled paths."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.evaluation import Bootstrap
from rlcvar.config.names import ESTIMATORS, WAYS
from rlcvar.reserving.chain_ladder import (
    bornhuetter_ferguson,
    cape_cod_loss_ratio,
    latest_diagonal,
    link_ratios,
    to_ultimate,
)
from rlcvar.studies.paper.paths.path import DECISIONS, LAGS, Paths
from rlcvar.studies.paper.policies.policy import Capped, Policy, Static
from rlcvar.studies.paper.problem.state import State


@dataclass(frozen=True)
class Ultimate:
    """Each classical estimate is the loss times a factor, plus an amount, both by lag."""

    factor: list[float]
    amount: list[float]

    def next_reserve(self, state: State) -> Floats:
        # With a CDF under 1, Bornhuetter–Ferguson's amount is negative and can exceed a small loss.
        return np.maximum(state.loss * self.factor[state.t] + self.amount[state.t], 0)


@dataclass(frozen=True)
class FlatMargin:
    """An estimate with a fixed share on top, and at least `floor_buffer` above the floor if that is given."""

    target: Policy
    margin: float
    floor_buffer: float | None

    def next_reserve(self, state: State) -> Floats:
        reserve = self.target.next_reserve(state) * (1 + self.margin)
        return reserve if self.floor_buffer is None else np.maximum(reserve, state.floor + self.floor_buffer)


def fit_classical(observed: Paths, bootstrap: Bootstrap, capped_actions: list[float]) -> dict[str, Policy]:
    estimates = (
        fit_chain_ladder(observed),
        fit_bornhuetter_ferguson(observed),
        fit_bootstrap(observed, bootstrap),
    )
    methods: dict[str, Policy] = {}
    for name, estimate in zip(ESTIMATORS, estimates, strict=True):
        methods[name + WAYS["static"]] = Static(estimate)
        methods[name + WAYS["capped"]] = Capped(estimate, capped_actions)
        methods[name + WAYS["yearly"]] = estimate
    return methods


def _in_money(observed: Paths) -> Floats:
    return observed.incurred * observed.premium[:, None]


def fit_chain_ladder(observed: Paths) -> Ultimate:
    return Ultimate(to_ultimate(link_ratios(_in_money(observed))).tolist(), [0.0] * LAGS)


def fit_bornhuetter_ferguson(observed: Paths) -> Ultimate:
    cdf = np.array(fit_chain_ladder(observed).factor)
    latest, lag = latest_diagonal(_in_money(observed))
    loss_ratio = cape_cod_loss_ratio(latest, observed.premium, cdf[lag])
    return Ultimate([1.0] * LAGS, bornhuetter_ferguson(np.zeros(LAGS), 1.0, cdf, loss_ratio).tolist())


def fit_bootstrap(observed: Paths, settings: Bootstrap) -> Ultimate:
    """Develop a loss of 1 by the pooled ratio plus one path's residual: that path's own link ratio."""
    rng = np.random.default_rng(settings.seed)
    ultimate = np.ones(settings.simulations)
    factor = [1.0] * LAGS
    for t in reversed(range(DECISIONS)):
        before, after = observed.incurred[:, t], observed.incurred[:, t + 1]
        seen = (before > 0) & np.isfinite(after)
        ultimate *= rng.choice(after[seen] / before[seen], settings.simulations)
        factor[t] = float(np.quantile(ultimate, settings.percentile))
    return Ultimate(factor, [0.0] * LAGS)
