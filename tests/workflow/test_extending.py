"""The examples of docs/extending.md, and `rlcvar.evaluate` against the workflow's own tables."""

import pandas as pd
import pytest
import yaml

import rlcvar
from tests.examples import code_blocks
from tests.workflow.harness import TINY

EXAMPLES = code_blocks("extending.md")


def table(study, name):
    return pd.read_csv(study.folder / f"results/tables/{name}.csv")


@pytest.mark.parametrize(
    ("name", "condition"), [("comparison", {}), ("regimes", {"regime": 2}), ("fixed_shock", {"shock": 1.5})]
)
@pytest.mark.parametrize("agent", ["rl_cvar", "hybrid"])
def test_evaluate_gives_the_tables_row(built, name, condition, agent):
    policy = rlcvar.load_policy(built.folder / f"results/models/{agent}/wkcomp/seed0/regime3")
    row = rlcvar.evaluate(policy, lob="wkcomp", agent=agent, settings=TINY, **condition)
    rows = table(built, name).merge(pd.DataFrame([{"method": agent, **condition}]))
    shared = rows.columns.intersection(row.columns)
    assert condition or list(row.columns) == list(rows.columns)
    pd.testing.assert_frame_equal(row[shared], rows[shared], rtol=1e-9)


def test_own_methods_join_the_tables_and_an_edit_rebuilds_only_their_rows(finished, built):
    module = finished.folder / "my_methods.py"
    module.write_text(EXAMPLES["my_methods.py"])
    finished.configure(**yaml.safe_load(EXAMPLES["config.yaml"]))
    own = {f"evaluate_own_method/wkcomp/{name}/seed0" for name in ("dqn", "usual_growth")}
    tables = ["comparison", "intervals", "fixed_shock", "cold_regime"]
    assert finished.build(*tables).jobs() == own | {f"table/{name}" for name in tables}
    for name in tables:
        assert {"dqn", "usual_growth"} <= set(table(finished, name)["method"])
    others = [line for line in finished.table("comparison", leaving_out="dqn") if "usual" not in line]
    assert others == built.table("comparison")

    module.write_text("# A comment.\n" + module.read_text())
    assert finished.plan("comparison").jobs() == set()
    module.write_text(module.read_text().replace("margin=0.2", "margin=0.3"))
    assert finished.plan("comparison").jobs() == own | {"table/comparison"}


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"mine": "absent:fit"}, "methods.mine: no module absent"),
        ({"mine": "my_methods.py"}, "write module:function"),
        ({"rule": "json:loads"}, "the name 'rule' is taken"),
    ],
)
def test_a_bad_entry_stops_the_run_at_once(fresh, methods, message):
    fresh.configure(methods=methods)
    refused = fresh.attempt([*fresh.rlcvar, "run"])
    assert refused.status != 0 and message in refused.text and "Traceback" not in refused.text


def test_a_table_is_one_new_file(finished):
    name = "rlcvar/studies/paper/tables/shortfall_rates.py"
    (finished.source / name).write_text(EXAMPLES[name])
    assert finished.build().jobs() == {"table/shortfall_rates", "report"}
    assert table(finished, "shortfall_rates")["rate"].equals(table(finished, "comparison")["shortfall_rate"])
    assert "Shortfall rates" in (finished.folder / "results/report.html").read_text("utf-8")


def test_the_smallest_study_is_three_new_files_and_a_line(finished):
    for name in [name for name in EXAMPLES if "insurers" in name] + ["Snakefile"]:
        with (finished.source / name).open("a") as file:
            file.write(EXAMPLES[name])
    assert finished.build("census").jobs() == {"count_insurers/wkcomp", "table/insurers"}
    paths = pd.read_parquet(finished.folder / "results/data/wkcomp/observed.parquet")
    assert table(finished, "insurers")["insurers"].tolist() == [paths["company"].nunique()]
