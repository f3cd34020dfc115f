"""How often each method's bound held, and how wide it was."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reserving.calibration import ALL_LINES, Calibration
from rlcvar.studies.forecast.backtest.methods import LEVELS, run_methods
from rlcvar.studies.forecast.backtest.trial import KNOWN_AT, NEWER, OLDER, Trial, edition_name, trial_of

_BOUNDS = ("mack", "bootstrap", "conformal", "calibrated", "calibrated_older_only")
_SHOWN_TO_USERS = ("mack", "bootstrap", "calibrated")
NEWER_ONLY = (
    "Only accident years 1998-2007 are covered, and nothing is calibrated: the data lack what was paid after "
    "1997 on the earlier years. To add them, point download.source at a folder with the CAS's own files."
)
_RECORD_LEVELS = [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]


def coverage_curves(cells: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    """A row for each edition, method, line and level. `cells` has a `lob` column."""
    trials = {first_year: trial_of(cells, first_year, draws, seed) for first_year in (NEWER, OLDER)}
    curves = [_edition_curves(first_year, trial) for first_year, trial in trials.items() if trial.cases]
    return pd.concat(curves, ignore_index=True)


def _edition_curves(first_year: int, trial: Trial) -> pd.DataFrame:
    lobs = np.array([case.lob for case in trial.cases])
    outcome = np.array([case.outcome for case in trial.cases])
    bounds = {method: found for method, _, found in run_methods(trial, dict.fromkeys(_BOUNDS, ("paid",)))}
    groups = {ALL_LINES: np.ones(len(lobs), dtype=bool)} | {str(lob): lobs == lob for lob in np.unique(lobs)}
    return pd.concat(
        pd.DataFrame(
            {
                "lob": lob,
                "method": method,
                "edition": edition_name(first_year),
                "level": LEVELS,
                "multiple": bound.multiples,
                **score(bound.centre[chosen], bound.margins[chosen], outcome[chosen]),
            }
        )
        for lob, chosen in groups.items()
        for method, bound in bounds.items()
    )


def score(reserve: Floats, margins: Floats, outcome: Floats) -> dict[str, Any]:
    """Coverage and width at each level. `margins` is triangles by levels."""
    # Amounts are whole numbers, so the allowance only absorbs rounding in a bound with no margin.
    held = outcome[:, None] <= reserve[:, None] + margins + 1e-6
    owing = reserve > 0
    return {
        "triangles": len(reserve),
        "coverage": held.mean(axis=0),
        "width": np.median(margins[owing] / reserve[owing, None], axis=0),
        "total_width": margins.sum(axis=0) / reserve.sum(),
    }


def _at(curve: pd.DataFrame, name: str, levels: Any) -> Any:
    return np.interp(levels, curve["level"], curve[name])


def summarise(curves: pd.DataFrame, levels: Sequence[float]) -> pd.DataFrame:
    """The published table. `interval_coverage` is of the range between the bounds at 1 − level and level."""
    rows = [
        {
            "lob": lob,
            "method": method,
            "edition": edition,
            "level": level,
            "triangles": int(curve["triangles"].iloc[0]),
            "coverage": _at(curve, "coverage", level),
            "width": _at(curve, "width", level),
            "total_width": _at(curve, "total_width", level),
            "interval_coverage": _at(curve, "coverage", level) - _at(curve, "coverage", 1 - level),
            "ks": (curve["coverage"] - curve["level"]).abs().max(),
        }
        for level in levels
        for (lob, method, edition), curve in curves.groupby(["lob", "method", "edition"], sort=False)
    ]
    return pd.DataFrame(rows)


def calibration_to_ship(curves: pd.DataFrame) -> Calibration:
    """The calibrated bound exactly as it was scored, with its own and the textbook bounds' track records."""
    newer = curves[(curves["edition"] == edition_name(NEWER)) & curves["method"].isin(_SHOWN_TO_USERS)]
    learned = newer[(newer["method"] == "calibrated") & (newer["lob"] == ALL_LINES)]
    if learned.empty:
        raise RlcvarError(f"there is no calibration to ship. {NEWER_ONLY}")
    # Where the bound is the largest past error, the sample has run out, and no level can be claimed.
    supported = learned[(learned["level"] >= 0.5) & (learned["multiple"] < learned["multiple"].max())]
    shipped = supported[(supported["level"] * 1000).round() % 5 == 0]
    records = {
        str(lob): {
            "triangles": int(line["triangles"].iloc[0]),
            **{
                name: {
                    method: _at(curve, name, _RECORD_LEVELS).round(6).tolist()
                    for method, curve in line.groupby("method", sort=False)
                }
                for name in ("coverage", "width")
            },
        }
        for lob, line in newer.groupby("lob")
    }
    levels, multiples = shipped["level"].tolist(), shipped["multiple"].round(6).tolist()
    return Calibration(KNOWN_AT, edition_name(NEWER), levels, multiples, _RECORD_LEVELS, records)
