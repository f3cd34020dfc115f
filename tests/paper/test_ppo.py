import copy
import subprocess
import sys

import numpy as np
import pytest
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.logger import Logger

from rlcvar import RlcvarError, load_policy
from rlcvar.storage.archive import write_archive
from rlcvar.studies.paper.training.checkpoint import resume, save_checkpoint
from rlcvar.studies.paper.training.layers import tanh_by_sigmoid
from rlcvar.studies.paper.training.learner import ppo_arguments
from tests.made_up import agent, learner

SHORT = {"steps_per_regime": 20_000}


def weights(ppo):
    return torch.cat([parameter.detach().flatten() for parameter in ppo.policy.parameters()]).numpy()


@pytest.mark.parametrize(
    "settings",
    [
        agent("rl_cvar", curriculum=SHORT),
        agent("hybrid", curriculum=SHORT, ppo={"anneal": False}),
        # Small minibatches and a high rate, so that the ratio is clipped.
        agent(
            "rl_cvar",
            curriculum=SHORT,
            ppo={"activation": "relu", "minibatch": 512, "epochs": 3, "learning_rate": 0.004},
        ),
    ],
)
def test_updates_give_stock_ppos_weights(settings):
    logged = check_against_stock(learner(settings), ppo_arguments(settings.ppo, settings.ppo.environments))
    if settings.ppo.activation == "relu":
        assert logged["train/clip_fraction"] > 0


def check_against_stock(ours, arguments):
    """Two updates give the same weights and diagnostics. Returns the stock PPO's log."""
    stock = PPO(env=ours.normaliser, **arguments)
    stock.set_logger(Logger(None, []))
    stock.policy.load_state_dict(ours.ppo.policy.state_dict())
    _, callback = ours.ppo._setup_learn(1)
    for update in range(2):  # the second one tests Adam's memory
        before = weights(stock)
        ours.ppo.collect_rollouts(ours.normaliser, callback, ours.ppo.rollout_buffer, ours.ppo.n_steps)
        stock.rollout_buffer = copy.deepcopy(ours.ppo.rollout_buffer)
        for ppo in (stock, ours.ppo):
            np.random.seed(update)  # noqa: NPY002
            ppo.train()
        moved = np.abs(weights(stock) - before).max()
        assert moved > 1e-3
        np.testing.assert_allclose(weights(ours.ppo), weights(stock), atol=moved * 2e-3)
        logged, diagnostics = stock.logger.name_to_value, ours.ppo.diagnostics[update]
        assert diagnostics.approx_kl == pytest.approx(logged["train/approx_kl"], rel=5e-3)
        assert diagnostics.entropy == pytest.approx(-logged["train/entropy_loss"], rel=1e-5)
        assert diagnostics.clip_fraction == pytest.approx(logged["train/clip_fraction"], abs=5e-4)
    return logged


def test_a_row_of_the_curve_has_the_update_that_learned_from_its_last_step():
    ours = learner(agent("rl_cvar", curriculum={"steps_per_regime": 4096}), level=1)
    ours.learn()
    # An update comes every 16 steps of the 128 environments, and their episodes end at steps 9, 18 and 27.
    rows = np.array([row.split(",") for row in ours.curve()], dtype=float)
    assert rows[:, 1].tolist() == [4096 + 128 * step for step in (9, 18, 27)]
    first, second = ours.ppo.diagnostics
    assert first != second
    np.testing.assert_array_equal(rows[:, 3:], [first, second, second])


def test_a_rollout_holds_what_the_torch_policy_would_give():
    ours = learner(agent("hybrid", curriculum=SHORT, ppo={"learning_rate": 0.05, "anneal": False}))
    ours.learn()
    buffer = ours.ppo.rollout_buffer
    ours.ppo.collect_rollouts(ours.normaliser, ours.ppo._init_callback(None), buffer, ours.ppo.n_steps)
    batch = next(buffer.get())
    with torch.no_grad():
        values, log_chances, _ = ours.ppo.policy.evaluate_actions(batch.observations, batch.actions.flatten())
        chances = ours.ppo.policy.get_distribution(batch.observations).distribution.probs.mean(0)
    np.testing.assert_allclose(batch.old_values, values.flatten(), atol=1e-4)
    np.testing.assert_allclose(batch.old_log_prob, log_chances, atol=1e-4)
    assert chances.max() > 1.5 * chances.min()
    np.testing.assert_allclose(np.bincount(buffer.actions.ravel(), minlength=11) / 9216, chances, atol=0.015)


