"""Fit every insurer's triangle at its valuation date, and compare each bound with what was later paid."""

from pathlib import Path

from rlcvar.data.lines import read_lines
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.scores import coverage_curves


def run(lobs: list[str], draws: int, seed: int, cells: list[Path], curves: Path) -> None:
    write_parquet(curves, coverage_curves(read_lines(lobs, cells), draws, seed))
