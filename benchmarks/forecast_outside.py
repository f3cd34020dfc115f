"""`rlcvar.forecast`, called as a user would call it, on real books from outside the CAS database.

    python benchmarks/forecast_outside.py [BOOKS.csv] [--model PATH] [--bare | --made-up-premium]

BOOKS.csv is as for the setting forecast.outside; by default the books are those in the chainladder package.
Each is cut back to every year-end that leaves five origins, and scored on the later payments up to lag 10 for
which it then had link ratios. Next year's bound is scored where the whole next diagonal is known.

--bare gives neither line nor unit. --made-up-premium gives a book that has no premium one that its chain
ladder ultimates are 70% of, on average, to show that the US industry's experience then does no harm.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

import rlcvar
from rlcvar.data.cas import LINES
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.backtest.outside import outside_books
from rlcvar.studies.forecast.backtest.own_history import FEWEST_ORIGINS
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import LAGS

FIRST_YEAR = 1990
LOSS_RATIO = 0.7


def as_frame(cut: Triangles, made_up_premium: bool) -> pd.DataFrame:
    origin, lag = np.nonzero(np.isfinite(cut.paid[0]))
    frame = pd.DataFrame({"origin": FIRST_YEAR + origin, "lag": lag + 1, "paid": cut.paid[0, origin, lag]})
    if cut.has_incurred[0]:
        frame["case_incurred"] = cut.incurred[0, origin, lag]
    if cut.has_premium[0]:
        frame["premium"] = cut.premium[0, origin]
    elif made_up_premium:
        frame["premium"] = project(cut.paid[0]).ultimate.mean() / LOSS_RATIO
    return frame


def year_ends(book: Triangles, given: argparse.Namespace) -> Iterator[dict[str, float]]:
    options: dict[str, Any] = {"model": given.model, "cumulative": True}
    if not given.bare:
        options["lob"] = (*LINES, "none")[book.line[0]]
        options["unit"] = None if np.isnan(book.usd_per_unit[0]) else book.usd_per_unit[0]
    for years in range(FEWEST_ORIGINS, book.date[0] + 1):
        cut = book.first(years)
        frame, (origins, lags) = as_frame(cut, given.made_up_premium), cut.paid.shape[1:]
        paid = np.diff(book.paid[0, :origins], prepend=0)
        ahead = np.add.outer(np.arange(origins), np.arange(paid.shape[1])) - years + 1
        scored = (ahead > 0) & np.isfinite(paid) & (np.arange(paid.shape[1]) < min(lags, LAGS))
        if not scored.any():
            continue
        rows = rlcvar.forecast(frame, **options).attrs["payments"]
        expected = {(int(row["origin"]) - FIRST_YEAR, row["year"]): row["best_estimate"] for row in rows}
        forecast = sum(expected.get((origin, ahead[origin, lag]), 0) for origin, lag in np.argwhere(scored))
        chain_ladder = np.diff(project(cut.paid[0]).completed, prepend=0)[scored[:, :lags]].sum()
        found = {
            "missed": abs(forecast - paid[scored].sum()),
            "theirs": abs(chain_ladder - paid[scored].sum()),
        }
        if np.isfinite(paid[ahead == 1]).sum() == origins:
            bound = rlcvar.forecast(frame, to="next_year", **options).loc["Total", "high"]
            found["held"] = float(paid[ahead == 1].sum() <= bound)
        yield found


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("books", type=Path, nargs="?")
    parser.add_argument("--model", type=Path)
    parser.add_argument("--bare", action="store_true")
    parser.add_argument("--made-up-premium", action="store_true")
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    rows = pd.DataFrame(
        {"book": book.name} | row
        for book in outside_books(given.books)
        for row in year_ends(book.triangles, given)
    )
    books = rows.groupby("book").agg({"missed": "sum", "theirs": "sum", "held": "mean"})
    ratios = books["missed"] / books["theirs"]
    figures = {"books": len(books), "ratio": np.exp(np.log(ratios).mean()), "worst": ratios.max()}
    print(
        tabulate(
            [figures | {"next_year_coverage": books["held"].mean()}],
            "keys",
            tablefmt="github",
            floatfmt=".3f",
        )
    )


if __name__ == "__main__":
    main()
