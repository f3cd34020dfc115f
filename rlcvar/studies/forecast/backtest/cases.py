"""The triangles of a back-test: each as it stood at its valuation date, with what was paid later."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.projection import Projection, project


@dataclass(frozen=True)
class Case:
    lob: str
    company: str
    projection: Projection
    reserve: float
    mack_se: float
    outcome: float
    """What was paid after the valuation date, up to the triangle's last lag."""


def cases(cells: pd.DataFrame, first_year: int, size: int) -> Iterator[Case]:
    """Every insurer with `size` accident years from `first_year`, each run off to lag `size`.

    All amounts known at the valuation date must be positive. Later ones play no part in the choice.
    """
    years, lags = range(first_year, first_year + size), range(1, size + 1)
    window = cells[cells["accident_year"].isin(years) & cells["lag"].isin(lags)]
    known = np.add.outer(np.arange(size), np.arange(size)) < size
    ordered = window.sort_values(["accident_year", "lag"])
    for (lob, company), paid in ordered.groupby(["lob", "company"])["paid"]:
        if len(paid) != size * size:
            continue
        square = paid.to_numpy(float).reshape(size, size)
        if (square[known] > 0).all():
            projection = project(np.where(known, square, np.nan))
            reserve, error = float(projection.reserve.sum()), standard_errors(projection)[1]
            outcome = float(square[:, -1].sum() - projection.latest.sum())
            yield Case(str(lob), str(company), projection, reserve, error, outcome)
