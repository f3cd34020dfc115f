"""`rlcvar.forecast`"""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rlcvar.commands.forecast.options import ForecastOptions, Reach
from rlcvar.commands.forecast.run import read_and_forecast
from rlcvar.commands.shared.discount import read_discount
from rlcvar.commands.shared.frames import to_frame
from rlcvar.commands.shared.reading import reading_options
from rlcvar.studies.forecast.model.books import Inputs


def forecast(
    source: Any,
    *,
    lob: str | Mapping[str, str] | None = None,
    unit: str | float | None = None,
    incurred_is: str | None = None,
    to: Reach = "ultimate",
    confidence: float | str = 0.75,
    inputs: Inputs | None = None,
    all_segments: bool = False,
    model: str | os.PathLike[str] | None = None,
    discount: float | str | os.PathLike[str] | None = None,
    curve: str | None = None,
    curve_sheet: str | None = None,
    backtest: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Forecast what a book will still cost, as `rlcvar forecast` does.

    Args:
        source: A path, a DataFrame or a `chainladder.Triangle`, with paid. Incurred and premium help.
        lob: The CAS line that the book is like, or "none". With `all_segments`, also a line by segment.
        unit: "dollars", "thousands" or "millions" of US dollars, or the US dollars in one unit.
            With premium, it brings in US insurers' experience of books of that size.
        incurred_is: "case", or "booked" if it includes IBNR. For a source that does not tell.
        to: "ultimate"; "lag10" for the payments up to each origin's tenth year-end; or "next_year".
        confidence: The level of `reserve_at_confidence` and `cvar`, from 0.5 to 0.995.
        inputs: "paid", "case" or "booked". By default case where there is any, else booked, else paid.
        all_segments: Forecast every segment, with a diversified total and its allocation.
        model: The path of a model of your own, in place of the shipped one.
        discount: A yearly rate, or the path of a yield curve.
        curve: The currency or column, in a file of several curves.
        curve_sheet: The curve's sheet, in a workbook with curves on several.
        backtest: Also give how each method would have done on this book's own history.
        reading: How to read the source, such as `incremental=True` or `sheet="Data"`.

    Returns:
        A row for each origin, or for each segment, and a last row, "Total". `attrs` holds the answer, the
        payments by year, the bridge, the back-test and the other parts of the command's JSON.
    """
    line, lobs = (None, lob) if isinstance(lob, Mapping) else (lob, None)
    rates = read_discount(discount, curve, curve_sheet)
    options = ForecastOptions(line, unit, incurred_is, to, confidence, inputs, model, rates, backtest)
    read = reading_options({"incurred_is": incurred_is, **reading})
    return to_frame(read_and_forecast(source, read, options, all_segments, lobs))
