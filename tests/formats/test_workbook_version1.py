"""A review's workbook in its first format, edited and then saved by LibreOffice. Never regenerate it."""

from pathlib import Path

import pytest

import rlcvar
from rlcvar.errors import RlcvarError

STORED = Path(__file__).parent / "version1"


def test_its_edits_and_the_choices_that_wrote_it_still_apply():
    frame = rlcvar.review(STORED / "review_book.csv", choices=STORED / "review_edited.xlsx")
    ultimates = [260, 180 + 231 * (1 - 1 / 1.155), (3 * 50 * 2.5 * 1.155 + 100 * 0.95 * 0.9) / 4]
    assert [row["ultimate"] for row in frame.attrs["details"]["Motor"]["origins"]] == pytest.approx(ultimates)
    assert frame.loc["Total", "capital"] == 40
    assert frame.attrs["choices"]["segments"]["Motor"]["origins"]["2023"]["reason"] == "Reopened in March."


def test_a_workbook_from_before_the_format_is_refused_with_what_to_do():
    with pytest.raises(RlcvarError, match=r"an earlier rlcvar wrote it.*Write a new workbook"):
        rlcvar.review(STORED / "review_book.csv", choices=STORED / "review_without_format.xlsx")
