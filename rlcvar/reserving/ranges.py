"""The range around a selected reserve, and around the total of several.

Mack's error alone is too narrow, most of all for large books, as it takes the model to be right. The
back-test's `selection` table shows how often the widened range, and the total's, held real outcomes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import exp, log, log1p, sqrt
from statistics import NormalDist

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.bootstrap import simulate
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.one_year import one_year_errors
from rlcvar.reserving.projection import Projection

WIDENING = 1.5
MODEL_ERROR = 0.1
"""As a share of the reserve."""
CORRELATION = 0.25
"""Between the errors of any two segments."""
INTERVAL = 0.05, 0.95
DEFAULT_BASIS = "widened"
RANGE_BASES = {
    DEFAULT_BASIS: "Mack, widened",
    "mack": "Mack",
    "bootstrap": "Bootstrap",
    "forecast": "Forecast",
}
"""What a standard error can rest on, each with its heading."""


@dataclass(frozen=True)
class Spread:
    """A lognormal with this mean and standard deviation, shifted where that exceeds half the mean."""

    mean: float
    sd: float

    @property
    def _base(self) -> float:
        return max(self.mean, 2 * self.sd)

    @property
    def _sigma(self) -> float:
        return sqrt(log1p((self.sd / self._base) ** 2)) if self.sd else 0.0

    def quantile(self, level: float) -> float:
        return self.mean + self._base * (
            exp(self._sigma * NormalDist().inv_cdf(level) - self._sigma**2 / 2) - 1
        )

    def level(self, amount: float) -> float:
        """The chance that `amount` is enough."""
        if not self._sigma:
            return float(amount >= self.mean)
        growth = 1 + (amount - self.mean) / self._base
        return NormalDist().cdf(log(growth) / self._sigma + self._sigma / 2) if growth > 0 else 0.0


def steadiest(projections: Iterable[Projection]) -> tuple[Projection | None, float]:
    """The projection with the smallest Mack error, and that error. None and 0 if none shows any scatter."""
    errors = [(each, error) for each in projections if (error := standard_errors(each)[1]) > 0]
    return min(errors, key=lambda pair: pair[1]) if errors else (None, 0.0)


def prediction_error(reserve: float, mack_error: float) -> float:
    return WIDENING * float(np.hypot(mack_error, MODEL_ERROR * reserve))


def basis_error(
    basis: str, projections: Mapping[str, Projection], reserve: float, forecast_width: float | None = None
) -> float | None:
    """The standard error of a selected reserve, or None if the book does not allow that basis.

    Args:
        basis: One of `RANGE_BASES`.
        projections: By measure. Mack's error is the smaller of theirs, and the bootstrap is on paid.
        reserve: As selected.
        forecast_width: Of the learned forecast's 90% range. The error is a normal's with that width, as the
            forecast's own standard deviation is swayed by its far tail.
    """
    if basis == "forecast":
        return None if forecast_width is None else forecast_width / (2 * NormalDist().inv_cdf(INTERVAL[1]))
    if basis == "bootstrap":
        simulation = simulate(projections["paid"])
        return float(simulation.reserves.sum(axis=1).std()) if simulation else None
    projection, error = steadiest(projections.values())
    if basis == "mack":
        return error if projection else None
    return prediction_error(reserve, error)


def one_year_share(projection: Projection | None, mack_error: float, steps_a_year: float) -> float:
    """The share that Merz and Wüthrich's error is of Mack's; all of it where they are lacking."""
    return one_year_errors(projection, steps_a_year)[1] / mack_error if projection else 1.0


def diversified(errors: Floats, correlation: float = CORRELATION) -> tuple[float, Floats]:
    """The total's error, and each part's share of its variance."""
    covariances = errors * ((1 - correlation) * errors + correlation * errors.sum())
    variance = float(covariances.sum())
    return sqrt(variance), covariances / variance if variance else covariances
