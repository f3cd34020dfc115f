"""The books that a model learns from: the CAS's lines, and any of the user's own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from rlcvar.data.cells import known_at
from rlcvar.data.lines import read_lines
from rlcvar.errors import RlcvarError
from rlcvar.studies.forecast.model.books import Books, line_number
from rlcvar.studies.forecast.model.cells import books_from_cells, join_books


def training_books(
    lobs: list[str], own_books: Mapping[str, str | None], cells: list[Path], valuation: int
) -> Books:
    """`cells` has the `lobs`, then `own_books` in the order of their names. Each of those has its line."""
    own = zip(sorted(own_books.items()), cells[len(lobs) :], strict=True)
    parts = [books_from_cells(read_lines(lobs, cells[: len(lobs)]))]
    return join_books(parts + [_own(*book, path, valuation) for book, path in own])


def _own(name: str, line: str | None, path: Path, valuation: int) -> Books:
    cells = known_at(read_lines([name], [path]), valuation)
    if cells.empty:
        raise RlcvarError(f"{name} has no figures up to {valuation}. Raise forecast.model.valuation_year.")
    books = books_from_cells(cells, int(cells["accident_year"].max()) + 1)
    if "bulk" in cells and (cells["bulk"] == 0).all():  # case incurred must not pass for booked
        books = books.seen_with("case")
    return replace(books, line=np.full(len(books), line_number(line)), company=f"{name}: " + books.company)
