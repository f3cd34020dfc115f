"""The scenarios that methods are tuned and judged on. A seed fixes them, so all methods meet the same."""

from collections.abc import Sequence

import numpy as np

from rlcvar.arrays import Ints
from rlcvar.config.economy import Losses, Regime
from rlcvar.studies.paper.paths.path import LAGS, Paths
from rlcvar.studies.paper.problem.losses import Scenarios, draw_shocks, simulate


def regime_mix(
    paths: Paths, regimes: Sequence[Regime], losses: Losses, draws: int, seed: int
) -> tuple[Scenarios, Ints]:
    """Every path in each regime, `draws` times. Also returns each episode's row in `paths`."""
    rng = np.random.default_rng(seed)
    row = np.tile(np.arange(len(paths)), draws * len(regimes))
    level = np.arange(len(regimes)).repeat(draws * len(paths))
    mean, variance = np.array([(regime.mean, regime.variance) for regime in regimes])[level].T
    return simulate(paths[row], draw_shocks(mean, variance, rng), level, losses, rng), row


def fixed_shock(paths: Paths, shock: float, mean_shocks: Sequence[float], losses: Losses) -> Scenarios:
    """Every path once, without noise, in the regime whose mean shock is nearest."""
    level = np.abs(np.subtract(mean_shocks, shock)).argmin()
    shocks = np.full((LAGS, len(paths)), shock, dtype=float)
    return simulate(paths, shocks, np.full(len(paths), level), losses, rng=None)
