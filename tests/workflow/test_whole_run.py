"""The whole graph of jobs, on the tiny study."""

import re
import shutil

import pandas as pd
import pytest

from rlcvar.pipeline.declarations import find_declarations
from tests.interface.pinned import RELEASES
from tests.workflow.harness import CHECKOUT, EVERY_TARGET, HERE


def logs(study):
    folder = study.folder / "logs"
    return {str(log.relative_to(folder)): log.read_text() for log in folder.rglob("*.log")}


def test_every_table_is_built_in_three_formats(built):
    names = list(find_declarations()[0])
    assert {"comparison", "claims", "ablation", "frontier", "calibration", "validation"} <= set(names)
    for name in names:
        table = built.folder / "results/tables" / name
        assert len(pd.read_csv(table.with_suffix(".csv"))), name
        assert "|" in table.with_suffix(".md").read_text()
        assert "tabular" in table.with_suffix(".tex").read_text()


@pytest.mark.parametrize("release", RELEASES)
def test_each_releases_targets_columns_and_methods_remain(built, release):
    pinned = RELEASES[release]
    assert not set(pinned["rules"]) - set(built.build("--list-rules").text.split())
    for name, columns in pinned["tables"].items():
        assert built.table(name)[0].split(",")[: len(columns)] == columns, name
    # The first release lists the methods of `comparison` alone.
    methods = {"comparison": pinned["methods"]} if release == "release1" else pinned["methods"]
    for name, listed in methods.items():
        assert not set(listed) - set(pd.read_csv(built.folder / f"results/tables/{name}.csv")["method"]), name


def test_the_released_files_remain(built):
    pinned, results = RELEASES["release2"], built.folder / "results"
    assert not [
        name for name in pinned["files"] + RELEASES["release3"]["files"] if not (results / name).exists()
    ]
    curve = pd.read_csv(results / "models/rl_cvar/wkcomp/seed0/regime3/curve.csv")
    assert list(curve.columns[: len(pinned["curve"])]) == pinned["curve"]


def test_the_comparison_scores_every_method(built):
    table = pd.read_csv(built.folder / "results/tables/comparison.csv").set_index("method")
    assert {"chain_ladder", "rl_cvar", "hybrid", "rule", "rule_capped"} <= set(table.index)
    assert table[["rar", "cvar95", "ces", "rvr", "cost"]].notna().all(axis=None)


def test_every_rule_has_run(built):
    summary = built.build(*EVERY_TARGET, "--detailed-summary").text
    ran = set(re.findall(r"^(?:results|docs)/[^\t]+\t[^\t]+\t(\w+)\t", summary, re.MULTILINE))
    rules = "".join(file.read_text() for file in (built.source / "workflow/rules").glob("*.smk"))
    with_output = set(re.findall(r"^rule (\w+):\n(?:    .*\n)*?    output:", rules, re.MULTILINE))
    # Other tests run the first two. The third needs the CAS's own files.
    assert with_output - ran == {"read_book", "evaluate_own_method", "backtest_calibration"}


def test_only_training_imports_torch(built):
    probes = {name: re.search(r"probe: torch=(\w+)", text)[1] for name, text in logs(built).items()}
    assert any(name.startswith("evaluate_") for name in probes)
    assert probes == {name: str(name.startswith("train/")) for name in probes}


def test_the_quick_settings_are_valid(fresh):
    (fresh.folder / "config.yaml").unlink()
    planned = fresh.plan("--configfile", str(CHECKOUT / "workflow/configs/quick.yaml"))
    assert "table/comparison" in planned.jobs()
    assert not any("seed1" in job for job in planned.jobs())


def test_a_checkout_runs_its_own_code_and_says_so_if_it_cannot(fresh):
    warning, target = "the code and default settings come from", "results/raw/wkcomp/1988-1997.csv"
    fresh.python_path = [CHECKOUT, HERE / "probe"]
    own = fresh.build(target)
    assert f"package={fresh.source / 'rlcvar'}" in own.text
    assert warning not in own.text

    shutil.rmtree(fresh.source / "rlcvar")
    assert warning in fresh.plan(target).text


def test_every_rule_names_one_module_and_every_step_has_a_rule():
    rules = "".join(file.read_text() for file in (CHECKOUT / "workflow/rules").glob("*.smk"))
    run = re.findall(r'job=job\(\s*"([\w.]+)"', rules)
    assert len(run) == rules.count("    shell:") == rules.count('"run_step {params.job:q} ')
    steps = {
        ".".join(file.relative_to(CHECKOUT).with_suffix("").parts)
        for file in CHECKOUT.glob("rlcvar/**/steps/[a-z]*.py")
    }
    assert set(run) == steps


def test_snakemakes_lint_finds_only_what_is_meant(fresh):
    text = fresh.attempt([*fresh.snakemake, "--lint", "text"]).text
    assert set(re.findall(r"^ +\* (.*)\.:$", text, re.MULTILINE)) == {
        # Jobs run in Snakemake's own environment, since that holds the code that is hashed.
        "Specify a conda environment or container for each rule",
        # A function that names a rule's inputs stands beside that rule.
        "Mixed rules and functions in same snakefile",
    }
    assert "Absolute path" not in text


def test_use_conda_says_that_it_does_nothing(fresh):
    assert "--use-conda does nothing here" in fresh.plan("data", "--use-conda").text
