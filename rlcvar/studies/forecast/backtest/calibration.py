"""How many of Mack's standard errors a bound needs, judging by past errors.

Plain conformal quantiles assume that the next period is like the one they were learned on. But insurers
share inflation and the underwriting cycle, so whole periods run high or low together. Ten-year triangles
have run off for one period only. Five-year ones have for several, and show how far periods differ.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.data.cells import known_at
from rlcvar.errors import RlcvarError
from rlcvar.reserving.calibration import SIZE
from rlcvar.studies.forecast.backtest.cases import Case, cases

SHORT = 5
"""The size of the triangles that compare periods: the largest to run off within one edition's ten years."""


@dataclass(frozen=True)
class PastErrors:
    """Outcome less reserve, in standard errors, pooled over the lines."""

    full: Floats
    """Of the ten-year triangles."""
    valuation: int
    """Their valuation year."""
    short: dict[int, Floats]
    """Of the five-year triangles, by valuation year."""


def past_errors(cells: pd.DataFrame, editions: Sequence[int], year: int) -> PastErrors:
    """The errors that had come to light by the end of `year`. `editions` are first accident years."""
    known = known_at(cells, year)
    # A window stays within one edition, since a company code can stand for another group in the next.
    starts = [first + offset for first in editions for offset in range(SIZE - SHORT + 1)]
    short = {start + SHORT - 1: _errors(cases(known, start, SHORT)) for start in starts}
    full = _errors(cases(known, editions[0], SIZE))
    valuation = editions[0] + SIZE - 1
    if not full.size or not short[valuation].size:
        raise RlcvarError(f"no triangle valued in {valuation} had run off by {year}, so none can calibrate")
    return PastErrors(full, valuation, {valued: errors for valued, errors in short.items() if errors.size})


def _errors(fitted: Iterable[Case]) -> Floats:
    return np.array([(case.outcome - case.reserve) / case.mack_se for case in fitted if case.mack_se > 0])


def conformal_multiples(errors: Floats, levels: Floats) -> Floats:
    """The error of rank (n + 1) × level, rounded up; the largest where there are too few for the level."""
    rank = np.ceil((len(errors) + 1) * levels - 1e-9).astype(int)
    return np.sort(errors)[np.clip(rank, 1, len(errors)) - 1]


def raised_levels(past: PastErrors, levels: Floats) -> Floats:
    """The level to ask of the ten-year triangles' period, to reach each of `levels` in the worst period.

    Periods are compared by rank, because errors in five-year triangles have heavier tails.
    """
    worst = np.max([conformal_multiples(errors, levels) for errors in past.short.values()], axis=0)
    same_period = np.sort(past.short[past.valuation])
    return np.maximum(levels, np.searchsorted(same_period, worst, side="right") / (len(same_period) + 1))


def calibrated_multiples(past: PastErrors, levels: Floats) -> Floats:
    return conformal_multiples(past.full, raised_levels(past, levels))
