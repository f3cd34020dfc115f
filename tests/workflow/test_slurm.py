"""The Slurm profile, against a real single-node Slurm."""

import os
import re
import shutil
import subprocess

import pytest
import yaml

from tests.workflow.harness import CHECKOUT, EVERY_TARGET, HERE


@pytest.fixture
def slurm():
    missing = [tool for tool in ("slurmctld", "slurmd", "munged", "ip", "unshare") if not shutil.which(tool)]
    if missing:
        reason = f"Slurm is not installed: no {', '.join(missing)}"
    elif os.geteuid() != 0 or subprocess.run(["unshare", "--net", "--mount", "true"]).returncode:
        reason = "starting a private Slurm needs root, and the right to make namespaces"
    else:
        return HERE / "with-slurm.sh"
    return (pytest.fail if os.environ.get("RLCVAR_REQUIRE_SLURM") else pytest.skip)(reason)


def test_slurm_gives_the_local_table_though_a_job_is_cancelled(slurm, built, fresh):
    fresh.configure(compare=["rl_cvar"])
    command = [
        *(*fresh.rlcvar, "run", "comparison", "limit_summary", "--profile", "slurm"),
        *("--default-resources", "slurm_partition=other"),
        *("--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "1"),
        *("--seconds-between-status-checks", "1"),
    ]
    fresh.succeed(
        [slurm, HERE / "cancel-one.sh", *command],
        PAUSE_AT="results/models/rl_cvar/wkcomp/seed0/regime1/policy.npz",
    )
    assert fresh.table("comparison") == built.table("comparison", leaving_out="hybrid")
    assert fresh.table("limit_summary") == built.table("limit_summary")

    jobs = re.findall(r"rule_(\w+?)(?:_wildcards\S*)? (.*)", (fresh.folder / "jobs.txt").read_text())
    assert sorted(jobs) == [
        ("constrained_opponents", "COMPLETED other 800M"),
        *[("constrained_train", "COMPLETED other 1000M")] * 4,
        ("fit_rules", "COMPLETED other 800M"),
        ("train", "CANCELLED other 1000M"),
        *[("train", "COMPLETED other 1000M")] * 3,
        ("train", "COMPLETED other 2000M"),
    ]
    assert "a cluster.place" in (fresh.folder / "locks.txt").read_text()


def test_every_rule_is_local_or_has_a_request(fresh):
    profile = CHECKOUT / "profiles/slurm"
    planned = fresh.plan(*EVERY_TARGET, "--profile", str(profile)).text
    working = set(re.findall(r"^rule (\w+):\n(?:    .*\n)*?    log:", planned, re.MULTILINE))
    rules = "".join(file.read_text() for file in (CHECKOUT / "workflow/rules").glob("*.smk"))
    local = set(re.findall(r"^rule (\w+):\n(?:    .*\n)*?    localrule: True", rules, re.MULTILINE))
    # A dry run shows a rule's message in place of its name.
    working |= set(re.findall(r"^rule (\w+):\n(?:    .*\n)*?    message:", rules, re.MULTILINE))
    assert "download" in local
    assert working - local | {"evaluate_own_method"} == set(
        yaml.safe_load((profile / "config.yaml").read_text())["set-resources"]
    )
