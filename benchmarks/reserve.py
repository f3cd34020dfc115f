"""Time `rlcvar reserve` against `chainladder`, as whole processes doing the same job.

    python benchmarks/reserve.py [--rounds N]

Each reads the example book, fits Mack's chain ladder and Cape Cod, and prints JSON. They take turns, so
that other load on the machine slows both alike. Exits with 1 if they disagree or the target is missed.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import time
from importlib.resources import files

TARGET = 3
BOOK = str(files("rlcvar") / "shipped" / "example.csv")
WITH_CHAINLADDER = """
import json, sys
import chainladder as cl
import pandas as pd

rows = pd.read_csv(sys.argv[1])
rows["origin"] = rows["accident_year"].astype(str)
rows["valued"] = (rows["accident_year"] + rows["lag"] - 1).astype(str)
book = cl.Triangle(rows, origin="origin", development="valued", columns=["paid", "premium"], cumulative=True)
paid = cl.Development(sigma_interpolation="mack").fit_transform(book["paid"])
mack = cl.MackChainladder().fit(paid)
cape_cod = cl.CapeCod().fit(paid, sample_weight=book["premium"].latest_diagonal)
total = {
    "reserve": mack.ibnr_.sum(),
    "mack_se": mack.total_mack_std_err_.iloc[0, 0],
    "bf_reserve": cape_cod.ibnr_.sum(),
}
print(json.dumps({"total": {name: float(value) for name, value in total.items()}}))
"""
COMMANDS = {
    "rlcvar": [sys.executable, "-m", "rlcvar", "reserve", BOOK, "--format", "json"],
    "chainladder": [sys.executable, "-c", WITH_CHAINLADDER, BOOK],
}


def run(command: list[str]) -> tuple[float, dict[str, float]]:
    start = time.perf_counter()
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    return time.perf_counter() - start, json.loads(printed)["total"]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rounds", type=int, default=7)
    rounds = parser.parse_args().rounds

    ours, theirs = (run(command)[1] for command in COMMANDS.values())  # also warms the disk cache
    for name, value in theirs.items():
        if not math.isclose(ours[name], value, rel_tol=1e-9):
            print(f"{name} differs: {ours[name]} here, {value} by chainladder")
            return 1

    seconds = [[run(command)[0] for command in COMMANDS.values()] for _ in range(rounds)]
    for name, times in zip(COMMANDS, zip(*seconds, strict=True), strict=True):
        print(f"{name:<12}{statistics.median(times):.2f} s")
    ratios = [slow / fast for fast, slow in seconds]
    ratio = statistics.median(ratios)
    print(
        f"{ratio:.1f} times as fast ({min(ratios):.1f} to {max(ratios):.1f} by round); the target is {TARGET}"
    )
    return 0 if ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
