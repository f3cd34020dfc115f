"""How often each textbook or calibrated bound held."""

from pathlib import Path

import pandas as pd

from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.scores import NEWER_ONLY, summarise


class CurveInputs(Inputs):
    curves: list[Path] = [Path("results/backtest/curves.parquet")]

    def read(self) -> pd.DataFrame:
        return read_parquet(self.curves[0])


class BacktestInputs(CurveInputs):
    levels: list[float]


@declare_table(
    lambda plan: BacktestInputs(levels=plan.study.backtest.levels),
    title="Back-test",
    caption="Upper bounds on what each insurer had still to pay, up to lag 10. coverage is the share of "
    "outcomes at or under the bound. width is the median margin as a share of the chain-ladder reserve; "
    "total_width is the sum of margins over the sum of reserves. interval_coverage is of the range from the "
    "bound at 1 − level to that at level. ks is the Kolmogorov–Smirnov distance.",
    columns="lob method edition level triangles coverage width total_width interval_coverage ks",
    target="backtest",
)
def backtest(inputs: BacktestInputs) -> pd.DataFrame:
    curves = inputs.read()
    summary = summarise(curves, inputs.levels)
    if curves["edition"].nunique() == 1:
        summary.attrs["note"] = NEWER_ONLY
    return summary
