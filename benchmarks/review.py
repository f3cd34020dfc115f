"""Time `rlcvar review` against `chainladder` on a whole CAS file, and again on ten times its segments.

    python benchmarks/review.py wkcomp_pos_98-07.csv [--rounds N]

Both are whole processes that read the file, cut it at 2007, project every insurer's paid and case incurred,
and write each origin's figures as JSON. `chainladder` does the methods that it has, on all insurers at once.
They take turns, and the measure is processor time. Exits with 1 if they disagree or a target is missed.
"""

import argparse
import compileall
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.resources import PACKAGE

COPIES = 10
MOST_OF_THEIR_TIME = 0.8
MOST_WITH_FORECAST = 2
"""Times the review's time without it."""
AMOUNTS = ["CumPaidLoss", "IncurredLosses", "BulkLoss", "EarnedPremNet"]
WITH_CHAINLADDER = """
import json, sys
import chainladder as cl
import pandas as pd

rows = pd.read_csv(sys.argv[1]).query("DevelopmentYear <= 2007")
rows = rows.assign(paid=rows["CumPaidLoss"], incurred=rows["IncurredLosses"] - rows["BulkLoss"])
book = cl.Triangle(
    rows, origin="AccidentYear", development="DevelopmentYear", index="GRCODE",
    columns=["paid", "incurred", "EarnedPremNet"], cumulative=True, array_backend="numpy",
)
losses, premium = book[["paid", "incurred"]], book["EarnedPremNet"].latest_diagonal
developed = cl.Development(sigma_interpolation="mack").fit_transform(losses)
with_tail = cl.TailCurve().fit_transform(developed)
mack = cl.MackChainladder().fit(with_tail)
munich = cl.MunichAdjustment(("paid", "incurred"), fillna=True).fit_transform(developed)
found = {
    "link_ratios": developed.ldf_,
    "chain_ladder": mack.ultimate_,
    "mack_se": mack.mack_std_err_.iloc[..., -1:],
    "bf": cl.CapeCod(decay=0.75).fit(with_tail, sample_weight=premium).ultimate_,
    "benktander": cl.CapeCod(decay=0.75, n_iters=2).fit(with_tail, sample_weight=premium).ultimate_,
    "munich": cl.Chainladder().fit(munich).ultimate_,
}
found = {name: each.set_backend("numpy").values.tolist() for name, each in found.items()}
found["calendar_test"] = losses.valuation_correlation(total=True).z_critical.values.tolist()
found["correlation_test"] = losses.development_correlation().t_critical.values.tolist()
with open(sys.argv[2], "w") as file:
    json.dump(found | {"segments": book.index["GRCODE"].astype(str).tolist()}, file)
"""


def seconds(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def review(book: Path, output: Path, *flags: str) -> float:
    return seconds("-m", "rlcvar", "review", book, "--as-of", 2007, "--output", output, *flags)


def agree(rows: pd.DataFrame, folder: Path) -> bool:
    """On the link ratios of the insurers with every cell positive. `chainladder` takes a zero as missing."""
    ours, theirs = (json.loads((folder / name).read_text()) for name in ("ours.json", "theirs.json"))
    known = rows.query("DevelopmentYear <= 2007")
    positive = known.query("CumPaidLoss > 0 and IncurredLosses > BulkLoss").groupby("GRCODE").size()
    names = positive.index[positive == 55].astype(str)
    print(f"{len(ours['segments'])} segments reviewed, {len(ours['missing'])} missing, {len(names)} compared")
    return len(names) > 0 and all(
        np.allclose(
            [step["link_ratio"] for step in ours["details"][name][measure]["link_ratios"][:-1]],
            theirs["link_ratios"][theirs["segments"].index(name)][column][0],
        )
        for name in names
        for column, measure in enumerate(("paid", "incurred"))
        if measure in ours["details"][name]
    )


def compare(book: Path, rows: pd.DataFrame, folder: Path, rounds: int) -> bool:
    """Prints the times, and returns whether the figures agree and the targets are met."""
    times = np.array(
        [
            (
                review(book, folder / "ours.json", "--no-forecast"),
                seconds("-c", WITH_CHAINLADDER, book, folder / "theirs.json"),
                review(book, folder / "forecast.json"),
            )
            for _ in range(rounds)
        ]
    )
    if not agree(rows, folder):
        print("The link ratios differ.")
        return False
    print(
        "  rlcvar {:.1f} s, chainladder {:.1f} s, with the forecast {:.1f} s".format(
            *np.median(times, axis=0)
        )
    )
    met = True
    for ratios, what, target in (
        (times[:, 0] / times[:, 1], "of chainladder's time", MOST_OF_THEIR_TIME),
        (times[:, 2] / times[:, 0], "times as long with the forecast", MOST_WITH_FORECAST),
    ):
        ratio = np.median(ratios)
        print(f"  {ratio:.2f} {what} ({ratios.min():.2f} to {ratios.max():.2f} by round); target {target}")
        met &= bool(ratio <= target)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, help="one of the CAS's files for 1998 to 2007")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    rows = pd.read_csv(given.file)
    compileall.compile_dir(PACKAGE, quiet=1)  # as pip did for chainladder

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Scaled, as the review would leave out a segment that copies another.
        copies = (
            rows.assign(GRCODE=rows["GRCODE"] + 10**5 * copy, **(rows[AMOUNTS] * (copy + 1)))
            for copy in range(COPIES)
        )
        (larger := pd.concat(copies)).to_csv(folder / "larger.csv", index=False)
        met = [
            compare(given.file, rows, folder, given.rounds),
            compare(folder / "larger.csv", larger, folder, given.rounds),
        ]
        print("What chainladder does not do, on the smaller file with the forecast:")
        for form in "html", "xlsx":
            print(f"  as {form} {review(given.file, folder / f'ours.{form}'):.1f} s")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
