"""The groups of both CAS editions, under each kind of input: all that the study starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.group import GROUP_INPUTS, Sampling
from rlcvar.data import cas
from rlcvar.errors import RlcvarError
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading
from rlcvar.studies.forecast.model.books import Books
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.group.model.groups import Groups
from rlcvar.studies.group.model.members import group_lines
from rlcvar.studies.group.model.views import build_groups, outcome_ranks

OLDER, NEWER = (edition.years[-1] for edition in cas.EDITIONS.values())
SHARED_CALENDAR = (
    f"The data lack the run-off after {OLDER}, so each method was cross-validated over the groups of "
    f"{NEWER}. It shares its calendar with its training data, which can flatter a fitted method. To train "
    f"on {OLDER}, point download.source at a folder with the CAS's own files."
)
_KIND = "set of groups"
_ARRAYS = [field.name for field in fields(Groups) if field.name != "views"]


@dataclass(frozen=True)
class Editions:
    """By valuation year and kind of input."""

    groups: dict[tuple[int, str], Groups]
    ranks: dict[tuple[int, str], Floats]
    """Where each real group's outcome fell in the forecast of its opening total, from 0 to 1."""
    lines: dict[str, list[str]]
    """The names of each newer group's lines, in their order."""

    @property
    def has_older(self) -> bool:
        return any(year == OLDER for year, _ in self.groups)


def build_editions(
    books: Books, critic: Critic, fold_critics: Sequence[Critic], sampling: Sampling
) -> Editions:
    """`critic` has seen the older groups' outcomes, so those are forecast by `fold_critics`."""
    if critic.valuation > NEWER:
        raise RlcvarError(f"the forecast has seen {critic.valuation}, so it cannot be tested from {NEWER}")
    groups, ranks = {}, {}
    for year, critics in (OLDER, fold_critics), (NEWER, [critic]):
        lines = group_lines(books, year)
        if year == OLDER and not (len(lines) and critics):
            continue
        if (count := len(set(lines.company))) < 2 * sampling.folds:
            raise RlcvarError(
                f"{count} insurers have two or more of forecast.lobs at {year}, and {sampling.folds} folds "
                f"need {2 * sampling.folds}. Add lines, or lower group.sampling.folds."
            )
        for inputs in GROUP_INPUTS:
            groups[year, str(inputs)] = build_groups(lines, critics, inputs, sampling)
            ranks[year, str(inputs)] = outcome_ranks(lines, critics, inputs)
    places = max(each.opening.shape[1] for each in groups.values())
    names = {
        str(company): [cas.LINES[line] for line in lines.line[lines.company == company]]
        for company in np.unique(lines.company)
    }
    return Editions({key: each.with_places(places) for key, each in groups.items()}, ranks, names)


def write_editions(path: Path, editions: Editions) -> None:
    arrays: dict[str, np.ndarray] = {}
    for (year, inputs), groups in editions.groups.items():
        parts = {name: getattr(groups, name) for name in _ARRAYS} | {"ranks": editions.ranks[year, inputs]}
        parts |= {f"views.{name}": view for name, view in groups.views.items()}
        arrays |= {f"{year}.{inputs}.{name}": each for name, each in parts.items()}
    write_archive(path, _KIND, arrays, {"sets": list(editions.groups), "lines": editions.lines})


def read_editions(path: Path) -> Editions:
    arrays, description = read_archive(path, _KIND)
    groups, ranks = {}, {}
    with reading(path):
        for year, inputs in description["sets"]:
            own = f"{year}.{inputs}."
            views = {key.split(".")[3]: each for key, each in arrays.items() if key.startswith(f"{own}views")}
            groups[year, inputs] = Groups(views=views, **{name: arrays[own + name] for name in _ARRAYS})
            ranks[year, inputs] = arrays[f"{own}ranks"]
        return Editions(groups, ranks, description["lines"])
