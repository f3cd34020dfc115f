"""The track record of the review's default selection and its range, beside the methods that it draws on."""

from typing import Any

import numpy as np
import pandas as pd

from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.reserving.ranges import INTERVAL, Spread, diversified
from rlcvar.studies.forecast.backtest.accuracy import averages, coverage, relative_errors, resampled_insurers
from rlcvar.studies.forecast.backtest.forecasts import Outcomes
from rlcvar.studies.forecast.backtest.methods import review_methods
from rlcvar.studies.forecast.backtest.textbook import DEFAULT_RULE

VALUATIONS = 1997, 2007
TOTALS = "insurer_totals"
_RESAMPLES = 1000


def selection_record(cells: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A row for each valuation year that has outcomes, line and method. `cells` has a `lob` column."""
    rows = []
    for valuation in VALUATIONS:
        outcomes = Outcomes(cells, valuation)
        if not outcomes.trial.cases:
            continue
        books = _estimates(outcomes)
        for lob, group in ((ALL_LINES, books), *books.groupby("lob"), (TOTALS, _totals(books))):
            for method, scored in group.groupby("method", sort=False):
                place = {"valuation": valuation, "lob": lob, "method": method}
                rows.append(place | _scores(scored, seed))
    return pd.DataFrame(rows)


def _estimates(outcomes: Outcomes) -> pd.DataFrame:
    """Under the names that the review gives its methods, the default rule first."""
    names = {DEFAULT_RULE: DEFAULT_RULE} | review_methods()
    with_case = "case" if outcomes.books.has("case").all() else "paid"
    methods: dict[str, Any] = {DEFAULT_RULE: [with_case], "selected_paid_only": ["paid"]}
    methods |= dict.fromkeys(names, (with_case,)) | {"booked": ["booked"]}
    rows = outcomes.score(None, methods, ["ultimate"])
    return rows.assign(
        method=rows["method"].replace(names), reserve=rows["best_estimate"], error=rows["standard_error"]
    )


def _totals(books: pd.DataFrame) -> pd.DataFrame:
    """Of the insurers with two or more lines."""
    insurers = books.groupby(["method", "company"], sort=False)
    totals = insurers[["paid", "outcome", "reserve"]].sum()
    totals["error"] = insurers["error"].agg(lambda errors: diversified(errors.to_numpy())[0])
    return totals[insurers.size() > 1].reset_index()


def _scores(books: pd.DataFrame, seed: int) -> dict[str, float]:
    spreads = [Spread(*each) for each in zip(books["reserve"], books["error"], strict=True)]
    levels = [
        np.nan if np.isnan(each.sd) else each.level(outcome)
        for each, outcome in zip(spreads, books["outcome"], strict=True)
    ]
    rows = books.assign(
        best_estimate=books["reserve"], median=books["reserve"], percentile=levels, crps=np.nan
    )
    means = averages(rows, resampled_insurers(rows, _RESAMPLES, seed))
    low, high = coverage(rows, INTERVAL)
    widths = [each.quantile(INTERVAL[1]) / each.mean - 1 for each in spreads if each.mean > 0]
    return {
        "books": len(rows),
        **{name: means[name][0] for name in ("mape", "money_error", "bias", "coverage_75", "coverage")},
        **dict(zip(("mape_low", "mape_high"), np.quantile(means["mape"][1:], [0.025, 0.975]), strict=True)),
        "median_ape": float(np.median(relative_errors(rows))),
        "interval_coverage": high - low,
        "width": float(np.median(widths)) if widths else np.nan,
    }
