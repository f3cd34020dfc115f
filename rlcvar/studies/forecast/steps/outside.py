"""Back-test the forecast and every textbook method on real books from outside the CAS database."""

from pathlib import Path

from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.outside import outside_books, outside_rows
from rlcvar.studies.forecast.store import read_forecaster


def run(forecaster: Path, scores: Path, file: list[Path] | None = None) -> None:
    """Without a `file`, the books are those in the `chainladder` package."""
    write_parquet(scores, outside_rows(read_forecaster(forecaster), outside_books(file[0] if file else None)))
