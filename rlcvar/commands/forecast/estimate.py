"""One book's forecast by the whole model, and many books' in one batch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.critic_only import CriticForecast, critic_forecast
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.valuation import from_valuation, history_of, in_whole_years
from rlcvar.commands.forecast.year_ends import YearEnds, year_ends
from rlcvar.errors import RlcvarError
from rlcvar.reserving.cash_flows import YieldCurve
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.forecaster import Forecaster, closed, critic_books, critic_serves
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.mix.payments import DOUBTFUL_RANGE, Payments, in_doubt
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.profile import size_class
from rlcvar.studies.forecast.model.totals import at_levels, marginal_draws
from rlcvar.triangle import Triangle

_CRITIC_HOLDS_FROM = 0.5
"""Of its greatest weight. From there on, `hold` is set from the critic's forecast, as it was in its tests."""


@dataclass(frozen=True)
class MixForecast(BookForecast):
    model: Forecaster
    triangles: Triangles
    payments: Payments
    """With `triangles`, a batch of one with a row for every year. It is of `book.written`."""

    @cached_property
    def _now(self) -> Floats:
        """The valuation date, in years from each origin's start."""
        return self.triangles.date[0] + self.book.part - np.arange(self.triangles.age.shape[1])

    @cached_property
    def weights(self) -> Floats:
        """The share of each cell that lies within the horizon."""
        share_by = self.payments.share_by
        if self.options.to == "next_year":
            return share_by(self._now + 1) - share_by(self._now)
        lag_10 = LAGS + (self.book.months_early / 12 if self.book.part == 1 else 0)
        return share_by(lag_10 if self.options.to == "lag10" else np.inf)

    @cached_property
    def weights_by_year(self) -> Floats:
        """`weights` by year. Year 0 has what fell due before the valuation but is not in the file."""
        if self.options.to == "next_year":
            return np.stack([0 * self.weights, self.weights])
        years = np.arange(np.ceil(self.payments.end[0] - self._now.min()) + 1)
        due = np.minimum(self.payments.share_by(self._now + years[:, None, None]), self.weights)
        by_year = np.diff(due, axis=0, prepend=0)
        paying = np.flatnonzero((by_year * self.payments.mean).any(axis=(1, 2, 3)))
        return by_year[: max(paying.max(initial=0), 1) + 1]

    @cached_property
    def by_year(self) -> Floats:
        """The best estimate, origins by the years of `weights_by_year`."""
        return self.book.by_origin(np.moveaxis(self.payments.expected(self.weights_by_year), 0, -1))

    def discount_factors(self, curve: YieldCurve) -> Floats:
        """For each year of `by_year`, whose payments are taken to be made at its middle."""
        return curve.discount(np.maximum(np.arange(len(self.weights_by_year)) - 0.5, 0))

    def discounted(self, curve: YieldCurve) -> tuple[Floats, Floats]:
        """The present value's quantiles for each origin, and its draws for the whole book."""
        weights = np.tensordot(self.discount_factors(curve), self.weights_by_year, 1)
        return self.book.by_origin(self.payments.by_origin(weights)), marginal_draws(
            self.payments.total(weights)[0]
        )

    @cached_property
    def quantiles(self) -> Floats:
        return self.book.by_origin(self.payments.by_origin(self.weights))

    @cached_property
    def total_quantiles(self) -> Floats:
        return self.payments.total(self.weights)[0]

    @cached_property
    def total(self) -> Floats:
        return marginal_draws(self.total_quantiles)

    @cached_property
    def best_estimate(self) -> Floats:
        return self.book.by_origin(self.payments.expected(self.weights))

    @cached_property
    def closed(self) -> Bools:
        return self.book.by_origin(closed(self.triangles), for_nil=True)

    @cached_property
    def chain_ladder_cells(self) -> Floats:
        """Shaped as the payments' cells."""
        paid = project(self.book.written.amounts["paid"], part=self.book.part)
        lags = np.arange(paid.completed.shape[1])
        reached = np.where(lags >= paid.observed[:, None], paid.completed, paid.latest[:, None])
        cells = np.zeros(self.payments.mean.shape)
        cells[0, self.book.written.years, : len(lags)] = np.diff(reached, prepend=paid.latest[:, None])
        return cells

    @property
    def chain_ladder(self) -> Floats:
        return self._by_origin(self.chain_ladder_cells)

    @property
    def origin_correlation(self) -> float:
        """The one correlation between all origins that would give the total its spread."""
        apart, (together,) = self.payments.spreads(self.weights)
        shared = apart.sum() ** 2 - (apart**2).sum()
        return float((together**2 - (apart**2).sum()) / shared) if shared > 0 else 0.0

    @property
    def critic_weight(self) -> float:
        return float(self.payments.critic_weight[0])

    @cached_property
    def for_holding(self) -> BookForecast:
        whole = self.options.changed(to="ultimate")
        suits = self.book.part == 1 and self.critic_weight > _CRITIC_HOLDS_FROM * self.model.critic_weight
        if suits and not any(lacking.any() for lacking in self.book.written.without_recent_years().values()):
            return CriticForecast(self.triangle, whole, self.lob, self.book, self.critic)
        return self if self.options.to == "ultimate" else replace(self, options=whole)

    @property
    def history(self) -> Triangles:
        return history_of(self.book.written, self.lob, self.options.usd_per_unit)

    @property
    def in_triangle(self) -> Bools:
        """For each cell, whether the triangle has its lag."""
        return np.arange(self.payments.mean.shape[2]) < self.triangles.paid.shape[2]

    def bridge_steps(self) -> dict[str, Floats]:
        """Each kind of estimate moves the figure by its weight, times its distance from the chain ladder."""
        payments, within = self.payments, self.in_triangle
        moves = payments.weights * (payments.estimates - self.chain_ladder_cells[..., None])
        causes = {"development": "own_record", "exposure": "expected_loss"}
        if self.book.inputs != "paid":
            causes["incurred"] = f"{self.book.inputs}_reserves"
        kinds = np.array([each.rests_on for each in ESTIMATES.values()])
        steps = {
            cause: self._by_origin(moves[..., kinds == kind].sum(axis=3) * within)
            for kind, cause in causes.items()
        }
        if self.book.inputs == "booked":  # the mix reads one incurred, but programs may look for this step
            steps["case_reserves"] = np.zeros(len(self.origins))
        steps["industry_pattern"] = self._by_origin(payments.from_critic * within)
        if self.options.to != "lag10" or self.triangles.paid.shape[2] < LAGS + (self.book.months_early > 0):
            steps["tail"] = self._by_origin(payments.mean * ~within)
        return steps | {"skew": self.best_estimate - self.chain_ladder - sum(steps.values())}

    @property
    def in_doubt(self) -> bool:
        low, high = at_levels(self.total_quantiles, (0.05, 0.95))
        return bool(in_doubt(low, self.best_estimate.sum(), high))

    def doubts(self) -> Iterator[str]:
        if not self.payments.scale.any():
            yield "Nothing has been paid or reserved, so the book gives nothing to forecast from."
        elif self.in_doubt:
            yield (
                f"This forecast is in doubt: its 90% range is over {DOUBTFUL_RANGE:g} times its best "
                "estimate. In back-tests such forecasts had much larger errors than others. Check it by "
                "another method."
            )

    def scored_as(self) -> tuple[dict[str, Any] | None, str, str | None]:
        scored = self.model.about.get("track_record")
        if not critic_serves(self.triangles)[0]:
            return (
                scored,
                "forecast_no_unit" if self.triangles.has_premium[0] else "forecast_no_premium",
                None,
            )
        return (
            scored,
            "forecast" if self.lob else "forecast_any_line",
            size_class(critic_books(self.triangles))[0],
        )

    def _by_origin(self, cells: Floats) -> Floats:
        return self.book.by_origin((cells * self.weights).sum(axis=2))


