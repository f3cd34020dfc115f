"""The rebuild table of docs/workflow.md, row by row."""

import os
import re
import shutil

import yaml

from tests.workflow.harness import EVERY_TARGET, TINY, copy_source

SUMMARIES = {"table", "figure", "report"}
EVALUATIONS = {"evaluate_stochastic", "evaluate_fixed_shock"}


def trainings(agents, lob="wkcomp", seed=0, levels=range(4)):
    return {f"train/{agent}/{lob}/seed{seed}/regime{level}" for agent in agents for level in levels}


def constrained(seed=0, levels=range(4)):
    return {f"train/constrained/seed{seed}/regime{level}" for level in levels}


def work(outcome):
    return {job for job in outcome.jobs() if job.partition("/")[0] not in SUMMARIES}


def reordered(settings):
    if not isinstance(settings, dict):
        return settings
    return {key: reordered(settings[key]) for key in reversed(settings)}


def test_no_change_runs_nothing(finished):
    assert "Nothing to be done" in finished.build(*EVERY_TARGET).text


def test_touched_files_run_nothing(finished):
    # Latest first, so that every input ends up newer than what was made from it.
    files = sorted(finished.folder.glob("results/**/*.*"), key=lambda file: -file.stat().st_mtime)
    newest = files[0].stat().st_mtime
    for index, file in enumerate(files, 1):
        os.utime(file, (newest + index / 100,) * 2)
    assert finished.plan(*EVERY_TARGET).jobs() == set()


def test_comments_and_the_order_of_keys_run_nothing(finished):
    finished.edit(
        "rlcvar/studies/paper/problem/reward.py",
        lambda code: "# A comment.\n" + code.replace('"""The', '"""A', 1),
    )
    finished.edit("workflow/rules/train.smk", lambda rules: "# A comment.\n" + rules)
    finished.edit(
        "config.yaml", lambda text: yaml.safe_dump(reordered(yaml.safe_load(text)), sort_keys=False)
    )
    (finished.folder / "config.yaml").write_text(
        "# Mine.\n" + yaml.safe_dump(reordered(TINY), sort_keys=False)
    )
    assert finished.plan(*EVERY_TARGET).jobs() == set()


def test_a_fresh_checkout_runs_nothing(finished, built):
    shutil.rmtree(finished.source)
    copy_source(finished.source, built.source)
    assert finished.plan(*EVERY_TARGET).jobs() == set()


def test_going_online_runs_nothing(finished):
    assert finished.plan(*EVERY_TARGET, RLCVAR_OFFLINE="0").jobs() == set()


def test_decimals_rebuild_only_tables_and_pages(finished, built):
    finished.configure(report={"decimals": 1})
    assert finished.plan().rules - {"report"} == {"table"}
    assert finished.build("comparison").jobs() == {"table/comparison"}
    assert finished.table("comparison") == built.table("comparison")
    page = (finished.folder / "results/tables/comparison.md").read_text()
    assert {len(digits) for digits in re.findall(r"\| -?\d+\.(\d+)", page)} == {1}


def test_shocks_rerun_only_the_fixed_shock_evaluation(finished):
    finished.configure(evaluation={"shocks": [0.8, 1.0, 1.5, 2.0, 3.0]})
    planned = finished.plan()
    assert planned.rules - SUMMARIES == {"evaluate_fixed_shock", "constrained_evaluate"}
    assert "table/fixed_shock" in planned.jobs()
    assert "table/comparison" not in planned.jobs()


def test_limits_rerun_only_their_evaluation(finished):
    finished.configure(limits=[0.15, 1e-9])
    outcome = finished.build("limit")
    assert work(outcome) == {f"constrained_evaluate/{who}" for who in ("seed0", "untrained", "opponents")}
    assert {line.split(",")[2] for line in finished.table("limit")[1:]} == {"0.15", "1e-09"}
    assert work(finished.plan()) == set()


def test_other_test_years_give_the_same_prices(finished, built):
    finished.configure(split={"test_years": [2003, 2007]})
    policy = "results/constrained/seed0/policy.npz"
    assert finished.build(policy, "--forcerun", "constrained_price").jobs("constrained_price")
    assert (finished.folder / policy).read_bytes() == (built.folder / policy).read_bytes()


def test_a_book_with_years_of_its_own_runs_without_the_limit_study(fresh):
    shutil.copy(fresh.source / "rlcvar/shipped/example.csv", fresh.folder / "book.csv")
    years = {"train_years": [2010, 2015], "valuation_year": 2015, "test_years": [2016, 2016]}
    fresh.configure(lobs=["book.csv"], split=years, constrained={"lobs": None})
    planned = fresh.plan("all", "docs", "policies").jobs()
    assert {"report", "docs"} <= planned
    assert not [job for job in planned if "constrained" in job or "limit" in job]


