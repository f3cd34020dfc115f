"""The track record of each basis that `rlcvar review` offers for its range."""

import hashlib
from pathlib import Path

import pandas as pd

from rlcvar.data.cas import LINES
from rlcvar.data.lines import read_lines
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.studies.forecast.backtest.ranges import range_record
from rlcvar.studies.forecast.model.store import SHIPPED
from rlcvar.studies.forecast.store import shipped_forecaster


class RangeInputs(Inputs):
    cells: list[Path] = [Path(f"results/data/{lob}/cells.parquet") for lob in LINES]
    model_sha256: str
    """Of the shipped forecast, which the review uses, so that the table is rebuilt when that changes."""


@declare_table(
    lambda plan: RangeInputs(model_sha256=hashlib.sha256(SHIPPED.read_bytes()).hexdigest()),
    title="The bases of the review's range",
    caption="Each basis's range around the default rule's reserve. At the horizon ultimate, the outcome is "
    "what the book went on to pay and still reserved at lag 10. At one_year, it is the reserve plus the move "
    "in the selected ultimates a year later, and the range is from the one-year error. "
    "interval_coverage is of the 90% range; coverage_75, coverage and coverage_995 are of the 75%, 95% and "
    "99.5% points. error_share is the median of the error over the reserve.",
    columns="valuation horizon basis size books interval_coverage coverage_75 coverage coverage_995 "
    "error_share",
    target="backtest",
)
def review_ranges(inputs: RangeInputs) -> pd.DataFrame:
    return range_record(read_lines(LINES, inputs.cells), shipped_forecaster())
