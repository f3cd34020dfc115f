"""The calibrated bound that ships with the package, and its track record. The `backtest` target builds it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rlcvar.resources import PACKAGE
from rlcvar.storage.files import read_record

SHIPPED = PACKAGE / "shipped" / "calibration.json"
SIZE = 10
"""The origins and ages of the triangles that it was learned and tested on."""
ALL_LINES = "all"


class Record(NamedTuple):
    triangles: int
    coverage: float
    width: float


@dataclass(frozen=True)
class Calibration:
    known_at: int
    tested_on: str
    levels: list[float]
    multiples: list[float]
    """The margin at each level, in Mack's standard errors."""
    record_levels: list[float]
    records: dict[str, dict[str, Any]]
    """By line: the number of `triangles`, and each method's `coverage` and `width` at the record's levels."""

    @property
    def lobs(self) -> list[str]:
        return [lob for lob in self.records if lob != ALL_LINES]

    def multiple(self, level: float) -> float:
        return float(np.interp(level, self.levels, self.multiples))

    def track_record(self, lob: str, level: float) -> tuple[float, dict[str, Record], dict[str, Record]]:
        """The nearest level that was scored, and each method's record there: for the line, then for all."""
        place = int(np.argmin(np.abs(np.subtract(self.record_levels, level))))
        line, everyone = (
            {
                method: Record(scores["triangles"], coverage[place], scores["width"][method][place])
                for method, coverage in scores["coverage"].items()
            }
            for scores in (self.records[lob], self.records[ALL_LINES])
        )
        return self.record_levels[place], line, everyone


def load_calibration(path: Path = SHIPPED) -> Calibration:
    return Calibration(**read_record(path))
