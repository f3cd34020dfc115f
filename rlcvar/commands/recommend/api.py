"""`rlcvar.recommend`"""

import os
from typing import Any

import pandas as pd

from rlcvar.commands.recommend.holding import read_and_recommend
from rlcvar.commands.shared.frames import to_frame
from rlcvar.commands.shared.reading import reading_options


def recommend(
    source: Any,
    *,
    lob: str | None = None,
    unit: str | float | None = None,
    regime: str | int = "calm",
    policy: str | os.PathLike[str] | None = None,
    limit: float | str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Say how much to hold for each origin year, as `rlcvar recommend` does.

    Args:
        source: A path, a DataFrame or a `chainladder.Triangle`, with yearly paid, incurred and premium.
        lob: The line whose shipped policy to use.
        unit: Required. "dollars", "thousands" or "millions" of US dollars, or the US dollars in one unit.
        regime: Of the coming year: "calm", "moderate", "volatile" or "recession".
        policy: The path of a policy of your own, in place of `lob`.
        limit: Use the constrained agent, and hold the least that keeps the mean shortfall in the worst 5% of
            decisions under this share of premium, such as 0.05 or "5%".
        reading: How to read the source, such as `incremental=True` or `sheet="Data"`.

    Returns:
        A row for each origin and a last row, "Total". `attrs` holds the formula, the track record, how
        the source was read and the other parts of the command's JSON.
    """
    return to_frame(read_and_recommend(source, reading_options(reading), lob, unit, regime, policy, limit))
