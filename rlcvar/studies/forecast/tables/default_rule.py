"""The track record of the rule by which `rlcvar review` selects a reserve."""

from pathlib import Path

import pandas as pd

from rlcvar.data.cas import LINES
from rlcvar.data.lines import read_lines
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.studies.forecast.backtest.default_rule import TOTALS, selection_record


class SelectionInputs(Inputs):
    cells: list[Path] = [Path(f"results/data/{lob}/cells.parquet") for lob in LINES]
    seed: int


@declare_table(
    lambda plan: SelectionInputs(seed=plan.study.backtest.seed),
    title="The review's default selection",
    caption="Each book's reserve against what it went on to pay and still reserved at lag 10. selected is "
    "the rule, and selected_paid_only the rule given no incurred and no premium. "
    "mape and median_ape are the mean and median error over the book's whole "
    "cost, with a 95% interval over insurers; money_error and bias are summed errors over summed outcomes. "
    "interval_coverage is of the 90% range, coverage_75 and coverage of the 75% and 95% points, and width is "
    f"the 95% point's median margin. {TOTALS} are the diversified totals of insurers with several lines.",
    columns="valuation lob method books mape[] median_ape money_error bias interval_coverage "
    "coverage_75 coverage width",
    target="backtest",
)
def selection(inputs: SelectionInputs) -> pd.DataFrame:
    return selection_record(read_lines(LINES, inputs.cells), inputs.seed)
