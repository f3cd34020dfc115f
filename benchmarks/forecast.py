"""`rlcvar.forecast`, called as a user would call it, on the back-test's books at the end of 2007.

    python benchmarks/forecast.py [--origins 10 5 3] [--untidy] [--model PATH]

Each book is given with case incurred and its line, and forecast to lag 10. With fewer than ten origins it is
cut to its latest ones. The data are the copy in the chainladder package, so nothing is downloaded.
--untidy takes the books that the back-test leaves out for a paid amount that is zero or negative, if they
have a whole run-off, some premium and a positive cost.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from tabulate import tabulate

import rlcvar
from rlcvar.data.cas import LINES
from rlcvar.data.cells import known_at, parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.studies.forecast.backtest.accuracy import relative_errors
from rlcvar.studies.forecast.backtest.cases import cases
from rlcvar.studies.forecast.backtest.trial import KNOWN_AT, NEWER, edition_name
from rlcvar.studies.forecast.model.books import LAGS


def chosen_books(cells: pd.DataFrame, untidy: bool) -> list[pd.DataFrame]:
    tidy = {(case.lob, case.company) for case in cases(cells, NEWER, LAGS)}
    return [
        book
        for key, book in cells.groupby(["lob", "company"])
        if (key in tidy) != untidy
        and len(book) == LAGS**2
        and (not untidy or (book["premium"].max() > 0 and book.loc[book["lag"] == LAGS, "paid"].sum() > 0))
    ]


def forecast_total(book: pd.DataFrame, model: Path | None) -> pd.Series:
    known, lob = (
        known_at(book.assign(incurred=book["incurred"] - book["bulk"]), KNOWN_AT),
        book["lob"].iloc[0],
    )
    frame = known[["accident_year", "lag", "paid", "incurred", "premium"]]
    # The reader takes a few short or untidy triangles for increments.
    odd = frame["accident_year"].nunique() < LAGS or bool((frame["paid"] <= 0).any())
    total = rlcvar.forecast(
        frame, lob=lob, unit="thousands", incurred_is="case", to="lag10", model=model, cumulative=odd
    ).loc["Total"]
    total["outcome"] = book.loc[book["lag"] == LAGS, "paid"].sum() - total["paid"]
    return total.drop("method").astype(float)


def scores(totals: pd.DataFrame) -> dict[str, float]:
    """Named as in the workflow's forecast table. `high` is the 95% bound, and the confidence is 75%."""
    owing, outcome = totals[totals["chain_ladder"] > 0], totals["outcome"]
    return {
        "books": len(totals),
        "mape": relative_errors(totals).mean(),
        "mape_of_median": relative_errors(totals, "median").mean(),
        "median_ape": float(np.median(relative_errors(totals))),
        "money_error": (totals["best_estimate"] - outcome).abs().sum() / outcome.sum(),
        "bias": (totals["best_estimate"] - outcome).sum() / outcome.sum(),
        "coverage": (outcome <= totals["high"]).mean(),
        "coverage_75": (outcome <= totals["reserve_at_confidence"]).mean(),
        "width": (owing["high"] / owing["chain_ladder"] - 1).median(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--origins", type=int, nargs="+", default=[LAGS], choices=range(3, LAGS + 1))
    parser.add_argument("--untidy", action="store_true")
    parser.add_argument("--model", type=Path)
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    cells = pd.concat(parse_cas(packaged_copy(lob, edition_name(NEWER))[0]).assign(lob=lob) for lob in LINES)
    tested = chosen_books(cells, given.untidy)
    if given.untidy and given.origins != [LAGS]:
        parser.error("untidy books cannot be cut, as many would have nothing left")
    rows = []
    for origins in given.origins:
        totals = [
            forecast_total(book[book["accident_year"] > KNOWN_AT - origins], given.model) for book in tested
        ]
        rows.append({"origins": origins} | scores(pd.DataFrame(totals)))
    print(tabulate(rows, "keys", tablefmt="github", floatfmt=".4f"))


if __name__ == "__main__":
    main()
