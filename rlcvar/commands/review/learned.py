"""The learned forecast of a segment, set beside the textbook methods."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.checks import book_warnings
from rlcvar.commands.forecast.estimate import forecast_triangle
from rlcvar.commands.forecast.options import ForecastOptions, named_line
from rlcvar.commands.review.choices import Choices
from rlcvar.errors import RlcvarError
from rlcvar.reserving.ranges import INTERVAL
from rlcvar.reserving.risk import value_at_risk
from rlcvar.triangle import Triangle

NO_UNIT = "There is no learned forecast, as it needs the unit of the amounts (--unit)."


@dataclass(frozen=True)
class Learned:
    ultimates: Floats
    """The mean for each origin; NaN for one that has had no year-end."""
    low: float
    high: float
    """The 90% range of their total."""
    notes: tuple[str, ...]


def check_forecast_choices(choices: Choices) -> None:
    for each in (choices.defaults, *choices.segments.values()):
        ForecastOptions(lob=each.lob, unit=1 if choices.unit is None else choices.unit)


def learned_forecast(
    read: Triangle, origins: tuple[str, ...], lob: str | None, unit: str | float | None
) -> Learned | str:
    """Or the sentence that says why there is none."""
    if unit is None:
        return NO_UNIT
    options = ForecastOptions(lob=lob, unit=unit, incurred_is="case")  # as the review assumes, unless told
    if lob is None and options.line(read) is None:  # a file's name, such as wkcomp_2007, may start with it
        options = replace(options, lob=named_line(re.split(r"[_\d]", read.line)[0]))
    try:
        forecast = forecast_triangle(read, options)
        if not set(forecast.origins) <= set(origins):
            raise RlcvarError("it takes origins by the year. Group them with --period year")
        ultimates = dict(zip(forecast.origins, forecast.paid + forecast.draws.mean(axis=1), strict=True))
    except RlcvarError as error:
        return f"There is no learned forecast: {str(error).rstrip('.')}."
    low, high = forecast.paid.sum() + value_at_risk(forecast.total, np.array(INTERVAL))
    about = (
        "The learned forecast is the mean from a model trained on US data of 1988 to 2007, for "
        f"{forecast.lob or 'any line'}."
    )
    aligned = np.array([ultimates.get(origin, np.nan) for origin in origins])
    return Learned(aligned, low, high, (" ".join([about, *book_warnings(forecast)]),))
