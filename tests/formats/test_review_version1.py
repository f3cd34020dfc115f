"""The first formats of a review's choices and of its JSON, which is of 2024. Never regenerate them."""

import json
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


def rolled(previous, book=STORED / "review_book.csv"):
    return rlcvar.review(book, choices=STORED / "review_choices.yaml", previous=previous).attrs


@pytest.mark.parametrize("previous", [STORED / "review.json", STORED.with_name("version2") / "review.json"])
def test_each_format_gives_the_split(previous):
    """The second format's sample is of the same review. Never regenerate it either."""
    found = rolled(previous)
    (movement,) = found["movement"]
    # 2023 is overridden. 2024 is on paid BF, with 198 expected and last time's factors of 2 and 1.05.
    experience = 180 + 198 * (1 - 1 / 1.05) - (100 + 198 * (1 - 1 / 2.1))
    assumptions = 198 * (1 / 1.05 - 1 / 1.155)
    assert (movement["experience"], movement["new_assumptions"]) == pytest.approx((experience, assumptions))
    assert movement["restated_data"] == movement["new_methods"] == movement["new_overrides"] == 0
    assert found["details"]["Motor"]["origins"][1]["paid_expected"] == pytest.approx(100)
    unwinding = 124.2857143 * (1 - 1.03**-0.5) + 9.4285714 * (1.03**-0.5 - 1.03**-1.5)
    assert found["discounted_movement"][0]["unwinding"] == pytest.approx(unwinding)


def test_the_first_format_shows_a_restated_last_diagonal(tmp_path):
    text = (STORED / "review_book.csv").read_text()
    (book := tmp_path / "book.csv").write_text(text.replace("2024,1,100", "2024,1,107"))
    (movement,) = rolled(STORED / "review.json", book)["movement"]
    assert (movement["restated_payments"], movement["paid_since"]) == (-7, -145)
    assert movement["restated_data"] == pytest.approx(7)


def test_a_first_format_whose_basis_cannot_be_rebuilt_is_not_split(tmp_path):
    stored = json.loads((STORED / "review.json").read_text())
    stored["choices"]["segments"] = {}
    (tmp_path / "old.json").write_text(json.dumps(stored))
    found = rolled(tmp_path / "old.json")
    (movement,) = found["movement"]
    assert movement["not_split"] == movement["change_in_ultimates"] != 0 == movement["experience"]
    assert "is not split" in found["warnings"][0]
