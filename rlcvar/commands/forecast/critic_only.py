"""A forecast by the critic alone. A model file of the first design holds nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.year_ends import year_ends
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.commands.shared.units import usd_per_unit
from rlcvar.errors import RlcvarError
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.model.books import LAGS, Books, Horizon, Inputs, line_number
from rlcvar.studies.forecast.model.critic import Critic, closed
from rlcvar.studies.forecast.model.history import latest_history
from rlcvar.studies.forecast.model.profile import profile, size_class
from rlcvar.studies.forecast.model.totals import MEDIAN
from rlcvar.triangle import Triangle

_MOST_CLAIMS = 1e4  # over premium; beyond it the two cannot be in one unit
_OLD_SHARE = 0.2
_MEASURES = {
    "premium": ("yearly premium, in thousands of US dollars,", ",.0f"),
    "loss_ratio": ("expected loss ratio", ".0%"),
    "first_year_paid": ("share paid in the first year", ".0%"),
    "case_reserve": ("case reserve, over its largest year's premium,", ".0%"),
    "booked_reserve": ("booked reserve, over its largest year's premium,", ".0%"),
}


@dataclass(frozen=True)
class CriticForecast(BookForecast):
    @property
    def _thousands(self) -> float:
        """Of US dollars, in one unit of the file."""
        return usd_per_unit(self.options.unit, "this model") / 1000

    @property
    def _horizon(self) -> Horizon:
        return "lag10" if self.options.to == "lag10" else "ultimate"

    @cached_property
    def books(self) -> Books:
        """As the critic takes it: a batch of one, with a row for every year."""
        book, names = self.book.written, ("paid", "case", "booked")
        paid, case, booked = (book.by_year(book.amounts.get(name), LAGS) * self._thousands for name in names)
        premium = np.zeros(paid.shape[:2])
        premium[0, book.years] = np.maximum(book.premium, 0) * self._thousands
        return Books(
            paid, case, booked, premium, np.array([line_number(self.lob)]), np.array([""]), np.array([0])
        )

    def _quantiles(self, inputs: Inputs, horizon: Horizon, own_record: bool = True) -> Floats:
        return (
            self.book.by_origin(self.critic.quantiles(self.books, inputs, horizon, own_record))
            / self._thousands
        )

    @cached_property
    def quantiles(self) -> Floats:
        return self._quantiles(self.book.inputs, self._horizon)

    @cached_property
    def total(self) -> Floats:
        return self.critic.total(self.quantiles[None, self.book.written_rows])[0]

    @cached_property
    def closed(self) -> Bools:
        return self.book.by_origin(closed(latest_history(self.books, self.critic.patterns))[0], for_nil=True)

    @property
    def chain_ladder(self) -> Floats:
        return self._chain_ladder(self._horizon)

    def _chain_ladder(self, horizon: Horizon) -> Floats:
        projection = project(self.book.amounts["paid"])
        if horizon == "ultimate":
            return projection.reserve
        return np.where(self.lag < LAGS, projection.completed[:, :LAGS][:, -1] - self.paid, 0)

    @property
    def origin_correlation(self) -> float:
        return self.critic.origin_correlation

    @cached_property
    def for_holding(self) -> BookForecast:
        return (
            self
            if self.options.to == "ultimate"
            else replace(self, options=self.options.changed(to="ultimate"))
        )

    def bridge_steps(self) -> dict[str, Floats]:
        """The critic is shown one more thing at each step."""
        stages = {
            "industry_pattern": self._quantiles("paid", "lag10", own_record=False),
            "own_record": self._quantiles("paid", "lag10"),
        }
        if "case" in self.book.amounts:
            stages["case_reserves"] = self._quantiles("case", "lag10")
        if "booked" in self.book.amounts:
            stages["booked_reserves"] = self._quantiles("booked", "lag10")
        later = self.chain_ladder - self._chain_ladder("lag10")
        reached: dict[str, Floats] = {
            cause: quantiles[:, MEDIAN] + later for cause, quantiles in stages.items()
        }
        if self._horizon == "ultimate":
            reached["tail"] = self.quantiles[:, MEDIAN]
        reached["skew"] = self.best_estimate
        return dict(zip(reached, np.diff([self.chain_ladder, *reached.values()], axis=0), strict=True))

    def doubts(self) -> Iterator[str]:
        ranges = self.critic.about["ranges"][line_number(self.lob)]
        for name, (value,) in profile(self.books, self.critic.patterns).items():
            low, high = ranges.get(name, (-np.inf, np.inf))
            if value < low or value > high:
                what, style = _MEASURES[name]
                hint = " Check --unit." if name == "premium" else ""
                yield (
                    f"This book lies outside what was learned: its {what} is {value:z{style}}, and 98% of "
                    f"{self.lob or 'all'} books had {low:z{style}} to {high:z{style}}.{hint}"
                )
        if (no_premium := ~self.closed & (self.book.premium <= 0)).any():
            origins = self.book.named(no_premium)
            yield f"There are claims but no positive premium for {origins}, which few books had."
        means = np.abs(self.best_estimate)
        if (old := means[self.lag >= LAGS].sum()) > _OLD_SHARE * means.sum():
            yield (
                f"{old / means.sum():.0%} of the best estimate is for origins at or past lag {LAGS}, where "
                "the model has seen no payments. Check those by another method."
            )

    def scored_as(self) -> tuple[dict[str, Any] | None, str, str | None]:
        method = "forecast" if self.lob else "forecast_any_line"
        return self.critic.about.get("track_record"), method, size_class(self.books)[0]


def check_options(options: ForecastOptions) -> None:
    """Raises `RlcvarError` for what such a model cannot give."""
    asked = {
        "--to next_year": options.to == "next_year",
        "--discount": options.discount,
        "--backtest": options.backtest,
    }
    if flags := [flag for flag, given in asked.items() if given]:
        raise RlcvarError(
            f"{options.model} holds a critic alone, which gives no payments by year and so no {flags[0]}. "
            "Leave out --model, or train yours again with: rlcvar run forecast_model"
        )
    usd_per_unit(options.unit, "this model")


def critic_forecast(triangle: Triangle, options: ForecastOptions, critic: Critic) -> CriticForecast:
    """Raises `RlcvarError`, with the cause, for a triangle that the critic cannot serve."""
    if triangle.without_premium:
        raise RlcvarError(
            f"this model needs premium, and there is none for {listing(triangle.without_premium)}. "
            "Fill it in, with 0 only if nothing was earned."
        )
    if triangle.premium is None:
        raise RlcvarError(
            "this model needs each origin's earned premium, and none was found. If it is there under "
            "another heading, give --column premium=HEADING. The shipped model works without it."
        )
    book = year_ends(triangle, options.inputs, from_valuation=False)
    for name, lacking in book.written.without_recent_years().items():
        if lacking.any():
            what, hint = (
                ("paid", "")
                if name == "paid"
                else ("incurred, like paid,", ". Give --inputs paid to do without.")
            )
            raise RlcvarError(
                f"this model needs {what} at each origin's last three year-ends, and lacks it for "
                f"{book.written.named(lacking)}{hint}"
            )
    largest = max(np.nanmax(np.abs(grid)) for grid in book.amounts.values())
    if largest > 0 and not (book.premium > 0).any():
        raise RlcvarError("this model needs premium, and no origin has a positive one")
    if largest > _MOST_CLAIMS * max(book.premium.max(), 0):
        raise RlcvarError(f"claims are over {_MOST_CLAIMS:,.0f} times the premium: use one unit for both")
    return CriticForecast(triangle, options, options.line(triangle), book, critic)
