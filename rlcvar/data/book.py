"""A user's own file of many segments, as cells."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from rlcvar.config.data import Book
from rlcvar.data.cas import LAGS
from rlcvar.data.cells import AMOUNTS
from rlcvar.data.history import yearly_history
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_portfolio
from rlcvar.triangle import Triangle

_WARNINGS_SHOWN = 10


@dataclass(frozen=True)
class BookContent:
    cells: pd.DataFrame
    reading: tuple[str, ...]
    warnings: list[str]
    sha256: str


def read_book(file: Path, book: Book) -> BookContent:
    portfolio = read_portfolio([file], TypeAdapter(ReadOptions).validate_python(book.read))
    segments = portfolio.sound(str(file))
    cells = pd.concat(
        _cells(f"{file}, segment {name!r}", triangle).assign(company=name)
        for name, triangle in segments.items()
    )
    cells[AMOUNTS] *= book.usd_per_unit / 1000
    doubts = (warning for triangle in segments.values() for warning in triangle.warnings)
    warnings = list(dict.fromkeys((*portfolio.warnings, *doubts)))
    if len(warnings) > _WARNINGS_SHOWN:
        warnings[_WARNINGS_SHOWN:] = [f"and {len(warnings) - _WARNINGS_SHOWN} more"]
    reading = next(iter(segments.values())).reading
    return BookContent(cells, reading, warnings, hashlib.sha256(file.read_bytes()).hexdigest())


def _cells(place: str, triangle: Triangle) -> pd.DataFrame:
    paid, incurred, premium = yearly_history(triangle, place)
    years = [re.search(r"\d{4}", origin) for origin in triangle.origins]
    if not all(years):
        raise RlcvarError(
            f"{place}: origins must be accident years, such as 2019, not {triangle.origins[0]!r}"
        )
    row, age = np.nonzero(np.isfinite(paid + incurred)[:, :LAGS])
    return pd.DataFrame(
        {
            "accident_year": np.array([int(year[0]) for year in years if year])[row],
            "lag": age + 1,
            "incurred": incurred[row, age],
            "paid": paid[row, age],
            "premium": np.nan_to_num(premium)[row],  # selection drops, and reports, a year without any
            "bulk": np.nan if (case := triangle.case_incurred) is None else (incurred - case)[row, age],
        }
    )
