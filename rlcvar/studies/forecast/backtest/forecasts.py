"""Each method's forecast of each triangle's total, beside what the insurer went on to pay."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.studies.forecast.backtest.methods import (
    LEVELS,
    NEXT_YEAR,
    Estimate,
    paid_chain_ladder,
    review_methods,
    run_methods,
)
from rlcvar.studies.forecast.backtest.trial import Trial, trial_of
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.books import HORIZONS, INPUTS, LAGS, Books, Inputs, line_number
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.profile import size_class

_SCORED_WITH: dict[str, Sequence[Inputs]] = {
    "paid_chain_ladder": ["paid"],
    "cape_cod": ["paid"],
    "case_chain_ladder": ["case"],
    "blended_paid_chain_ladder": ["paid"],
    "blended_cape_cod": ["paid"],
    "blended_case_chain_ladder": ["case"],
    "pooled_blend": ["paid", "case"],
    "mack": ["paid"],
    "bootstrap": ["paid"],
    "calibrated": ["paid"],
    "booked": ["booked"],
}
_LEARNED: dict[str, Sequence[Inputs]] = {
    "critic": ["case"],
    **dict.fromkeys(["forecast", "forecast_any_line", "forecast_no_unit", "forecast_no_premium"], INPUTS),
}
BOUNDS = {"low": 0.05, "bound_75": 0.75, "bound_95": 0.95}


def scored_with() -> dict[str, Sequence[Inputs]]:
    """The methods of the forecast's table, each with the kinds of input that it can use."""
    of_review: dict[str, Sequence[Inputs]] = dict.fromkeys(review_methods(), ("paid", "case"))
    return _SCORED_WITH | of_review | _LEARNED


class Outcomes:
    """The back-test's triangles of one valuation year, and how they ran off."""

    def __init__(self, cells: pd.DataFrame, valuation: int, draws: int = 0, seed: int = 0) -> None:
        self.valuation = valuation
        self.trial = trial_of(cells, valuation - LAGS + 1, draws, seed)
        books = books_from_cells(cells)
        books = books[books.first_year == valuation - LAGS + 1]
        places = {key: place for place, key in enumerate(zip(books.line, books.company, strict=True))}
        self.books: Books = books[[places[line_number(case.lob), case.company] for case in self.trial.cases]]

    def score(
        self,
        model: Forecaster | Critic | None,
        methods: Mapping[str, Sequence[Inputs]],
        horizons: Sequence[Any] = (*HORIZONS, "next_year"),
    ) -> pd.DataFrame:
        """A row for each horizon, method, kind of input and triangle. The review's methods need no model."""
        known, frames = self.books.known_at(self.valuation), []
        whole = replace(self.trial, known=known, model=model, shared={})
        assert model is None or whole.critic.valuation <= self.valuation, "the model has seen the outcomes"
        for horizon in horizons:
            trial = replace(whole, horizon=horizon)
            triangles = self._describe(trial, known)
            if model is not None:
                triangles["chain_ladder"] = paid_chain_ladder(trial).centre
                triangles["upper_triangles_only"] = trial.critic.about["upper_triangles_only"]
            for method, inputs, estimate in run_methods(trial, methods):
                figures = judge(estimate, triangles["outcome"].to_numpy())
                frames.append(triangles.assign(inputs=inputs, method=method, **figures))
        return pd.concat(frames, ignore_index=True)

    def _describe(self, trial: Trial, known: Books) -> pd.DataFrame:
        paid = known.latest(known.paid).sum(axis=1)
        if trial.horizon == "next_year":
            outcome = np.diff(self.books.paid, prepend=0)[:, NEXT_YEAR].sum(axis=1)
        else:
            outcome = self.books.final(trial.horizon).sum(axis=1) - paid
        return pd.DataFrame(
            {
                "valuation": self.valuation,
                "horizon": trial.horizon,
                "lob": [case.lob for case in trial.cases],
                "company": known.company,
                "size": size_class(known),
                "paid": paid,
                "outcome": outcome,
            }
        )


def judge(estimate: Estimate, outcome: np.ndarray) -> dict[str, Any]:
    """A single figure is its own `median`. `percentile` is the share of bounds that the outcome passed."""
    bounds = estimate.centre[:, None] + estimate.margins
    shown = {"best_estimate": estimate.centre, "standard_error": estimate.errors}
    if bounds.shape[1] == 1:
        return (
            shown
            | {"median": bounds[:, 0]}
            | dict.fromkeys(["crps", "percentile", *BOUNDS], outcome * np.nan)
        )
    error = outcome[:, None] - bounds
    return shown | {
        "median": bounds[:, LEVELS.searchsorted(0.5)],
        "crps": 2 * (error * (LEVELS - (error < 0))).sum(axis=1) / (len(LEVELS) + 1),
        # Amounts are whole numbers, so the allowance only absorbs rounding in a bound with no margin.
        "percentile": (error > 1e-6).sum(axis=1) / (len(LEVELS) + 1),
        **{name: bounds[:, LEVELS.searchsorted(level)] for name, level in BOUNDS.items()},
    }
