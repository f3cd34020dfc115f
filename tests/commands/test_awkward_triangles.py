import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.commands.reserve.estimate import estimate_reserve
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.writers import json as json_writer
from rlcvar.errors import RlcvarError
from rlcvar.triangle import Triangle


def answer(rows, premium=None, yearly=True, **options):
    ages = len(rows[0])
    cumulative = np.array([[*row, *[np.nan] * (ages - len(row))] for row in rows], dtype=float)
    triangle = Triangle(
        tuple(str(2020 + row) for row in range(len(rows))),
        tuple(str(age + 1) for age in range(ages)),
        {"paid": cumulative},
        None if premium is None else np.array(premium, dtype=float),
        yearly=yearly,
    )
    return json.loads(json_writer.render(estimate_reserve(triangle, None, ReserveOptions(**options))))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([[10, 20, 22], [0, 15], [10]], "from zero (2021 at lag 1)"),
        ([[10, 20, 22], [0.01, 15], [10]], "next to nothing (2021 at lag 1)"),
        ([[10, 20, 22], [-1, 15], [10]], "negative (2021 at lag 1)"),
        ([[10, 20, 22], [10, 15], [0]], "latest amount is zero (2022)"),
        ([[0, 0, 0], [10, 15], [10]], "in some steps (2 to 3)"),
        ([[10, 20, -5], [10, 15], [10]], "zero or negative (2 to 3)"),
        ([[10, 20, 22], [10, 15], [10]], "without them (2 to 3)"),
        ([[10], [20]], "only one age"),
    ],
)
def test_warnings_name_the_place(rows, warning):
    assert warning in " ".join(answer(rows)["warnings"])


def test_a_year_without_claims_keeps_its_row():
    origins = answer([[10, 20, 22], [0, 0], [10]])["origins"]
    assert [origin["reserve"] for origin in origins] == pytest.approx([0, 0, 12])


def test_two_by_two_has_a_reserve_but_no_error_or_bound():
    found = answer([[10, 20], [30]])
    assert found["total"] == {"latest": 50, "ultimate": 80, "reserve": 30, "mack_se": None}
    assert "no standard error" in found["warnings"][0]
    with pytest.raises(RlcvarError, match="--confidence needs"):
        answer([[10, 20], [30]], confidence=0.75)


def test_an_absurd_tail_is_refused():
    with pytest.raises(RlcvarError, match="too erratic"):
        answer([[1, 2, 900], [1, 2, 2], [1, 400], [1]], confidence=0.999)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([[10, 20, 30], [20, 40], [30]], "shows no scatter"),
        ([[5, 905, 915, 1315], [8, 28, 728], [3, 503], [6]], "held at 25%"),
        ([[100, 90, 80, 80], [0.1, 95, 80], [100, 99], [90]], "leaves out the link ratios"),
    ],
)
def test_the_bootstrap_says_when_it_is_strained(rows, warning):
    assert warning in " ".join(answer(rows, confidence=0.5)["warnings"])


def test_an_origin_without_premium_blanks_bornhuetter_ferguson_and_its_total():
    found = answer([[10, 20], [10, 20], [10]], premium=[40, np.nan, 40])
    assert [origin["bf_reserve"] for origin in found["origins"]] == [0, None, pytest.approx(10)]
    assert found["total"]["bf_reserve"] is None
    assert "(2021)" in found["warnings"][0]


def test_a_loss_ratio_needs_premium():
    with pytest.raises(RlcvarError, match="needs premium"):
        answer([[10, 20], [10]], loss_ratio=0.7)


def test_quarters_are_not_calibrated():
    found = answer([[10, 20], [10, 25], [10]], yearly=False, confidence=0.9, lob="wkcomp")
    assert "calibrated_reserve" not in found["total"]
    assert "yearly triangles" in found["warnings"][0]


@pytest.mark.filterwarnings("error")
@given(st.integers(1, 5), st.data())
def test_any_amounts_give_figures_or_say_why_not(size, data):
    amounts = st.sampled_from([0, 0, 1, -1, 0.001, 7, 250, -300, 1e9, 1e200])
    rows = [data.draw(st.lists(amounts, min_size=size - row, max_size=size - row)) for row in range(size)]
    premium = data.draw(st.lists(amounts, min_size=size, max_size=size))
    try:
        found = answer(rows, premium, confidence=0.9)
    except RlcvarError:
        return
    assert None not in [found["total"][key] for key in ("reserve", "mack_se", "margin", "cvar")]
    assert found["total"]["cvar"] >= found["total"]["reserve_at_confidence"]
