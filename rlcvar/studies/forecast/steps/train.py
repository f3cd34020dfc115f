"""Train one seed of the run-off critic, on what was known at its valuation year."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from rlcvar.config.data import Validation
from rlcvar.config.forecast import CriticSettings
from rlcvar.data.cells import known_at
from rlcvar.data.lines import read_lines
from rlcvar.errors import RlcvarError
from rlcvar.studies.forecast.model.books import LAGS, Books, line_number
from rlcvar.studies.forecast.model.cells import books_from_cells, company_folds, join_books
from rlcvar.studies.forecast.model.store import write_critic
from rlcvar.studies.forecast.training.critic import train_critic


def run(
    lobs: list[str],
    valuation: int,
    settings: CriticSettings,
    seed: int,
    cells: list[Path],
    critic: Path,
    own_books: dict[str, str | None] | None = None,
    last_origin: int | None = None,
    held_out: tuple[int, Validation] | None = None,
) -> None:
    """`cells` has the `lobs`, then `own_books` by name. `held_out` is a fold of insurers to omit."""
    own = sorted((own_books or {}).items())
    parts = [books_from_cells(read_lines(lobs, cells[: len(lobs)]))]
    parts += [_own(*book, path, valuation) for book, path in zip(own, cells[len(lobs) :], strict=True)]
    books = join_books(parts)
    without = company_folds(books, held_out[1].folds, held_out[1].seed)[held_out[0]] if held_out else []
    if last_origin is not None:
        books = books[books.first_year + LAGS - 1 <= last_origin]
    trained = train_critic(books, valuation, settings, seed, without)
    if trained.about["upper_triangles_only"] and valuation > trained.about["years"][0] + LAGS - 1:
        print(
            "warning: trained on upper triangles only, since the data lack what was paid after 1997 on the "
            "earlier years. To add that, point download.source at a folder with the CAS's own files.",
            file=sys.stderr,
        )
    about = trained.about | {"own_books": [name for name, _ in own], "held_out": without}
    write_critic(critic, replace(trained, about=about))


def _own(name: str, line: str | None, path: Path, valuation: int) -> Books:
    cells = known_at(read_lines([name], [path]), valuation)
    if cells.empty:
        raise RlcvarError(f"{name} has no figures up to {valuation}. Raise forecast.model.valuation_year.")
    books = books_from_cells(cells, int(cells["accident_year"].max()) + 1)
    if "bulk" in cells and (cells["bulk"] == 0).all():  # case incurred must not pass for booked
        books = books.seen_with("case")
    return replace(books, line=np.full(len(books), line_number(line)), company=f"{name}: " + books.company)