def forecast_triangles(
    asked: Sequence[tuple[Triangle, ForecastOptions]], model: Forecaster | Critic
) -> list[BookForecast | RlcvarError]:
    """For each triangle its forecast, or why it has none. Many at once cost far less than each on its own."""
    found: dict[int, BookForecast | RlcvarError] = {}
    waiting: dict[int, tuple[Triangle, ForecastOptions, str | None, YearEnds]] = {}
    for place, (triangle, options) in enumerate(asked):
        if triangle.incurred_is is None and options.incurred_is:
            triangle = replace(triangle, incurred_is=options.incurred_is)
        try:
            if isinstance(model, Critic):
                found[place] = critic_forecast(triangle, options, model)
            else:
                waiting[place] = (
                    triangle,
                    options,
                    options.line(triangle),
                    year_ends(triangle, options.inputs),
                )
        except RlcvarError as error:
            found[place] = error
    if isinstance(model, Forecaster):
        batch = [
            in_whole_years(book.written, lob, options.usd_per_unit)
            for _, options, lob, book in waiting.values()
        ]
        for (place, given), whole, payments in zip(waiting.items(), batch, model.each(batch), strict=True):
            found[place] = MixForecast(
                *given, model.critic, model, whole, from_valuation(payments, given[-1].written, whole)
            )
    return [found[place] for place in range(len(asked))]
