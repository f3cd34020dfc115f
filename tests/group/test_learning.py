"""The learner and the tuner, on a toy whose optimum is known by dynamic programming.

Each line's forecast is revised every year by an independent normal amount, and is exact after the last. The
lines are alike, so a group does best to share its surplus evenly, and that surplus is its only state.
"""

import numpy as np
import pytest
from scipy.stats import norm

from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.rules import BandRule
from rlcvar.studies.group.training import stopping_point, train_agent
from rlcvar.studies.group.tuning import tune_rule
from tests.group.made_up import GROUP, WEIGHTS, groups_of

LINES = 3
REVISIONS = np.array([0.8, 0.6, 0.5, 0.3])
SPREADS = np.sqrt(np.cumsum(REVISIONS[::-1] ** 2))[::-1]
DEAR_CALLS = WEIGHTS.model_copy(update={"calls": 20})


def toy(count, seed):
    revisions = np.random.default_rng(seed).normal(0, REVISIONS, (count, LINES, len(REVISIONS)))
    median = 8 * SPREADS
    liability = median + revisions[..., ::-1].cumsum(axis=2)[..., ::-1]
    return groups_of(liability, np.full((count, LINES), 1 / LINES), median=median, spread=SPREADS)


def optimum(sharing):
    """The least expected cost, when `sharing` lines share their capital. The state is a line's surplus."""
    surplus = np.linspace(-6, 6, 601)

    def shortfall(spread):
        return spread * norm.pdf(surplus / spread) - surplus * norm.sf(surplus / spread)

    value = DEAR_CALLS.calls * np.maximum(-surplus, 0)
    for revision, spread in zip(REVISIONS[::-1], SPREADS[::-1], strict=True):
        chances = norm.pdf(surplus[:, None] - surplus, scale=revision / np.sqrt(sharing))
        held = surplus + (1 + DEAR_CALLS.short) * shortfall(spread) + chances @ value / chances.sum(axis=1)
        value = (held + DEAR_CALLS.calls * np.maximum(surplus - surplus[:, None], 0)).min(axis=1)
    return LINES * held.min()


def cost_of(policy, shared):
    return replay(policy, toy(40_000, seed=1)).cost(DEAR_CALLS, shared).mean()


@pytest.mark.parametrize(("shared", "within"), [(True, 0.025), (False, 0.04)])
def test_ppo_reaches_the_optimum(shared, within):
    best = optimum(LINES if shared else 1)
    longer = GROUP.ppo.model_copy(update={"updates": 48})  # the start is much further off than on real groups
    trained = train_agent(toy(2000, seed=0), DEAR_CALLS, None, shared, longer, seed=0)
    assert trained.held_out_costs[0] > 1.4 * best
    assert cost_of(trained.agent, shared) == pytest.approx(best, rel=within)


def test_the_toy_rewards_looking_ahead_and_sharing():
    one_year_at_a_time = BandRule({"median": 1}, *[norm.ppf(0.75)] * 3)
    assert cost_of(one_year_at_a_time, shared=True) > 1.3 * optimum(LINES)
    assert optimum(1) > 1.15 * optimum(LINES)


def test_the_tuned_pooled_rule_comes_close_too():
    rule = tune_rule("pooled_rule", toy(1000, seed=0), DEAR_CALLS, GROUP.search)
    assert cost_of(rule, shared=True) == pytest.approx(optimum(LINES), rel=0.03)


def test_training_repeats_exactly_and_differs_by_seed():
    brief = GROUP.ppo.model_copy(update={"updates": 2, "episodes": 16})
    groups = toy(20, seed=0)
    costs = [
        train_agent(groups, WEIGHTS, GROUP.stress, True, brief, seed).held_out_costs for seed in (0, 0, 1)
    ]
    assert costs[0] == costs[1] != costs[2]


def test_training_stops_before_a_clear_worsening_and_not_for_noise():
    assert stopping_point(np.array([[3, 3, 3], [1, 1, 1], [0.5, 1.7, 0.9], [1.5, 1.6, 1.4]])) == 2
