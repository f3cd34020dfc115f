"""Train one seed of the run-off critic, on what was known at its valuation year."""

import sys
from dataclasses import replace
from pathlib import Path

from rlcvar.config.data import Validation
from rlcvar.config.forecast import CriticSettings
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.cells import company_folds
from rlcvar.studies.forecast.model.store import write_critic
from rlcvar.studies.forecast.training.books import training_books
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
    books = training_books(lobs, own_books or {}, cells, valuation)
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
    about = trained.about | {"own_books": sorted(own_books or {}), "held_out": without}
    write_critic(critic, replace(trained, about=about))
