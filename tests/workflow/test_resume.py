"""Killed runs, and when their lock may be cleared."""

import signal
from collections import Counter

import pytest

from tests.workflow.harness import PATIENCE_SECONDS, wait_for

CELLS = "results/data/wkcomp/cells.parquet"
LOCKED = "Directory cannot be locked"


def scratch_files(study):
    return list(study.folder.glob("results/**/.partial-*"))


def test_a_run_killed_at_each_stage_ends_with_the_same_table(fresh, built):
    kills = {
        "normalise/wkcomp": CELLS,
        "build_paths/wkcomp": "results/data/wkcomp/test.parquet",
        "train/rl_cvar/wkcomp/seed0/regime1": "results/models/rl_cvar/wkcomp/seed0/regime1/curve.csv",
        "evaluate_stochastic/wkcomp/rl_cvar/seed0": "results/scores/wkcomp/rl_cvar/seed0/stochastic.parquet",
        "table/comparison": "results/tables/comparison.tex",
    }
    fresh.configure(compare=["rl_cvar"])
    command = [*fresh.rlcvar, "run", "comparison", "--cores", "1"]
    starts = Counter()
    for file in kills.values():
        killed = fresh.attempt(command, KILL_AT=file)
        assert killed.status == -signal.SIGKILL, killed.text
        assert len(scratch_files(fresh)) == 1
        starts.update(killed.started)
    starts.update(fresh.succeed(command).started)

    assert {job: count for job, count in starts.items() if count > 1} == dict.fromkeys(kills, 2)
    assert fresh.table("comparison") == built.table("comparison", leaving_out="hybrid")
    assert scratch_files(fresh) == []


def test_a_live_run_keeps_its_lock_and_a_killed_ones_jobs_are_awaited(fresh):
    second = [*fresh.rlcvar, "run", CELLS]
    with fresh.start([*fresh.snakemake, "--cores", "1", CELLS], "first.txt", PAUSE_AT=CELLS) as first:
        wait_for((fresh.folder / "paused").exists, first)
        refused = fresh.attempt(second)
        assert refused.status != 0
        assert LOCKED in refused.text
        assert "Another run is at work" in refused.text

        first.kill()  # Snakemake alone: its job lives on
        first.wait()
        with fresh.start(second, "second.txt") as resumed:
            wait_for(lambda: "Waiting for the jobs" in (fresh.root / "second.txt").read_text(), resumed)
            assert len(scratch_files(fresh)) == 1
            (fresh.folder / "go").touch()
            assert resumed.wait(PATIENCE_SECONDS) == 0
    assert (fresh.folder / CELLS).exists()


@pytest.mark.parametrize("place", ["a cluster", "host elsewhere"])
def test_a_lock_is_left_while_work_may_go_on_elsewhere(fresh, place):
    command = [*fresh.rlcvar, "run", CELLS]
    assert fresh.attempt(command, KILL_AT=CELLS).status == -signal.SIGKILL
    (fresh.folder / f".snakemake/locks/{place}.place").touch()

    refused = fresh.attempt(command)
    assert LOCKED in refused.text
    assert f"may still have work on {place}" in refused.text
    assert len(scratch_files(fresh)) == 1

    fresh.succeed([*command, "--unlock"])
    assert fresh.succeed(command).jobs() == {"normalise/wkcomp"}
    assert scratch_files(fresh) == []
