"""`rlcvar.reserve`"""

import os
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rlcvar.commands.reserve.estimate import read_and_reserve
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.frames import to_frame
from rlcvar.commands.shared.reading import reading_options


class _Unchosen(float):
    """Tells the default tail from a 1 that was given, which says that there is none and ends the warning."""


_NO_TAIL = _Unchosen(1.0)


def reserve(
    source: Any,
    *,
    measure: str | None = None,
    link_ratios: Sequence[float | None] | None = None,
    last: int | None = None,
    average: str = "volume",
    exclude: str | Sequence[str] = (),
    tail: float | str | None = _NO_TAIL,
    tail_se: float | str | None = None,
    tail_sigma: float | str | None = None,
    loss_ratio: float | str | Sequence[float | str] | None = None,
    trend: float | str | None = None,
    decay: float | str | None = None,
    benktander: bool = False,
    munich: bool = False,
    munich_sigma: float | None = None,
    diagnostics: bool = False,
    one_year: bool = False,
    cash_flows: bool = False,
    discount: float | str | os.PathLike[str] | None = None,
    curve: str | None = None,
    curve_sheet: str | None = None,
    inflation: float | str | None = None,
    confidence: float | str | None = None,
    lob: str | None = None,
    seed: int = 0,
    **reading: Any,
) -> pd.DataFrame:
    """Estimate the reserve of a triangle, as `rlcvar reserve` does.

    Args:
        source: A path, a DataFrame or a `chainladder.Triangle`.
        measure: "paid" or "incurred". Paid is taken where there are both.
        link_ratios: Your own, one for each step. None in the list keeps that step's average.
        last: Average each link ratio over only this many of the latest origins.
        average: "volume" or "simple".
        exclude: Link ratios to leave out: "high", "low", or an origin and its starting age, as "2019:24".
        tail: The factor from the last age to ultimate, or a curve: "loglinear" or "inverse-power".
            Left out, it is 1, with a warning if claims are still developing.
        tail_se: The tail factor's standard error, or "auto" to extrapolate it.
        tail_sigma: Mack's sigma for the tail, or "auto".
        loss_ratio: Bornhuetter-Ferguson's, or a list with one for each origin, in place of Cape Cod's.
            Like every rate, it may be text, such as "70%".
        trend: Cape Cod's yearly rise in the loss ratio.
        decay: Cape Cod's weight for an origin one period away.
        benktander: Add Benktander's method.
        munich: Add the Munich chain ladder, which needs paid and incurred.
        munich_sigma: Its sigma for the last step, in place of Mack's rule.
        diagnostics: Add each origin's link ratios and Mack's two tests to `attrs`.
        one_year: Add Merz and Wüthrich's one-year error, as `cdr_se`.
        cash_flows: Add the payments by future period to `attrs`.
        discount: A yearly rate, or the path of a yield curve, for `discounted_reserve`.
        curve: The currency or column, in a file of several curves.
        curve_sheet: The sheet, in a workbook with curves on several, such as EIOPA's.
        inflation: Yearly claims inflation beyond the past's, for `stressed_reserve`.
        confidence: Add the bootstrap's reserve at this level, such as 0.75.
        lob: With `confidence`, add the calibrated total and this line's track record.
        seed: The bootstrap's seed.
        reading: How to read the source, such as `incremental=True` or `sheet="Paid"`.

    Returns:
        A row for each origin and a last row, "Total". `attrs` holds the link ratios, how the source was
        read and the other parts of the command's JSON.

    >>> paid = pd.DataFrame({1: [100, 110, 120], 2: [150, 165, None]}, index=[2023, 2024, 2025])
    >>> float(reserve(paid, tail=1).loc["Total", "reserve"])
    60.0
    """
    options = ReserveOptions.among(locals() | {"tail": None if tail is _NO_TAIL else tail})
    return to_frame(read_and_reserve(source, reading_options({"measure": measure, **reading}), options))
