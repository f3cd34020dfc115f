"""`rlcvar.review`"""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rlcvar.commands.review.run import run_review
from rlcvar.commands.review.summary import summary
from rlcvar.commands.review.writers.json import record
from rlcvar.commands.shared.frames import to_frame
from rlcvar.commands.shared.reading import reading_options


def review(
    source: Any,
    *,
    choices: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    previous: str | os.PathLike[str] | None = None,
    unit: str | float | None = None,
    lob: str | None = None,
    confidence: float | str | None = None,
    discount: float | str | os.PathLike[str] | None = None,
    curve: str | None = None,
    curve_sheet: str | None = None,
    inflation: float | str | None = None,
    strict: bool = False,
    no_forecast: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Review every segment on paid and incurred together, as `rlcvar review` does.

    Args:
        source: A path, a list of paths, a DataFrame or a `chainladder.Triangle`.
        choices: The path of a choices file, or a mapping with the same keys.
        previous: The path of an earlier review's JSON, for the movement since.
        unit: "dollars", "thousands" or "millions" of US dollars. It sharpens the learned forecast.
        lob: The nearest US line of business, for the learned forecast.
        confidence: The level of the risk adjustment; 0.75 unless the choices say otherwise.
        discount: A yearly rate, or the path of a yield curve.
        curve: The currency or column, in a file of several curves.
        curve_sheet: The sheet, in a workbook with curves on several, such as EIOPA's.
        inflation: The yearly stress on claims inflation.
        strict: Raise an error if any segment cannot be reviewed, in place of a warning.
        no_forecast: Leave out the learned forecast and the back-test.
        reading: How to read the source, such as `as_of=2007` or `incurred_is="case"`.

    Returns:
        A row for each segment that could be worked out, and a last row, "Total". `attrs` holds the other
        parts of the command's JSON, such as `missing`, and each segment's origins under `details`.
    """
    flags = {"unit": unit, "lob": lob, "confidence": confidence, "discount": discount, "inflation": inflation}
    flags |= {"curve": curve, "curve_sheet": curve_sheet}
    sources = list(source) if isinstance(source, list | tuple) else [source]
    done = run_review(sources, reading_options(reading), choices, previous, strict, not no_forecast, **flags)
    frame = to_frame(result := summary(done))
    frame.attrs.clear()
    frame.attrs.update(record(done, result))
    return frame
