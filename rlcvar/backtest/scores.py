"""How often each method's bound held, and how wide it was."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.backtest.calibration import calibrated_multiples, conformal_multiples, past_errors
from rlcvar.backtest.cases import Case, cases
from rlcvar.data.cas import EDITIONS
from rlcvar.errors import RlcvarError
from rlcvar.reserving.bootstrap import simulate
from rlcvar.reserving.calibration import ALL_LINES, SIZE, Calibration
from rlcvar.reserving.risk import value_at_risk

OLDER, NEWER = (edition.years.start for edition in EDITIONS.values())
"""The editions' first accident years."""
KNOWN_AT = NEWER + SIZE - 1
LEVELS = np.arange(1, 1000) / 1000
NEWER_ONLY = (
    "Only accident years 1998-2007 are covered, and nothing is calibrated: the data lack what was paid after "
    "1997 on the earlier years. To add them, point download.source at a folder with the CAS's own files."
)
_RECORD_LEVELS = [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]


def edition_name(first_year: int) -> str:
    return f"{first_year}-{first_year + SIZE - 1}"


def _normal_quantiles() -> Floats:
    return np.array([NormalDist().inv_cdf(level) for level in LEVELS])


def coverage_curves(cells: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    """A row for each edition, method, line and level. `cells` has a `lob` column."""
    older, newer = (list(cases(cells, first_year, SIZE)) for first_year in (OLDER, NEWER))
    if not newer:
        raise RlcvarError(f"no insurer has a complete, positive triangle for {edition_name(NEWER)}")
    textbook = {"mack": _normal_quantiles()}
    if not older:
        return _edition_curves(NEWER, newer, textbook, draws, seed)
    past = past_errors(cells, (OLDER, NEWER), KNOWN_AT)
    learned = {
        "conformal": conformal_multiples(past.full, LEVELS),
        "calibrated": calibrated_multiples(past, LEVELS),
    }
    # The learned bounds are not scored on the older edition, which they would cover by construction.
    return pd.concat(
        [
            _edition_curves(NEWER, newer, textbook | learned, draws, seed),
            _edition_curves(OLDER, older, textbook, draws, seed),
        ],
        ignore_index=True,
    )


def _edition_curves(
    first_year: int, fitted: Sequence[Case], multiples: Mapping[str, Floats], draws: int, seed: int
) -> pd.DataFrame:
    lobs = np.array([case.lob for case in fitted])
    reserve, error, outcome = np.array([(case.reserve, case.mack_se, case.outcome) for case in fitted]).T
    margins = {
        "mack": np.outer(error, multiples["mack"]),
        "bootstrap": np.array([_bootstrap_margins(case, draws, seed) for case in fitted]),
    }
    margins |= {method: np.outer(error, multiple) for method, multiple in multiples.items()}
    groups = {ALL_LINES: np.ones(len(lobs), dtype=bool)} | {str(lob): lobs == lob for lob in np.unique(lobs)}
    return pd.concat(
        pd.DataFrame(
            {
                "lob": lob,
                "method": method,
                "edition": edition_name(first_year),
                "level": LEVELS,
                "multiple": multiples.get(method, np.nan),
                **score(reserve[chosen], margin[chosen], outcome[chosen]),
            }
        )
        for lob, chosen in groups.items()
        for method, margin in margins.items()
    )


def _bootstrap_margins(case: Case, draws: int, seed: int) -> Floats:
    simulation = simulate(case.projection, seed, draws)
    assert simulation is not None  # positive cells always leave a step that was seen twice
    return value_at_risk(simulation.reserves.sum(axis=1), LEVELS) - case.reserve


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
    """The calibrated bound exactly as it was scored, with its own and the textbook bounds' records."""
    newer = curves[(curves["edition"] == edition_name(NEWER)) & (curves["method"] != "conformal")]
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
