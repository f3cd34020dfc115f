"""Fit every insurer's triangle at its valuation date, and compare each bound with what was later paid."""

from pathlib import Path

import pandas as pd

from rlcvar.backtest.scores import coverage_curves
from rlcvar.storage.parquet import read_parquet, write_parquet


def run(lobs: list[str], draws: int, seed: int, cells: list[Path], curves: Path) -> None:
    lines = [read_parquet(path).assign(lob=lob) for lob, path in zip(lobs, cells, strict=True)]
    write_parquet(curves, coverage_curves(pd.concat(lines, ignore_index=True), draws, seed))
