"""Replaying each origin year's history under a policy, and taking its next decision."""

from dataclasses import dataclass, fields, replace

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.commands.recommend.policy_info import PolicyInfo
from rlcvar.config.economy import Floor, Losses
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.rollout import states
from rlcvar.studies.paper.problem.scenarios import fixed_shock
from rlcvar.studies.paper.problem.state import State


@dataclass(frozen=True)
class NextReserve:
    """One figure per origin year. Amounts are shares of its premium."""

    expected: Floats
    volatility: Floats
    floor: Floats
    ultimate: Floats
    formula: Floats


class ReplayedHistory:
    """`paths` are known up to lag index `t`. Where `booked` is not NaN, it replaces the replayed reserve."""

    def __init__(self, chosen: PolicyInfo, paths: Paths, t: Ints, booked: Floats) -> None:
        self.chosen, self.formula, self.t = chosen, chosen.formula, t
        # The NaN after each latest cell is never reached, but the network would refuse to look at it.
        filled = replace(paths, incurred=np.nan_to_num(paths.incurred), paid=np.nan_to_num(paths.paid))
        history = fixed_shock(filled, 1, mean_shocks=[1], losses=Losses(**chosen.about["losses"]))
        self._states = [
            replace(state, reserve=np.where(np.isnan(booked), state.reserve, booked))
            for state in states(chosen.policy, history, Floor(**chosen.about["floor"]))
        ]

    def decide(self, level: int) -> NextReserve:
        """Decide under the regime's mean shock."""
        figures = np.full((len(fields(NextReserve)), len(self.t)), np.nan)
        for t in np.unique(self.t):
            state = _in_regime(self._states[t], level, self.chosen.about["regimes"][level]["mean"])
            formula = self.formula.next_reserve(state) if self.formula else np.full(len(self.t), np.nan)
            expected = self.chosen.estimate(state)
            every = np.array(
                [
                    expected,
                    state.volatility,
                    state.floor,
                    self.chosen.policy.next_reserve(state),
                    formula,
                ]
            )
            figures[:, self.t == t] = every[:, self.t == t]
        return NextReserve(*figures)


def _in_regime(state: State, level: int, mean_shock: float) -> State:
    shock = state.known.shock.copy()
    shock[-1] = mean_shock
    return replace(state, known=replace(state.known, shock=shock, regime=np.full_like(state.regime, level)))
