"""The record of the review's default selection and its range, beside the methods that it draws on."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.reserving.ranges import INTERVAL, Spread, diversified, prediction_error, steadiest
from rlcvar.reserving.selection import default_selection
from rlcvar.studies.forecast.backtest.accuracy import averages, coverage, relative_errors, resampled_insurers
from rlcvar.studies.forecast.backtest.forecasts import Outcomes

VALUATIONS = 1997, 2007
TOTALS = "insurer_totals"
_COMPARED = ("paid_chain_ladder", "incurred_chain_ladder", "paid_bf", "incurred_bf")
_RESAMPLES = 1000


def selection_record(cells: pd.DataFrame, seed: int) -> pd.DataFrame:
    """A row for each valuation year that has outcomes, line and method. `cells` has a `lob` column."""
    rows = []
    for valuation in VALUATIONS:
        outcomes = Outcomes(cells, valuation)
        if not outcomes.trial.cases:
            continue
        books = pd.DataFrame(_estimates(outcomes))
        for lob, group in ((ALL_LINES, books), *books.groupby("lob"), (TOTALS, _totals(books))):
            for method, scored in group.groupby("method", sort=False):
                place = {"valuation": valuation, "lob": lob, "method": method}
                rows.append(place | _scores(scored, seed))
    return pd.DataFrame(rows)


def _estimates(outcomes: Outcomes) -> Iterator[dict[str, Any]]:
    known = outcomes.books.known_at(outcomes.valuation)
    paid, booked = known.latest(known.paid), known.latest(known.booked)
    final = outcomes.books.final("ultimate")
    for book, case in enumerate(outcomes.trial.cases):
        incurred = known.case[book] if np.isfinite(known.case[book]).any() else None
        selection = default_selection(known.paid[book], incurred, known.premium[book])
        rules = {"selected": selection, "selected_paid_only": default_selection(known.paid[book], None, None)}
        ultimates = {name: each.ultimate for name, each in rules.items()}
        for name in _COMPARED:
            # As in the rule, Bornhuetter-Ferguson gives way to its chain ladder where it has no figure.
            if (fallback := selection.ultimates.get(name.replace("_bf", "_chain_ladder"))) is not None:
                own = selection.ultimates.get(name, fallback)
                ultimates[name] = np.where(np.isnan(own), fallback, own)
        errors = {name: steadiest(each.projections.values())[1] for name, each in rules.items()}
        for method, ultimate in (ultimates | {"booked": booked[book]}).items():
            reserve = float((ultimate - paid[book]).sum())
            yield {
                "lob": case.lob,
                "company": case.company,
                "method": method,
                "paid": paid[book].sum(),
                "outcome": (final[book] - paid[book]).sum(),
                "reserve": reserve,
                "error": prediction_error(reserve, errors[method]) if method in errors else np.nan,
            }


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
    rows = books.assign(median=books["reserve"], percentile=levels, crps=np.nan)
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
