"""The learned forecast of a segment, set beside the textbook methods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.checks import book_warnings
from rlcvar.commands.forecast.estimate import MixForecast, forecast_triangles
from rlcvar.commands.forecast.options import ForecastOptions, named_line
from rlcvar.commands.review.choices import Choices
from rlcvar.errors import RlcvarError
from rlcvar.reserving.ranges import INTERVAL
from rlcvar.studies.forecast.model.totals import at_levels
from rlcvar.studies.forecast.store import shipped_forecaster
from rlcvar.triangle import Triangle

LEFT_OUT = "The learned forecast is left out (--no-forecast)."


@dataclass(frozen=True)
class Learned:
    ultimates: Floats
    """The mean for each origin; NaN for one that it leaves out."""
    low: float
    high: float
    """The 90% range of their total."""
    notes: tuple[str, ...]
    forecast: MixForecast
    """For its draws, its bridge, and the `history` that a back-test takes."""


def check_forecast_choices(choices: Choices) -> None:
    for each in (choices.defaults, *choices.segments.values()):
        ForecastOptions(lob=each.lob, unit=choices.unit)


def learned_forecasts(
    segments: Sequence[tuple[Triangle, tuple[str, ...], str | None]], unit: str | float | None
) -> list[Learned | str]:
    """Each segment's forecast, or the sentence that says why it has none. One batch is far quicker than many.

    Args:
        segments: Each one's triangle as it was read, the origins to give ultimates for, and its line if
        known.
        unit: Of the amounts, if it is known.
    """
    asked = [(read, _options(read, lob, unit)) for read, _, lob in segments]
    found = forecast_triangles(asked, shipped_forecaster())
    return [_aligned(each, origins) for each, (_, origins, _) in zip(found, segments, strict=True)]


def _options(read: Triangle, lob: str | None, unit: str | float | None) -> ForecastOptions:
    options = ForecastOptions(lob=lob, unit=unit, incurred_is="case")  # as the review assumes, unless told
    if lob is None and options.line(read) is None:  # a file's name, such as wkcomp_2007, may start with it
        return replace(options, lob=named_line(re.split(r"[_\d]", read.line)[0]))
    return options


def _aligned(forecast: BookForecast | RlcvarError, origins: tuple[str, ...]) -> Learned | str:
    if not isinstance(forecast, MixForecast):
        return f"There is no learned forecast: {str(forecast).rstrip('.')}."
    if not set(forecast.origins) <= set(origins):
        return "There is no learned forecast: it takes origins by the year. Group them with --period year."
    ultimates = dict(zip(forecast.origins, forecast.paid + forecast.best_estimate, strict=True))
    low, high = forecast.paid.sum() + at_levels(forecast.total_quantiles, INTERVAL)
    about = (
        "The learned forecast is the mean from a learned mix of textbook estimates, as in `rlcvar forecast`."
    )
    aligned = np.array([ultimates.get(origin, np.nan) for origin in origins])
    return Learned(aligned, low, high, (" ".join([about, *book_warnings(forecast)]),), forecast)
