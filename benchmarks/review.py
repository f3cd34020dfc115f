"""Time `rlcvar review` against `chainladder` on a whole CAS file, and again on ten times its segments.

    python benchmarks/review.py wkcomp_pos_98-07.csv [--rounds N]

Both are whole processes that read the file, cut it at 2007, project every insurer's paid and case incurred,
and write each origin's figures as JSON. `chainladder` does the methods that it has, on all insurers at once.
They take turns, and the measure is processor time. Exits with 1 if they disagree or a target is missed.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

COPIES = 10
MOST_GROWTH = 12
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


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, help="one of the CAS's files for 1998 to 2007")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    rows = pd.read_csv(given.file)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rounds = [
            (
                review(given.file, folder / "ours.json"),
                seconds("-c", WITH_CHAINLADDER, given.file, folder / "theirs.json"),
            )
            for _ in range(given.rounds)
        ]
        if not agree(rows, folder):
            print("The link ratios differ.")
            return 1
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        ratio = statistics.median(ratios := [first / second for first, second in rounds])
        print(f"rlcvar {ours:.2f} s, chainladder {theirs:.2f} s")
        print(f"{ratio:.2f} of its time ({min(ratios):.2f} to {max(ratios):.2f} by round); the target is 1")

        copies = (rows.assign(GRCODE=rows["GRCODE"] + 10**5 * copy) for copy in range(COPIES))
        pd.concat(copies).to_csv(folder / "larger.csv", index=False)
        start = seconds("-m", "rlcvar", "review", "--help")
        growth = ((larger := review(folder / "larger.csv", folder / "ours.json")) - start) / (ours - start)
        print(
            f"{COPIES} times the segments: {larger:.2f} s, or {growth:.1f} times after {start:.2f} s to start"
        )

        forecast = review(given.file, folder / "ours.json", "--unit=thousands")
        print(f"What chainladder does not do, each as a whole run:\n  with the forecast {forecast:.2f} s")
        for form in "html", "xlsx":
            print(f"  as {form} {review(given.file, folder / f'ours.{form}'):.2f} s")
    return 0 if ratio <= 1 and growth <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
