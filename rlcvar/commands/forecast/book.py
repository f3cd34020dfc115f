"""What the tables need of one book's forecast, whichever design of model made it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.year_ends import YearEnds
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.totals import MEAN_WEIGHTS, marginal_draws
from rlcvar.triangle import Triangle


@dataclass(frozen=True)
class BookForecast(ABC):
    """Amounts are in the file's unit, and reach as far as `options.to`."""

    triangle: Triangle
    options: ForecastOptions
    lob: str | None
    book: YearEnds
    critic: Critic

    @property
    @abstractmethod
    def quantiles(self) -> Floats:
        """Origins by quantiles of what is still to pay."""

    @property
    @abstractmethod
    def total(self) -> Floats:
        """Draws of what the whole book has still to pay."""

    @property
    @abstractmethod
    def closed(self) -> Bools: ...

    @property
    @abstractmethod
    def chain_ladder(self) -> Floats:
        """The paid chain ladder's reserve for each origin, with no tail."""

    @property
    @abstractmethod
    def origin_correlation(self) -> float: ...

    @property
    @abstractmethod
    def for_holding(self) -> "BookForecast":
        """The forecast to ultimate that the policy behind `hold` is shown."""

    @abstractmethod
    def bridge_steps(self) -> dict[str, Floats]:
        """Each cause's change by origin. With the chain ladder, they add up to the best estimate."""

    @abstractmethod
    def doubts(self) -> Iterator[str]:
        """Warnings that this model may not serve this book well."""

    @abstractmethod
    def scored_as(self) -> tuple[dict[str, Any] | None, str, str | None]:
        """The model's track record, the method in it that knew as much, and the book's size class."""

    @cached_property
    def draws(self) -> Floats:
        """Origins by draws of what is still to pay. Each row is sorted, so columns do not add up."""
        return marginal_draws(self.quantiles)

    @property
    def best_estimate(self) -> Floats:
        return self.quantiles @ MEAN_WEIGHTS

    @property
    def in_doubt(self) -> bool:
        """Whether its range is too wide to trust. A model of the first design has no such test."""
        return False

    @property
    def origins(self) -> tuple[str, ...]:
        return self.book.origins

    @cached_property
    def paid(self) -> Floats:
        return latest_diagonal(self.book.amounts["paid"])[0]

    @cached_property
    def lag(self) -> Ints:
        return latest_diagonal(self.book.amounts["paid"])[1] + 1

    @property
    def methods(self) -> list[str]:
        """How each origin was valued."""
        past = "past lag 10" if self.options.to == "lag10" else "tail"
        old = self.lag >= LAGS + (self.book.months_early > 0)
        return np.select([self.closed, old], ["closed", past], "forecast").tolist()

    @property
    def booked_reserve(self) -> Floats:
        """NaN where the file has none, or where the forecast does not cover the same payments."""
        reserve = self.book.booked - self.paid + (0 if self.options.to == "ultimate" else np.nan)
        return np.where(self.booked_in_part, np.nan, reserve)

    @property
    def booked_in_part(self) -> Bools:
        """An origin under way that is forecast for its whole year, but booked for its claims so far."""
        book = self.book
        whole_year = book.months_early > 0 and book.part == 1
        return whole_year & (self.lag == 1) & ~self.closed & np.isfinite(book.booked)
