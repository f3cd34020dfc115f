"""How losses move under shocks. They do not depend on any decision, so they are simulated in advance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.paper.paths.path import DECISIONS, LAGS, Paths

if TYPE_CHECKING:  # a saved policy runs without pydantic
    from rlcvar.config.economy import Losses


@dataclass(frozen=True)
class Scenarios:
    """A batch of episodes, as shares of premium. The first four have a row per lag, a column per episode."""

    loss: Floats
    paid: Floats
    volatility: Floats
    shock: Floats
    regime: Ints
    premium: Floats

    def until(self, t: int) -> Scenarios:
        """What is known at time t."""
        known = slice(t + 1)
        return Scenarios(
            self.loss[known],
            self.paid[known],
            self.volatility[known],
            self.shock[known],
            self.regime,
            self.premium,
        )


def draw_shocks(mean: Floats, variance: Floats, rng: np.random.Generator) -> Floats:
    """Draw a shock for each lag of each episode, given each episode's mean and variance."""
    return np.maximum(mean + np.sqrt(variance) * rng.standard_normal((LAGS, len(mean))), 0)


def simulate(
    paths: Paths, shock: Floats, regime: Ints, settings: Losses, rng: np.random.Generator | None
) -> Scenarios:
    """Develop each path once under `shock`, which inflates each year's payments. No `rng`, no noise."""
    incurred, paid = paths.incurred.T, paths.paid.T
    inflation = (shock[:-1] - 1) * np.maximum(np.diff(paid, axis=0), 0)
    drift = np.diff(incurred, axis=0) + inflation
    noise = np.zeros_like(drift)
    if rng is not None:
        unpaid = np.maximum(incurred - paid, 0)[:-1]
        noise = settings.noise * (1 + regime) * unpaid * rng.standard_normal(drift.shape)

    loss, volatility = np.empty((2, LAGS, len(paths)))
    squared_change = np.empty((DECISIONS, len(paths)))
    loss[0], volatility[0] = incurred[0], settings.opening_volatility
    for t in range(DECISIONS):
        loss[t + 1] = np.maximum(loss[t] + drift[t] + (1 + volatility[t]) * noise[t], 0)
        squared_change[t] = (loss[t + 1] - loss[t]) ** 2
        recent = squared_change[max(t + 1 - settings.volatility_window, 0) : t + 1]
        volatility[t + 1] = np.minimum(
            np.sqrt(recent.sum(axis=0) / len(recent)) / settings.volatility_scale, 1
        )

    shocked_paid = paid.copy()
    shocked_paid[1:] += inflation.cumsum(axis=0)
    return Scenarios(loss, shocked_paid, volatility, shock, regime, paths.premium)