def test_an_added_seed_runs_only_its_own_jobs(finished):
    finished.configure(seeds=[0, 1])
    planned = finished.plan()
    # The forecast averages its seeds, and the group study rests on the forecast.
    on_the_forecast = {job for job in work(planned) if re.search("run-off/|forecast/|group/", job)}
    assert planned.jobs("train") - on_the_forecast == trainings(
        ["rl_cvar", "hybrid", "tail_0"], seed=1
    ) | constrained(seed=1)
    assert all("/seed1" in job for job in work(planned) - on_the_forecast)
    assert {job for job in on_the_forecast if "run-off/" in job} == {
        "train/run-off/2007/seed1",
        "train/run-off/2007/mix1",
    }
    assert "table/comparison" in planned.jobs()


def test_an_added_line_runs_only_its_own_jobs(finished):
    finished.configure(lobs=["wkcomp", "medmal"])
    planned = finished.plan()
    assert planned.jobs("train") == trainings(["rl_cvar", "hybrid"], lob="medmal")
    assert all("/medmal" in job for job in work(planned))
    assert "table/comparison" in planned.jobs()


def test_a_dropped_line_leaves_the_summaries(finished, built):
    finished.configure(lobs=["wkcomp", "othliab"])
    finished.build("data")
    assert any("othliab" in line for line in finished.table("data"))
    finished.configure()
    assert finished.build("data").jobs() == {"table/data"}
    assert finished.table("data") == built.table("data")


def test_one_agents_settings_retrain_that_agent(finished):
    finished.configure(agents={"hybrid": {"ppo": {"entropy": 0.0123}}})
    planned = finished.plan()
    assert planned.jobs("train") == trainings(["hybrid"])
    assert all("hybrid" in job or job.startswith("distil/") for job in work(planned))


def test_the_recession_retrains_only_the_last_regime(finished):
    finished.configure(regimes={"recession": {"mean": 2.0}})
    planned = finished.plan()
    assert planned.jobs("train") == trainings(["rl_cvar", "hybrid", "tail_0"], levels=[3]) | constrained(
        levels=[3]
    )
    # The rules and the formula are tuned on all four regimes.
    assert planned.rules - SUMMARIES == {"train", "fit_rules", "distil", *EVALUATIONS} | {
        f"constrained_{step}" for step in ("price", "opponents", "evaluate")
    }


def test_the_rewards_code_retrains(finished):
    finished.edit(
        "rlcvar/studies/paper/problem/reward.py", lambda code: code.replace("return -(", "return -2 * (")
    )
    planned = finished.plan()
    assert planned.jobs("train") == trainings(["rl_cvar", "hybrid", "tail_0"])
    assert planned.rules - SUMMARIES == {"train", "distil", *EVALUATIONS}
    assert not any("/classical" in job for job in planned.jobs())


def test_code_behind_a_relative_import_retrains(finished):
    relative = "from .reward import"
    finished.edit(
        "rlcvar/studies/paper/problem/episodes.py",
        lambda code: code.replace("from rlcvar.studies.paper.problem.reward import", relative),
    )
    policy = "results/models/rl_cvar/wkcomp/seed0/regime0/policy.npz"
    finished.build(policy)
    finished.edit(
        "rlcvar/studies/paper/problem/reward.py", lambda code: code.replace("return -(", "return -2 * (")
    )
    assert finished.plan(policy).jobs() == trainings(["rl_cvar"], levels=[0])


def test_a_plots_code_redraws_only_that_figure(finished):
    finished.edit("rlcvar/studies/paper/figures/learning.py", lambda code: code + "\nEDITED = True\n")
    assert finished.plan().jobs() == {"figure/learning_curves", "report"}


def test_a_book_replaced_by_an_older_file_is_read_again(fresh):
    book, target = fresh.folder / "my book.csv", "results/data/my_book/cells.parquet"
    shutil.copy(fresh.source / "rlcvar/shipped/example.csv", book)
    fresh.configure(lobs=[book.name])
    assert fresh.build(target).jobs() == {"read_book/my_book"}
    book.write_text("".join(book.read_text().splitlines(keepends=True)[:-1]))
    os.utime(book, (1e9, 1e9))
    assert fresh.plan(target).jobs() == {"read_book/my_book"}


def test_an_incremental_build_on_one_core_equals_a_clean_one_on_two(fresh, built):
    tables = ["comparison", "intervals", "regimes", "fixed_shock", "forgetting"]
    fresh.configure(
        seeds=[0, 1], compare=["rl_cvar"], regimes={"recession": {"mean": 2.5}}, evaluation={"shocks": [1.1]}
    )
    fresh.build(*tables, cores=1)

    fresh.configure(compare=["rl_cvar"], regimes={"recession": {"mean": 2.5}}, evaluation={"shocks": [1.1]})
    with_both_seeds = fresh.table("comparison")
    assert fresh.build("comparison", cores=1).jobs() == {"table/comparison"}
    assert fresh.table("comparison") != with_both_seeds

    fresh.configure()
    assert fresh.build(*tables, cores=1).jobs("train") == trainings(["hybrid"]) | trainings(
        ["rl_cvar"], levels=[3]
    )
    for name in tables:
        assert fresh.table(name) == built.table(name), name
