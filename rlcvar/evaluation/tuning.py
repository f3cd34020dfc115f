"""Tuning the rule for `cost`, and fitting the formula to an agent's decisions, on training scenarios."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.optimize import least_squares, minimize

from rlcvar.arrays import Floats
from rlcvar.config.base import Settings
from rlcvar.config.economy import Floor, Losses, Regime, Weights
from rlcvar.config.evaluation import Tuning
from rlcvar.data.paths.path import DECISIONS, Paths
from rlcvar.evaluation.metrics import cost
from rlcvar.policies.policy import Capped, Policy
from rlcvar.policies.rollout import roll_out, states
from rlcvar.policies.rules import Formula, Rule
from rlcvar.single_line.best_estimate import BestEstimate
from rlcvar.single_line.scenarios import regime_mix

# A thin margin and a thick one. `cost` moves in steps, so one search can stall.
_RULE_STARTS = ([0.05, 0.2, 0.2, 0.05], [0.25, 0.9, 0.3, 0.15])


class TuningSettings(Settings):
    """The world that a method is tuned in."""

    regimes: list[Regime]
    losses: Losses
    floor: Floor
    search: Tuning


class Tuner:
    def __init__(self, completed: Paths, tuning: TuningSettings) -> None:
        self.tuning = tuning
        self.estimate = BestEstimate.fit(completed)
        self.scenarios, _ = regime_mix(completed, tuning.regimes, tuning.losses, 1, tuning.search.seed)

    def rule(self, weights: Weights, capped_actions: list[float] | None = None) -> Policy:
        free = partial(Rule, self.estimate, [regime.mean for regime in self.tuning.regimes])
        if capped_actions is None:
            return self.cheapest(free, _RULE_STARTS, weights)
        return self.cheapest(lambda *numbers: Capped(free(*numbers), capped_actions), _RULE_STARTS, weights)

    def cheapest(
        self, build: Callable[..., Policy], starts: tuple[list[float], ...], weights: Weights
    ) -> Policy:
        """Return `build(*numbers)` for the numbers with the lowest cost."""
        floor = self.tuning.floor

        def objective(numbers: Floats) -> float:
            return cost(roll_out(build(*numbers), self.scenarios, floor), self.scenarios, floor, weights)

        options = {"maxfev": self.tuning.search.evaluations, "xatol": 2e-3, "fatol": 1e-5}
        searches = []
        for start in starts:
            simplex = {"initial_simplex": np.vstack([start, start + np.diag(start)])}
            searches.append(minimize(objective, start, method="Nelder-Mead", options=options | simplex))
        return build(*min(searches, key=lambda search: search.fun).x.tolist())

    def formula(self, agent: Policy) -> Formula:
        """Fit the formula to the reserves that the agent books, by least squares."""
        visited = states(agent, self.scenarios, self.tuning.floor)
        decisions = [(before, after.reserve) for before, after in pairwise(visited)]

        def build(numbers: Floats) -> Formula:
            return Formula(self.estimate, numbers[:DECISIONS].tolist(), *numbers[DECISIONS:].tolist())

        def misses(numbers: Floats) -> Floats:
            formula = build(numbers)
            return np.concatenate([formula.next_reserve(state) - booked for state, booked in decisions])

        margins = DECISIONS + 2  # none may be negative; the size exponent comes last
        fit = least_squares(
            misses, [0.1] * margins + [-0.1], bounds=([0] * margins + [-1], np.inf), ftol=1e-5
        )
        return build(fit.x.round(3))  # the figures that are printed are the ones that are scored
