"""Write the calibration that the package ships as rlcvar/shipped/calibration.json."""

from dataclasses import asdict
from pathlib import Path

from rlcvar.storage.files import write_record
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.scores import calibration_to_ship


def run(curves: Path, calibration: Path) -> None:
    write_record(calibration, asdict(calibration_to_ship(read_parquet(curves))))
