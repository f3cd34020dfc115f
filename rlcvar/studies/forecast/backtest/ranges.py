"""How often each basis of the review's range held, and its one-year error, by size of book."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.reserving.ranges import (
    DEFAULT_BASIS,
    INTERVAL,
    Spread,
    basis_error,
    one_year_share,
    steadiest,
)
from rlcvar.reserving.selection import Selection, default_selection
from rlcvar.studies.forecast.backtest.default_rule import VALUATIONS
from rlcvar.studies.forecast.backtest.forecasts import Outcomes
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.books import Books
from rlcvar.studies.forecast.model.profile import SIZES, size_class

_FORECASTS = {"forecast": "forecast_no_unit", "forecast_with_unit": "forecast"}
"""The forecast's method in the back-test, for a review without `--unit` and with it."""
_POINTS = {"coverage_75": 0.75, "coverage": 0.95, "coverage_995": 0.995}
_ROUNDING = 1e-6


def range_record(cells: pd.DataFrame, model: Forecaster | None) -> pd.DataFrame:
    """A row for each valuation year, horizon, basis and size. Every range is around the default rule.

    Args:
        cells: The CAS's, with a `lob` column.
        model: For the forecast's basis. It is scored only at a valuation that it has not seen past.
    """
    books = pd.DataFrame(
        row for valuation in VALUATIONS for row in scored_books(Outcomes(cells, valuation), model)
    )
    rows = []
    for (valuation, horizon, basis), group in books.groupby(["valuation", "horizon", "basis"], sort=False):
        for size in "all", *SIZES:
            if len(scored := group if size == "all" else group[group["size"] == size]):
                place = {"valuation": valuation, "horizon": horizon, "basis": basis, "size": size}
                rows.append(place | _scores(scored))
    return pd.DataFrame(rows)


def _selection(books: Books, row: int) -> Selection:
    case = books.case[row]
    return default_selection(books.paid[row], case if np.isfinite(case).any() else None, books.premium[row])


def scored_books(outcomes: Outcomes, model: Forecaster | None) -> Iterator[dict[str, Any]]:
    """A year later the outcome is the reserve, plus the move in the same origins' selected ultimates."""
    if not outcomes.trial.cases:
        return
    known, later = (outcomes.books.known_at(outcomes.valuation + years) for years in (0, 1))
    final, widths = outcomes.books.final("ultimate").sum(axis=1), _forecast_widths(outcomes, model)
    for row, size in enumerate(size_class(known)):
        selection = _selection(known, row)
        projections, paid = selection.projections, selection.projections["paid"].latest.sum()
        reserve = float(selection.ultimate.sum() - paid)
        errors = {
            basis: basis_error(basis, projections, reserve) for basis in (DEFAULT_BASIS, "mack", "bootstrap")
        }
        errors |= {
            name: basis_error("forecast", projections, reserve, each[row]) for name, each in widths.items()
        }
        horizons = {
            "ultimate": (final[row], 1.0),
            "one_year": (
                _selection(later, row).ultimate.sum(),
                one_year_share(*steadiest(projections.values()), 1),
            ),
        }
        for horizon, (ultimate, share) in horizons.items():
            for basis, error in errors.items():
                if error is not None:
                    place = {
                        "valuation": outcomes.valuation,
                        "horizon": horizon,
                        "basis": basis,
                        "size": size,
                    }
                    yield place | {"reserve": reserve, "error": share * error, "outcome": ultimate - paid}


def _forecast_widths(outcomes: Outcomes, model: Forecaster | None) -> dict[str, list[float]]:
    if model is None or model.critic.valuation > outcomes.valuation:
        return {}
    inputs: Any = ["case" if outcomes.books.has("case").all() else "paid"]
    rows = outcomes.score(model, dict.fromkeys(_FORECASTS.values(), inputs), ["ultimate"])
    widths = rows["bound_95"] - rows["low"]
    return {name: widths[rows["method"] == method].tolist() for name, method in _FORECASTS.items()}


def _scores(books: pd.DataFrame) -> dict[str, float]:
    spreads = [Spread(*each) for each in zip(books["reserve"], books["error"], strict=True)]

    def held(level: float) -> float:
        return float((books["outcome"] <= [each.quantile(level) + _ROUNDING for each in spreads]).mean())

    shares = [each.sd / each.mean for each in spreads if each.mean > 0]
    return {
        "books": len(books),
        "interval_coverage": held(INTERVAL[1]) - held(INTERVAL[0]),
        **{name: held(level) for name, level in _POINTS.items()},
        "error_share": float(np.median(shares)) if shares else np.nan,
    }
