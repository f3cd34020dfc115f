import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.pipeline.intervals import Interval, MethodScores
from rlcvar.studies.paper.evaluation.metrics import Cost, score
from rlcvar.studies.paper.problem.scenarios import fixed_shock, regime_mix
from tests.made_up import REGIMES, STUDY, random_paths, scenarios_of

SCORING = STUDY.evaluation.scoring()


def scored(reserve, scenarios, insurer, resamples):
    everything = np.full(len(insurer), True)
    return score(
        reserve,
        scenarios,
        everything,
        np.array(insurer),
        np.array(resamples),
        STUDY.floor,
        STUDY.floor,
        SCORING,
    )


def test_metrics_worked_by_hand():
    # 27 steps, at a floor of 0.4. The openings do not count.
    scenarios = scenarios_of([[9] + [1] * 9, [9] + [0.5] * 9, [9] + [0] * 9], paid=0.1)
    reserve = np.array([[1, 0.4, 0.7] + [1] * 7, [0.6] * 10, [0.3, 0.3, 0.3] + [0.4] * 7]).T
    metrics = {name: values[0] for name, values in scored(reserve, scenarios, [0, 1, 2], [[1, 1, 1]]).items()}
    tail = (0.6 + 0.35 * 0.3) / 1.35  # the worst 5% is 1.35 steps
    gap = (0.9 + 0.9 + 3.4) / 27
    assert metrics == pytest.approx(
        {
            "rar": (8.1 + 9 * 1.2) / 18,
            "cvar95": tail,
            "ces": 1 - gap,
            "rvr": 2 / 27,
            "cost": 5 * 0.9 / 27 + 8 * tail + gap + 10 * 2 / 27,
            "capital": (8.1 + 5.4 + 3.4) / 27 - 0.1,
            "shortfall_rate": 2 / 27,
            "reversal_rate": 1 / 24,
            "repeat_breach_rate": 1 / 24,
            "rvr_common_floor": 2 / 27,
            "cvar95_paper_form": 0.45,
        }
    )
    assert Cost(scenarios, STUDY.floor, SCORING.cost)(reserve[1:]) == pytest.approx(metrics["cost"])


def test_breaches_are_of_a_floor_that_rises_with_volatility_and_of_the_common_one():
    # The study's floor is 0.4 for four decisions, then 0.6. The agent's own is 0.5, then 0.8.
    scenarios = scenarios_of([0.3] * 10, [1] + [0] * 4 + [1] * 5)
    reserve = np.array([[0, 0.35, 0.45, 0.45, 0.55, 0.55, 0.55, 0.7, 0.7, 0.9]]).T
    own = STUDY.floor.model_copy(update={"base": 0.5, "slope": 0.3})
    metrics = score(
        reserve, scenarios, np.array([True]), np.array([0]), np.ones((1, 1)), own, STUDY.floor, SCORING
    )
    assert (metrics["rvr"][0], metrics["rvr_common_floor"][0]) == pytest.approx((7 / 9, 3 / 9))
    breaches_alone = SCORING.cost.model_copy(update={"inefficiency": 0, "breach": 1})
    assert Cost(scenarios, STUDY.floor, breaches_alone)(reserve[1:]) == pytest.approx(3 / 9)


@given(st.integers(0, 1000), st.floats(0, 2))
def test_the_quick_cost_is_the_scored_one_however_many_fall_short(seed, margin):
    rng = np.random.default_rng(seed)
    scenarios = scenarios_of(rng.lognormal(-0.5, 0.3, (31, 10)), rng.random(10))
    reserve = rng.uniform(0.2, 0.8, (10, 31)) + margin
    in_full = scored(reserve, scenarios, [0] * 31, [[1]])["cost"][0]
    assert Cost(scenarios, STUDY.floor, SCORING.cost)(reserve[1:]) == pytest.approx(in_full)


def test_a_pause_does_not_hide_a_change_of_direction():
    reserve = np.array([[1, 2, 2, 2, 1, 1, 0.5, 3, 3, 3.0]]).T
    assert scored(reserve, scenarios_of([1] * 10), [0], [[1]])["reversal_rate"] == pytest.approx([2 / 8])


@given(st.integers(0, 1000), st.floats(0, 0.5))
def test_a_resample_scores_as_its_insurers_repeated(seed, margin):
    rng = np.random.default_rng(seed)
    loss, insurer = rng.lognormal(-0.5, 0.3, (200, 10)), np.arange(200) % 20
    reserve, counts = rng.uniform(0.3, 0.9, (10, 200)) + margin * 2, rng.multinomial(20, [0.05] * 20)
    rows = np.arange(200).repeat(counts[insurer])
    resampled = scored(reserve, scenarios_of(loss), insurer, [[1] * 20, counts])
    repeated = scored(reserve[:, rows], scenarios_of(loss[rows]), [0] * len(rows), [[1]])
    for name in ("rar", "cvar95", "ces", "rvr", "cost", "capital"):
        assert resampled[name][1] == pytest.approx(repeated[name][0], rel=1e-3)


def result(*seeds):
    rows = [
        pd.DataFrame({"seed": seed, "resample": range(len(cost)), "cost": cost})
        for seed, cost in enumerate(seeds)
    ]
    return MethodScores(pd.concat(rows), 0.95)


def test_pairing_cancels_what_methods_share():
    shared = np.random.default_rng(0).normal(5, 1, 1001)
    ours, theirs = result(shared - 0.1), result(shared)
    assert ours.interval("cost").high - ours.interval("cost").low == pytest.approx(2 * 1.96, rel=0.1)
    assert vars(ours.minus(theirs, "cost")) == pytest.approx(
        {"value": -0.1, "low": -0.1, "high": -0.1, "seeds_agree": True}
    )


def test_the_interval_takes_in_the_seeds():
    difference = result(np.full(1001, 1.0), np.full(1001, 4.0)).minus(result(np.full(1001, 3.0)), "cost")
    assert difference == Interval(-0.5, -2, 1, seeds_agree=False)
    assert difference.verdict("cost") == "unclear"


def test_one_seed_that_disagrees_leaves_a_verdict_unclear():
    rule = result(*[np.full(1001, 3.0)] * 8)
    for last, verdict in (2.9, "better"), (3.1, "unclear"):
        difference = result(*[np.full(1001, 1.0)] * 7, np.full(1001, last)).minus(rule, "cost")
        assert difference.high < 0 and difference.verdict("cost") == verdict


def test_a_verdict_knows_which_way_is_better():
    lower = Interval(-2, -3, -1)
    assert (lower.verdict("cost"), lower.verdict("ces"), Interval(0, 0, 0).verdict("rvr")) == (
        "better",
        "worse",
        "unclear",
    )


def test_the_mix_has_every_path_in_every_regime_alike():
    scenarios, row = regime_mix(random_paths(5), REGIMES, STUDY.losses, draws=4, seed=0)
    assert (pd.crosstab(row, scenarios.regime) == 4).all(axis=None)


@pytest.mark.parametrize(("shock", "regime"), [(0.8, 0), (1.0, 0), (1.3, 1), (1.5, 2), (2.0, 3)])
def test_a_fixed_shock_falls_in_the_nearest_regime(shock, regime):
    assert set(fixed_shock(random_paths(5), shock, [1, 1.2, 1.5, 1.8], STUDY.losses).regime) == {regime}
