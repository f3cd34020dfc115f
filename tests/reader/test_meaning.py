"""Headings that say what kind of incurred, premium or booked figure a column holds."""

import numpy as np
import pytest

from rlcvar import RlcvarError
from tests.reader.saving import INCURRED, PAID_MOVEMENTS, PREMIUM, YEARS, beside, long, observed, wide


def headed(incurred, *more):
    table = long(("origin", "lag", "paid", incurred, "premium"))
    return beside(table, *([heading, *[700] * 10] for heading in more))


def by_year(*headings):
    return [
        ["AY", *headings],
        *(
            [year, *(premium * n for n in range(1, len(headings) + 1))]
            for year, premium in zip(YEARS, PREMIUM, strict=True)
        ),
    ]


@pytest.mark.parametrize(
    ("table", "sign"),
    [
        (headed("incurred"), ""),
        (headed("Incurred incl. IBNR", "IBNR"), ""),
        (headed("Incurred + IBNR"), ""),
        (headed("Incurred losses (paid + case + IBNR)"), ""),
        (headed("Incurred", "BulkLoss"), ""),
        (headed("Incurred", "IBNR"), "the file has 'IBNR' apart from it"),
        (headed("Incurred excluding IBNR"), "it is headed 'Incurred excluding IBNR'"),
        (headed("case_incurred", "ultimate"), "it is headed 'case_incurred'"),
        (headed("Reported", "Incurred but not reported"), "it is headed 'Reported'"),
        (
            {"Paid": wide(), "Incurred": wide(INCURRED), "IBNR": wide(spell=lambda x: 9)},
            "the file has 'IBNR' apart from it",
        ),
    ],
)
def test_signs_that_incurred_leaves_out_ibnr(read, table, sign):
    triangle = read(table)
    assert (observed(triangle.amounts["incurred"]), triangle.sign_of_no_ibnr) == (INCURRED, sign)


def test_incurred_with_and_without_ibnr_needs_a_choice(read):
    with pytest.raises(RlcvarError, match="--column incurred="):
        read(headed("Incurred", "Incurred + IBNR"), measure="incurred")


@pytest.mark.parametrize("heading", ["Booked LR", "Booked %", "Prior booked"])
def test_what_is_not_the_booked_ultimate(read, heading):
    assert read(headed("incurred", heading)).booked is None


@pytest.mark.parametrize("headings", [("Earned", "Written"), ("NEP", "GEP", "GWP", "NWP")])
def test_net_earned_premium_by_its_short_names(read, headings):
    assert tuple(read({"Paid": wide(), "Premium": by_year(*headings)}).premium) == PREMIUM


def test_a_premium_sheet_shared_by_segments(read):
    book = {"Motor paid": wide(), "EL paid": wide()}
    named = book | {"Premium": by_year("Motor premium", "EL premium")}
    assert [read(named, segment=name).premium[0] for name in ("Motor", "EL")] == [5000, 10_000]
    unnamed = book | {"Premium": by_year("Premium")}
    assert read(unnamed, segment="EL").premium is None
    assert any("Did not use 'Premium'" in line for line in read(unnamed, segment="EL").reading)
    assert read(unnamed, segment="EL", columns={"premium": "Premium"}).premium[0] == 5000


def test_gross_beside_net_is_warned_of(read):
    assert "Gross and net" in read(long(("origin", "lag", "Gross paid", "Net incurred"))).warnings[0]


def test_the_incremental_flag_does_not_accumulate_a_cumulative_measure(read):
    with pytest.raises(RlcvarError, match="the incurred looks cumulative"):
        read({"Paid": wide(PAID_MOVEMENTS), "Incurred": wide(INCURRED)}, incremental=True)
    moves = [np.diff(row, prepend=0).tolist() for row in INCURRED]
    both = read({"Paid": wide(PAID_MOVEMENTS), "Incurred": wide(moves)}, incremental=True)
    assert observed(both.amounts["incurred"]) == INCURRED
    triangle = read({"Incremental paid": wide(PAID_MOVEMENTS), "Incurred": wide(INCURRED)})
    assert (triangle.amounts["paid"][0, 3], observed(triangle.amounts["incurred"])) == (3120, INCURRED)
