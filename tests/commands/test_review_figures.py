"""That a review's choices reach its methods, and that its movement accounts for every origin."""

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.resources import PACKAGE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LINES = PACKAGE / "shipped" / "example_lines.csv"
NO_TAILS = {"paid": {"tail": 1}, "incurred": {"tail": 1}}


def by_origin(frame, segment, key):
    return [row[key] for row in frame.attrs["details"][segment]["origins"]]


def test_cape_cod_takes_the_chosen_trend_and_decay(book):
    frame = rlcvar.review(book, choices={"defaults": NO_TAILS | {"trend": 0.1, "decay": 0.5}})
    # The newest origin has paid 50 of a premium of 220, and its factor to ultimate is 2.2.
    losses = 242 * 1.1**2 * 0.25 + 180 * 1.1 * 0.5 + 50
    used_premium = 400 * 0.25 + 330 / 1.1 * 0.5 + 220 / 2.2
    expected = 50 + losses / used_premium * 220 * (1 - 1 / 2.2)
    assert by_origin(frame, "All", "paid_bf")[-1] == pytest.approx(expected)


def test_munich_is_the_mean_of_its_two_ultimates():
    review = rlcvar.review(LINES, choices={"defaults": NO_TAILS})
    both = rlcvar.reserve(LINES, segment="Commercial auto", munich=True, tail=1).drop("Total")
    assert not np.allclose(both["munich_paid"], both["munich_incurred"], rtol=1e-3)
    expected = (both["munich_paid"] + both["munich_incurred"]) / 2
    assert by_origin(review, "Commercial auto", "munich") == pytest.approx(expected.tolist())


def test_an_origin_that_left_the_triangle_takes_its_reserve_out_of_the_movement(book, command, tmp_path):
    earlier, choices = tmp_path / "earlier.json", tmp_path / "choices.yaml"
    choices.write_text("version: 1\ndefaults: {method: paid_chain_ladder, paid: {tail: 1.5}}")
    assert command("review", book, "--as-of", 2024, "--choices", choices, "--output", earlier)[0] == 0
    rows = pd.read_csv(book)
    frame = rlcvar.review(rows[rows["accident_year"] > 2023], choices=choices, previous=earlier)
    # Both ultimates were 330, on paid of 220 and 100. Now 2024's is 270, on 180, and 2025's 135, on 50.
    assert frame.attrs["movement"] == [
        pytest.approx(
            {
                "segment": "All",
                "previous_reserve": 340,
                "paid_since": -130,
                "new_origins": 135,
                "change_in_ultimates": -60,
                "experience": -60,
                **dict.fromkeys(("restated_payments", "restated_data", "new_assumptions"), 0),
                **dict.fromkeys(("new_methods", "new_overrides"), 0),
                "no_longer_reviewed": -110,
                "reserve": 175,
            }
        )
    ]


def test_rows_of_zeros_before_a_line_began_are_warned_of():
    def warnings(growth, years=range(2016, 2026), **paid):
        cells = [(year, lag) for year in years for lag in range(1, 2027 - year)]
        rows = [(year, lag, (year > 2021) * 100 * growth[min(lag, 4) - 1]) for year, lag in cells]
        book = pd.DataFrame(rows, columns=["accident_year", "lag", "paid"])
        found = rlcvar.review(book, choices={"defaults": {"paid": paid}}, no_forecast=True)
        return " ".join(found.attrs["warnings"])

    developing, settled = (1, 2, 2.6, 2.9), (1, 2, 2.6, 2.6)
    assert "The oldest origins have no claims" in warnings(developing)
    assert not warnings(settled) and not warnings(developing, range(2022, 2026))
    assert not warnings(developing, tail=1.1) and not warnings(developing, link_ratios={4: 1.1})
