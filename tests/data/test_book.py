"""A user's own file of many segments as a line."""

import numpy as np
import pytest

from rlcvar import RlcvarError
from rlcvar.config.data import Book
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.pipeline.steps import read_book
from rlcvar.studies.paper.paths.eligible import select_paths
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.steps import build_paths
from tests.made_up import STUDY

CELLS = parse_cas(packaged_copy("prodliab", "1988-1997")[0])


def build(cells, folder, split=None):
    """Save the cells in dollars under other headings, and take them through both steps."""
    rows = cells.rename(columns={"company": "Segment", "accident_year": "AY"})
    rows[["incurred", "paid", "premium"]] *= 1000
    rows.to_csv(folder / "book.csv", index=False, sep=";")
    files = [folder / name for name in ("cells", "observed", "completed", "test", "account")]
    read_book.run(
        "mine", Book(file="book.csv", usd_per_unit=1), folder / "book.csv", files[0], folder / "record"
    )
    build_paths.run("mine", split, [0], STUDY.validation, STUDY.selection, STUDY.completion, *files)
    return read_paths(files[1]), read_paths(files[3])


def test_a_book_gives_the_paths_of_the_same_cas_line(tmp_path):
    train, test = build(CELLS, tmp_path)
    whole, _ = select_paths(CELLS, STUDY.selection)
    assert (len(whole), len(train) + len(test) // 8) == (123, 123)
    expected = whole[~np.isin(whole.company, test.company)]
    np.testing.assert_allclose(train.incurred, expected.incurred)
    np.testing.assert_allclose(train.premium, expected.premium)


def test_too_few_paths_are_refused_with_the_number_needed(tmp_path):
    with pytest.raises(RlcvarError, match=r"mine has \d\d training paths, and needs at least 100"):
        build(CELLS[CELLS["company"] < "3"], tmp_path)


def test_a_book_without_the_test_years_is_told_what_to_set(tmp_path):
    with pytest.raises(RlcvarError, match=r"accident years 1988 to 1997.*books.mine.test"):
        build(CELLS, tmp_path, STUDY.split)
