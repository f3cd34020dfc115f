"""The forecaster with its track record, as `rlcvar forecast` needs it."""

from dataclasses import replace
from pathlib import Path

from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.accuracy import track_record
from rlcvar.studies.forecast.store import read_forecaster, write_forecaster


def run(forecaster: Path, scores: Path, model: Path) -> None:
    about = {"track_record": track_record(read_parquet(scores))}
    write_forecaster(model, replace(read_forecaster(forecaster), about=about))