def trained(name="hybrid", seed=0):
    model = learner(agent(name, curriculum=SHORT), seed=seed)
    model.learn()
    return model


def test_one_seed_gives_one_agent_and_another_seed_another():
    first, again, other = (weights(trained(seed=seed).ppo) for seed in (0, 0, 1))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_a_checkpoint_carries_weights_optimiser_normaliser_and_buffer(tmp_path):
    first = trained()
    save_checkpoint(tmp_path / "checkpoint.npz", first)
    second = learner(first.agent, level=1)
    resume(second, tmp_path / "checkpoint.npz")
    np.testing.assert_array_equal(weights(second.ppo), weights(first.ppo))
    np.testing.assert_equal(vars(second.ppo.adam), vars(first.ppo.adam))
    np.testing.assert_equal(vars(second.normaliser.obs_rms), vars(first.normaliser.obs_rms))
    np.testing.assert_equal(vars(second.normaliser.ret_rms), vars(first.normaliser.ret_rms))
    np.testing.assert_array_equal(second.episodes.reward.buffer, first.episodes.reward.buffer)
    assert (first.ppo.adam.steps, len(first.episodes.reward.buffer)) == (12, 1024)


def test_nan_fails_training():
    with pytest.raises(RlcvarError, match="NaN"):
        learner(agent("rl_cvar", curriculum=SHORT, ppo={"learning_rate": 1e38})).learn()


@pytest.mark.parametrize("name", ["rl_cvar", "hybrid"])
def test_an_exported_policy_picks_the_same_actions_as_stable_baselines(name, tmp_path):
    model = trained(name)
    model.network({"lob": "made up"}).save(tmp_path / "policy.npz")
    policy = load_policy(tmp_path)
    seen = np.random.default_rng(0).normal(0.5, 2, (2000, len(policy.observations))).astype(np.float32)
    expected, _ = model.ppo.predict(model.normaliser.normalize_obs(seen), deterministic=True)
    assert len(set(expected)) > 1
    np.testing.assert_array_equal(policy.predict(seen), expected)
    assert policy.predict(seen[0]) == expected[0]
    with pytest.raises(RlcvarError, match="one finite number for each of"):
        policy.predict([1, 2])


@pytest.fixture
def saved(tmp_path):
    learner(agent("hybrid")).network({}).save(tmp_path / "policy.npz")
    return tmp_path / "policy.npz"


def test_a_policy_runs_with_numpy_alone(saved):
    script = (
        "import sys; before = set(sys.modules); import rlcvar;"
        "rlcvar.load_policy(sys.argv[1]).predict([1] * 9);"
        "loaded = {name.split('.')[0] for name in set(sys.modules) - before};"
        "print(*sorted(loaded - sys.stdlib_module_names))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, saved], text=True).split() == [
        "numpy",
        "rlcvar",
    ]


@pytest.mark.parametrize("damage", [lambda b: b[:900], lambda b: b"", lambda b: b[:600] + b"??" + b[602:]])
def test_a_damaged_policy_is_named(saved, damage):
    saved.write_bytes(damage(saved.read_bytes()))
    with pytest.raises(RlcvarError, match=r"policy.npz is damaged.*--force"):
        load_policy(saved)


def test_other_archives_are_refused(saved):
    write_archive(saved, "policy", {}, {"format": 2})
    with pytest.raises(RlcvarError, match="has format 2"):
        load_policy(saved)
    write_archive(saved, "checkpoint", {}, {})
    with pytest.raises(RlcvarError, match="not an rlcvar policy"):
        load_policy(saved)


def test_tanh_by_sigmoid_is_tanh():
    """Only some processors use it, so it is tested on all."""
    exact = np.concatenate([np.linspace(-12, 12, 4001), [-1e30, 1e30]])
    units = exact.astype(np.float32)
    tanh_by_sigmoid(units)
    np.testing.assert_allclose(units, np.tanh(exact), atol=3e-7)
