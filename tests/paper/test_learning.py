"""Training reaches optima that are known by other means."""

from functools import cache

import numpy as np
import pytest

from rlcvar.reserving.risk import cvar
from rlcvar.studies.paper.policies.rollout import roll_out
from rlcvar.studies.paper.problem.scenarios import fixed_shock
from tests.made_up import STUDY, agent, learner, paths_of

QUIET = STUDY.losses.model_copy(update={"noise": 0})


def train_and_replay(settings, paths):
    """Nothing is paid on these paths, so shocks do not move them."""
    model = learner(settings, paths, losses=QUIET)
    model.learn()
    scenarios = fixed_shock(paths, 1, [1], QUIET)
    return roll_out(model.network({}), scenarios, settings.floor), scenarios.loss


def test_the_capped_agent_finds_the_optimum_of_dynamic_programming():
    # The jump is beyond one year's cap, so the reserve has to climb before it comes.
    loss, actions = [1, 1, 1, 1, 1, 1.1**3, 1.1**3, 1.1**3, 1.1**3, 1.1**3], [-0.1, 0, 0.1]

    @cache
    def best(t, reserve):
        if t == 9:
            return 0, ()
        options = []
        for booked in (round(reserve * (1 + action), 12) for action in actions):
            later, plan = best(t + 1, booked)
            options.append(
                (5 * max(loss[t + 1] - booked, 0) + abs(booked - loss[t + 1]) + later, (booked, *plan))
            )
        return min(options)

    settings = agent(
        "rl_cvar",
        observations=["reserve", "lag"],
        actions=actions,
        reward={"weights": {"tail": 0}},
        curriculum={"steps_per_regime": 120_000},
        ppo={"gamma": 1, "learning_rate": 0.003, "normalise_observations": True, "layers": [32, 32]},
    )
    reserves, _ = train_and_replay(settings, paths_of(loss))
    assert best(0, 1)[1][:5] == pytest.approx([1, 1, 1.1, 1.21, 1.331])
    assert reserves[1:, 0] == pytest.approx(best(0, 1)[1])


def uniform_growth():
    """Each year the loss changes by a share that is uniform between −30% and +30%."""
    growth = np.random.default_rng(0).uniform(0.7, 1.3, (4000, 9))
    return paths_of(np.column_stack([np.ones(4000), growth]).cumprod(axis=1))


def hybrid(shortfall, tail):
    return agent(
        "hybrid",
        observations=["lag"],
        actions=[0, 0.075, 0.15, 0.225, 0.3, 0.375],
        floor={"base": 0, "slope": 0},
        reward={"weights": {"shortfall": shortfall, "tail": tail}},
        curriculum={"steps_per_regime": 400_000},
    )


def test_the_hybrid_finds_the_newsvendor_quantile():
    # A unit short costs 2 + 1 and a unit over costs 1, so the best margin is the 75th percentile: +15%.
    reserves, loss = train_and_replay(hybrid(shortfall=2, tail=0), uniform_growth())
    assert reserves[1:] / loss[:-1] == pytest.approx(np.full((9, 4000), 1.15), abs=0.015)


def test_a_larger_tail_weight_lowers_the_hybrids_tail():
    tails = []
    for weight in (0, 0.5, 8):
        reserves, loss = train_and_replay(hybrid(shortfall=0.5, tail=weight), uniform_growth())
        tails.append(cvar(np.maximum(loss - reserves, 0)[1:], 0.95))
    assert tails[0] > 1.2 * tails[1] > 1.44 * tails[2]
