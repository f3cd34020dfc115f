import doctest
from types import SimpleNamespace

import gymnasium
import numpy as np
import pytest
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

import rlcvar
from rlcvar import own_policy as module
from rlcvar.resources import PACKAGE
from rlcvar.studies.paper.research.line import packaged_paths
from tests.examples import code_blocks
from tests.made_up import STUDY

QUICK = {"evaluation": {"draws": 1, "resamples": 5}}
METRICS = ["rar", "cvar95", "ces", "rvr", "cost", "capital"]


def scored(policy, **keywords):
    return rlcvar.evaluate(policy, **{"lob": "prodliab", "settings": QUICK} | keywords).iloc[0]


def test_a_flat_reserve_on_real_history_worked_from_the_paths():
    test = packaged_paths("prodliab", STUDY)[1]
    row = scored(lambda state: 0.7, shock=1, name="flat")
    assert row[["lob", "method", "shock", "rvr"]].tolist() == ["prodliab", "flat", 1, 0]
    assert row["ces"] == pytest.approx(1 - np.abs(0.7 - test.incurred[:, 1:]).mean())
    assert row["capital"] == pytest.approx(0.7 - test.paid[:, 1:].mean())


def test_the_kinds_of_policy_agree():
    def rises(state):
        state.reserve[:] *= 1.1  # in place, which must not reach the record
        state.loss[:] = 0
        return state.reserve

    bare = SimpleNamespace(predict=lambda rows: np.full(len(rows), 6))
    like_sb3 = SimpleNamespace(
        predict=lambda rows, deterministic: (np.full(len(rows), 6 * deterministic), None)
    )
    first, *others = (
        scored(each)[METRICS] for each in (rises, SimpleNamespace(next_reserve=rises), bare, like_sb3)
    )
    for row in others:
        assert row.tolist() == pytest.approx(first.tolist())


def test_a_loaded_policy_gives_its_track_record_on_its_own_line():
    path = PACKAGE / "shipped" / "policies" / "medmal.npz"
    row, record = scored(path, lob=None, shock=1), rlcvar.load_policy(path).about["track_record"]["methods"]
    assert row[["lob", "method"]].tolist() == ["medmal", "hybrid"]
    assert row["cost"] == pytest.approx(record["hybrid"]["cost"], rel=1e-3)


def test_regimes_average_to_the_mix_and_settings_apply():
    by_regime = [scored(lambda state: 0.55, regime=regime) for regime in ("calm", 1, "volatile", 3)]
    assert [row["regime"] for row in by_regime] == [0, 1, 2, 3]
    assert np.mean([row["ces"] for row in by_regime]) == pytest.approx(scored(lambda state: 0.55)["ces"])
    assert scored(lambda state: 0.55, settings=QUICK | {"floor": {"base": 0.6}})["rvr"] == 1


def test_a_model_sees_observations_normalised_as_in_its_training():
    env = VecNormalize(DummyVecEnv([lambda: gymnasium.make("rlcvar.env:Reserving-v0", lob="prodliab")]))
    model = PPO("MlpPolicy", env, n_steps=16, batch_size=16, n_epochs=1, seed=0).learn(16)

    def by_hand(prepare):
        return scored(SimpleNamespace(predict=lambda rows: model.predict(prepare(rows), deterministic=True)))

    assert scored(model)["cost"] == by_hand(env.normalize_obs)["cost"] != by_hand(np.asarray)["cost"]
    with pytest.raises(rlcvar.RlcvarError, match="do not fit this agent, which has 9 observations"):
        scored(model, agent="hybrid")


@pytest.mark.parametrize(
    ("policy", "keywords", "message"),
    [
        (3, {}, "3 is no policy"),
        (PPO, {}, "is no policy"),
        (lambda state: None, {}, "must return a reserve for each"),
        (lambda state: state.loss[:3], {}, r"of shape \(3,\)"),
        (lambda state: np.nan, {}, "not finite, at t = 0"),
        (SimpleNamespace(predict=lambda rows: np.full(len(rows), -1)), {}, "an action from 0 to 6"),
        (SimpleNamespace(predict=lambda rows: np.full(len(rows), 0.1)), {}, "an action from 0 to 6"),
        (abs, {"regime": "boom"}, "unknown regime 'boom'"),
        (abs, {"regime": 0, "shock": 1}, "not both"),
        (abs, {"shock": -1}, "greater than or equal to 0"),
        (abs, {"lob": "motor"}, "unknown lob 'motor'"),
        (abs, {"agent": "dqn"}, "unknown agent 'dqn'"),
        (abs, {"data": "absent"}, "cannot read absent"),
    ],
)
def test_a_mistake_is_named(policy, keywords, message):
    with pytest.raises(rlcvar.RlcvarError, match=message):
        scored(policy, **keywords)


def test_the_examples_in_the_docs_run(capsys):
    names = {}
    exec(code_blocks("extending.md")[""], names)
    assert names["row"].loc[0, "method"] == "DQN" and "othliab" in capsys.readouterr().out
    assert doctest.testmod(module) == (0, 2)
