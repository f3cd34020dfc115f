"""One book's forecast, as draws in the file's unit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.year_ends import YearEnds, year_ends
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.model.books import LAGS, Books, Horizon, Inputs
from rlcvar.studies.forecast.model.critic import Critic, closed
from rlcvar.studies.forecast.model.history import latest_record
from rlcvar.studies.forecast.model.totals import marginal_draws
from rlcvar.triangle import Triangle


@dataclass(frozen=True)
class BookForecast:
    triangle: Triangle
    options: ForecastOptions
    lob: str | None
    book: YearEnds
    critic: Critic

    @cached_property
    def books(self) -> Books:
        """As the critic takes it: a batch of one, in thousands of US dollars."""
        return self.book.books(self.lob, self.options.usd_per_unit)

    def quantiles(self, inputs: Inputs, horizon: Horizon, own_record: bool = True) -> Floats:
        """Origins by the critic's quantiles."""
        found = self.critic.quantiles(self.books, inputs, horizon, own_record)
        return found[0, self.book.years] * (1000 / self.options.usd_per_unit)

    @cached_property
    def _chosen(self) -> Floats:
        return self.quantiles(self.book.inputs, self.options.to)

    @cached_property
    def draws(self) -> Floats:
        """Origins by draws of what is still to pay. Each row is sorted, so columns do not add up."""
        return marginal_draws(self._chosen)

    @cached_property
    def total(self) -> Floats:
        """Draws of what the whole book has still to pay."""
        return self.critic.total(self._chosen[None])[0]

    @cached_property
    def to_ultimate(self) -> "BookForecast":
        if self.options.to == "ultimate":
            return self
        return replace(self, options=replace(self.options, to="ultimate"))

    @property
    def origins(self) -> tuple[str, ...]:
        return self.book.origins

    @property
    def paid(self) -> Floats:
        return latest_diagonal(self.book.amounts["paid"])[0]

    @property
    def lag(self) -> Ints:
        return latest_diagonal(self.book.amounts["paid"])[1] + 1

    @cached_property
    def closed(self) -> Bools:
        return closed(latest_record(self.books, self.critic.patterns))[0, 0, self.book.years]

    @property
    def methods(self) -> list[str]:
        """How each origin was valued."""
        past = "tail" if self.options.to == "ultimate" else "past lag 10"
        return np.select([self.closed, self.lag >= LAGS], ["closed", past], "forecast").tolist()

    @property
    def booked_reserve(self) -> Floats:
        """NaN where the file has none, or where the forecast stops short of what a booked reserve covers."""
        return self.book.booked - self.paid + (0 if self.options.to == "ultimate" else np.nan)

    def chain_ladder(self, horizon: Horizon) -> Floats:
        """The paid chain ladder's reserve, to lag 10 or to the triangle's last year-end, with no tail."""
        projection = project(self.book.amounts["paid"])
        if horizon == "ultimate":
            return projection.reserve
        return np.where(self.lag < LAGS, projection.completed[:, :LAGS][:, -1] - self.paid, 0)


def forecast_triangle(triangle: Triangle, options: ForecastOptions) -> BookForecast:
    """Raises `RlcvarError`, with the cause, for a triangle that the critic cannot serve."""
    if triangle.incurred_is is None and options.incurred_is:
        triangle = replace(triangle, incurred_is=options.incurred_is)
    book = year_ends(triangle, options.inputs)
    return BookForecast(triangle, options, options.line(triangle), book, options.critic)
