"""Dividing a line's paths into those that methods learn from and those that judge them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rlcvar.config.data import PathSelection, Split, Validation
from rlcvar.data import cas
from rlcvar.data.cells import known_at
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.paths.eligible import select_paths
from rlcvar.studies.paper.paths.path import LAGS, Paths


@dataclass(frozen=True)
class Samples:
    train: Paths
    test: Paths
    account: pd.DataFrame


def split_by_year(cells: pd.DataFrame, lob: str, split: Split, selection: PathSelection) -> Samples:
    """Train on earlier accident years as known at the valuation date; test on later ones, run off."""
    train_cells = known_at(_years(cells, lob, "train_years", split.train_years), split.valuation_year)
    test_cells = _years(cells, lob, "test_years", split.test_years)
    train, train_account = select_paths(train_cells, selection)
    test, test_account = select_paths(test_cells, selection)
    if not len(test):
        raise RlcvarError(f"{lob}: no path of split.test_years passes the `selection` settings")
    _require_cells(train, lob, np.minimum(split.valuation_year - train.accident_year + 1, LAGS))
    _require_cells(test, lob, np.full(len(test), LAGS))
    _require_enough(train, lob, selection)
    account = pd.concat([train_account.assign(sample="train"), test_account.assign(sample="test")])
    return Samples(train, test, account)


def without_test_years(cells: pd.DataFrame, lob: str, selection: PathSelection) -> Samples:
    """Keep every year for training: the start for a book that `hold_out` then divides by segment."""
    paths, account = select_paths(cells, selection)
    _require_enough(paths, lob, selection)
    return Samples(paths, paths[np.arange(0)], account.assign(sample="all"))


def hold_out(samples: Samples, fold: int, settings: Validation) -> Samples:
    """Set one fold of the training insurers aside, in place of the test paths."""
    paths = samples.train
    companies, insurer = np.unique(paths.company, return_inverse=True)
    if len(companies) < settings.folds:
        raise RlcvarError(
            f"validation.folds is {settings.folds}, but there are only {len(companies)} segments"
        )
    held = np.random.default_rng(settings.seed).permutation(len(companies))[insurer] % settings.folds == fold
    return replace(samples, train=paths[~held], test=paths[held])


def _years(cells: pd.DataFrame, lob: str, setting: str, years: tuple[int, int]) -> pd.DataFrame:
    year = cells["accident_year"]
    if years[0] < year.min() or years[1] > year.max():
        raise RlcvarError(
            f"split.{setting} is {list(years)}, but {lob} has accident years {year.min()} to {year.max()}."
            + _advice_for_own_book(lob)
        )
    return cells[year.between(*years)]


def _require_enough(paths: Paths, lob: str, selection: PathSelection) -> None:
    if len(paths) < selection.min_paths:
        raise RlcvarError(
            f"{lob} has {len(paths)} training paths, and needs at least {selection.min_paths} "
            f"(selection.min_paths). A path is one segment's accident year with a premium of at least "
            f"{selection.min_premium:g} thousand US dollars."
        )


def _require_cells(paths: Paths, lob: str, lags_needed: np.ndarray) -> None:
    lags_known = np.isfinite(paths.incurred).sum(axis=1)
    if (short := np.flatnonzero(lags_known < lags_needed)).size:
        row = short[0]
        advice = _advice_for_own_book(lob) or (
            " The packaged copy of the 1988-1997 edition stops at the end of 1997. Set download.source to a "
            "folder with the CAS's own files, or delete results/raw and run again with internet access."
        )
        raise RlcvarError(
            f"the split needs cells that the data for {lob} lacks, such as lag {lags_known[row] + 1} of "
            f"accident year {paths.accident_year[row]} for {str(paths.company[row])!r}.{advice}"
        )


def _advice_for_own_book(lob: str) -> str:
    if lob in cas.LINES:
        return ""
    return (
        f" Set `split` to years of your own, with test years that have all {LAGS} lags, "
        f"or set books.{lob}.test to `segments` to hold out whole segments instead."
    )
