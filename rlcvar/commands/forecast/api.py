"""`rlcvar.forecast`"""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rlcvar.commands.forecast.options import ForecastOptions
from rlcvar.commands.forecast.run import read_and_forecast
from rlcvar.commands.shared.frames import to_frame
from rlcvar.commands.shared.reading import reading_options
from rlcvar.studies.forecast.model.books import Horizon, Inputs


def forecast(
    source: Any,
    *,
    lob: str | Mapping[str, str] | None = None,
    unit: str | float | None = None,
    incurred_is: str | None = None,
    to: Horizon = "ultimate",
    confidence: float | str = 0.75,
    inputs: Inputs | None = None,
    all_segments: bool = False,
    model: str | os.PathLike[str] | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Forecast what a book will still cost, as `rlcvar forecast` does.

    Args:
        source: A path, a DataFrame or a `chainladder.Triangle`, with paid, premium and, if you can, incurred.
        lob: The CAS line that the book is like, or "none". With `all_segments`, also a line by segment.
        unit: Required. "dollars", "thousands" or "millions" of US dollars, or the US dollars in one unit.
        incurred_is: "case", or "booked" if it includes IBNR. Needed where the source does not tell.
        to: "ultimate", or "lag10" for the payments up to each origin's tenth year-end.
        confidence: The level of `reserve_at_confidence` and `cvar`, from 0.5 to 0.995.
        inputs: "paid", "case" or "booked". By default case where there is any, else booked, else paid.
        all_segments: Forecast every segment, with a diversified total and its allocation.
        model: The path of a model of your own, in place of the shipped one.
        reading: How to read the source, such as `incremental=True` or `sheet="Data"`.

    Returns:
        A row for each origin, or for each segment, and a last row, "Total". `attrs` holds the answer, the
        bridge, the track record and the other parts of the command's JSON.
    """
    line, lobs = (None, lob) if isinstance(lob, Mapping) else (lob, None)
    options = ForecastOptions(line, unit, incurred_is, to, confidence, inputs, model)
    read = reading_options({"incurred_is": incurred_is, **reading})
    return to_frame(read_and_forecast(source, read, options, all_segments, lobs))
