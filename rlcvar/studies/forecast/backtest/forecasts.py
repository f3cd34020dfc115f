"""Each method's forecast of each triangle's total, beside what the insurer went on to pay."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from rlcvar.studies.forecast.backtest.methods import LEVELS, METHODS, Estimate, paid_chain_ladder
from rlcvar.studies.forecast.backtest.trial import Trial, trial_of
from rlcvar.studies.forecast.model.books import HORIZONS, INPUTS, LAGS, Books, Inputs, line_number
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.profile import size_class

SCORED_WITH: dict[str, Sequence[Inputs]] = {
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
    "forecast": INPUTS,
    "forecast_any_line": INPUTS,
}
"""The methods of the forecast's table, each with the kinds of input that it can use."""
BOUNDS = {"low": 0.05, "bound_75": 0.75, "bound_95": 0.95}


class Outcomes:
    """The back-test's triangles of one valuation year, and how they ran off."""

    def __init__(self, cells: pd.DataFrame, valuation: int, draws: int = 0, seed: int = 0) -> None:
        self.valuation = valuation
        self.trial = trial_of(cells, valuation - LAGS + 1, draws, seed)
        books = books_from_cells(cells)
        books = books[books.first_year == valuation - LAGS + 1]
        places = {key: place for place, key in enumerate(zip(books.line, books.company, strict=True))}
        self.books: Books = books[[places[line_number(case.lob), case.company] for case in self.trial.cases]]

    def score(self, critic: Critic, methods: Mapping[str, Sequence[Inputs]]) -> pd.DataFrame:
        """A row for each horizon, method, kind of input and triangle."""
        assert critic.valuation <= self.valuation, "the critic has seen the outcomes"
        known, frames = self.books.known_at(self.valuation), []
        for horizon in HORIZONS:
            trial = replace(self.trial, horizon=horizon, known=known, critic=critic)
            triangles = self._describe(trial, known)
            triangles["upper_triangles_only"] = critic.about["upper_triangles_only"]
            for method, kinds in methods.items():
                for inputs in kinds:
                    if estimate := METHODS[method](replace(trial, inputs=inputs)):
                        figures = judge(estimate, triangles["outcome"].to_numpy())
                        frames.append(triangles.assign(inputs=inputs, method=method, **figures))
        return pd.concat(frames, ignore_index=True)

    def _describe(self, trial: Trial, known: Books) -> pd.DataFrame:
        paid = known.latest(known.paid).sum(axis=1)
        return pd.DataFrame(
            {
                "valuation": self.valuation,
                "horizon": trial.horizon,
                "lob": [case.lob for case in trial.cases],
                "company": known.company,
                "size": size_class(known),
                "paid": paid,
                "outcome": self.books.final(trial.horizon).sum(axis=1) - paid,
                "chain_ladder": paid_chain_ladder(trial).centre,
            }
        )


def judge(estimate: Estimate, outcome: np.ndarray) -> dict[str, np.ndarray]:
    """A single figure has a `median` alone. `percentile` is the share of bounds that the outcome passed."""
    bounds = estimate.centre[:, None] + estimate.margins
    if bounds.shape[1] == 1:
        return {"median": bounds[:, 0]} | dict.fromkeys(["crps", "percentile", *BOUNDS], outcome * np.nan)
    error = outcome[:, None] - bounds
    return {
        "median": bounds[:, LEVELS.searchsorted(0.5)],
        "crps": 2 * (error * (LEVELS - (error < 0))).sum(axis=1) / (len(LEVELS) + 1),
        # Amounts are whole numbers, so the allowance only absorbs rounding in a bound with no margin.
        "percentile": (error > 1e-6).sum(axis=1) / (len(LEVELS) + 1),
        **{name: bounds[:, LEVELS.searchsorted(level)] for name, level in BOUNDS.items()},
    }
