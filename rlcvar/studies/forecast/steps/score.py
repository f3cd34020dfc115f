"""Forecast every back-test triangle of one valuation year, by the forecaster and by each baseline."""

from pathlib import Path

import pandas as pd

from rlcvar.data.lines import read_lines
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.forecasts import Outcomes, scored_with
from rlcvar.studies.forecast.store import read_forecaster


def run(
    lobs: list[str], valuation: int, draws: int, seed: int, cells: list[Path], forecaster: Path, scores: Path
) -> None:
    """The file is empty where the data lack that year's outcomes."""
    outcomes = Outcomes(read_lines(lobs, cells), valuation, draws, seed)
    rows = (
        outcomes.score(read_forecaster(forecaster), scored_with()) if outcomes.trial.cases else pd.DataFrame()
    )
    write_parquet(scores, rows)
