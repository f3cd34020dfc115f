"""Choose the groups, and work out once what every method can know of them at each year-end."""

import sys
from pathlib import Path

from rlcvar.config.group import Sampling
from rlcvar.data.lines import read_lines
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.store import read_critic
from rlcvar.studies.group.editions import SHARED_CALENDAR, build_editions, write_editions


def run(
    lobs: list[str],
    sampling: Sampling,
    cells: list[Path],
    critic: Path,
    fold_critics: list[Path],
    groups: Path,
) -> None:
    books = books_from_cells(read_lines(lobs, cells))
    folds = [read_critic(path) for path in fold_critics if path.stat().st_size]
    editions = build_editions(books, read_critic(critic), folds, sampling)
    if not editions.has_older:
        print(f"warning: {SHARED_CALENDAR}", file=sys.stderr)
    write_editions(groups, editions)
