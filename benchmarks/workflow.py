"""Time a dry run of a finished workflow, and its data and evaluation stages on ten times the paths.

    python benchmarks/workflow.py FOLDER [--json] [--rounds N] [--configfile FILE]

FOLDER is where a run with no target has finished; nothing in its results changes. The stages use the
study's first line, with every insurer copied ten times. Each is measured in a process of its own, after
its imports, which would flatter the ratios. Exits with 1 if a target is missed.
"""

import argparse
import contextlib
import io
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from pydantic import validate_call

from rlcvar.data.cells import KEY, SCHEMA
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.pipeline.plan import LEVELS, Plan
from rlcvar.storage.parquet import read_parquet, write_parquet

DRY_RUN_TARGET_SECONDS = 5
SCALE = 10
RATIO_TARGET = 12  # "about tenfold", with room for noise


def dry_run_seconds(folder: Path, options: list[str]) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "rlcvar", "run", "--dry-run", *options], cwd=folder, capture_output=True
    )
    if b"Nothing to be done" not in done.stdout + done.stderr:
        sys.exit(f"{folder} does not hold a finished run. `rlcvar run --dry-run` there says what is left.")
    return time.perf_counter() - start


def multiplied(cells: pd.DataFrame, times: int) -> pd.DataFrame:
    """Copies differ slightly in premium, so that the search for donors meets no more ties than before."""
    copies = [
        cells.assign(company=cells["company"] + f"-{copy}", premium=cells["premium"] * (1 + copy / 1000))
        for copy in range(times)
    ]
    return pd.concat(copies).sort_values(KEY)


def stages(plan: Plan, folder: Path, scratch: Path) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each stage's step and arguments, in the order in which they must run."""
    lob = plan.study.lobs[0]
    agent = plan.seeded(plan.definitions.compared)[0]
    paths = {name: scratch / f"{name}.parquet" for name in ("cells", "observed", "completed", "test")}

    def scoring(method_group: str, levels: range) -> dict[str, Any]:
        name, _, seed = method_group.partition("/seed")
        policies = [folder / plan.policy(name, lob, seed, level) for level in levels if seed]
        policies = policies or [folder / f"results/fitted/{lob}/{name}.json"]
        return {"test": paths["test"], "policies": policies, "scores": scratch / "scores.parquet"}

    return {
        "build_paths": ("build_paths", plan.paths(lob) | paths | {"account": scratch / "account.csv"}),
        **{
            f"evaluate_{kind}, {method_group.partition('/')[0]}": (
                f"evaluate_{kind}",
                getattr(plan, kind)(lob, method_group) | scoring(method_group, levels),
            )
            for kind, levels in (("stochastic", LEVELS), ("fixed_shock", LEVELS[-1:]))
            for method_group in ("classical", agent)
        },
    }


def measure(step: str, arguments: dict[str, Any], rounds: int) -> tuple[float, float]:
    """Processor seconds, and the peak megabytes that Python, NumPy and Arrow allocate."""
    home = "pipeline" if step in ("normalise", "table", "figure") else "studies.paper"
    run = validate_call(import_module(f"rlcvar.{home}.steps.{step}").run)
    seconds = []
    with contextlib.redirect_stdout(io.StringIO()):
        for _ in range(1 + rounds):  # the first also loads what the libraries import late
            start = time.process_time()
            run(**arguments)
            seconds.append(time.process_time() - start)
        tracemalloc.start()  # slow, so not while timing
        run(**arguments)
    peak = tracemalloc.get_traced_memory()[1] + pa.default_memory_pool().max_memory()
    return statistics.median(seconds[1:]), peak / 1e6


def at_scale(plan: Plan, folder: Path, times: int, rounds: int) -> dict[str, tuple[float, float]]:
    cells = read_parquet(folder / f"results/data/{plan.study.lobs[0]}/cells.parquet")
    spawn = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool,
    ):
        write_parquet(Path(scratch, "cells.parquet"), multiplied(cells, times), SCHEMA)
        return {
            name: pool.submit(measure, step, arguments, rounds).result()
            for name, (step, arguments) in stages(plan, folder, Path(scratch)).items()
        }


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--configfile", type=Path, help="if the run was given one")
    given = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # as in the workflow's jobs

    options = ["--configfile", str(given.configfile.resolve())] if given.configfile else []
    dry_run = statistics.median(dry_run_seconds(given.folder, options) for _ in range(given.rounds))

    overrides = [file for file in (given.folder / "config.yaml", given.configfile) if file and file.exists()]
    plan = Plan(*load_study(*map(read_settings, overrides)))
    small, large = (at_scale(plan, given.folder, times, given.rounds) for times in (1, SCALE))
    rows = {
        name: {
            "seconds": small[name][0],
            "seconds_scaled": large[name][0],
            "time_ratio": large[name][0] / small[name][0],
            "megabytes": small[name][1],
            "megabytes_scaled": large[name][1],
            "memory_ratio": large[name][1] / small[name][1],
        }
        for name in small
    }
    if given.json:
        print(json.dumps({"dry_run_seconds": dry_run, "scale": SCALE, "stages": rows}, indent=2))
    else:
        print(f"dry run: {dry_run:.1f} s; the target is {DRY_RUN_TARGET_SECONDS}\n")
        print(pd.DataFrame(rows).T.round(2).to_string())
    worst = max(row[ratio] for row in rows.values() for ratio in ("time_ratio", "memory_ratio"))
    return 0 if dry_run <= DRY_RUN_TARGET_SECONDS and worst <= RATIO_TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
