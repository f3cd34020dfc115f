"""Tuning the rule for `cost`, and fitting the formula to an agent's decisions, on training scenarios."""

from functools import partial
from itertools import accumulate, islice, pairwise

import numpy as np
from scipy.optimize import least_squares, minimize

from rlcvar.arrays import Floats
from rlcvar.config.base import Settings
from rlcvar.config.economy import Floor, Losses, Regime, Weights
from rlcvar.config.evaluation import Tuning
from rlcvar.studies.paper.evaluation.metrics import Cost
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.policies.policy import Capped, Policy, capped_step
from rlcvar.studies.paper.policies.rollout import states
from rlcvar.studies.paper.policies.rules import Formula, Rule
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.scenarios import regime_mix

# A thin margin and a thick one. `cost` moves in steps, so one search can stall.
_RULE_STARTS = ([0.05, 0.2, 0.2, 0.05], [0.25, 0.9, 0.3, 0.15])


class TuningSettings(Settings):
    """The world that a method is tuned in."""

    regimes: list[Regime]
    losses: Losses
    floor: Floor
    search: Tuning


class Tuner:
    def __init__(self, completed: Paths, settings: TuningSettings) -> None:
        self.settings = settings
        self.estimate = BestEstimate.fit(completed)
        self.scenarios, _ = regime_mix(completed, settings.regimes, settings.losses, 1, settings.search.seed)

    def rule(self, weights: Weights, capped_actions: list[float] | None = None) -> Policy:
        """The rule with the lowest cost, free or under the cap."""
        build = partial(Rule, self.estimate, [regime.mean for regime in self.settings.regimes])
        any_rule = build(*_RULE_STARTS[0])
        *visited, _ = states(any_rule, self.scenarios, self.settings.floor)
        terms = [any_rule.terms(state) for state in visited]
        cost = Cost(self.scenarios, self.settings.floor, weights)

        def objective(numbers: Floats) -> float:
            reserves = (build(*numbers).book(year) for year in terms)
            if capped_actions is None:
                return cost(reserves)
            step = partial(capped_step, actions=capped_actions)
            return cost(islice(accumulate(reserves, step, initial=visited[0].reserve), 1, None))

        options = {"maxfev": self.settings.search.evaluations, "xatol": 2e-3, "fatol": 1e-5}
        searches = []
        for start in _RULE_STARTS:
            simplex = {"initial_simplex": np.vstack([start, start + np.diag(start)])}
            searches.append(minimize(objective, start, method="Nelder-Mead", options=options | simplex))
        rule = build(*min(searches, key=lambda search: search.fun).x.tolist())
        return rule if capped_actions is None else Capped(rule, capped_actions)

    def formula(self, agent: Policy) -> Formula:
        """Fit the formula to the reserves that the agent books, by least squares."""
        visited = states(agent, self.scenarios, self.settings.floor)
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
