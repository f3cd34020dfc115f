"""The processor time of `rlcvar forecast`, from start to finish, for one book and for many segments.

    python benchmarks/forecast_speed.py [--against CHECKOUT]

The segments are the workers' compensation books in the chainladder package, as known in 2007. --against also
times the rlcvar in another checkout on the same files, in turns, and gives the ratio.
"""

import argparse
import compileall
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from tabulate import tabulate

from rlcvar.data.cells import known_at, parse_cas
from rlcvar.data.download import packaged_copy

ROOT = Path(__file__).parents[1]
REPEATS = 2
SEGMENTS = 132


def seconds(checkout: Path, arguments: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-P", "-m", "rlcvar", "forecast", *arguments]
    environment = os.environ | {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def write_files(folder: Path) -> dict[str, list[str]]:
    """The arguments for each case."""
    cells = known_at(parse_cas(packaged_copy("wkcomp", "1998-2007")[0]), 2007)
    cells = cells[cells["company"].isin(cells["company"].unique()[:SEGMENTS])]
    cells = cells.assign(case_incurred=cells["incurred"] - cells["bulk"]).drop(columns=["incurred", "bulk"])
    cells.to_csv(folder / "many.csv", index=False)
    largest = cells.nlargest(1, "premium")["company"].iloc[0]
    cells[cells["company"] == largest].drop(columns="company").to_csv(folder / "one.csv", index=False)
    origin, lag = np.nonzero(np.add.outer(np.arange(40), np.arange(40)) < 40)
    payments = np.random.default_rng(0).gamma(20, 50 * 0.8 ** np.arange(40), (40, 40))
    long = {"accident_year": 1980 + origin, "lag": lag + 1, "paid": payments.cumsum(axis=1)[origin, lag]}
    pd.DataFrame(long | {"case_incurred": 0.3 * long["paid"] + 3500, "premium": 7000}).to_csv(
        folder / "long.csv", index=False
    )
    flags = ["--unit", "thousands", "--lob", "wkcomp"]
    return {
        "Ten origins": [str(folder / "one.csv"), *flags],
        "Forty origins": [str(folder / "long.csv"), *flags],
        f"{cells['company'].nunique()} segments": [
            str(folder / "many.csv"),
            *flags,
            "--all-segments",
            "--cumulative",
        ],
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--against", type=Path)
    against, rows = parser.parse_args().against, []
    for checkout in filter(None, (ROOT, against)):
        compileall.compile_dir(checkout / "rlcvar", quiet=1)  # as an install does
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in write_files(Path(folder)).items():
            runs = {"seconds": (ROOT, arguments), "with --backtest": (ROOT, [*arguments, "--backtest"])}
            if against:
                runs["the other's"] = against, arguments
            times = np.array([[seconds(*run) for run in runs.values()] for _ in range(REPEATS)]).min(axis=0)
            rows.append({"book": name, **dict(zip(runs, times, strict=True))})
            if against:
                rows[-1]["ratio"] = times[0] / times[-1]
    print(tabulate(rows, "keys", tablefmt="github", floatfmt=".2f"))


if __name__ == "__main__":
    main()
