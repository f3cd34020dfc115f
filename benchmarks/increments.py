"""How well the reader tells cumulative amounts from increments, on the CAS's upper triangles.

Each count is given twice: with the measure named in a heading, and with no word on what the amounts are.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import product

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.reader.checks.accumulation import verdict

VERDICTS = ("incremental", "doubtful", "cumulative")


def triangles(measure: str) -> Iterator[Floats]:
    for lob, edition in product(cas.LINES, cas.EDITIONS):
        for _, cells in parse_cas(packaged_copy(lob, edition)[0]).groupby("company"):
            square = cells.pivot(index="accident_year", columns="lag", values=measure).to_numpy()
            if square.shape == (10, 10):
                yield np.where(np.add.outer(range(10), range(10)) > 9, np.nan, square)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Triangles | Amounts | Count | Refused | Warned of | Read without comment |")
    print("|---" * 6 + "|")
    every = {measure: list(triangles(measure)) for measure in ("paid", "incurred")}
    kinds = (
        ("10 × 10, all positive", 10, True),
        ("10 × 10, any", 10, False),
        ("5 × 5, all positive", 5, True),
    )
    for (kind, size, positive), form, measure in product(kinds, ("Cumulative", "Incremental"), every):
        latest = [whole[-size:, :size] for whole in every[measure]]
        kept = [each for each in latest if (np.nanmin(each) > 0 if positive else np.nanmax(np.abs(each)) > 0)]
        values = [each if form == "Cumulative" else np.diff(each, prepend=0) for each in kept]
        found = [Counter(verdict(role, [each]) for each in values) for role in (measure, "amount")]
        counts = " | ".join(" / ".join(str(each[name]) for each in found) for name in VERDICTS)
        print(f"| {kind} | {form} {measure} | {len(kept)} | {counts} |")


if __name__ == "__main__":
    main()
