"""The first formats of a review's choices and of its JSON, which is of 2024. Never regenerate them."""

from pathlib import Path

import pytest

import rlcvar

STORED = Path(__file__).parent / "version1"


def test_the_choices_and_the_earlier_review_still_apply():
    frame = rlcvar.review(
        STORED / "review_book.csv", choices=STORED / "review_choices.yaml", previous=STORED / "review.json"
    )
    ultimates = [250, 180 + 198 * (1 - 1 / 1.155), (3 * 50 * 2 * 1.155 + 100 * 0.92 * 0.9) / 4]
    assert [row["ultimate"] for row in frame.attrs["details"]["Motor"]["origins"]] == pytest.approx(ultimates)
    assert frame.loc["Total", "capital"] == 40
    (movement,) = frame.attrs["movement"]
    assert movement["previous_reserve"] == pytest.approx(30 + 198 * (1 - 1 / 2.1))
    assert movement["paid_since"] == -152
