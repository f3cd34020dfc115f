"""The study's steps and tables on made-up groups, with the older edition's outcomes and without."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rlcvar.config.group import GROUP_INPUTS, SCENARIOS
from rlcvar.pipeline.load import load_study
from rlcvar.storage.parquet import read_parquet, write_parquet
from rlcvar.studies.group import jobs as group_jobs
from rlcvar.studies.group import tables
from rlcvar.studies.group.editions import write_editions
from rlcvar.studies.group.figures import group_frontier
from rlcvar.studies.group.methods import METHODS
from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.store import read_policies
from rlcvar.studies.group.scores import Resampling
from rlcvar.studies.group.steps import fit as group_fit
from rlcvar.studies.group.steps import policy as group_policy
from tests.group.made_up import WEIGHTS, editions_of, random_groups

BRIEF = {
    "stress": {"draws": 2},
    "ppo": {"episodes": 8, "updates": 1, "epochs": 1},
    "search": {"evaluations": 15, "restarts": 0},
    "frontier": [3, 8],
}
STUDY = load_study({"group": BRIEF})[0]
OLD, NEW = (random_groups(20, 2, seed, decisions=3) for seed in (0, 1))


def fit(folder, editions, batches=("rules", "seed0"), inputs=GROUP_INPUTS):
    write_editions(folder / "groups.npz", editions)
    names = [(kind, batch, folder / f"{kind}-{batch}") for kind in inputs for batch in batches]
    for kind, batch, name in names:
        files = {"policies": name.with_suffix(".npz"), "scores": name.with_suffix(".parquet")}
        group_fit.run(**group_jobs.fitting(STUDY, kind, batch), groups=folder / "groups.npz", **files)
    return tables.GroupScores(
        groups=[folder / "groups.npz"],
        scores=[name.with_suffix(".parquet") for *_, name in names],
        resampling=Resampling(weights=WEIGHTS, resamples=50, seed=0, confidence=0.95),
    )


def policy(scores, name):
    return read_policies(scores.groups[0].with_name("case-rules.npz")).named[name]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    editions = editions_of(older=OLD, newer=NEW)
    return fit(tmp_path_factory.mktemp("group"), editions, ("rules", "seed0", "frontier"))


def test_every_method_has_a_row_under_each_scenario_and_input(study):
    table = tables.group(study).set_index(["scenario", "inputs", "method"])
    assert table.index.tolist() == pd.MultiIndex.from_product([SCENARIOS, GROUP_INPUTS, METHODS]).tolist()
    assert table["cost"].tolist() == pytest.approx(table.eval("idle + 3 * short + 5 * calls").tolist())
    assert not table["shared_calendar"].any()
    done = replay(policy(study, "test/history/forecast_rule/0"), NEW)
    row = table.loc["history", "case", "forecast_rule"]
    assert (row["cost"], row["cvar95"]) == pytest.approx((done.cost(WEIGHTS).mean(), done.short.max()))
    assert row["cost_change_low"] == row["cost_change_high"] == 0  # the resamples are paired


def test_the_findings_compare_what_they_say(study):
    found = tables.group_findings(study).query("inputs == 'case'").set_index(["question", "scenario"])
    rows = study.rows.query("inputs == 'case' and trial == 'test'")
    rows = rows.eval("cost = idle + 3 * short + 5 * calls\nalone = idle + 3 * short + 5 * calls_alone")
    mean = rows.groupby(["scenario", "method"])[["cost", "alone"]].mean()
    shared = mean["cost"]["history", "agent"] - mean["alone"]["history", "agent_alone"]
    assert found["change"]["sharing capital", "history"] == pytest.approx(shared)
    for scenario, sign in ("history", -1), ("stress", 1):
        change = mean["cost"][scenario, "agent"] - mean["cost"][scenario, "agent_other_scenario"]
        assert found["change"]["training under stress", scenario] == pytest.approx(sign * change)


def test_coverage_the_worst_insurers_and_the_frontier(study):
    assert set(tables.group_coverage(study)["coverage_95"]) == {19 / 20}
    worst = tables.group_worst(study).query("inputs == 'case' and worst_by == 'cost'")
    agent = read_policies(study.groups[0].with_name("case-seed0.npz")).named["test/history/agent/0"]
    costs = replay(agent, editions_of(newer=NEW).groups[2007, "case"]).cost(WEIGHTS)
    assert worst["company"].tolist() == NEW.company[np.argsort(-costs)[:5]].tolist()
    assert [len(line.get_xdata()) for line in group_frontier(study).axes[0].lines] == [1, 2, 2, 2]


def test_no_fit_depends_on_the_groups_that_test_it(study, tmp_path):
    editions = editions_of(older=OLD, newer=replace(NEW, liability=2 * NEW.liability))
    for file in fit(tmp_path, editions, inputs=["case"]).scores:
        name = file.with_suffix(".npz").name
        with np.load(tmp_path / name) as changed, np.load(study.groups[0].with_name(name)) as before:
            np.testing.assert_equal(dict(changed), dict(before))


def test_without_older_outcomes_it_cross_validates_and_says_so(tmp_path):
    scores = fit(tmp_path, editions_of(newer=NEW), ["rules"])
    table = tables.group(scores)
    assert table["shared_calendar"].all() and set(table["groups"]) == {20}
    assert "shares its calendar" in table.attrs["note"]
    (tmp_path / "other").mkdir()
    changed = replace(NEW, liability=NEW.liability * np.where(NEW.fold == 0, 2, 1)[:, None, None])
    other = fit(tmp_path / "other", editions_of(newer=changed), ["rules"], ["case"])
    names = [f"test/history/forecast_rule/{fold}" for fold in range(3)]
    assert [policy(scores, name) == policy(other, name) for name in names] == [True, False, False]


@pytest.mark.parametrize(("winner", "loser"), [("agent", "forecast_rule"), ("forecast_rule", "agent")])
def test_the_policy_to_ship_is_chosen_on_the_older_groups_alone(study, tmp_path, winner, loser):
    rows = pd.concat(map(read_parquet, study.scores), ignore_index=True)
    rows.loc[(rows["trial"] == "held_out") & (rows["method"] == loser), "idle"] += 10
    rows.loc[(rows["trial"] == "test") & (rows["method"] == winner), "idle"] += 100
    write_parquet(tmp_path / "scores.parquet", rows)
    fitted = [file.with_suffix(".npz") for file in study.scores]
    group_policy.run(WEIGHTS, [tmp_path / "scores.parquet"], fitted, tmp_path / "policy.npz")
    chosen = read_policies(tmp_path / "policy.npz")
    record = chosen.about["records"]["booked"]
    assert record["method"] == winner
    assert replay(chosen.named["booked"], NEW).cost(WEIGHTS).mean() + 100 == pytest.approx(record["cost"])
