"""The workflow's cells, as books."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from rlcvar.data.cas import EDITIONS
from rlcvar.studies.forecast.model.books import LAGS, Books, line_number

_FIRST_YEAR = min(edition.years.start for edition in EDITIONS.values())


def books_from_cells(cells: pd.DataFrame, first_year: int = _FIRST_YEAR) -> Books:
    """A book for each line, company and run of ten accident years, one of which starts in `first_year`.

    By default those runs are the CAS's editions, between which a company's code can change hands.
    `cells` has a `lob` column. Without `bulk`, the books have no case incurred.
    """
    cells = cells[cells["lag"] <= LAGS]
    origin = (cells["accident_year"].to_numpy() - first_year) % LAGS
    groups = cells.assign(start=cells["accident_year"] - origin).groupby(["start", "lob", "company"])
    book, keys = groups.ngroup().to_numpy(), groups.size().index.to_frame()

    def squares(amounts: pd.Series) -> np.ndarray:
        filled = np.full((len(keys), LAGS, LAGS), np.nan)
        filled[book, origin, cells["lag"].to_numpy() - 1] = amounts
        # An origin is followed from its first lag up to its first gap.
        return np.where(np.isnan(filled.cumsum(axis=2)), np.nan, filled)

    return Books(
        paid=squares(cells["paid"]),
        case=squares(cells["incurred"] - cells.get("bulk", np.nan)),
        booked=squares(cells["incurred"]),
        premium=np.maximum(np.nan_to_num(squares(cells["premium"])[..., 0]), 0),
        line=np.array([line_number(lob) for lob in keys["lob"]], dtype=int),
        company=keys["company"].to_numpy(str),
        first_year=keys["start"].to_numpy(int),
    )


def join_books(parts: Sequence[Books]) -> Books:
    return Books(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Books)))


def company_folds(books: Books, folds: int, seed: int) -> list[list[str]]:
    """The companies, dealt at random into folds. A company keeps all its lines and editions together."""
    companies = np.random.default_rng(seed).permutation(np.unique(books.company))
    return [companies[fold::folds].tolist() for fold in range(folds)]
