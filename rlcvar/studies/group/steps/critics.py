"""Train the critics that forecast the older groups, each without one fold of the insurers.

The main critic has seen those groups' outcomes. An agent that learned from its forecasts would trust them
too much. Data without those outcomes need no such critic, and their files stay empty.
"""

from pathlib import Path

from rlcvar.config.data import Validation
from rlcvar.config.forecast import CriticSettings
from rlcvar.data.lines import read_lines
from rlcvar.storage.files import write_text
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.group.editions import NEWER, OLDER
from rlcvar.studies.group.model.members import group_lines


def run(
    lobs: list[str],
    settings: CriticSettings,
    validation: Validation,
    seed: int,
    cells: list[Path],
    critics: list[Path],
) -> None:
    if not len(group_lines(books_from_cells(read_lines(lobs, cells)), OLDER)):
        for file in critics:
            write_text(file, "")
        return
    from rlcvar.studies.forecast.steps import train  # only now, since it loads torch

    for fold, file in enumerate(critics):
        train.run(lobs, NEWER, settings, seed, cells, file, held_out=(fold, validation))
