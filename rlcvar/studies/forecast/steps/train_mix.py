"""Train one seed of the network that mixes a book's estimates, on what was known at its valuation year."""

from pathlib import Path

from rlcvar.config.forecast import MixSettings
from rlcvar.studies.forecast.store import write_network
from rlcvar.studies.forecast.training.books import training_books
from rlcvar.studies.forecast.training.mix import train_mix


def run(
    lobs: list[str],
    valuation: int,
    settings: MixSettings,
    seed: int,
    cells: list[Path],
    network: Path,
    own_books: dict[str, str | None] | None = None,
) -> None:
    """`cells` has the `lobs`, then `own_books` by name."""
    books = training_books(lobs, own_books or {}, cells, valuation)
    write_network(network, train_mix(books, valuation, settings, seed), valuation)
