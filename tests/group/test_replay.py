from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.reserving.risk import cvar
from rlcvar.studies.group.episodes import GroupEpisodes
from rlcvar.studies.group.model.groups import draw_inflation, inflate, swap_lines
from rlcvar.studies.group.model.replay import Replay, replay
from rlcvar.studies.group.model.rules import BandRule, HoldEstimate
from tests.group.made_up import GROUP, WEIGHTS, groups_of, random_agent, random_groups

SEEDS, LINES = st.integers(0, 10**6), st.integers(1, 12)


def test_a_run_off_worked_by_hand():
    # The first line pays 40 then 60, and the second 70 then 30.
    groups = groups_of([[[100, 60], [100, 30]]], booked=[[[120, 50], [80, 45]]])
    done = replay(HoldEstimate("booked"), groups)
    # Carried into the second year: 80 and 10. The first releases 30 and the second needs 35.
    # At the end the first lacks 10, and the second has 15 over.
    expected = {"idle": 20 + 15, "short": 20 + 10, "calls": 5 + 0, "calls_alone": 35 + 10}
    assert {name: 200 * getattr(done, name)[0] for name in expected} == pytest.approx(expected)
    assert done.cost(WEIGHTS) == pytest.approx((35 + 3 * 30 + 5 * 5) / 200)


def test_a_fund_is_never_negative_and_what_is_unpaid_at_the_end_is_called():
    done = replay(lambda position: position.carried * 0 - 7, groups_of([[[10, 4]]]))
    assert (done.idle[0], done.short[0], done.calls[0]) == pytest.approx((0, 1.4, 1))


@given(SEEDS, LINES)
def test_hindsight_costs_nothing_and_sharing_never_costs_more(seed, lines):
    groups = random_groups(4, lines, seed)
    hindsight = replay(lambda position: groups.liability[..., position.year], groups)
    assert hindsight.cost(WEIGHTS) == pytest.approx(0, abs=1e-12)
    done = replay(HoldEstimate("booked"), groups)
    assert (done.calls <= done.calls_alone + 1e-12).all()
    assert lines > 1 or done.calls == pytest.approx(done.calls_alone)


@given(SEEDS, LINES)
def test_the_agent_minds_neither_order_nor_padding_nor_unit(seed, lines):
    groups, agent = random_groups(3, lines, seed), random_agent(seed)
    order = np.random.default_rng(seed).permutation(lines)
    changed = replace(
        groups,
        opening=1e6 * groups.opening[:, order],
        liability=1e6 * groups.liability[:, order],
        views={name: 1e6 * view[:, order] for name, view in groups.views.items()},
    ).with_places(lines + 2)
    before, after = (np.array(replay(agent, each).funds) for each in (groups, changed))
    np.testing.assert_allclose(after[..., :lines] / 1e6, before[..., order], rtol=1e-4, atol=1e-2)
    assert not after[..., lines:].any()


def test_a_band_rule_moves_only_to_its_edge_and_a_pooled_one_shares_out():
    groups = groups_of([[[100, 100]] * 3], median=100, spread=[[[10], [10], [20]]])
    position = replace(Replay.start(groups), year=1, carried=np.array([[80.0, 110, 150]])).position()
    rule = BandRule({"median": 1}, low=-1, high=2, opening=0.5)
    assert rule(position).tolist() == [[90, 110, 140]]
    assert replace(rule, pooled=True)(position).tolist() == [[110, 110, 120]]
    assert rule(replace(position, year=0)).tolist() == [[105, 105, 110]]


def test_inflation_raises_later_payments_and_is_seen_a_year_late():
    groups = inflate(groups_of([[[100, 60]]], median=[[[100, 60]]]), np.array([[0.1, 0.05]]))
    assert groups.liability[0, 0] == pytest.approx([40 * 1.1 + 60 * 1.155, 60 * 1.155, 0])
    assert groups.views["median"][0, 0] == pytest.approx([100, 66])
    assert groups.inflation.tolist() == [[0, 0.1]]


def test_regimes_last_as_long_as_the_settings_say():
    rates = draw_inflation(GROUP.stress, 20_000, 9, np.random.default_rng(0))
    assert (rates[:, 1:] == rates[:, :-1]).mean() == pytest.approx(0.8, abs=0.005)
    for year in 0, 8:
        assert np.unique(rates[:, year], return_counts=True)[1] / 20_000 == pytest.approx(
            [0.25] * 4, abs=0.01
        )


def test_a_swapped_line_is_a_whole_line_at_the_size_of_the_one_it_replaces():
    groups, others = random_groups(5, 2).with_places(3), random_groups(1, 1, seed=1)
    mixed = swap_lines(groups, others, 1, np.random.default_rng(0))
    scale = groups.opening[..., None] / others.opening
    np.testing.assert_allclose(mixed.liability, others.liability * scale)
    np.testing.assert_allclose(mixed.views["spread"], others.views["spread"] * scale)


def test_the_tail_term_adds_the_cvar_of_the_shortfall():
    done = replay(HoldEstimate("median"), random_groups(40, 2))
    extra = done.cost(WEIGHTS.model_copy(update={"tail": 2})) - done.cost(WEIGHTS)
    assert extra.mean() == pytest.approx(2 * np.sort(done.short)[-2:].mean())


@pytest.mark.parametrize("tail", [0, 2])
def test_rewards_add_up_to_minus_the_cost(tail):
    weights = WEIGHTS.model_copy(update={"tail": tail})
    episodes = GroupEpisodes(random_groups(30, 3), weights, GROUP.stress)
    for _ in range(2):  # the second batch repeats the first, and so has its VaR
        episodes.begin(200, np.random.default_rng(0))
        rewards = sum(episodes.step(np.full((200, 3), 0.02))[1] for _ in range(9))
    done = episodes.replay
    expected = (done.idle + 3 * done.short + 5 * done.calls).mean() + tail * cvar(done.short, 0.95)
    assert -rewards.mean() == pytest.approx(expected)
