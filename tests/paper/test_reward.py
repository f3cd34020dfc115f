import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.reserving.risk import cvar, paper_cvar
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.controls import OBSERVATIONS, Controls
from rlcvar.studies.paper.problem.reward import RewardFunction
from rlcvar.studies.paper.problem.state import advance, opening
from tests.made_up import STUDY, agent, scenarios_of


def after_booking(reserve, loss, volatility):
    scenarios = scenarios_of([0.3] + [loss] * 9, volatility)
    return advance(opening(scenarios, STUDY.floor), np.array([reserve]), scenarios, STUDY.floor)


def reward_with(buffer, **changes):
    reward = RewardFunction(agent("rl_cvar", reward=changes).reward)
    reward.buffer = np.array(buffer, dtype=float)
    return reward


def test_the_papers_reward_worked_by_hand():
    # 20 shortfalls with this one. V = 0 makes α 0.90, so VaR is the 18th: 0.1. The floor of 0.4 is breached.
    reward = reward_with([0] * 17 + [0.1, 0.6])(after_booking(0.3, 0.5, 0))
    assert reward == pytest.approx([-(5 * 0.2 + 8 * (0.1 + 0.2 + 0.6) / 3 + 0.2 + 10)])


def test_volatility_deepens_the_tail():
    # V = 1 makes α 0.95, so VaR is the 19th: 0.2. The floor is 0.6.
    reward = reward_with([0] * 17 + [0.1, 0.6])(after_booking(0.7, 0.9, 1))
    assert reward == pytest.approx([-(5 * 0.2 + 8 * (0.2 + 0.6) / 2 + 0.2)])


def test_the_papers_tail_is_the_plain_mean_once_var_is_zero():
    assert reward_with([0] * 18 + [1])(after_booking(0.8, 0.5, 0)) == pytest.approx([-(8 / 20 + 0.3)])


def test_the_per_step_tail_worked_by_hand():
    reward = reward_with([0] * 17 + [0.1, 0.6], tail_form="per_step")(after_booking(0.5, 0.8, 0))
    assert reward == pytest.approx([-(5 * 0.3 + 8 * (0.3 - 0.1) / 0.1 + 0.3)])


def test_the_per_step_tail_divides_by_the_level_that_volatility_sets():
    # V = 1 makes α 0.95, so VaR is the 19th of 20: 0.3. This step's shortfall is 0.5.
    reward = reward_with([0] * 17 + [0.1, 0.3], tail_form="per_step")(after_booking(0.7, 1.2, 1))
    assert reward == pytest.approx([-(5 * 0.5 + 8 * (0.5 - 0.3) / 0.05 + 0.5)])


@pytest.mark.parametrize(("volatility", "penalty"), [(0, 0), (0.5, 0), (1, 10)])
def test_a_breach_is_of_the_floor_that_volatility_sets(volatility, penalty):
    assert reward_with([0])(after_booking(0.55, 0.55, volatility)) == pytest.approx([-penalty])


def test_the_buffer_forgets_its_oldest():
    reward = RewardFunction(agent("rl_cvar", reward={"buffer": 3}).reward)
    reward.buffer = np.array([9, 0.1, 0.2])
    reward(after_booking(0.5, 0.8, 0))
    assert reward.buffer == pytest.approx([0.1, 0.2, 0.3])


def test_opening_floor_and_breach_memory():
    scenarios = scenarios_of([0.3] * 10, [0.5, 1, 0, 0.5] + [0] * 6)
    state, memory = opening(scenarios, STUDY.floor), []
    assert state.reserve == pytest.approx([0.5])
    for reserve in (0.55, 0.4, 0.45):  # against floors of 0.6, 0.4 and 0.5
        state = advance(state, np.array([reserve]), scenarios, STUDY.floor)
        memory += state.breach_memory.tolist()
    assert memory == pytest.approx([0.05, 0.0475, 0.095125])
    assert len(state.known.loss) == 4


@pytest.mark.parametrize(
    ("anchor", "base"), [("reserve", 0.9), ("rolled", 0.9 + 0.92 - 0.86), ("estimate", 0.92)]
)
def test_anchors_and_observations_worked_by_hand(anchor, base):
    # Estimates: 0.6·1.1 + 0.5·0.5·0.8 = 0.86 a year ago, and 0.8·1.0 + 0.5·0.4·0.6 = 0.92 now.
    scenarios = scenarios_of([0.6] + [0.8] * 9, 0.25, [0.1] + [0.4] * 9, 1.5, regime=2)
    state = advance(opening(scenarios, STUDY.floor), np.array([0.9]), scenarios, STUDY.floor)
    controls = Controls(list(OBSERVATIONS), anchor, [0, 0.1], BestEstimate([1.1, 1.0], [0.8, 0.6]))
    assert controls.next_reserve(state, np.array([1])) == pytest.approx([base * 1.1])
    expected = [0.9, 0.8, 0.25, 0.9, 0, 1.5, 2, 1, 0.4, np.log(1e4), base - 0.92, base - 0.45]
    assert controls.observe(state)[0] == pytest.approx(expected, abs=1e-6)


def test_cvar_does_not_collapse_where_the_papers_form_does():
    shortfall = np.array([0] * 98 + [1, 2.0])
    assert cvar(shortfall, 0.95) == pytest.approx(3 / 5)
    assert paper_cvar(shortfall, 0.95) == pytest.approx(3 / 100)


@given(st.lists(st.floats(0, 5) | st.just(0.0), min_size=40, max_size=40))
def test_cvar_is_the_mean_of_the_worst_twentieth(shortfall):
    assert cvar(np.array(shortfall), 0.95) == pytest.approx(sum(sorted(shortfall)[-2:]) / 2)
