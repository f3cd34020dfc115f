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
from rlcvar.data.paths import DECISIONS, Paths
from rlcvar.evaluation.metrics import cost
from rlcvar.evaluation.rollout import roll_out, states
from rlcvar.evaluation.scenarios import regime_mix
from rlcvar.model.best_estimate import BestEstimate
from rlcvar.policies.policy import Capped, Policy
from rlcvar.policies.rules import Formula, Rule

# A thin margin and a thick one. `cost` moves in steps, so one search can stall.
_RULE_STARTS = ([0.05, 0.2, 0.2, 0.05], [0.25, 0.9, 0.3, 0.15])


class Ground(Settings):
    """The world that a method is tuned in."""

    regimes: list[Regime]
    losses: Losses
    floor: Floor
    tuning: Tuning


class Tuner:
    def __init__(self, completed: Paths, ground: Ground) -> None:
        self.ground = ground
        self.estimate = BestEstimate.fit(completed)
        self.scenarios, _ = regime_mix(completed, ground.regimes, ground.losses, 1, ground.tuning.seed)

    def rule(self, weights: Weights, capped_actions: list[float] | None = None) -> Policy:
        free = partial(Rule, self.estimate, [regime.mean for regime in self.ground.regimes])
        if capped_actions is None:
            return self.cheapest(free, _RULE_STARTS, weights)
        return self.cheapest(lambda *numbers: Capped(free(*numbers), capped_actions), _RULE_STARTS, weights)

    def cheapest(
        self, build: Callable[..., Policy], starts: tuple[list[float], ...], weights: Weights
    ) -> Policy:
        """Return `build(*numbers)` for the numbers with the lowest cost."""
        floor = self.ground.floor

        def objective(numbers: Floats) -> float:
            return cost(roll_out(build(*numbers), self.scenarios, floor), self.scenarios, floor, weights)

        options = {"maxfev": self.ground.tuning.evaluations, "xatol": 2e-3, "fatol": 1e-5}
        searches = []
        for start in starts:
            simplex = {"initial_simplex": np.vstack([start, start + np.diag(start)])}
            searches.append(minimize(objective, start, method="Nelder-Mead", options=options | simplex))
        return build(*min(searches, key=lambda search: search.fun).x.tolist())

    def formula(self, agent: Policy) -> Formula:
        """Fit the formula to the reserves that the agent books, by least squares."""
        visited = states(agent, self.scenarios, self.ground.floor)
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
