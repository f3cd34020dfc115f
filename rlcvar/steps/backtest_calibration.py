"""Write the calibration that the package ships as rlcvar/reserving/calibration.json."""

from dataclasses import asdict
from pathlib import Path

from rlcvar.evaluation.backtest_scores import calibration_to_ship
from rlcvar.files import write_record
from rlcvar.parquet import read_parquet


def run(curves: Path, calibration: Path) -> None:
    write_record(calibration, asdict(calibration_to_ship(read_parquet(curves))))
