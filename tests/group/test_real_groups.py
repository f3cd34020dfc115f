"""The 85 groups of 2007, through the environment and `rlcvar.evaluate`."""

from dataclasses import replace

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env
from stable_baselines3.common.env_checker import check_env as check_for_sb3

import rlcvar
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.store import shipped_critic
from rlcvar.studies.group.model.members import group_lines
from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.store import shipped_policies
from rlcvar.studies.group.model.views import build_groups
from tests.examples import code_blocks
from tests.group.made_up import GROUP, WEIGHTS

SAMPLING = GROUP.sampling.model_copy(update={"copies": 1})


def make(**keywords):
    return gymnasium.make("rlcvar.env:GroupReserving-v0", **keywords).unwrapped


def evaluate(policy, **keywords):
    return rlcvar.evaluate(policy, problem="group", **keywords).iloc[0]


class Constant:
    def predict(self, observations):
        return np.full((len(observations), observations.shape[1] // 8), 0.1)


@pytest.fixture(scope="module")
def lines():
    cells = [parse_cas(packaged_copy(lob, "1998-2007")[0]).assign(lob=lob) for lob in cas.LINES[:2]]
    found = group_lines(books_from_cells(pd.concat(cells)), 2007)
    return found[np.isin(found.company, np.unique(found.company)[:4])]


def test_what_the_insurers_booked_costs_what_an_independent_replay_found():
    row = evaluate(lambda position: position.views["booked"], inputs="booked")
    assert row[["groups", "cost", "idle", "short", "calls"]].tolist() == pytest.approx(
        [85, 1.049, 0.511, 0.097, 0.049], abs=5e-4
    )
    assert row["cost_low"] < row["cost"] < row["cost_high"]


def test_the_older_edition_has_83_groups(reference):
    files = {lob: reference(f"cas/{cas.file_name(lob, '1988-1997')}") for lob in cas.LINES}
    cells = pd.concat(parse_cas(path.read_bytes()).assign(lob=lob) for lob, path in files.items())
    assert len(set(group_lines(books_from_cells(cells), 1997).company)) == 83


def test_views_know_nothing_later_and_case_inputs_nothing_booked(lines):
    later = np.add.outer(np.arange(10), np.arange(10)) > 9 + 3
    changed = replace(
        lines, paid=lines.paid * (1 + later), case=lines.case * (1 + later), booked=lines.booked * 1.5
    )
    before, after = (build_groups(each, [shipped_critic()], "case", SAMPLING) for each in (lines, changed))
    assert "booked" not in before.views
    for name, view in before.views.items():
        np.testing.assert_array_equal(after.views[name][..., :4], view[..., :4])
        assert (after.views[name][..., 4] != view[..., 4]).any()


def test_a_group_is_forecast_by_the_critic_that_left_it_out(lines):
    critic, company = shipped_critic(), lines.company[0]
    other = replace(critic, networks=critic.networks[:1], about={"held_out": [company]})
    one, both = (build_groups(lines, critics, "case", SAMPLING) for critics in ([critic], [critic, other]))
    differs = ~np.isclose(one.views["median"], both.views["median"], rtol=1e-6).all(axis=(1, 2))
    assert differs.tolist() == (one.company == company).tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "keywords", [{}, {"inputs": "booked", "scenario": "stress", "lines": 9}, {"lines": 2}]
)
def test_both_checkers_pass(keywords):
    check_env(make(**keywords), skip_render_check=True)
    check_for_sb3(make(**keywords))


def test_the_environment_and_the_evaluation_agree():
    env, costs = make(), {}
    env.reset(seed=0)
    while len(costs) < 85:
        if (company := env.reset()[1]["company"]) not in costs:
            costs[company] = -sum(env.step(np.full(env.action_space.shape, 0.1))[1] for _ in range(9))
    assert evaluate(Constant())["cost"] == pytest.approx(np.mean(list(costs.values())))
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(np.zeros(env.action_space.shape))


def test_a_fold_is_scored_on_the_groups_that_its_environment_leaves_out():
    everyone, kept = make().episodes.groups, make(fold=1).episodes.groups
    left_out = everyone[~np.isin(everyone.company, kept.company)]
    expected = replay(shipped_policies().named["case"], left_out).cost(WEIGHTS).mean()
    assert evaluate("shipped", fold=1)[["groups", "cost"]].tolist() == pytest.approx([28, expected])


@pytest.mark.parametrize("inputs", ["case", "booked"])
def test_the_shipped_policy_has_the_record_that_it_claims_with_the_shipped_forecast(inputs):
    claimed = shipped_policies().about["records"][inputs]["cost"]
    assert evaluate("shipped", inputs=inputs)["cost"] == pytest.approx(claimed, rel=1e-3)


def test_a_tail_term_adds_its_cvar_to_the_score():
    plain = evaluate("shipped", scenario="stress")
    weighted = evaluate("shipped", scenario="stress", settings={"group": {"weights": {"tail": 2}}})
    assert weighted["cost"] == pytest.approx(plain["cost"] + 2 * plain["cvar95"])


def test_a_policy_cannot_change_the_groups():
    def vandal(position):
        position.views["median"] *= 2
        return position.views["median"]

    assert evaluate(vandal)["cost"] == evaluate(vandal)["cost"]


@pytest.mark.parametrize(
    ("policy", "keywords", "message"),
    [
        (3, {}, "is no policy"),
        (lambda position: np.zeros(3), {}, "one fund for each group and line"),
        (lambda position: np.nan, {}, "not finite, in year 0"),
        (lambda position: position.views["booked"], {}, 'give inputs="booked"'),
        ("missing.npz", {}, "cannot read missing.npz"),
        ("shipped", {"inputs": "paid"}, "unknown inputs 'paid'; allowed: case, booked"),
        ("shipped", {"scenario": "calm"}, "unknown scenario"),
        ("shipped", {"fold": 3}, "unknown fold 3; allowed: 0, 1, 2"),
        ("shipped", {"lob": "wkcomp"}, "lob does not apply"),
    ],
)
def test_refusals(policy, keywords, message):
    with pytest.raises(rlcvar.RlcvarError, match=message):
        evaluate(policy, **keywords)


def test_the_example_in_the_docs_runs(capsys):
    exec(code_blocks("group-study.md")["score_my_policy.py"], {})
    assert capsys.readouterr().out.count("cvar95") == 3
