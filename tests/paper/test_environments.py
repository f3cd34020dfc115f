import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from stable_baselines3.common.env_checker import check_env as check_for_sb3

from rlcvar import RlcvarError
from rlcvar.pipeline.vec_env import BatchVecEnv
from rlcvar.studies.paper.policies.rollout import states
from rlcvar.studies.paper.problem.environment import ReservingEnv, spaces_of
from rlcvar.studies.paper.problem.losses import Scenarios
from tests.made_up import agent, episodes, learner

AGENTS = [agent("rl_cvar"), agent("hybrid"), agent("rl_cvar", anchor="rolled")]


def batched(episodes, count):
    return BatchVecEnv(episodes, count, *spaces_of(episodes))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["rl_cvar", "hybrid"])
def test_the_registered_environment_passes_both_checkers(name):
    env = gymnasium.make("rlcvar.env:Reserving-v0", agent=name, regime=2)
    check_env(env.unwrapped)
    check_for_sb3(env)
    env.reset(seed=0)
    assert [env.step(0)[2] for _ in range(9)] == [False] * 8 + [True]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


def test_an_unknown_line_is_named():
    with pytest.raises(RlcvarError, match="unknown lob 'motor'; allowed: wkcomp"):
        gymnasium.make("rlcvar.env:Reserving-v0", lob="motor")


@pytest.mark.parametrize("settings", AGENTS)
def test_a_batch_of_one_is_the_single_environment(settings):
    single, batch = ReservingEnv(episodes(settings, 2)), batched(episodes(settings, 2), 1)
    batch.seed(5)
    np.testing.assert_array_equal(single.reset(seed=5)[0], batch.reset()[0])
    for action in np.random.default_rng(0).integers(7, size=40):
        seen, reward, ended, _, _ = single.step(action)
        if ended:
            seen, _ = single.reset()
        batch_seen, batch_reward, batch_ended, _ = batch.step(np.array([action]))
        np.testing.assert_array_equal(seen, batch_seen[0])
        assert (reward, ended) == (batch_reward[0], batch_ended[0])


@pytest.mark.parametrize("settings", AGENTS)
def test_single_batched_and_evaluation_give_the_same_states_and_reserves(settings):
    untrained = learner(settings, level=3)
    network, batch = untrained.network({}), batched(untrained.episodes, 6)
    for layer in network.layers:  # fresh weights would pick one action everywhere
        layer[:] = np.random.default_rng(2).normal(0, 1, layer.shape)
    batch.seed(1)
    seen = [batch.reset()]
    scenarios = batch.episodes.scenarios
    evaluated = list(states(network, scenarios, settings.floor))
    for state in evaluated[1:9]:
        seen.append(batch.step(network.predict(seen[-1]))[0])
        np.testing.assert_array_equal(batch.episodes.state.reserve, state.reserve)
        np.testing.assert_array_equal(seen[-1], network.controls.observe(state))
    assert len({tuple(network.predict(step)) for step in seen}) > 1  # the actions do vary

    single = ReservingEnv(episodes(settings))
    single.episodes.start(Scenarios(*(field[..., 4:5] for field in vars(scenarios).values())))
    for step, state in zip(seen, evaluated[1:], strict=True):
        observation, *_, info = single.step(network.predict(step[4]))
        assert info["reserve"] == state.reserve[4]
        np.testing.assert_array_equal(observation, network.controls.observe(state)[4])
