"""Running a policy through scenarios, and the best that hindsight could do under a cap."""

from collections.abc import Iterator, Sequence

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.economy import Floor, Weights
from rlcvar.studies.paper.paths.path import DECISIONS, LAGS
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.state import State, advance, floor_at, in_breach, opening


def states(policy: Policy, scenarios: Scenarios, floor: Floor) -> Iterator[State]:
    yield (state := opening(scenarios, floor))
    for _ in range(DECISIONS):
        yield (state := advance(state, policy.next_reserve(state), scenarios, floor))


def roll_out(policy: Policy, scenarios: Scenarios, floor: Floor) -> Floats:
    """Return the reserves, the opening one included: a row per lag and a column per episode."""
    return np.array([state.reserve for state in states(policy, scenarios, floor)])


def hindsight(scenarios: Scenarios, floor: Floor, actions: Sequence[float], weights: Weights) -> Floats:
    """At each lag, the cheapest reserve within the cap's reach of the opening one, knowing the loss.

    Each lag is chosen on its own, which a capped policy cannot do. So none has a smaller shortfall
    at any step, and none has a lower `cost`.
    """
    start, lag = opening(scenarios, floor).reserve, np.arange(LAGS)[:, None]
    lowest, highest = start * (1 + min(actions)) ** lag, start * (1 + max(actions)) ** lag
    level = floor_at(scenarios.volatility, floor)
    at_loss = scenarios.loss.clip(lowest, highest)
    lift = (
        in_breach(at_loss, level)
        & (level <= highest)
        & (weights.inefficiency * (level - at_loss) <= weights.breach)
    )
    return np.where(lift, level, at_loss)
